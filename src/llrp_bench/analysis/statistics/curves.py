"""A curve per algorithm: convergence, performance profiles, ECDFs and proofs over time."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from llrp_bench.analysis.data.benchmark import Benchmark
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import SECONDS, RunRow
from llrp_bench.analysis.statistics.bounds import Certificates
from llrp_bench.analysis.statistics.inference import differences
from llrp_bench.analysis.statistics.scores import shared_block, side_by_side
from llrp_bench.analysis.statistics.targets import Target, TargetTimes, probabilities
from llrp_bench.analysis.statistics.traces import (
    INSTANT,
    TracedRuns,
    end_of,
    instances_of,
    moments,
    so_far,
    times_to,
    trace_of,
    traced_runs,
)
from llrp_bench.problem.bounds import OPTIMALITY_TOLERANCE
from llrp_bench.problem.distances import Floats

# In percent above the best known value.
ECDF_GAPS = (10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0)


class Curve(NamedTuple):
    """``y`` holds from each ``x`` to the next. ``band`` is the lower and the upper quartile."""

    x: Floats
    y: Floats
    band: tuple[Floats, Floats] | None = None


class Curves(NamedTuple):
    """By algorithm, over that many instances. There are none where the runs cannot tell."""

    instances: int
    lines: dict[str, Curve]


def convergence(results: ResultSet, instances: Sequence[str], clock: int) -> Curves:
    """The gap of the best solution so far, by ``SECONDS`` or by ``GENERATION``."""

    def gaps(instance: Benchmark, run: RunRow, at: Floats) -> Floats:
        return instance.gap(so_far(trace_of(run), clock, at))

    return _medians(results, traced_runs(results, instances), clock, gaps)


def closing_gaps(results: ResultSet, certificates: Certificates, names: Sequence[str]) -> Curves:
    """The certified gap of each run's best solution against its own bound, over time."""

    def gaps(_: Benchmark, run: RunRow, at: Floats) -> Floats:
        assert run.details
        upper = so_far(trace_of(run), SECONDS, at)
        lower = so_far(run.details.bound_trace, SECONDS, at, before=0)
        gap = np.divide(upper, lower, out=np.full(len(at), math.inf), where=lower > 0) - 1
        return np.where(gap <= OPTIMALITY_TOLERANCE, 0, 100 * gap)

    bounded = [n for n in names if any(certificates.of_runs(n, a) for a in results.by_instance[n])]
    traced = {
        algorithm: own
        for algorithm, own in traced_runs(results, bounded).items()
        if all(certificates.of_runs(name, algorithm) for name in own)
    }
    return _medians(results, traced, SECONDS, gaps)


def time_to_target(times: TargetTimes) -> dict[str, Curve]:
    return {
        name: Curve(own[np.isfinite(own)].clip(INSTANT), probabilities(own))
        for name, own in times.times.items()
    }


def ecdf(results: ResultSet) -> Curves:
    """The share of pairs of run and target reached by each time. Instances weigh the same."""
    traced = traced_runs(results, results.instances)
    at = moments(traced, SECONDS)

    def share(instance: Benchmark, runs: Sequence[RunRow]) -> Floats:
        values = instance.best_known * (1 + np.array(ECDF_GAPS) / 100)
        times = np.sort([times_to(run, values, instance.precision) for run in runs], axis=None)
        return np.searchsorted(times, at, side="right") / len(times)

    lines = {}
    for algorithm, own in traced.items() if len(at) else ():
        shares = np.mean([share(results.instances[n], runs) for n, runs in own.items()], axis=0)
        shown = _until_the_end(own, SECONDS, at)
        lines[algorithm] = Curve(at[shown], 100 * shares[shown])
    return Curves(len(instances_of(traced)), lines)


def quality_profile(results: ResultSet, scores: pd.DataFrame) -> Curves:
    """Dolan and Moré's profile of the average, in percent above the best algorithm's.

    An instance on which all of an algorithm's runs failed is never within reach.
    """
    averages, unsolved = (side_by_side(results, scores, name) for name in ("average", "unsolved"))
    block = shared_block(results, averages.mask(averages.isna() & (unsolved > 0), math.inf))
    block = block.loc[np.isfinite(block.to_numpy()).any(axis=1)]
    values = block.to_numpy()
    best = values.min(axis=1, keepdims=True, initial=math.inf)
    behind = differences(values, best)
    excess = np.divide(100 * behind, best, out=np.where(behind, math.inf, 0.0), where=best > 0)
    return _profile(pd.DataFrame(excess, columns=block.columns), start=0)


