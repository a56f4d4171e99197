"""Our published runs and best solutions, in docs/results/."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from llrp_bench import build_report, read_solution, verify
from llrp_bench.datasets.bounds import own_bounds
from llrp_bench.datasets.catalogue import all_entries, entries
from llrp_bench.datasets.instance_sets import load_instance
from support import ROOT, third_party

RESULTS = ROOT / "docs" / "results"
BY_GENERATION = ["at_100", "at_500", "at_1000", "at_5000"]


def ablation_runs(file=RESULTS / "ablation.csv"):
    runs = pd.read_csv(file, dtype={"instance": str})
    return runs.set_index(["algorithm", "instance", "seed"]).sort_index()


def stored_latency(name):
    return json.loads((RESULTS / "solutions" / f"{name}.json").read_text())["latency"]


@pytest.fixture(scope="module")
def report():
    return build_report(RESULTS / "runs.csv")


def test_no_row_was_edited(report):
    assert set(report.runs["source"]) == {"verified"}
    assert set(build_report(RESULTS / "milp.csv").runs["source"]) == {"verified"}


def test_ablation_runs_only_improve_and_end_early_only_at_an_optimum():
    runs = ablation_runs()
    assert runs.index.is_unique and runs[BY_GENERATION].diff(axis=1).max(axis=None) <= 0
    for (_, name, _), run in runs.iterrows():
        known = own_bounds()[name]
        assert run["at_5000"] >= known.lower_bound - 1e-4
        if run["ended_generation"] < 5000:
            assert known.optimal and run["at_5000"] == pytest.approx(known.objective, abs=1e-4)


def test_ending_at_an_optimum_gives_the_values_of_whole_runs(report):
    ended = ablation_runs().loc["rlhea", "at_5000"]
    whole = report.runs.query("algorithm == 'rlhea [5000 generations]'")
    whole = whole.set_index(["instance", "seed"]).loc[ended.index, "latency"]
    assert ended.tolist() == pytest.approx(whole.tolist(), abs=1e-4)


def test_the_ablations_have_every_seed():
    counts = ablation_runs().groupby(["algorithm", "instance"]).size()
    assert counts.tolist() == [30] * (7 * 54)


def test_no_ablation_run_beats_the_stored_solution():
    for name, best in ablation_runs().groupby("instance")["at_5000"].min().items():
        assert stored_latency(name) <= best + 1e-4, name


def test_the_ablation_script_restores_a_missing_run(tmp_path):
    third_party("lrp-instances")
    file, published = tmp_path / "ablation.csv", ablation_runs().query("seed == 0")
    rows = published.drop(("rlhea5", "133222", 0)).reset_index()
    rows.to_csv(file, columns=["seed", "instance", "algorithm", *published], index=False)
    command = [sys.executable, ROOT / "benchmarks" / "ablation.py", "--seeds", "1", "--file", file]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert ablation_runs(file)[BY_GENERATION].equals(published[BY_GENERATION])
    assert done.stdout.count("rlhea5") == 6


@pytest.mark.parametrize("name", all_entries())
def test_the_solution_is_feasible_and_as_good_as_the_best_run(report, name):
    third_party("lrp-instances" if name in entries() else "neighbours")
    instance, path = load_instance(name), RESULTS / "solutions" / f"{name}.json"
    verdict = verify(instance, read_solution(path, instance), stored_latency(name))
    assert verdict.feasible, verdict.violations
    if name in entries():
        assert verdict.latency <= report.instances.query("instance == @name")["best"].min() + 1e-4


@pytest.mark.parametrize("name", ["300-15-1a", "600-30-1a", "600-30-2b"])
def test_our_own_reference_values_have_their_solutions(name):
    assert all_entries()[name].best_known == round(stored_latency(name), 2)
