"""Which runs have traces that can be pooled fairly, and how to read them."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from llrp_bench.analysis.data.benchmark import reaches
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import GENERATION, SECONDS, VALUE, RunRow
from llrp_bench.analysis.statistics.scores import shared_block
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.verifier import TIE

# The shortest time on a logarithmic axis.
INSTANT = 1e-4
_STEPS = 120

# By algorithm, then by instance.
TracedRuns = dict[str, dict[str, list[RunRow]]]


def traced_runs(results: ResultSet, instances: Iterable[str]) -> TracedRuns:
    """For the instances and algorithms that can be pooled fairly.

    Every solved run must have its trace: a part of them would be a biased one.
    """
    present = {
        name: found
        for name in instances
        if (
            found := {a: 1.0 for a, runs in results.by_instance[name].items() if _have_traces(runs)}
        )
    }
    if len(present) > 1:
        block = shared_block(results, pd.DataFrame.from_dict(present, orient="index"))
        present = {
            name: dict.fromkeys(block.columns, 1.0) for name in present if name in block.index
        }
    return {
        algorithm: {name: results.by_instance[name][algorithm] for name in present}
        for algorithm in results.algorithms
        if any(algorithm in found for found in present.values())
    }


def instances_of(traced: TracedRuns) -> list[str]:
    return list(next(iter(traced.values()), ()))


def trace_of(run: RunRow) -> Floats:
    """A run that ended badly has achieved nothing, whatever it reported on the way."""
    return run.details.trace if run.details and run.solved else np.empty((0, 3))


def end_of(run: RunRow, clock: int) -> float:
    """``clock`` is ``SECONDS`` or ``GENERATION``."""
    length = run.seconds if clock == SECONDS else run.generations
    return float(trace_of(run)[:, clock].max(initial=length or 0))


def moments(traced: TracedRuns, clock: int) -> Floats:
    """Evenly spaced on a logarithmic axis, from the first solution to the end. It may be empty."""
    runs = [run for own in traced.values() for group in own.values() for run in group]
    starts = [trace[0, clock] for trace in map(trace_of, runs) if len(trace)]
    end = max((end_of(run, clock) for run in runs), default=0)
    if not starts or (clock == GENERATION and not end):
        return np.empty(0)
    if clock == GENERATION:
        return np.unique(np.append(0, np.geomspace(1, end, _STEPS).round()))
    first = max(min(starts), INSTANT)
    return np.geomspace(first, max(2 * first, end), _STEPS)


def so_far(trace: Floats, clock: int, at: Floats, before: float = math.inf) -> Floats:
    """The trace's value at each moment, and ``before`` until its first step."""
    return np.append(before, trace[:, VALUE])[np.searchsorted(trace[:, clock], at, side="right")]


def times_to(run: RunRow, values: Floats, precision: float = TIE) -> Floats:
    """When the run first reached each of the values, or infinity."""
    trace = trace_of(run)
    reached = reaches(trace[:, VALUE, None], values, precision)
    times = np.where(reached, trace[:, SECONDS, None], math.inf)
    return np.asarray(times.min(axis=0, initial=math.inf))


def _have_traces(runs: Iterable[RunRow]) -> bool:
    return all(len(trace_of(run)) if run.solved else run.details for run in runs)
