"""The numbers of a report, and what it must not hide."""

import shutil

import pytest

from llrp_bench import InputError, build_report
from made_up import across, record, runs, save

LOW, HIGH = [100 + at for at in range(8)], [110 + 2 * at for at in range(8)]


def said(report, *parts):
    return any(all(part in caveat for part in parts) for caveat in report.caveats)


def overall(report, measure="average"):
    return report.comparisons.query("set == 'all' and measure == @measure").iloc[0]


def test_the_row_of_an_instance(report_of):
    report = report_of(runs("a", "i", [100.004, 102, 104, None], best_known=100))
    [row] = report.instances.itertuples()
    assert (row.runs, row.unsolved, row.hits, row.best) == (4, 1, 1, 100.004)
    assert (row.average, row.std, row.gap_average) == pytest.approx((102, 2, 2), abs=0.01)
    assert (row.seconds, row.time_to_best, row.new_record) == (4, 1.25, False)


@pytest.mark.parametrize(("reference", "verdict"), [("a", "a is better"), ("b", "b is worse")])
def test_the_conclusion_has_the_right_direction(report_of, reference, verdict):
    report = report_of(across("a", LOW) + across("b", HIGH), reference=reference)
    row = overall(report)
    assert verdict in row.conclusion and row.conclusion in report.conclusions
    assert (row.gap_difference_low > 0) == (row.wins == 8) == (reference == "a")
    assert "note that" not in row.conclusion


def test_all_ties(report_of):
    report = report_of([each for name in "abc" for each in across(name, LOW)])
    assert "no difference between a and b" in overall(report).conclusion
    assert set(report.tables["friedman"].p_value) == {1}


def test_only_shared_instances_are_paired(report_of):
    report = report_of(across("a", LOW) + across("b", [*HIGH[:5], None]))
    row = overall(report)
    assert (row.wins, row.ties, row.losses, row.left_out) == (5, 0, 0, 3)
    assert "3 instances are left out" in row.conclusion
    assert "1 run gave no solution" in row.conclusion
    assert said(report, "leaves out 3 instances", "i5, i6 and i7")


def test_nothing_in_common(report_of):
    report = report_of([record("a", "x"), record("b", "y")])
    assert "cannot be compared" in overall(report).conclusion


def test_a_few_trial_runs_do_not_shrink_the_ranking(report_of):
    full = across("a", LOW) + across("b", HIGH) + across("c", HIGH)
    row = report_of([*full, record("trial", "i0", 1)]).tables["friedman"].iloc[-1]
    assert (row.algorithms, row.instances) == (3, 8)
    assert "led by a" in row.conclusion and "trial" in row.conclusion


def test_failures_are_counted_and_shown(report_of):
    report = report_of([record(), record(seed=1, latency=None, status="infeasible")])
    assert report.tables["failures"].to_numpy().tolist() == [
        ["i", "a", 1, "infeasible", "it broke"]
    ]
    assert report.tables["algorithms"][["ok", "infeasible"]].to_numpy().tolist() == [[1, 1]]
    assert said(report, "1 of 2 runs", "1 infeasible")


def test_unequal_conditions_are_flagged(report_of):
    other = runs("b", "i", [1, 2, 3], stop={"seconds": 10}, cpu="Another")
    report = report_of(runs("a", "i", [1, 2]) + other)
    assert said(report, "Budgets differ", "100 generations for a", "10 s for b")
    assert said(report, "seeds", "2 for a", "3 for b")
    assert said(report, "Machines differ", "Another for b")
    assert "the budgets differ" in overall(report).conclusion


def test_runs_that_a_target_cut_short_are_flagged(report_of):
    stop = {"generations": None, "seconds": None, "target": 110}
    report = report_of(runs("a", "i", [100, 105, 109, 120, None], best_known=100, stop=stop))
    assert said(report, "Stopped by a target", "2 runs of a")


def test_equal_conditions_raise_no_flag(report_of):
    both = runs("a", "i", [1, 2], best_known=1) + runs("b", "i", [1, 3], best_known=1)
    assert report_of(both).caveats == []


