"""Gathers the runs of results folders, single records, CSV files and DataFrames, each run once."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from llrp_bench.analysis.data.results_csv import read_results
from llrp_bench.analysis.data.run_row import UNVERIFIED, VERIFIED, RunRow, from_record
from llrp_bench.analysis.wording import counted, listed
from llrp_bench.errors import InputError
from llrp_bench.experiment.record import Record, read_record
from llrp_bench.experiment.store import iter_records
from llrp_bench.formats.read_options import Notify, ReadOptions

Results = str | os.PathLike[str] | pd.DataFrame
Source = Path | pd.DataFrame

# The key in a DataFrame's ``attrs`` of the paths that hold its runs' records.
RECORD_PATHS = "llrp_bench_results"


def sources(results: Iterable[object]) -> list[Source]:
    return [_source(each) for each in results]


def load_run_rows(inputs: Sequence[Source], options: ReadOptions) -> list[RunRow]:
    """``options.notify`` hears of everything that is not counted."""
    runs: list[RunRow] = []
    for source in inputs:
        found = _read(source, options) if isinstance(source, Path) else _from_frame(source, options)
        if not found:
            name = source if isinstance(source, Path) else "the DataFrame"
            options.notify(f"There are no runs in {name}.")
        runs += found
    return _once_each(runs, options.notify)


def holds_records(path: Path) -> bool:
    return path.is_dir() or (path.suffix.lower() == ".json" and path.exists())


def _source(given: object) -> Source:
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, str | os.PathLike):
        return Path(given)
    raise InputError(
        f"results are paths or DataFrames, one per argument, not a {type(given).__name__}"
    )


def _read(path: Path, options: ReadOptions) -> list[RunRow]:
    if not path.exists():
        raise InputError(f"there is no results folder or file {path}")
    if not holds_records(path):
        return read_results(path, options)
    damaged: list[object] = []
    records = iter_records(path, damaged.append) if path.is_dir() else [read_record(path)]
    runs = list(_from_records(records, damaged))
    if damaged:
        options.notify(f"Left out {counted(len(damaged), 'damaged record')}: {listed(damaged)}.")
    return runs


def _from_frame(frame: pd.DataFrame, options: ReadOptions) -> list[RunRow]:
    """Rows that are as ``read_runs`` gave them get their traces and solutions back."""
    paths = filter(holds_records, map(Path, frame.attrs.get(RECORD_PATHS, ())))
    quiet = replace(options, notify=lambda _: None)
    details = {_origin(run): run.details for path in paths for run in _read(path, quiet)}
    return [
        replace(run, details=details.get(_origin(run))) if run.source == VERIFIED else run
        for run in read_results(frame, options)
    ]


def _origin(run: RunRow) -> tuple[object, ...]:
    """Finds a row's record even if its algorithm has been renamed."""
    return run.checksum, run.instance_key, run.budget, run.seconds


def _from_records(records: Iterable[Record], damaged: list[object]) -> Iterator[RunRow]:
    sites: dict[tuple[str, str], dict[str, Any] | None] = {}
    for record in records:
        key = (record.instance, record.instance_key)
        sites[key] = sites.get(key) or record.sites
        try:
            yield from_record(record, sites[key])
        except (TypeError, ValueError, LookupError):
            run = f"{record.algorithm} on {record.instance} with seed {record.seed}"
            damaged.append(f"the record of {run} has a part of the wrong shape")


def _once_each(runs: Iterable[RunRow], notify: Notify) -> list[RunRow]:
    kept: dict[tuple[object, ...], RunRow] = {}
    copies, repeats = 0, []
    for run in runs:
        first = kept.setdefault(run.identity, run)
        if first is run:
            continue
        name = f"{run.algorithm} on {run.instance} with seed {run.seed}"
        if (first.status, first.objective) == (run.status, run.objective):
            copies += 1
        elif run.source == UNVERIFIED:
            raise InputError(
                f"there are two different results for {name}: "
                "give each run its own seed, or each version its own name"
            )
        else:
            repeats.append(name)
        kept[run.identity] = max(first, run, key=_preference)
    if copies:
        notify(f"Counted each run once, passing over {counted(copies, 'copy', 'copies')}.")
    if repeats:
        notify(
            f"Found {counted(len(repeats), 'run')} twice with different results, and counted the "
            f"first with a solution: {listed(repeats)}."
        )
    return list(kept.values())


def _preference(run: RunRow) -> tuple[bool, int]:
    """Never the latency: choosing by that would flatter the algorithm."""
    return run.solved, -1 if run.details is None else len(run.details.optima)
