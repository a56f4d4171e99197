"""Our published runs and best solutions, in docs/results/."""

import json

import pytest

from llrp_bench import build_report, read_solution, verify
from llrp_bench.datasets.catalogue import all_entries, entries
from llrp_bench.datasets.instance_sets import load_instance
from support import ROOT, third_party

RESULTS = ROOT / "docs" / "results"


@pytest.fixture(scope="module")
def report():
    return build_report(RESULTS / "runs.csv")


def test_no_row_was_edited(report):
    assert set(report.runs["source"]) == {"verified"}


@pytest.mark.parametrize("name", all_entries())
def test_the_solution_is_feasible_and_as_good_as_the_best_run(report, name):
    third_party("lrp-instances" if name in entries() else "neighbours")
    instance, path = load_instance(name), RESULTS / "solutions" / f"{name}.json"
    verdict = verify(
        instance, read_solution(path, instance), json.loads(path.read_text())["latency"]
    )
    assert verdict.feasible, verdict.violations
    if name in entries():
        assert verdict.latency <= report.instances.query("instance == @name")["best"].min() + 1e-4


@pytest.mark.parametrize("name", ["300-15-1a", "600-30-1a", "600-30-2b"])
def test_our_own_reference_values_have_their_solutions(name):
    latency = json.loads((RESULTS / "solutions" / f"{name}.json").read_text())["latency"]
    assert all_entries()[name].best_known == round(latency, 2)
