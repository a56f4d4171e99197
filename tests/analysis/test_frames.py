"""Runs and traces as DataFrames, and reports made from them."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from llrp_bench import InputError, build_report, read_runs, read_traces
from llrp_bench.analysis.data.frames import frame_of_records
from llrp_bench.analysis.tables.plain import csv
from made_up import record, runs, save
from support import ROOT

BOUNDED = {"lower_bound": 100, "bound_trace": [[0.25, 0, 80], [3, 9, 100]]}
RECORDS = [
    *runs("a", "i", [100, 104, None]),
    record("b", "i", 100, **BOUNDED),
    record("b", "j", 50, objective=70, trace=[[1, 1, 70]]),
]


@pytest.fixture
def folder(tmp_path):
    return save(tmp_path / "results", RECORDS)


def test_the_frame_is_the_reports_table_of_runs(folder):
    frame = read_runs(folder)
    assert_frame_equal(frame, build_report(folder).runs)
    assert_frame_equal(frame, frame_of_records(RECORDS, folder))
    assert frame.objective.fillna(-1).tolist() == [100, 104, -1, 100, 70]
    assert frame.lower_bound.fillna(-1).tolist() == [-1, -1, -1, 100, -1]
    assert frame.time_to_proof.dropna().tolist() == [3]


def test_traces_hold_solution_and_bound_as_they_stood(folder):
    traces = read_traces(folder).query("algorithm == 'b'").fillna(-1)
    columns = ["instance", "seconds", "generation", "latency", "objective", "lower_bound"]
    assert traces[columns].to_numpy().tolist() == [
        ["i", 0.25, 0, -1, -1, 80],
        ["i", 0.5, 1, 150, 150, 80],
        ["i", 1, 9, 100, 100, 80],
        ["i", 3, 9, 100, 100, 100],
        ["j", 1, 1, -1, 70, -1],
    ]


def test_a_report_of_the_frame_is_that_of_the_folder(folder):
    direct, through = build_report(folder), build_report(read_runs(folder))
    assert through.caveats == direct.caveats
    for name, table in direct.tables.items():
        assert_frame_equal(through.tables[name], table)


def test_a_filtered_and_renamed_frame_keeps_its_traces_while_the_records_last(folder):
    frame = (
        read_runs(folder)
        .query("seed == 0 and instance == 'i'")
        .replace({"algorithm": {"a": "mine"}})
    )
    report = build_report(frame)
    assert set(report.runs.source) == {"verified"} and len(report.runs) == 2
    assert "mine" in set(report.tables["targets"].algorithm)
    shutil.rmtree(folder)
    assert build_report(frame).tables["targets"].empty


def test_a_frame_of_ones_own():
    frame = pd.DataFrame({"instance": 111112, "algorithm": "x", "seed": [0, 1], "latency": 3900.5})
    [row] = build_report(frame).instances.itertuples()
    assert (row.set, row.runs, row.best, row.source) == ("tuzun", 2, 3900.5, "unverified")
    with pytest.raises(InputError, match="no column 'seed'"):
        build_report(frame.drop(columns="seed"))
    with pytest.raises(InputError, match="not a list"):
        build_report([frame])


@pytest.mark.parametrize("column", ["objective", "lower_bound"])
def test_an_edited_objective_or_bound_is_unverified(folder, tmp_path, column):
    frame = read_runs(folder)
    frame.loc[3, column] = 99
    (tmp_path / "runs.csv").write_text(csv(frame))
    with pytest.warns(UserWarning, match="stay apart"):
        again = read_runs(tmp_path / "runs.csv")
    assert again.query("source == 'unverified'")[column].tolist() == [99]


def test_a_table_without_the_later_columns_stays_verified(tmp_path):
    (tmp_path / "runs.csv").write_text(
        "set,instance,algorithm,seed,status,latency,instance_key,settings_key,code_key,checksum\n"
        "tuzun,111112,hybrid,100,ok,3826.778834,ygxgup,pkqupc,rlfvhq,apnxxx\n"
    )
    [row] = read_runs(tmp_path / "runs.csv").itertuples()
    assert (row.source, row.objective) == ("verified", 3826.778834) and pd.isna(row.lower_bound)


def test_an_empty_folder_gives_the_columns(tmp_path, folder):
    (tmp_path / "empty").mkdir()
    for read in (read_runs, read_traces):
        with pytest.warns(UserWarning, match="no runs"):
            assert list(read(tmp_path / "empty")) == list(read(folder))


def test_reading_loads_no_statistics_or_plots(folder):
    script = (
        f"import sys, llrp_bench; llrp_bench.read_runs({str(folder)!r}); "
        "assert not {'scipy.stats', 'matplotlib', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
