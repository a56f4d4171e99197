"""Runs as they stood at a given generation or second, rebuilt from their traces."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from llrp_bench.analysis.data.labels import grouped
from llrp_bench.analysis.data.run_row import (
    GENERATION,
    LATENCY_DECIMALS,
    SECONDS,
    SECONDS_DECIMALS,
    VALUE,
    RunRow,
    rounded,
    time_to_proof,
)
from llrp_bench.analysis.wording import counted, listed
from llrp_bench.errors import InputError, check_count, check_number
from llrp_bench.formats.read_options import Notify
from llrp_bench.problem.distances import Floats


@dataclass(frozen=True)
class Cutoff:
    """With both limits, whichever a run reached first."""

    generation: int | None = None
    seconds: float | None = None

    def __post_init__(self) -> None:
        if self.generation is not None:
            check_count("at_generation", self.generation, least=0)
        if self.seconds is not None:
            check_number("at_seconds", self.seconds)

    @property
    def text(self) -> str:
        """Empty without a limit."""
        limits = [] if self.generation is None else [f"generation {self.generation:,}"]
        return " or ".join(limits + ([] if self.seconds is None else [f"{self.seconds:.10g} s"]))

    def steps_within(self, trace: Floats) -> Floats:
        by_generation = trace[:, GENERATION] <= _or_never(self.generation)
        return trace[by_generation & (trace[:, SECONDS] <= _or_never(self.seconds))]

    def was_reached_by(self, run: RunRow) -> bool:
        by_generation = (run.generations or 0) >= _or_never(self.generation)
        return by_generation or (run.seconds or 0) >= _or_never(self.seconds)


def cut_off(runs: Sequence[RunRow], cutoff: Cutoff, notify: Notify) -> list[RunRow]:
    """A run that failed later on stays a failure."""
    traced = [run for run in runs if run.details and (len(run.details.trace) or not run.solved)]
    if not traced:
        raise InputError(
            f"only records hold the traces that tell how runs stood at {cutoff.text}: "
            "name a results folder"
        )
    notify(
        f"Runs are shown as they stood at {cutoff.text}. An algorithm that paces itself by its "
        "budget would do better if that had been its budget."
    )
    if untraced := len(runs) - len(traced):
        notify(f"Left out {counted(untraced, 'run')} without a trace.")
    early = Counter(
        run.algorithm for run in traced if run.solved and not cutoff.was_reached_by(run)
    )
    if early:
        counts = listed(f"{counted(count, 'run')} of {name}" for name, count in early.items())
        notify(f"Ended before {cutoff.text}, and shown as they ended: {counts}.")
    by_algorithm = grouped(traced, lambda run: run.algorithm)
    return [run for own in by_algorithm.values() for run in _cut_algorithm(own, cutoff)]


def _cut_algorithm(runs: Sequence[RunRow], cutoff: Cutoff) -> Iterator[RunRow]:
    """The cutoff becomes the budget. A limit of their own stays only if it came first for a run."""
    first, early = runs[0], [run for run in runs if run.solved and not cutoff.was_reached_by(run)]
    generations, seconds = cutoff.generation, cutoff.seconds
    if any((run.generations or 0) >= _or_never(first.stop_generations) for run in early):
        generations = first.stop_generations
    if any((run.seconds or 0) >= _or_never(first.stop_seconds) for run in early):
        seconds = first.stop_seconds
    for run in runs:
        # The variant becomes part of the name: the budget that it stood for may be gone.
        yield replace(
            _cut_run(run, cutoff), stop_generations=generations, stop_seconds=seconds, variant=""
        )


def _cut_run(run: RunRow, cutoff: Cutoff) -> RunRow:
    past_generation = (run.generations or 0) > _or_never(cutoff.generation)
    past_seconds = (run.seconds or 0) > _or_never(cutoff.seconds)
    if run.details is None or not (past_generation or past_seconds):
        return run
    trace, bounds = map(cutoff.steps_within, (run.details.trace, run.details.bound_trace))
    final = len(trace) == len(run.details.trace)
    routes = run.details.routes if final else []
    run = replace(
        run,
        # A trace does not tell when a generation ended, nor which one was under way at a time.
        seconds=None if past_generation else cutoff.seconds,
        generations=None if past_seconds else cutoff.generation,
        lower_bound=_last(bounds, VALUE, LATENCY_DECIMALS),
        proven_infeasible=False,
        details=replace(
            run.details,
            trace=trace,
            bound_trace=bounds,
            routes=routes,
            optima=[],
            neighbourhoods={},
        ),
    )
    if not run.solved:
        return run
    objective = _last(trace, VALUE, LATENCY_DECIMALS)
    return replace(
        run,
        status="ok" if len(trace) else "infeasible",
        error="" if len(trace) else f"it had no solution at {cutoff.text}",
        objective=run.objective if final else objective,
        # A trace holds only the objective.
        latency=run.latency if final else None if run.has_features else objective,
        time_to_best=_last(trace, SECONDS, SECONDS_DECIMALS),
        time_to_proof=time_to_proof(trace, bounds),
    )


def _last(trace: Floats, column: int, decimals: int) -> float | None:
    return rounded(trace[-1, column], decimals) if len(trace) else None


def _or_never(limit: float | None) -> float:
    return math.inf if limit is None else limit
