"""The time that runs took to reach a target."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from llrp_bench.analysis.data.benchmark import Benchmark
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import RunRow
from llrp_bench.analysis.statistics.traces import instances_of, times_to, traced_runs
from llrp_bench.analysis.wording import counted
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.verifier import TIE

_TARGET_COLUMNS = ("instance", "target", "algorithm", "runs", "reached", "median_seconds")


class Target(NamedTuple):
    """A latency, or a gap in percent. Without an instance it holds for all, pooled."""

    instance: str | None
    value: float
    is_gap: bool = False

    @property
    def text(self) -> str:
        return f"{self.value:.10g}{'%' * self.is_gap}"

    def times(self, instance: Benchmark, runs: Sequence[RunRow]) -> Floats:
        """When each run reached it, or infinity."""
        value = instance.best_known * (1 + self.value / 100) if self.is_gap else self.value
        precision = instance.precision if self.is_gap else TIE
        return np.concatenate([times_to(run, np.array([value]), precision) for run in runs])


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
    results: ResultSet, targets: Sequence[Target], labels: Mapping[str, str], notify: Notify
) -> Iterator[TargetTimes]:
    """Without ``targets``, those of the defaults that there are traces for."""
    for target in dict.fromkeys(targets or DEFAULT_TARGETS):
        if target.instance is None:
            traced = traced_runs(results, results.instances)
            scope = counted(len(instances_of(traced)), "instance")
        elif (name := labels.get(target.instance, target.instance)) in results.instances:
            traced, scope = traced_runs(results, [name]), terminal_text(name)
        elif targets:
            raise unknown_name("instance in a target", target.instance, results.instances)
        else:
            continue
        times = {
            algorithm: np.sort(
                np.concatenate([target.times(results.instances[n], own[n]) for n in own])
            )
            for algorithm, own in traced.items()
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
