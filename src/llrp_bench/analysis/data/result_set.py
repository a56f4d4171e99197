"""What a report is about: its runs, instances and algorithms, each in the order shown."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from llrp_bench.analysis.data.labels import (
    grouped,
    label,
    natural,
    told_apart,
    unlabel,
)
from llrp_bench.analysis.data.published import EARLIER_BEST, NAMES, published_results
from llrp_bench.analysis.data.run_row import PUBLISHED, VERIFIED, RunRow
from llrp_bench.analysis.wording import counted, listed
from llrp_bench.datasets.catalogue import PaperEntry, entries
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.problem.distances import Floats

OVERALL = "all"
_NO_SET = "other"
_USUAL_REFERENCE = "rlhea"

Latency = TypeVar("Latency", float, Floats)


class Benchmark(NamedTuple):
    """An instance. Without a best known value, ``best_known`` is the best found."""

    name: str
    instance_set: str
    best_known: float
    known: bool
    proven_optimal: bool
    in_catalogue: bool

    def gap(self, latency: Latency) -> Latency:
        """In percent. Above a best known value of 0 there is no such thing."""
        if self.best_known:
            return 100 * (latency - self.best_known) / self.best_known
        return np.where(latency == 0, 0.0, np.nan)[()]  # type: ignore[return-value]


class ComparedAlgorithm(NamedTuple):
    """An algorithm. ``place`` fixes its colour, and ``paper_name`` is set if it is published."""

    name: str
    source: str
    place: int
    paper_name: str = ""

    @property
    def title(self) -> str:
        """The name as readers see it, marked unless the results are verified."""
        marked = self.source == VERIFIED or f"[{self.source}" in self.name
        return terminal_text(self.name if marked else f"{self.name} ({self.source})")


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
        """By instance, then by algorithm. Instances that nobody ran are there too."""
        by_instance = grouped(self.runs, lambda run: run.instance)
        return {
            name: grouped(by_instance.get(name, ()), lambda run: run.algorithm)
            for name in self.instances
        }

    @cached_property
    def sets(self) -> dict[str, list[str]]:
        """The instances of each set, and last those of all."""
        sets: dict[str, list[str]] = {}
        for instance in self.instances.values():
            sets.setdefault(instance.instance_set, []).append(instance.name)
        return {**sets, OVERALL: list(self.instances)}

    @cached_property
    def sample_run(self) -> dict[str, RunRow]:
        """One per algorithm. It stands for all in budget, settings and code."""
        return {run.algorithm: run for run in self.runs}

    @property
    def others(self) -> list[ComparedAlgorithm]:
        return [other for other in self.algorithms.values() if other != self.reference]

    @property
    def rivals(self) -> list[str]:
        """The names of all real algorithms, which the earlier best known values are not."""
        return [name for name, each in self.algorithms.items() if each.paper_name != EARLIER_BEST]

    def title(self, algorithm: object) -> str:
        return self.algorithms[str(algorithm)].title

    def best_run(self, instance: str) -> RunRow | None:
        """The best of those that come with their solution."""
        solved = [
            (run.latency, run)
            for runs in self.by_instance[instance].values()
            for run in runs
            if run.latency is not None and run.details
        ]
        return min(solved, key=lambda pair: pair[0])[1] if solved else None


def assemble(
    runs: Iterable[RunRow], *, published: bool, reference: str | None, notify: Notify
) -> ResultSet:
    runs = told_apart(runs, notify)
    by_algorithm = grouped(runs, lambda run: run.algorithm)
    algorithms = {each.name: each for each in _algorithms(by_algorithm, published)}
    chosen = algorithms[_reference(reference, by_algorithm, list(algorithms))]
    instances = benchmarks(runs)
    if published:
        instances = _unrun(instances, chosen, notify) | instances
    rows = _published_rows(instances, algorithms)
    present = {*by_algorithm, *rows["algorithm"]}
    instances = {each.name: each for each in sorted(instances.values(), key=_instance_order)}
    return ResultSet(
        runs=in_order(runs, instances),
        instances=instances,
        algorithms={name: each for name, each in algorithms.items() if name in present},
        reference=chosen,
        published=rows,
    )


def benchmarks(runs: Iterable[RunRow]) -> dict[str, Benchmark]:
    """The instances of the runs, in the order shown."""
    by_instance = grouped(runs, lambda run: run.instance)
    found = (_benchmark(name, members) for name, members in by_instance.items())
    return {each.name: each for each in sorted(found, key=_instance_order)}


def in_order(runs: Iterable[RunRow], instances: Iterable[str]) -> list[RunRow]:
    places = {name: place for place, name in enumerate(instances)}
    return sorted(runs, key=lambda run: (places[run.instance], natural(run.algorithm), run.seed))


def _algorithms(runs: dict[str, list[RunRow]], published: bool) -> Iterator[ComparedAlgorithm]:
    for place, name in enumerate(sorted(runs, key=natural)):
        yield ComparedAlgorithm(name, runs[name][0].source, place)
    for place, name in enumerate(NAMES if published else (), len(runs)):
        yield ComparedAlgorithm(
            label(name, PUBLISHED if name in runs else ""), PUBLISHED, place, name
        )


def _reference(wanted: str | None, runs: dict[str, list[RunRow]], names: Sequence[str]) -> str:
    """By default RLHEA, and otherwise whichever solved the most instances."""

    def plain(name: str) -> str:
        return unlabel(name, runs[name][0].variant) if name in runs else name

    def claim(name: str) -> tuple[bool, bool, int]:
        solved = {run.instance for run in runs[name] if run.solved}
        return bool(solved), plain(name) == _USUAL_REFERENCE, len(solved)

    if wanted is None:
        return max(sorted(runs, key=natural), key=claim, default=names[0])
    if wanted in names:
        return wanted
    if variants := [repr(name) for name in names if plain(name) == wanted]:
        raise InputError(f"the reference {wanted!r} must be one of {listed(variants, most=20)}")
    if wanted in NAMES:
        raise InputError(f"the reference {wanted!r} is a published result: add --published")
    raise unknown_name("reference", wanted, names)


def _benchmark(name: str, runs: Sequence[RunRow]) -> Benchmark:
    named_set = min({run.instance_set for run in runs} - {"", OVERALL}, default="")
    stated = [run.best_known for run in runs if run.best_known is not None]
    entry = entries().get(name)
    # Users' own sets may borrow a benchmark's name, with another fleet or depot limit.
    if entry is not None and named_set in ("", entry.set):
        return _from_catalogue(entry)._replace(best_known=min([entry.best_known, *stated]))
    found = [run.latency for run in runs if run.latency is not None]
    return Benchmark(
        name=name,
        instance_set=named_set or _NO_SET,
        best_known=min(stated or found, default=np.nan),
        known=bool(stated),
        proven_optimal=bool(stated) and any(run.proven_optimal for run in runs),
        in_catalogue=False,
    )


def _from_catalogue(entry: PaperEntry) -> Benchmark:
    return Benchmark(entry.name, entry.set, entry.best_known, True, entry.proven_optimal, True)


def _unrun(
    run: dict[str, Benchmark], reference: ComparedAlgorithm, notify: Notify
) -> dict[str, Benchmark]:
    """Published results on instances that nobody ran matter only if they are the subject."""
    missing = [entry for name, entry in entries().items() if name not in run]
    if reference.source == PUBLISHED or not any(each.in_catalogue for each in run.values()):
        return {entry.name: _from_catalogue(entry) for entry in missing}
    if missing:
        instances = counted(len(missing), "instance")
        notify(f"Published results are left out for the {instances} without runs.")
    return {}


def _published_rows(
    instances: dict[str, Benchmark], algorithms: dict[str, ComparedAlgorithm]
) -> pd.DataFrame:
    names = {each.paper_name: name for name, each in algorithms.items() if each.paper_name}
    rows = published_results()
    rows = rows[rows["instance"].isin([n for n, each in instances.items() if each.in_catalogue])]
    return rows.assign(algorithm=rows["algorithm"].map(names)).dropna(subset="algorithm")


def _instance_order(instance: Benchmark) -> tuple[object, ...]:
    """The paper's order, then the other sets by name."""
    if instance.in_catalogue:
        return 0, list(entries()).index(instance.name)
    return 1, natural(instance.instance_set), natural(instance.name)
