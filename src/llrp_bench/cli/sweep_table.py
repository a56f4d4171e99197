"""The table that ends a sweep: a row for each instance and algorithm."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from statistics import fmean
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from llrp_bench.experiment.job import Job
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.problem.bounds import certified_gap, contradicts, is_optimal
from llrp_bench.problem.verifier import TIE
from llrp_bench.sweeping.summary import RunSummary


class _Scores(NamedTuple):
    best: float | None = None
    average: float | None = None
    best_gap: float | None = None
    average_gap: float | None = None
    bound: float | None = None
    certified_gap: float | None = None
    seconds: float | None = None


# The heading and the decimals of each score.
_COLUMNS = {
    "best": ("Best", 2),
    "average": ("Average", 2),
    "best_gap": ("Best gap %", 3),
    "average_gap": ("Avg gap %", 3),
    "bound": ("Bound", 2),
    "certified_gap": ("Certified gap %", 3),
    "seconds": ("Time s", 2),
}


def print_table(runs: dict[Job, RunSummary]) -> None:
    columns = _columns(runs)
    table = Table(
        "Instance", "Algorithm", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True
    )
    for heading in ("Runs", *(_COLUMNS[column][0] for column in columns)):
        table.add_column(heading, justify="right")
    by_algorithm = defaultdict(list)
    for name, jobs in _groups(list(runs)):
        own, instance = [runs[job] for job in jobs], jobs[0].instance
        by_algorithm[name].append(scores := _scores(own, instance.best_known))
        solved = sum(run.status == "ok" for run in own)
        count = str(solved) if solved == len(own) else f"{solved} of {len(own)}"
        cells = _cells(scores, columns)
        if any(run.proven_infeasible for run in own):
            cells["certified_gap"] = "infeasible"
        elif scores.best is not None and is_optimal(scores.best, scores.bound):
            cells["certified_gap"] = "optimal"
        table.add_row(_text(instance.name), _text(name), count, *cells.values())
    table.add_section()
    for name, rows in by_algorithm.items():
        if len(rows) > 1:
            mean = _Scores(*map(_mean, zip(*rows, strict=True)))
            table.add_row("mean", _text(name), "", *_cells(mean, columns).values(), style="bold")
    console = Console()
    # Numbers are never cut to fit a narrow window.
    table.width = console.measure(table, options=console.options.update_width(10_000)).maximum
    console.print(table, crop=False)
    for note in _notes(runs):
        console.print(_text(note), soft_wrap=True)


def _columns(runs: dict[Job, RunSummary]) -> list[str]:
    empty: list[str] = []
    if not any(job.instance.best_known for job in runs):
        empty += ["best_gap", "average_gap"]
    if not any(run.lower_bound is not None or run.proven_infeasible for run in runs.values()):
        empty += ["bound", "certified_gap"]
    return [column for column in _COLUMNS if column not in empty]


def _groups(jobs: list[Job]) -> list[tuple[str, list[Job]]]:
    """Each row's runs under their label, with the limits if the algorithm ran under several."""
    stops, groups = defaultdict(set), defaultdict(list)
    for job in jobs:
        algorithm, instance = job.algorithm, job.instance
        stops[algorithm.label].add(job.stop)
        version = (algorithm.label, repr(algorithm.settings), algorithm.code_key)
        groups[instance.name, instance.instance.fingerprint, version, job.stop].append(job)

    def name(job: Job) -> str:
        label, limits = job.algorithm.label, asdict(job.stop).items()
        spelled = ", ".join(f"{key}={value:.12g}" for key, value in limits if value is not None)
        return f"{label} ({spelled})" if len(stops[label]) > 1 else label

    return [(name(group[0]), group) for group in groups.values()]


def _scores(runs: list[RunSummary], best_known: float | None) -> _Scores:
    bound = max((run.lower_bound for run in runs if run.lower_bound is not None), default=None)
    objectives = [run.objective for run in runs if run.objective is not None]
    if not objectives:
        return _Scores(bound=bound)
    best, average = min(objectives), fmean(objectives)
    return _Scores(
        best=best,
        average=average,
        best_gap=_gap(best, best_known),
        average_gap=_gap(average, best_known),
        bound=bound,
        certified_gap=certified_gap(best, bound),
        seconds=fmean(run.seconds for run in runs if run.status == "ok"),
    )


def _gap(objective: float, best_known: float | None) -> float | None:
    if not best_known:
        return None
    return 0.0 if abs(objective - best_known) <= TIE else 100 * (objective / best_known - 1)


def _mean(values: Sequence[float | None]) -> float | None:
    """None if an instance has no value: a mean over the rest would flatter the algorithm."""
    known = [value for value in values if value is not None]
    return fmean(known) if len(known) == len(values) else None


def _cells(scores: _Scores, columns: list[str]) -> dict[str, str]:
    values = {column: getattr(scores, column) for column in columns}
    return {
        column: "-" if value is None else f"{value:.{_COLUMNS[column][1]}f}"
        for column, value in values.items()
    }


def _notes(runs: dict[Job, RunSummary]) -> Iterator[str]:
    if any(job.instance.instance.features & {"priority", "opening_cost"} for job in runs):
        yield "Values are objectives: the sum of priority × arrival time, plus opening costs."
    best: dict[str, float] = {}
    for job, run in runs.items():
        if run.objective is not None:
            key = job.instance.instance.fingerprint
            best[key] = min(run.objective, best.get(key, run.objective))
    for job, run in runs.items():
        bound = float("inf") if run.proven_infeasible else run.lower_bound
        solution = best.get(job.instance.instance.fingerprint)
        if solution is not None and contradicts(solution, bound):
            yield (
                f"FALSE BOUND: {job.algorithm.label} on {job.instance.name} seed {job.seed} "
                f"claims {bound:.2f}, and another run has a verified solution of {solution:.2f}."
            )


def _text(value: object) -> Text:
    return Text(terminal_text(value))
