"""Runs and their traces as DataFrames."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from llrp_bench.analysis.data.benchmark import Benchmark, benchmarks, in_order
from llrp_bench.analysis.data.labels import notes_on_names, told_apart
from llrp_bench.analysis.data.loading import (
    RECORD_PATHS,
    Results,
    holds_records,
    load_run_rows,
    sources,
)
from llrp_bench.analysis.data.run_row import COLUMNS, VERIFIED, RunRow, from_record
from llrp_bench.experiment.record import Record
from llrp_bench.formats.read_options import ReadOptions, warn

_TYPES = {
    **dict.fromkeys(("latency", "objective", "lower_bound", "best_known"), "float64"),
    **dict.fromkeys(("seconds", "time_to_best", "time_to_proof"), "float64"),
    **dict.fromkeys(("stop_seconds", "stop_target"), "float64"),
    **dict.fromkeys(("generations", "stop_generations"), "Int64"),
    **dict.fromkeys(("proven_optimal", "proven_infeasible"), "bool"),
}
_RUN_COLUMNS = ("set", "instance", "algorithm", "seed", "status")
_STEP_TYPES = {
    "seconds": "float64",
    "generation": "int64",
    **dict.fromkeys(("latency", "objective", "lower_bound"), "float64"),
}


def read_runs(
    *results: Results, encoding: str | None = None, decimal: str | None = None
) -> pd.DataFrame:
    """One row per run in results folders, records or tables, with the columns of ``runs.csv``.

    Whatever is left out or told apart gives a warning.
    """
    inputs = sources(results)
    runs = load_run_rows(inputs, ReadOptions(encoding=encoding, decimal=decimal))
    return _runs_frame(runs, [each for each in inputs if isinstance(each, Path)])


def frame_of_records(records: Iterable[Record], folder: Path) -> pd.DataFrame:
    """``read_runs`` for some of the records in a results folder."""
    return _runs_frame([from_record(record, None) for record in records], [folder])


def read_traces(*results: Results) -> pd.DataFrame:
    """One row each time that a run's best solution or its lower bound improved.

    A row holds both as they stood. ``latency`` is null where the objective is not the latency.
    """
    runs = _named(load_run_rows(sources(results), ReadOptions()))
    if untraced := sum(run.details is None for run in runs):
        warn(f"Only records hold traces, and {untraced:,} of the runs came from a table.")
    instances = benchmarks(runs)
    sets = {name: each.instance_set for name, each in instances.items()}
    rows = [
        (sets[run.instance], run.instance, run.algorithm, run.seed, run.status, *step)
        for run in in_order(runs, instances)
        for step in _steps(run)
    ]
    return pd.DataFrame(rows, columns=[*_RUN_COLUMNS, *_STEP_TYPES]).astype(_STEP_TYPES)


def runs_table(runs: Iterable[RunRow], instances: Mapping[str, Benchmark]) -> pd.DataFrame:
    """The content of ``runs.csv``. Read back, it gives the same tables."""
    rows = [_row(run, instances[run.instance]) for run in runs]
    return pd.DataFrame(rows, columns=COLUMNS).astype(_TYPES)


def _runs_frame(runs: Iterable[RunRow], paths: Iterable[Path]) -> pd.DataFrame:
    runs = _named(runs)
    instances = benchmarks(runs)
    frame = runs_table(in_order(runs, instances), instances)
    frame.attrs[RECORD_PATHS] = [str(path.resolve()) for path in paths if holds_records(path)]
    return frame


def _named(runs: Iterable[RunRow]) -> list[RunRow]:
    runs = told_apart(runs)
    for note in notes_on_names(runs):
        warn(note)
    return runs


def _row(run: RunRow, instance: Benchmark) -> dict[str, object]:
    return vars(run) | {
        "set": instance.instance_set,
        "best_known": instance.best_known if instance.known else None,
        "proven_optimal": instance.proven_optimal,
        "checksum": run.checksum if run.source == VERIFIED else "",
    }


def _steps(run: RunRow) -> Iterator[tuple[float, ...]]:
    if run.details is None:
        return
    traces = {"objective": run.details.trace, "bound": run.details.bound_trace}
    steps = [(step, kind) for kind, trace in traces.items() for step in trace.tolist()]
    latest = dict.fromkeys(traces, np.nan)
    for (seconds, generation, value), kind in sorted(steps, key=lambda each: each[0][:2]):
        latest[kind] = value
        latency = latest["objective"] if not run.has_features else np.nan
        yield seconds, generation, latency, latest["objective"], latest["bound"]
