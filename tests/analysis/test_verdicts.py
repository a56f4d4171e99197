"""What a report may conclude, and what it opens with."""

import pandas as pd
import pytest

from llrp_bench import build_report, read_runs
from llrp_bench.analysis.tables.layouts import all_tables
from llrp_bench.analysis.tables.plain import csv, markdown
from llrp_bench.datasets.catalogue import all_entries, entries
from made_up import across, record, save
from support import ROOT


def worse_by(step, count):
    return [100 + step * (1 + at) for at in range(count)]


def overall(report, measure="average"):
    return report.comparisons.query("set == 'all' and measure == @measure").set_index("other")


def on_benchmarks(algorithm, names, factor=1.0, **changes):
    found = [all_entries()[name] for name in names]
    return [
        record(algorithm, each.name, factor * each.best_known, instance_set=each.set, **changes)
        for each in found
    ]


def test_five_wins_of_five_are_too_few_and_six_will_do(report_of):
    both = across("a", [100] * 6) + across("b", worse_by(1, 6))
    row = overall(report_of(both, instances="i0,i1,i2,i3,i4")).loc["b"]
    assert (round(row.p_value, 3), row.p_exact, row.p_holm) == (0.043, 0.0625, 0.0625)
    assert "too few instances" in row.conclusion and "takes 6 instances" in row.conclusion
    assert "a is better than b" in overall(report_of([])).conclusion["b"]


def test_eight_losses_in_a_family_of_seven_are_too_few(report_of):
    others = [each for name in "bcdefgh" for each in across(name, [100] * 8)]
    report = report_of(across("a", worse_by(1, 8)) + others, reference="a")
    rows = overall(report)
    assert set(zip(rows.verdict, rows.family_size, rows.instances_needed, strict=True)) == {
        ("too few instances", 7, 9)
    }
    assert "too few instances (8, where it takes 9)" in report.headline[1]
    assert not any("significantly" in each for each in [*rows.conclusion, *report.headline])


@pytest.mark.parametrize(
    ("theirs", "verdict"),
    [
        ([100] * 7 + worse_by(1, 3), "too few differ"),
        (worse_by(1, 5) + worse_by(-1, 5), "not significant"),
        ([100] * 10, "all ties"),
        (worse_by(-1, 10), "worse"),
    ],
)
def test_the_other_verdicts(report_of, theirs, verdict):
    assert overall(report_of(across("a", [100] * 10) + across("b", theirs))).verdict["b"] == verdict


@pytest.mark.parametrize(("count", "tested"), [(2, False), (5, False), (6, True)])
def test_friedmans_test_needs_six_instances(report_of, count, tested):
    report = report_of([r for at in range(5) for r in across(f"a{at}", worse_by(1 + at, count))])
    row = report.tables["friedman"].iloc[-1]
    assert (row.p_value < 0.05, "too few instances" in row.conclusion) == (tested, not tested)
    assert report.tables["ranks"].mean_rank.tolist()[-5:] == [1, 2, 3, 4, 5]


def test_published_results_change_nothing_among_the_runs(report_of):
    names = [*list(entries())[31:41], "CMT1"]
    records = [r for at in range(3) for r in on_benchmarks(f"a{at}", names, 1 + at / 100)]
    alone, beside = report_of(records), report_of([], published=True)
    own = beside.comparisons.query("family == 'runs'").reset_index(drop=True)
    pd.testing.assert_frame_equal(own, alone.comparisons)
    assert overall(beside).family_size.to_dict().items() >= {"a1": 2, "RLHEA": 5}.items()
    assert "family of 5 comparisons with published" in overall(beside).conclusion["RLHEA"]
    assert beside.headline[0] == alone.headline[0]


def test_every_sentence_across_budgets_says_so(report_of):
    timed = across("c", worse_by(2, 8), stop={"seconds": 10})
    report = report_of(across("a", [100] * 8) + across("b", worse_by(1, 8)) + timed)
    rows = overall(report)
    assert "budgets differ (100 generations for a, 10 s for c)" in rows.conclusion["c"]
    assert "budget" not in rows.conclusion["b"]
    for sentence in (*report.headline, *report.tables["friedman"].conclusion):
        assert "the budgets differ" in sentence


def test_a_published_or_unknown_budget_is_no_equal_one(tmp_path):
    table = pd.DataFrame({"instance": ["111112"], "algorithm": "x", "seed": 0, "latency": 4000})
    report = build_report(save(tmp_path, on_benchmarks("a", ["111112"])), table, published=True)
    rows = overall(report)
    assert "budgets differ (100 generations for a, as published for" in rows.conclusion["RLHEA"]
    assert "budgets may differ" in rows.conclusion["x"]


