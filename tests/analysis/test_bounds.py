"""Certified gaps, proofs, and bounds that contradict a solution."""

import pandas as pd
import pytest

from llrp_bench import Run, Stop, build_report, generate_instance, read_runs
from llrp_bench.analysis.data import benchmark
from llrp_bench.analysis.tables.layouts import all_tables
from llrp_bench.analysis.tables.plain import markdown
from llrp_bench.datasets.bounds import OwnBound
from llrp_bench.problem.run import InvalidSolutionError
from made_up import record, runs, save

PROOFS = ["proven_in_literature", "proven_by_llrp_bench", "proven_by_runs"]


@pytest.fixture(autouse=True)
def shipped(monkeypatch):
    """In place of the bounds that ship with the project."""
    monkeypatch.setattr(benchmark, "own_bounds", lambda: bounds)
    bounds = {}

    def add(name, lower_bound, objective, key="instance"):
        bounds[name] = OwnBound(
            lower_bound=lower_bound,
            objective=objective,
            optimal=lower_bound == objective,
            seconds=1,
            instance_key=key,
        )

    return add


def of(instance, algorithm, latency, **changes):
    return record(algorithm, instance, latency, instance_set="", **changes)


def bounds(report):
    return report.tables["bounds"].set_index("instance")


def test_one_solvers_bound_certifies_anothers_runs(report_of):
    exact = [record("e", "i", 100, lower_bound=100), record("e", "j", 210, lower_bound=200)]
    report = report_of(
        exact + runs("h", "i", [100, 102]) + runs("h", "j", [204]) + runs("h", "k", [5])
    )
    table = report.tables["certified"].query("set == 'all'").set_index("algorithm")
    columns = ["instances", "optimal", "certified_gap", "worst_certified_gap"]
    assert table.loc["h", columns].tolist() == pytest.approx([2, 1, 1.5, 2])
    assert table.loc["e", ["bounded", "proven", "own_gap"]].tolist() == pytest.approx([2, 1, 2.5])
    assert bounds(report).certified_gap.to_dict() == pytest.approx({"i": 0, "j": 2})
    assert report.headline[-1] == (
        "1 of 3 instances is solved to proven optimality (1 by these runs), and on 1 more the best "
        "solution is at most 2.000% above the optimum."
    )
    assert report.contradictions == []


def test_proofs_stay_apart_by_whose_they_are(report_of, shipped):
    shipped("111112", 3826.7788, 3826.7788)
    shipped("111122", 3590, 3597.6444)
    records = [of("111112", "a", 3900), of("111122", "a", 3600), of("20-5-1", "a", 331)]
    report = report_of([*records, of("111222", "a", 4058.0954, lower_bound=4058.0954)])
    table = bounds(report)
    assert table.best_known_is.tolist() == ["optimal", "open", "optimal", "optimal"]
    assert table[PROOFS].astype(int).to_numpy().tolist() == [
        [0, 1, 0],
        [0, 0, 0],
        [0, 0, 1],
        [1, 0, 0],
    ]
    assert report.instances.proven_optimal.tolist() == [False, False, False, True]
    shown = {each.name: markdown(each) for each in all_tables(report._findings)}["instances"]
    assert "3826.78†" in shown and "<ins>330.00</ins> " in shown and "3597.64 " in shown


def test_a_shipped_bound_is_not_for_an_edited_instance(report_of, shipped):
    shipped("111112", 3826.7788, 3826.7788, key="the original")
    report = report_of([of("111112", "a", 3000)])
    assert bounds(report).empty and report.contradictions == []


def test_a_proven_solution_below_the_best_known_shows_that_it_was_not_optimal(report_of):
    [row] = bounds(report_of([of("111112", "e", 3800, lower_bound=3800)])).itertuples()
    assert (row.best_known_is, row.proven_by_runs, row.certified_gap) == ("beaten", True, 0)


def test_a_bound_above_another_runs_solution_voids_all_of_its_solvers(report_of, tmp_path):
    wrong = [record("e", "i", 105, lower_bound=105), record("e", "j", 50, lower_bound=50)]
    report = report_of([*wrong, record("h", "i", 100, seed=3)])
    assert "105.0000 from e with seed 0" in report.contradictions[0]
    assert "100.0000, from h with seed 3" in report.contradictions[0]
    assert report.caveats[:2] == report.contradictions
    assert bounds(report).empty and report.tables["certified"].empty
    table = read_runs(tmp_path / "results")
    table.attrs.clear()
    assert build_report(table).contradictions == report.contradictions


@pytest.mark.parametrize(
    ("instance", "bound", "flagged"),
    [
        ("111222", 4058.0999, False),
        ("111222", 4058.11, True),
        ("L5", 250508, False),
        ("L5", 250509, True),
    ],
)
def test_a_bound_may_exceed_a_published_value_only_by_its_precision(
    report_of, instance, bound, flagged
):
    report = report_of([of(instance, "e", bound, lower_bound=bound)])
    assert len(report.contradictions) == flagged
    row = bounds(report).loc[instance]
    assert (row.best_known_is, row.proven_by_runs) == (
        "contradicted" if flagged else "optimal",
        not flagged,
    )


def test_rounding_is_no_contradiction(report_of):
    report = report_of(
        [record("e", latency=1000.0005, lower_bound=1000.0005), record("h", latency=1000)]
    )
    assert report.contradictions == []


def test_a_shipped_bound_is_checked_too(report_of, shipped):
    shipped("111112", 3826.7788, 3826.7788)
    [sentence] = report_of([of("111112", "a", 3800)]).contradictions
    assert "llrp-bench's catalogue contradicts the verified solution 3800" in sentence


def test_a_claim_of_infeasibility_is_a_proof_until_a_solution_turns_up(report_of):
    claim = record("e", latency=None, status="infeasible", proven_infeasible=True)
    report = report_of([claim])
    assert report.tables["certified"].proven.tolist() == [1, 1]
    assert "proven to have no solution" in report.headline[-1]
    assert "there is no solution contradicts" in report_of([record("h")]).contradictions[0]


def test_a_bound_above_the_runs_own_solution_is_flagged(report_of):
    instance = generate_instance(customers=3, depots=1, vehicles=1, max_depots=1, seed=0)
    (run := Run(instance, Stop())).report([(0, [0, 1, 2])])
    with pytest.raises(InvalidSolutionError) as refusal:
        run.report_bound(2 * run.best_objective)
    error = {"message": str(refusal.value)}
    invalid = record("e", latency=None, status="invalid", error=error)
    report = report_of([invalid, record("e", "j", lower_bound=100)])
    assert "above its own solution in 1 run, on i" in report.contradictions[0]
    assert bounds(report).empty


def test_an_unverified_bound_is_checked_but_certifies_nothing(tmp_path):
    theirs = {"instance": ["i", "j"], "algorithm": "x", "seed": 0, "latency": 120}
    folder = save(tmp_path, [record("a", "i"), record("a", "j")])
    report = build_report(folder, pd.DataFrame(theirs | {"lower_bound": [100, 110]}))
    assert report.contradictions[0].startswith("On j, the lower bound 110")
    assert bounds(report).empty


def test_a_published_value_below_a_shipped_optimum_is_a_caveat_and_no_alarm(shipped, report_of):
    shipped("131122", 4881.53, 4881.53)
    report = report_of([of("131122", "a", 4881.53)])
    row = bounds(report).loc["131122"]
    assert (row["best_known_is"], row["certified_gap"]) == ("unattainable", 0)
    assert not report.contradictions
    assert any("4870.82 lies below the optimum of 4881.53" in each for each in report.caveats)
