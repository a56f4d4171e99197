"""What the traces tell: the time to a target, and convergence."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import RunRow
from llrp_bench.analysis.statistics.scores import reaches, widely_run
from llrp_bench.analysis.wording import counted
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.problem.distances import Floats

# The shortest time on a logarithmic axis.
INSTANT = 1e-4
_TIME_STEPS = 120
_TARGET_COLUMNS = ("instance", "target", "algorithm", "runs", "reached", "median_seconds")


class Target(NamedTuple):
    """A latency, or a gap in percent. Without an instance it holds for all, pooled."""

    instance: str | None
    value: float
    is_gap: bool = False

    @property
    def text(self) -> str:
        return f"{self.value:.10g}{'%' * self.is_gap}"


DEFAULT_TARGETS = (
    Target(None, 1, is_gap=True),
    # The paper's own.
    Target("122122", 3850),
    Target("123112", 5150),
    Target("123212", 5300),
    Target("200-10-1b", 3500),
)


class TargetTimes(NamedTuple):
    """Each algorithm's times to one target, sorted. A run that misses it takes for ever."""

    target: Target
    scope: str
    times: dict[str, Floats]


class Curves(NamedTuple):
    """Each algorithm's quartiles of the gap at ``seconds``: three rows, NaN where it has none."""

    scope: str
    seconds: Floats
    gaps: dict[str, Floats]


def parse_target(text: str) -> Target:
    """From ``INSTANCE=LATENCY``, ``INSTANCE=GAP%`` or ``GAP%``."""
    instance, _, amount = text.strip().rpartition("=")
    try:
        value = float(amount.removesuffix("%"))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf or not (instance or amount.endswith("%")):
        raise InputError(f"a target is written as 122122=3850, 122122=0.5% or 0.5%, not {text!r}")
    return Target(instance.strip() or None, value, amount.endswith("%"))


def target_times(
    results: ResultSet, targets: Sequence[Target], notify: Notify
) -> Iterator[TargetTimes]:
    """Without ``targets``, those of the defaults that there are traces for."""
    traced = {name: found for name in results.instances if (found := _traced(results, name))}
    for target in dict.fromkeys(targets or DEFAULT_TARGETS):
        if targets and target.instance is not None and target.instance not in results.instances:
            raise unknown_name("instance in a target", target.instance, results.instances)
        if target.instance is None:
            instances, algorithms = _shared(traced)
            scope = counted(len(instances), "instance")
        else:
            instances, algorithms = [target.instance], list(traced.get(target.instance, ()))
            scope = terminal_text(target.instance)
        times = {
            algorithm: np.sort(
                [
                    _time_to(run, _latency(results, name, target))
                    for name in instances
                    for run in traced[name][algorithm]
                ]
            )
            for algorithm in results.algorithms
            if instances and algorithm in algorithms
        }
        if times:
            yield TargetTimes(target, scope, times)
        elif targets:
            notify(f"There are no traces for the target {target.text}, so it has no plot.")


def probabilities(times: Floats) -> Floats:
    """ρ = (i − 0.5)/n for each run that reached the target. Those that did not count in n."""
    return (np.arange(1, np.isfinite(times).sum() + 1) - 0.5) / len(times)


def target_table(found: Sequence[TargetTimes]) -> pd.DataFrame:
    """The median is NaN unless more than half of the runs reached the target."""
    rows = [
        (scope, target.text, algorithm, len(times), np.isfinite(times).sum(), np.median(times))
        for target, scope, by_algorithm in found
        for algorithm, times in by_algorithm.items()
    ]
    return pd.DataFrame(rows, columns=_TARGET_COLUMNS).replace(math.inf, math.nan)


def convergence(results: ResultSet, instances: Sequence[str]) -> Curves | None:
    """Over the runs of one instance; for several, the mean of each one's quartiles."""
    traced = {name: found for name in instances if (found := _traced(results, name))}
    instances, algorithms = _shared(traced)
    runs = {algorithm: [traced[name][algorithm] for name in instances] for algorithm in algorithms}
    every = [run for groups in runs.values() for group in groups for run in group]
    starts = [trace[0, 0] for trace in map(_trace, every) if len(trace)]
    if not starts:
        return None
    first = max(min(starts), INSTANT)
    seconds = np.geomspace(first, max(2 * first, *map(_end, every)), _TIME_STEPS)
    gaps = {}
    for algorithm in filter(runs.__contains__, results.algorithms):
        quartiles = [
            results.instances[name].gap(_quartiles(group, seconds))
            for name, group in zip(instances, runs[algorithm], strict=True)
        ]
        mean = np.mean(quartiles, axis=0)
        # A curve ends with its longest run, at the first step that shows that run's result.
        end = max(_end(run) for group in runs[algorithm] for run in group)
        mean[:, np.searchsorted(seconds, end) + 1 :] = np.nan
        gaps[algorithm] = np.where(np.isfinite(mean), mean, np.nan)
    if not any(np.isfinite(median).any() for _, median, _ in gaps.values()):
        return None
    return Curves(counted(len(instances), "instance"), seconds, gaps)


def _traced(results: ResultSet, instance: str) -> dict[str, list[RunRow]]:
    """By algorithm, where every solved run has its trace: a part of them would be a biased one."""
    return {
        algorithm: runs
        for algorithm, runs in results.by_instance[instance].items()
        if all(len(_trace(run)) if run.solved else run.details for run in runs)
    }


def _shared(traced: dict[str, dict[str, list[RunRow]]]) -> tuple[list[str], list[str]]:
    """The instances and algorithms that can be pooled fairly."""
    present = {name: dict.fromkeys(runs, 1.0) for name, runs in traced.items()}
    block = widely_run(pd.DataFrame.from_dict(present, orient="index"))
    return list(block.index), list(block.columns)


def _trace(run: RunRow) -> Floats:
    """A run that ended badly has achieved nothing, whatever it reported on the way."""
    return run.details.trace[:, ::2] if run.details and run.solved else np.empty((0, 2))


def _end(run: RunRow) -> float:
    return float(_trace(run)[:, 0].max(initial=run.seconds or 0))


def _latency(results: ResultSet, instance: str, target: Target) -> float:
    best_known = results.instances[instance].best_known
    return best_known * (1 + target.value / 100) if target.is_gap else target.value


def _time_to(run: RunRow, latency: float) -> float:
    seconds, latencies = _trace(run).T
    return float(seconds[reaches(latencies, latency)].min(initial=math.inf))


def _quartiles(runs: Sequence[RunRow], seconds: Floats) -> Floats:
    """Of the best latency so far, which is infinite until a run has a solution."""
    so_far = [
        np.append(math.inf, trace[:, 1])[np.searchsorted(trace[:, 0], seconds, side="right")]
        for trace in map(_trace, runs)
    ]
    # Midpoints by hand, because NumPy's interpolation turns infinite values into NaN.
    lower, upper = (
        np.quantile(so_far, (0.25, 0.5, 0.75), axis=0, method=side) for side in ("lower", "higher")
    )
    return np.asarray((lower + upper) / 2)