def test_equal_generations_at_unequal_times_are_named(report_of):
    report = report_of(across("a", [100] * 6) + across("b", [101] * 6, seconds=12))
    assert "b took 3.0 times as long" in overall(report).conclusion["b"]


def test_the_ranking_is_on_shared_instances(report_of):
    records = across("z", [100, 100, 100]) + across("b", [101, 103, 102]) + across("trial", [100])
    ranking = report_of(records).tables["ranking"]
    assert ranking.algorithm.tolist() == ["z", "b", "trial"]
    assert ranking["rank"].tolist() == [1, 2, pd.NA]
    assert ranking.gap_average.tolist()[:2] == pytest.approx([0, 2])


def test_a_large_report_opens_with_three_sentences_at_most():
    report = build_report(ROOT / "docs/results/runs.csv", published=True)
    assert 2 <= len(report.headline) <= 3 < len(report.conclusions)


def test_a_table_of_runs_tells_what_a_variant_is_and_its_settings(command):
    command("algorithm=rlhea5", "instances=[uniform-20]", "stop.generations=1", "results=records")
    read_runs("records").to_csv("runs.csv", index=False)
    report = build_report("runs.csv")
    ranking = report.tables["ranking"].set_index("algorithm")
    assert "overload" in ranking.description["rlhea5"]
    settings = report.settings.set_index(["algorithm", "setting"]).value
    assert settings["rlhea5", "penalty._target_"].endswith("FeasibleOnly")


def test_a_solver_that_borrows_a_name_does_not_borrow_its_description(report_of):
    report = report_of([record("rlhea5", settings={"_target_": "mine.Solver", "size": 3})])
    assert report.tables["ranking"].description.tolist() == ["mine.Solver"]
    assert report.settings.value.tolist() == ["mine.Solver", "3"]


def test_reconstructions_say_so_everywhere_and_stand_apart_from_the_published(tmp_path):
    targets = {
        "m_ils": "llrp_algorithms.literature.MILS",
        "renamed": "llrp_algorithms.literature.GBILS",
        "milp1": "llrp_algorithms.literature.MILP1",
        "ma": "mine.MA",
    }
    records = [
        each
        for name, target in targets.items()
        for each in on_benchmarks(name, ["20-5-1"], settings={"_target_": target})
    ]
    folder = save(tmp_path / "results", records)
    (tmp_path / "runs.csv").write_text(csv(read_runs(folder)))
    for source in (folder, tmp_path / "runs.csv"):
        report = build_report(source, published=True, labels={"m_ils": "ILS"})
        rows = report.instances.set_index("algorithm")
        assert set(rows.index[rows.reconstruction]) == {"ILS", "renamed"}
        assert rows.runs[["ILS", "M-ILS"]].tolist() == [1, 30]
        assert (
            report.caveats[0].startswith("Reconstructions") and "ILS and ren" in report.caveats[0]
        )
        for table in all_tables(report._findings):
            assert markdown(table).count("renamed") == markdown(table).count("renamed (reconstr")


def test_runs_are_compared_by_their_objective(report_of):
    weighted = [
        record("a", "111112", 100, objective=700, instance_set="tuzun", trace=[[1, 1, 700]]),
        record("b", "111112", 120, objective=500, instance_set="tuzun", trace=[[1, 1, 500]]),
    ]
    report = report_of(weighted, published=True, algorithms="a,b")
    assert report.instances[["best", "gap_best"]].to_numpy().tolist() == [[700, 40], [500, 0]]
    assert "b has the lowest" in report.headline[0] and "average objective" in report.headline[1]
    assert report.runs.latency.tolist() == [100, 120]
    assert report._findings.results.best_run("111112").algorithm == "b"


def test_related_results_tie_within_their_printed_precision(report_of):
    values = {"L5": 250507.8, "L7": 261306.2, "L11": 1735984.0}
    values["G1"] = all_entries()["G1"].best_known - 0.02
    records = [record("a", name, value, instance_set="") for name, value in values.items()]
    report = report_of(records, published=True)
    assert set(report.instances.algorithm) == {"a", "LKH-3", "TIEA"}
    row = overall(report, "best").loc["LKH-3"]
    assert (row.wins, row.ties, row.losses) == (2, 2, 0)
    own = report.instances.query("algorithm == 'a'").set_index("instance")
    assert own.hits.tolist() == [1] * 4 and list(own.index[own.new_record]) == ["G1"]
    assert "better than the best we know of on G1" in report.headline[-1]
    assert not any("ew record" in sentence for sentence in report.conclusions + report.headline)


def test_published_results_alone_include_the_related_sets():
    report = build_report(published=True)
    assert set(report.summary.query("set == 'golden'").algorithm) == {"LKH-3", "TIEA"}
    assert "on the 76 instances" in report.headline[0]
    related = build_report(published=True, reference="TIEA", instances="golden")
    assert overall(related, "best").wins["LKH-3"] > 10
