import random

import pytest
from pandas.testing import assert_frame_equal

from llrp_bench import InputError, build_report
from llrp_bench.analysis.data.results_csv import read_results
from llrp_bench.analysis.tables.plain import csv
from llrp_bench.formats.read_options import ReadOptions
from made_up import across, record, runs

HEADER = "instance,algorithm,seed,latency\n"


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "runs.csv").write_bytes(text.encode(encoding))
        return tmp_path / "runs.csv"

    return write


@pytest.fixture
def varied(report_of):
    return report_of(
        [
            *across("=1+1", [100.123456789, 7.125, 1e6 / 3], best_known=7, proven_optimal=True),
            *across('a_b & <c>, "d"', [101, None, 50], best_known=7, proven_optimal=True),
            *runs("rlhea", "111112", [3826, 3900.5], instance_set="tuzun"),
            *runs("rlhea", "111112", [3830], instance_set="tuzun", stop={"seconds": 0.125}),
            *runs("rlhea", "007", [5, 6], settings={"size": 1}),
            record("rlhea", "007", 8, seed=2**63, instance_key="edited", trace=[[1, 1, 8]]),
        ],
        published=True,
    )


def test_runs_csv_rebuilds_the_same_tables(varied, file):
    again = build_report(file(csv(varied.runs)), published=True)
    assert_frame_equal(again.runs, varied.runs, check_exact=True)
    assert again.conclusions == varied.conclusions
    for name, table in varied.tables.items():
        # Only this one needs the traces.
        if name != "targets":
            assert_frame_equal(again.tables[name], table, check_exact=True)


def test_runs_csv_beside_its_records_counts_once(varied, file, tmp_path):
    both = build_report(file(csv(varied.runs)), tmp_path / "results", published=True)
    assert_frame_equal(both.runs, varied.runs)
    assert_frame_equal(both.tables["targets"], varied.tables["targets"])


def test_an_edited_row_is_unverified(report_of, file):
    table = report_of(runs("a", "i", [100, 101])).runs.replace({"latency": {101: 50}})
    again = build_report(file(csv(table)))
    assert again.instances.set_index("best").source.to_dict() == {100: "verified", 50: "unverified"}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("instance,algorithm,seed,latency,seconds\n111112,Zoë,1,3865.05,2.5\n", "utf-8"),
        ("Seed;Instance;Algorithm;Latency;Time (s)\r\n1;111112;Zoë;3.865,05;2,5\r\n", "cp1252"),
        (
            "Results\n\ninstance\tsolver\trun\tlatency\tseconds\n111112\tZoë\t1.0\t3865.05\t2.5",
            "utf-16",
        ),
        (
            "instance, algorithm, seed, latency, seconds\ncoordP111112.dat, Zoë, 1, 3865.05, 2.5",
            "utf-8-sig",
        ),
    ],
)
def test_results_from_elsewhere(file, text, encoding):
    report = build_report(file(text, encoding))
    [row] = report.instances.itertuples()
    assert (row.set, row.instance, row.algorithm) == ("tuzun", "111112", "Zoë")
    assert (row.best, row.seconds, round(row.gap_best, 3)) == (3865.05, 2.5, 1)
    assert "Zoë (unverified)" in report.conclusions[0]


@pytest.mark.parametrize(
    "name",
    [
        "111112.0",
        "111,112",
        "111.112",
        "111\xa0112",
        "COORDP111112",
        r"C:\lrp\coordP111112.dat",
        "../111112.txt",
    ],
)
def test_a_benchmark_is_known_however_it_is_spelled(file, name):
    report = build_report(file(HEADER + f'"{name}",my\xa0tabu,0,4000\n111112,my tabu,1,4100\n'))
    assert report.instances[["instance", "runs"]].to_numpy().tolist() == [["111112", 2]]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("runtime_ms", "1500", {"seconds": 1.5}),
        ("CPU time [min]", "2", {"seconds": 120}),
        ("Laufzeit", "0:01:30", {"seconds": 90}),
        ("time", "250 ms", {"seconds": 0.25}),
        ("time_to_best (h)", "0.5", {"time_to_best": 1800}),
        ("Best known solution", "4", {"best_known": 4}),
        ("is_feasible", "0", {"status": "infeasible"}),
        ("Feasible?", "yes", {"status": "ok"}),
        ("status", "FEASIBLE", {"status": "ok"}),
        ("status", "TIME_LIMIT", {"status": "ok", "latency": 5}),
        ("status", "timeout", {"status": "timeout"}),
        ("status", "Out of memory", {"status": "failed"}),
    ],
)
def test_further_columns(file, header, cell, expected):
    [run] = read_results(file(f"{HEADER[:-1]},{header}\ni,a,0,5,{cell}\n"), ReadOptions())
    assert {name: getattr(run, name) for name in expected} == expected


@pytest.mark.parametrize(
    "row", ["Mittelwert,a,,6", "i,a,avg,6", ",,Total,12", "\nSource: my laptop"]
)
def test_summaries_and_unused_columns_are_mentioned(file, row):
    notes = []
    path = file(f"{HEADER[:-1]},gap\ni,best,0,5,1\ni,mean,1,7,1\n{row}\n")
    assert len(read_results(path, ReadOptions(notify=notes.append))) == 2
    assert ["is taken for" in notes[0], "'gap' is not used" in notes[1]] == [True, True]


def test_a_damaged_table_gives_runs_or_our_own_error(file):
    whole = f"{HEADER[:-1]},time (ms),feasible\ni,a,0,5.5,60,yes\ni,a,1,7,0:30,no\nMean,a,,6.25,,\n"
    rng, refusals = random.Random(0), 0
    for _ in range(200):
        at = rng.randrange(len(whole))
        splinter = rng.choice([*'0-,;":\n#²', "NaN", "1e999", "9" * 500, " kg", "Total", "/"])
        path = file(whole[:at] + splinter + whole[at + rng.choice([0, 1, 4, 99]) :])
        try:
            read_results(path, ReadOptions(notify=len))
        except InputError:
            refusals += 1
    assert 50 < refusals < 200


def test_columns_can_be_named(file):
    options = ReadOptions(columns={"latency": ("z",), "seed": ("k",)}, notify=len)
    [run] = read_results(file("instance,algorithm,k,cost,z\ni,a,3,9,5\n"), options)
    assert (run.seed, run.latency) == (3, 5)


def test_a_row_without_a_latency_is_a_failed_run(file):
    report = build_report(file(HEADER + "i,a,0,5\ni,a,1,\ni,a,2,NA\ni,a,3,nan\ni,a,4,inf\n"))
    assert report.runs.status.tolist() == ["ok", *["failed"] * 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instance,algorithm,latency\ni,a,5\n", "no column 'seed'"),
        (HEADER + "i,a,0,5\ni,a,1,soon\n", "line 3: latency is not a number"),
        (HEADER + "i,a,0,-5\n", "line 2: latency is negative"),
        (HEADER + "i,a,0,1e999\n", "line 2: latency must be finite"),
        (HEADER + "i,a,0.5,5\n", "line 2: seed must be a whole number"),
        (HEADER + ",a,0,5\n", "line 2 has no instance"),
        (HEADER + "i,a,0,5\ni,a,0,6\n", "two different results for a on i with seed 0"),
        ("instance,algorithm,seed,latency,status\ni,a,0,5,faild\n", "did you mean 'failed'"),
        (HEADER, "no runs in"),
    ],
)
def test_a_bad_table_gets_a_message(file, text, message):
    with pytest.raises(InputError, match=message):
        build_report(file(text))
