"""What a report is about: its runs, instances and algorithms, each in the order shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from llrp_bench.analysis.data.benchmark import (
    OVERALL,
    Benchmark,
    benchmarks,
    by_name,
    from_catalogue,
    in_order,
)
from llrp_bench.analysis.data.labels import grouped, label, natural
from llrp_bench.analysis.data.published import EARLIER_BEST, NAMES
from llrp_bench.analysis.data.run_row import PUBLISHED, VERIFIED, RunRow
from llrp_bench.analysis.wording import counted, listed
from llrp_bench.datasets.catalogue import all_entries
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.safe_text import terminal_text

RECONSTRUCTION = "reconstruction"
_USUAL_REFERENCE = "rlhea"


class ComparedAlgorithm(NamedTuple):
    """``place`` fixes its colour. ``own_name`` is that of its runs or paper, before any label."""

    name: str
    source: str
    place: int
    own_name: str
    reconstruction: bool = False

    @property
    def title(self) -> str:
        """The name as readers see it, marked if it is a reconstruction or is not verified."""
        marks = [RECONSTRUCTION] * self.reconstruction
        if self.source != VERIFIED and f"[{self.source}" not in self.name:
            marks.append(self.source)
        return terminal_text(f"{self.name} ({', '.join(marks)})" if marks else self.name)

    @property
    def is_published(self) -> bool:
        return self.source == PUBLISHED

    @property
    def is_real(self) -> bool:
        """The earlier best known values are no algorithm's."""
        return not (self.is_published and self.own_name == EARLIER_BEST)


@dataclass(frozen=True, kw_only=True, eq=False)
class ResultSet:
    runs: list[RunRow]
    instances: dict[str, Benchmark]
    algorithms: dict[str, ComparedAlgorithm]
    reference: ComparedAlgorithm
    # The rows of ``published_results`` that take part, under the names in ``algorithms``.
    published: pd.DataFrame

    @cached_property
    def by_instance(self) -> dict[str, dict[str, list[RunRow]]]:
        """Then by algorithm. Instances that nobody ran are there too."""
        by_instance = grouped(self.runs, lambda run: run.instance)
        return {
            name: grouped(by_instance.get(name, ()), lambda run: run.algorithm)
            for name in self.instances
        }

    @cached_property
    def by_algorithm(self) -> dict[str, list[RunRow]]:
        """An algorithm's runs are alike in budget, settings and code."""
        found = grouped(self.runs, lambda run: run.algorithm)
        return {name: found[name] for name in self.algorithms if name in found}

    @cached_property
    def sets(self) -> dict[str, list[str]]:
        """The instances of each set, and last those of all."""
        sets: dict[str, list[str]] = {}
        for instance in self.instances.values():
            sets.setdefault(instance.instance_set, []).append(instance.name)
        return {**sets, OVERALL: list(self.instances)}

    @cached_property
    def quantity(self) -> str:
        """The word for what runs are compared by."""
        return "objective" if any(run.objective != run.latency for run in self.runs) else "latency"

    @property
    def others(self) -> list[ComparedAlgorithm]:
        return [other for other in self.algorithms.values() if other != self.reference]

    @property
    def real_algorithms(self) -> list[str]:
        return [name for name, each in self.algorithms.items() if each.is_real]

    def title(self, algorithm: object) -> str:
        return self.algorithms[str(algorithm)].title

    def budget(self, algorithm: str) -> str:
        if self.algorithms[algorithm].is_published:
            return "as published"
        return self.by_algorithm[algorithm][0].budget or "unknown"

    def best_run(self, instance: str) -> RunRow | None:
        """The best of those that come with their solution."""
        solved = [
            (run.objective, run)
            for runs in self.by_instance[instance].values()
            for run in runs
            if run.objective is not None and run.details and run.details.routes
        ]
        return min(solved, key=lambda pair: pair[0])[1] if solved else None


def assemble(
    runs: Sequence[RunRow],
    printed: pd.DataFrame,
    reference: str | None,
    notify: Notify,
) -> ResultSet:
    """From runs that are told apart, and the rows of ``published_results`` that are wanted."""
    by_algorithm = grouped(runs, lambda run: run.algorithm)
    algorithms = {each.name: each for each in _algorithms(by_algorithm, set(printed["algorithm"]))}
    names = {each.own_name: name for name, each in algorithms.items() if each.is_published}
    printed = printed.assign(algorithm=printed["algorithm"].map(names))
    chosen = algorithms[_reference(reference, by_algorithm, list(algorithms))]
    instances = benchmarks(runs)
    unrun = _without_runs(instances, printed, chosen, notify)
    instances = by_name([*instances.values(), *unrun])
    printed = printed[printed["instance"].isin([n for n, each in instances.items() if each.entry])]
    present = {*by_algorithm, *printed["algorithm"]}
    if chosen.name not in present:
        raise InputError(f"the reference {chosen.name!r} has no result on any of these instances")
    return ResultSet(
        runs=in_order(runs, instances),
        instances=instances,
        algorithms={name: each for name, each in algorithms.items() if name in present},
        reference=chosen,
        published=printed,
    )


def _algorithms(runs: dict[str, list[RunRow]], published: set[str]) -> Iterator[ComparedAlgorithm]:
    for place, name in enumerate(sorted(runs, key=natural)):
        first, rebuilt = runs[name][0], any(run.is_reconstruction for run in runs[name])
        yield ComparedAlgorithm(name, first.source, place, first.own_name, rebuilt)
    for place, name in enumerate(NAMES, len(runs)):
        if name in published:
            yield ComparedAlgorithm(label(name, PUBLISHED * (name in runs)), PUBLISHED, place, name)


def _reference(wanted: str | None, runs: dict[str, list[RunRow]], names: Sequence[str]) -> str:
    """By default RLHEA, and otherwise whichever solved the most instances."""

    def claim(name: str) -> tuple[bool, bool, int]:
        solved = {run.instance for run in runs[name] if run.solved}
        return bool(solved), runs[name][0].own_name == _USUAL_REFERENCE, len(solved)

    if wanted is None:
        return max(sorted(runs, key=natural), key=claim, default=names[0])
    if wanted in names:
        return wanted
    if variants := [repr(name) for name in runs if runs[name][0].own_name == wanted]:
        raise InputError(f"the reference {wanted!r} must be one of {listed(variants, most=20)}")
    if wanted in NAMES and len(names) == len(runs):
        raise InputError(f"the reference {wanted!r} is a published result: add --published")
    raise unknown_name("reference", wanted, names)


def _without_runs(
    run: dict[str, Benchmark], printed: pd.DataFrame, reference: ComparedAlgorithm, notify: Notify
) -> list[Benchmark]:
    """Published results on instances that nobody ran matter only if they are the subject."""
    missing = printed[~printed["instance"].isin(list(run))]
    covered = printed["instance"].isin([name for name, each in run.items() if each.entry])
    if reference.is_published and run:
        missing = missing[missing["algorithm"] == reference.name]
    elif covered.any():
        missing = missing[missing["algorithm"].isin(printed.loc[covered, "algorithm"])]
        if count := missing["instance"].nunique():
            notify(
                f"Published results are left out for the {counted(count, 'instance')} without runs."
            )
        return []
    return [from_catalogue(all_entries()[name]) for name in missing["instance"].unique()]