def time_profile(results: ResultSet, target: Target) -> Curves:
    """Dolan and Moré's profile of the median time to a target, as a multiple of the fastest."""
    times = pd.DataFrame(
        {
            algorithm: {
                name: max(INSTANT, float(np.median(target.times(results.instances[name], runs))))
                for name, runs in own.items()
            }
            for algorithm, own in traced_runs(results, results.instances).items()
        }
    )
    if not np.isfinite(times.to_numpy(float)).any():
        return Curves(0, {})
    return _profile(times.div(times.min(axis=1), axis=0).fillna(math.inf), start=1)


def proofs(results: ResultSet, certificates: Certificates) -> Curves:
    """How many instances are proven by each time. A run counts by its share of its instance's."""
    lines, attempted = {}, set()
    for algorithm, runs in results.by_algorithm.items():
        names = {run.instance for run in runs}
        if not any(certificates.of_runs(name, algorithm) for name in names):
            continue
        attempted |= names
        each = [certificates.proof_times(name, algorithm) for name in sorted(names)]
        times = np.concatenate(each).clip(INSTANT)
        weights = np.concatenate([np.full(len(own), 1 / len(own)) for own in each])
        proven = times[np.isfinite(times)]
        end = max(INSTANT, *proven, *(run.seconds or 0 for run in runs))
        at = np.unique([proven.min(initial=end) / 2, *proven, end])
        lines[algorithm] = Curve(at, (times <= at[:, None]) @ weights)
    return Curves(len(attempted), lines)


def _profile(ratios: pd.DataFrame, start: float) -> Curves:
    if ratios.empty or len(ratios.columns) < 2:
        return Curves(0, {})
    every = ratios.to_numpy()
    end = 1.2 * every[np.isfinite(every)].max(initial=start + 0.01)
    lines = {}
    for name in ratios.columns:
        own = np.sort(ratios[name].to_numpy())
        at = np.unique([start, *own[np.isfinite(own)], end])
        lines[name] = Curve(at, 100 * np.searchsorted(own, at, side="right") / len(own))
    return Curves(len(ratios), lines)


def _medians(
    results: ResultSet,
    traced: TracedRuns,
    clock: int,
    gaps: Callable[[Benchmark, RunRow, Floats], Floats],
) -> Curves:
    """Over the runs of one instance; for several, the mean of each one's quartiles."""
    at = moments(traced, clock)
    lines = {}
    for algorithm, own in traced.items() if len(at) else ():
        quartiles = [
            _quartiles([gaps(results.instances[name], run, at) for run in runs])
            for name, runs in own.items()
        ]
        lower, median, upper = np.mean(quartiles, axis=0)
        if (shown := _until_the_end(own, clock, at) & np.isfinite(median)).any():
            upper = np.where(np.isfinite(upper), upper, np.nan)
            lines[algorithm] = Curve(at[shown], median[shown], (lower[shown], upper[shown]))
    return Curves(len(instances_of(traced)), lines)


def _until_the_end(
    own: Mapping[str, Sequence[RunRow]], clock: int, at: Floats
) -> NDArray[np.bool_]:
    """A curve ends with its longest run, at the first moment that shows that run's result."""
    end = max(end_of(run, clock) for runs in own.values() for run in runs)
    return np.asarray(np.arange(len(at)) <= np.searchsorted(at, end))


def _quartiles(values: Sequence[Floats]) -> Floats:
    # Midpoints by hand, because NumPy's interpolation turns infinite values into NaN.
    places = np.array([0.25, 0.5, 0.75]) * (len(values) - 1)
    ordered = np.sort(values, axis=0)
    lower, upper = (ordered[side(places).astype(int)] for side in (np.floor, np.ceil))
    return np.asarray((lower + upper) / 2)