@pytest.mark.parametrize(
    ("change", "mark"),
    [
        ({"stop": {"seconds": 10}}, "a [10 s]"),
        ({"stop": {"generations": 100, "target": 5}}, "a [100 generations or target]"),
        ({"settings": {"size": 30}}, "a [settings "),
        ({"code_key": "newer"}, "a [code "),
    ],
)
def test_one_name_is_never_pooled(report_of, tmp_path, change, mark):
    report = report_of([record(latency=100), record(latency=200, **change)])
    by_average = report.instances.set_index("average").algorithm
    assert sorted(by_average.index) == [100, 200]
    assert by_average[200].startswith(mark) and by_average[100] != by_average[200]
    assert said(report, "size=30") == ("settings" in change)
    with pytest.raises(InputError, match="must be one of"):
        build_report(tmp_path / "results", reference="a")


def test_each_instance_may_have_its_own_target_but_not_two(report_of):
    aimed = [record(instance=name, stop={"target": value}) for name, value in (("x", 1), ("y", 2))]
    assert set(report_of(aimed).runs.algorithm) == {"a"}
    second = record(instance="y", stop={"target": 3})
    assert report_of([second]).instances.runs.tolist() == [1, 1, 1]


def test_instances_that_share_a_name_are_not_paired(report_of):
    report = report_of([record("a"), record("b", instance_key="edited")])
    assert report.instances.instance.nunique() == 2
    assert overall(report).left_out == 2


def test_a_copied_run_counts_once(tmp_path):
    first = save(tmp_path / "first", runs("a", "i", [1, 2]))
    shutil.copytree(first, tmp_path / "second")
    save(tmp_path / "second", [record(seed=2, latency=6)])
    for folders in ([first, tmp_path / "second"], [tmp_path]):
        [row] = build_report(*folders).instances.itertuples()
        assert (row.runs, row.average) == (3, 3)


def test_a_repeated_run_counts_the_first_solved_and_not_the_best(tmp_path):
    folders = [save(tmp_path / str(each), [record(latency=each)]) for each in (None, 9, 5)]
    report = build_report(*folders)
    assert report.runs.latency.tolist() == [9]
    assert said(report, "twice with different results")


@pytest.mark.parametrize(
    "part", [{"trace": [[1, 2]]}, {"routes": [3]}, {"optima": [{}]}, {"stop": {"seconds": "ten"}}]
)
def test_a_damaged_record_is_named(report_of, tmp_path, part):
    misshapen = [record(seed=1, **part)]
    folder = save(tmp_path / "results", misshapen)
    (folder / "cut.json").write_text('{"format": 1, "inst')
    report = report_of([record()])
    assert len(report.runs) == 1
    assert said(report, "2 damaged records", "cut.json", "with seed 1")


def test_without_a_best_known_value_the_best_found_serves(report_of):
    # The name is a benchmark's, but the set is the user's own.
    report = report_of([record("a", "111112", 200), record("b", "111112", 210)])
    assert report.instances.gap_best.tolist() == [0, 5]
    assert not report.instances.new_record.any()
    assert said(report, "best found", "own")


def test_a_record_is_verified_and_more_than_a_tie_below(report_of, tmp_path):
    table = tmp_path / "theirs.csv"
    table.write_text("instance,algorithm,seed,latency\n111112,c,0,3000\n")
    values = {"111112": 3826.76, "111122": 3597.632}
    own = [record("a", name, value, instance_set="tuzun") for name, value in values.items()]
    own.append(record("a", "20-5-1", 300, instance_set="prodhon"))
    report = build_report(save(tmp_path / "results", own), table)
    records = report.instances.query("new_record")
    assert records[["instance", "algorithm"]].to_numpy().tolist() == [["111112", "a"]]
    assert said(report, "unverified, so not a record", "c on 111112")
    assert said(report, "Below a proven optimum", "on 20-5-1", "from a with seed 0")


def test_published_results_stand_beside_runs_of_the_same_name(report_of):
    report = report_of([record("M-ILS", "111222", 4058.0954, instance_set="tuzun")], published=True)
    rows = report.instances.set_index("algorithm")
    assert rows.source[["M-ILS", "M-ILS [published]"]].tolist() == ["verified", "published"]
    assert report.comparisons.query("other == 'RLHEA' and measure == 'best'").ties.tolist() == [
        1,
        1,
    ]
    assert said(report, "75 instances without runs")


@pytest.mark.parametrize(
    ("name", "message"), [("rlhae", "did you mean 'rlhea'"), ("M-ILS", "add --published")]
)
def test_an_unknown_reference(report_of, name, message):
    with pytest.raises(InputError, match=message):
        report_of([record("greedy"), record("rlhea")], reference=name)


def test_the_default_reference(report_of):
    assert overall(report_of([record("a"), *across("z", LOW)])).reference == "z"
    assert overall(report_of([record("rlhea")])).reference == "rlhea"
