"""Gathers the runs of results folders, single records and CSV files, each run once."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from llrp_bench.analysis.data.results_csv import read_results
from llrp_bench.analysis.data.run_row import UNVERIFIED, RunRow, from_record
from llrp_bench.analysis.wording import counted, listed
from llrp_bench.errors import InputError
from llrp_bench.experiment.record import Record, read_record
from llrp_bench.experiment.store import iter_records
from llrp_bench.formats.read_options import Notify, ReadOptions


def load_run_rows(paths: Sequence[Path], dialect: ReadOptions) -> list[RunRow]:
    """``dialect.notify`` hears of everything that is not counted."""
    outcomes: list[RunRow] = []
    for path in paths:
        found = _read(path, dialect)
        if not found:
            dialect.notify(f"There are no runs in {path}.")
        outcomes += found
    return _once_each(outcomes, dialect.notify)


def _read(path: Path, dialect: ReadOptions) -> list[RunRow]:
    damaged: list[object] = []
    if path.is_dir():
        outcomes = list(_from_records(iter_records(path, damaged.append), damaged))
    elif not path.exists():
        raise InputError(f"there is no results folder or file {path}")
    elif path.suffix.lower() == ".json":
        outcomes = list(_from_records([read_record(path)], damaged))
    else:
        return read_results(path, dialect)
    if damaged:
        dialect.notify(f"Left out {counted(len(damaged), 'damaged record')}: {listed(damaged)}.")
    return outcomes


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


def _once_each(outcomes: Iterable[RunRow], notify: Notify) -> list[RunRow]:
    kept: dict[tuple[object, ...], RunRow] = {}
    copies, repeats = 0, []
    for outcome in outcomes:
        first = kept.setdefault(outcome.identity, outcome)
        if first is outcome:
            continue
        run = f"{outcome.algorithm} on {outcome.instance} with seed {outcome.seed}"
        if (first.status, first.latency) == (outcome.status, outcome.latency):
            copies += 1
        elif outcome.source == UNVERIFIED:
            raise InputError(
                f"there are two different results for {run}: "
                "give each run its own seed, or each version its own name"
            )
        else:
            repeats.append(run)
        kept[outcome.identity] = max(first, outcome, key=_worth)
    if copies:
        notify(f"Counted each run once, passing over {counted(copies, 'copy', 'copies')}.")
    if repeats:
        notify(
            f"Found {counted(len(repeats), 'run')} twice with different results, and counted the "
            f"first with a solution: {listed(repeats)}."
        )
    return list(kept.values())


def _worth(outcome: RunRow) -> tuple[bool, int]:
    """Never the latency: choosing by that would flatter the algorithm."""
    return outcome.solved, -1 if outcome.details is None else len(outcome.details.optima)
