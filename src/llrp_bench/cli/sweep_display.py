"""What a sweep shows: its progress, then a table of results and the failures."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, Self

from rich import box
from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)
from rich.table import Table
from rich.text import Text

from llrp_bench.experiment.job import Job
from llrp_bench.experiment.record import Record
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.problem.verifier import TIE

_LOG_EVERY_SECONDS = 60
# Runs differ much in length, so the time remaining comes from a long stretch of them.
_ESTIMATE_OVER_SECONDS = 3600
_FAILURES_SHOWN = 20


class Result(NamedTuple):
    """The little of a record that the closing table needs."""

    status: str
    latency: float | None
    seconds: float
    error: dict[str, str]

    @classmethod
    def of(cls, record: Record) -> Self:
        return cls(record.status, record.latency, record.seconds, record.error or {})


class _Row(NamedTuple):
    best: float | None
    average: float | None
    best_gap: float | None
    average_gap: float | None
    seconds: float | None


class Display:
    """Results go to standard output, and everything else to standard error."""

    def __init__(self) -> None:
        self._results = Console()
        self._remarks = Console(stderr=True)

    def say(self, message: object) -> None:
        self._results.print(_text(message), soft_wrap=True)

    def remark(self, message: object) -> None:
        self._remarks.print(_text(str(message).expandtabs()), soft_wrap=True)

    @contextmanager
    def progress(self, total: int) -> Iterator["_Counter"]:
        with Progress(
            TextColumn("{task.description}"),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("elapsed,"),
            TimeRemainingColumn(),
            TextColumn("left"),
            console=self._remarks,
            refresh_per_second=2,
            speed_estimate_period=_ESTIMATE_OVER_SECONDS,
            redirect_stdout=False,
        ) as bar:
            yield _Counter(bar, total)

    def table(self, results: dict[Job, Result]) -> None:
        cells: dict[tuple[str, str], list[Job]] = defaultdict(list)
        names = _algorithm_names(list(results))
        for job in results:
            instance = job.instance
            cells[instance.name + instance.instance.fingerprint, names[job]].append(job)
        with_gaps = any(job.instance.best_known for job in results)
        table = _empty_table(with_gaps)
        rows = defaultdict(list)
        for (_, name), jobs in cells.items():
            solved = [results[job] for job in jobs if results[job].status == "ok"]
            rows[name].append(row := _row(solved, jobs[0].instance.best_known))
            runs = str(len(jobs)) if len(solved) == len(jobs) else f"{len(solved)} of {len(jobs)}"
            table.add_row(_text(jobs[0].instance.name), _text(name), runs, *_cells(row, with_gaps))
        table.add_section()
        for name, own in rows.items():
            if len(own) > 1:
                mean = _Row(*map(_mean, zip(*own, strict=True)))
                table.add_row("mean", _text(name), "", *_cells(mean, with_gaps), style="bold")
        # Numbers are never cut to fit a narrow window.
        natural = self._results.measure(table, options=self._results.options.update_width(10_000))
        table.width = natural.maximum
        self._results.print(table, crop=False)

    def failures(self, failed: dict[Job, Result], folder: Path) -> None:
        """Runs that failed in the same way are listed together."""
        alike = defaultdict(list)
        for job, result in failed.items():
            cause = (result.error.get("message", ""), result.error.get("location", ""))
            alike[job.algorithm.label, result.status, *cause].append(job)
        self.remark(f"{len(failed)} of the runs gave no solution:")
        for (label, status, message, location), jobs in list(alike.items())[:_FAILURES_SHOWN]:
            runs = [f"{job.instance.name} seed {job.seed}" for job in jobs[:_FAILURES_SHOWN]]
            more = f" and {len(jobs) - len(runs)} more" if len(jobs) > len(runs) else ""
            self.remark(f"  {status}: {label} on {', '.join(runs)}{more}")
            self.remark(f"    {message}" + (f" (at {location})" if location else ""))
            self.remark(f"    details: {folder / jobs[0].path}")
        if len(alike) > _FAILURES_SHOWN:
            self.remark(f"  and {len(alike) - _FAILURES_SHOWN} more causes: see their records")


class _Counter:
    """Moves the bar. A log file, which shows none, gets a line now and then."""

    def __init__(self, bar: Progress, total: int) -> None:
        self._bar = bar
        self._task = bar.add_task("Starting (a first run compiles)", total=total)
        self._failed = 0
        self._logged = time.monotonic()

    def count(self, record: Record) -> None:
        self._failed += record.status != "ok"
        description = f"Runs ({self._failed} failed)" if self._failed else "Runs"
        self._bar.update(self._task, advance=1, description=description)
        due = time.monotonic() - self._logged > _LOG_EVERY_SECONDS
        if due and not self._bar.console.is_terminal:
            self._logged = time.monotonic()
            task = self._bar.tasks[0]
            left = "?" if task.time_remaining is None else timedelta(seconds=task.time_remaining)
            self._bar.console.print(f"{description}: {task.completed}/{task.total}, {left} left")


def _text(value: object) -> Text:
    return Text(terminal_text(value))


def _algorithm_names(jobs: list[Job]) -> dict[Job, str]:
    """The labels, with the limits of any algorithm that ran under several."""
    stops = defaultdict(set)
    for job in jobs:
        stops[job.algorithm.label].add(job.stop)
    names = {}
    for label, own in stops.items():
        for stop in own:
            limits = [
                f"{key}={value:.12g}" for key, value in asdict(stop).items() if value is not None
            ]
            names[label, stop] = f"{label} ({', '.join(limits)})" if len(own) > 1 else label
    return {job: names[job.algorithm.label, job.stop] for job in jobs}


def _empty_table(with_gaps: bool) -> Table:
    table = Table(
        "Instance", "Algorithm", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True
    )
    gaps = ("Best gap %", "Avg gap %") if with_gaps else ()
    for heading in ("Runs", "Best", "Average", *gaps, "Time s"):
        table.add_column(heading, justify="right")
    return table


def _row(solved: list[Result], best_known: float | None) -> _Row:
    latencies = [result.latency for result in solved if result.latency is not None]
    if not latencies:
        return _Row(None, None, None, None, None)
    best, average = min(latencies), fmean(latencies)
    seconds = fmean(result.seconds for result in solved)
    return _Row(best, average, _gap(best, best_known), _gap(average, best_known), seconds)


def _gap(latency: float, best_known: float | None) -> float | None:
    if not best_known:
        return None
    return 0.0 if abs(latency - best_known) <= TIE else 100 * (latency / best_known - 1)


def _mean(values: Sequence[float | None]) -> float | None:
    """None if an instance has no value: a mean over the rest would flatter the algorithm."""
    known = [value for value in values if value is not None]
    return fmean(known) if len(known) == len(values) else None


def _cells(row: _Row, with_gaps: bool) -> list[str]:
    gaps = [(row.best_gap, 3), (row.average_gap, 3)] if with_gaps else []
    numbers = [(row.best, 2), (row.average, 2), *gaps, (row.seconds, 2)]
    return ["-" if value is None else f"{value:.{digits}f}" for value, digits in numbers]
