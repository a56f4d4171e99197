"""Choosing and labelling algorithms and instances, and runs as they stood."""

import pandas as pd
import pytest

from llrp_algorithms.greedy import Greedy
from llrp_bench import InputError, Run, Stop, build_report, generate_instance
from llrp_bench.analysis.data.selection import parse_labels
from llrp_bench.analysis.tables.plain import csv
from made_up import record, save

ODD = "rlhea[crossover=ox,granularity=9]"
TRACE = [[0.5, 0, 130], [1, 10, 120], [3, 50, 100]]


@pytest.fixture
def folder(tmp_path):
    return save(
        tmp_path / "results",
        [
            record(algorithm, instance, 5000, instance_set=family)
            for algorithm in ("rlhea", "rlhea5", ODD, "greedy")
            for instance, family in (("111112", "tuzun"), ("20-5-1", "prodhon"), ("mine", "own"))
        ],
    )


def traced(algorithm="a", **changes):
    return record(algorithm, **{"trace": TRACE, "generations": 100, **changes})


@pytest.mark.parametrize(
    ("words", "chosen"),
    [
        ("rlhea", {"rlhea"}),
        ("rlhea*", {"rlhea", "rlhea5", ODD}),
        (f"greedy, {ODD}", {"greedy", ODD}),
        (["rlhea?", "M-ILS"], {"rlhea5", "M-ILS"}),
    ],
)
def test_choosing_algorithms(folder, words, chosen):
    assert set(build_report(folder, algorithms=words, published=True).summary.algorithm) == chosen


@pytest.mark.parametrize(
    ("words", "chosen"),
    [("own,20-*", ["20-5-1", "mine"]), ([111112], ["111112"]), ("large", ["111112"])],
)
def test_choosing_instances_by_name_or_set(folder, words, chosen):
    assert build_report(folder, instances=words).runs.instance.unique().tolist() == chosen


def test_one_variant_of_a_name_can_be_chosen(report_of):
    records = [record(), record(stop={"seconds": 10})]
    report = report_of(records, algorithms="a [10 s]")
    assert len(report.runs) == 1 and not any("stay apart" in each for each in report.caveats)
    assert len(report_of([], algorithms="a").runs) == 2


def test_labels_are_shown_and_the_runs_keep_their_names(folder):
    labels = parse_labels([f"{ODD}=OX, δ=9", "111112=First", "M-ILS=Theirs"])
    report = build_report(folder, labels=labels, published=True, reference=ODD, targets="111112=1%")
    first = report.instances.query("instance == 'First'")
    assert {"OX, δ=9", "Theirs"} <= set(first.algorithm) and set(first.best_known) == {3826.78}
    assert set(report.comparisons.reference) == {"OX, δ=9"}
    assert "Theirs (published)" in " ".join(report.conclusions)
    assert set(report.tables["targets"].instance) == {"First"}
    pd.testing.assert_frame_equal(report.runs, build_report(folder).runs)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithms": "rlhae"}, "did you mean 'rlhea'"),
        ({"instances": "tuzum"}, "did you mean 'tuzun'"),
        ({"algorithms": "TIEA", "instances": "own", "published": True}, "no results on the chosen"),
        ({"labels": {"gredy": "G"}}, "did you mean 'greedy'"),
        ({"labels": {"rlhea5": "rlhea"}}, "would both be called 'rlhea'"),
        ({"labels": {"rlhea": "RLHEA"}, "published": True}, "would both be called"),
        ({"labels": {"rlhea": " "}}, "must be some text"),
        ({"labels": ["rlhea=R"]}, "must map"),
        ({"at_generation": -1}, "at_generation must be a whole number"),
        ({"at_seconds": float("nan")}, "at_seconds must be a number"),
    ],
)
def test_a_bad_option_gets_a_message(folder, options, message):
    with pytest.raises(InputError, match=message):
        build_report(folder, **options)


@pytest.mark.parametrize(
    ("options", "latency", "budget"),
    [
        ({"at_generation": 0}, 130, "0 generations"),
        ({"at_generation": 10}, 120, "10 generations"),
        ({"at_generation": 49}, 120, "49 generations"),
        ({"at_generation": 500}, 100, "100 generations"),
        ({"at_seconds": 0.7}, 130, "0.7 s"),
        ({"at_seconds": 9}, 100, "100 generations or 9 s"),
        ({"at_seconds": 0.7, "at_generation": 60}, 130, "60 generations or 0.7 s"),
    ],
)
def test_a_run_as_it_stood(report_of, options, latency, budget):
    report = report_of([traced()], **options)
    assert report.runs[["latency", "objective"]].to_numpy().tolist() == [[latency] * 2]
    assert report.tables["ranking"].budget.tolist() == [budget]
    assert any("Ended before" in each for each in report.caveats) == (latency == 100)
    # The routes are those of the end.
    assert (report._findings.results.best_run("i") is not None) == (latency == 100)


def test_the_cutoff_gives_what_that_budget_would_have(report_of):
    instance = generate_instance(customers=15, depots=3, vehicles=3, max_depots=2, seed=1)
    done = {}
    for generations in range(1, 31):
        Greedy().solve(instance, run := Run(instance, Stop(generations=generations), seed=4))
        done[generations] = run.best_latency
    assert len(run.trace) > 1
    report_of([traced(latency=run.best_latency, trace=run.trace, generations=30)])
    for generations in {
        at for step in run.trace[1:] for at in (step.generation - 1, step.generation)
    }:
        [latency] = report_of([], at_generation=generations).runs.latency
        assert latency == pytest.approx(done[generations])


def test_at_equal_time_budgets_no_longer_differ(report_of, tmp_path):
    late = traced("b", stop={"seconds": 4}, trace=[[2.5, 1, 100]])
    bounded = traced("c", lower_bound=100, bound_trace=[[1, 0, 60], [3.5, 70, 100]])
    report = report_of([traced(), late, bounded], at_seconds=2)
    assert not any("udgets differ" in each for each in report.caveats + report.conclusions)
    assert "at 2 s" in report.headline[0]
    assert report.runs.status.tolist() == ["ok", "infeasible", "ok"]
    assert report.runs.lower_bound[2] == 60 and report.runs.time_to_proof.isna().all()
    (tmp_path / "runs.csv").write_text(csv(report.runs))
    pd.testing.assert_frame_equal(build_report(tmp_path / "runs.csv").runs, report.runs)
    with pytest.raises(InputError, match="only records hold the traces"):
        build_report(tmp_path / "runs.csv", at_seconds=1)


def test_an_earlier_objective_has_no_latency_and_reads_back(report_of, tmp_path):
    report = report_of([traced(latency=40, objective=100)], at_generation=10)
    assert report.runs.latency.isna().all() and report.instances.best.tolist() == [120]
    (tmp_path / "runs.csv").write_text(csv(report.runs))
    pd.testing.assert_frame_equal(build_report(tmp_path / "runs.csv").runs, report.runs)


def test_the_command_takes_them_all(command, tmp_path):
    results = save(tmp_path / "results", [traced(), traced("b"), traced("c"), traced(instance="j")])
    words = ("--algorithms", "a,b", "--instances", "i", "--label", "b=Other", "--at-generation", 10)
    result = command("report", results, *words)
    assert result.returncode == 0 and "Other" in result.stdout and "generation 10" in result.stdout
    assert pd.read_csv("outputs/report/runs.csv").latency.tolist() == [120, 120]
    assert "NAME=LABEL" in command("report", results, "--label", "b").stderr
