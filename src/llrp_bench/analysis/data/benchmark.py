"""An instance of a report, with the values and proofs that its runs are measured against."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from llrp_bench.analysis.data.labels import grouped, natural
from llrp_bench.analysis.data.run_row import RunRow, digest
from llrp_bench.datasets.bounds import OwnBound, own_bounds
from llrp_bench.datasets.catalogue import Entry, PaperEntry, all_entries
from llrp_bench.problem.bounds import contradicts
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.verifier import TIE

OVERALL = "all"
# Room for the error of binary fractions: 608.06 - 608.05 is not quite 0.01.
NOISE = 1e-7
_NO_SET = "other"

Value = TypeVar("Value", float, Floats)


class Benchmark(NamedTuple):
    """Without a best known value, ``best_known`` is the best found.

    ``proven_optimal`` is the literature's word, or that of the user's instance set. The bound that
    ships with the project is ``own_bound``.
    """

    name: str
    instance_set: str
    best_known: float
    known: bool
    proven_optimal: bool
    entry: Entry | None = None
    own_bound: OwnBound | None = None

    @property
    def precision(self) -> float:
        """The unit of the last digit printed of the best known value."""
        return self.entry.precision if self.entry else TIE

    @property
    def is_related(self) -> bool:
        """Whether it is of a related problem, where a later paper may have a lower value."""
        return self.entry is not None and not isinstance(self.entry, PaperEntry)

    def gap(self, value: Value) -> Value:
        """In percent. Above a best known value of 0 there is no such thing."""
        if self.best_known:
            return 100 * (value - self.best_known) / self.best_known
        return np.where(value == 0, 0.0, np.nan)[()]  # type: ignore[return-value]

    def is_hit(self, value: Any) -> Any:
        return reaches(value, self.best_known, self.precision)

    def is_beaten_by(self, value: float) -> bool:
        return self.known and value < self.best_known - self.precision - NOISE

    def rules_out(self, printed: float, precision: float) -> bool:
        """Whether the optimum that ships with the project lies above a printed value."""
        own = self.own_bound
        return bool(own and own.optimal and contradicts(printed + precision, own.lower_bound))

    @property
    def is_unattainable(self) -> bool:
        return self.known and self.rules_out(self.best_known, self.precision)


def reaches(value: Any, printed: Any, precision: Any = TIE) -> Any:
    """Whether a value, or each of many, is as good as one printed to that precision."""
    return value <= printed + precision + NOISE


def benchmarks(runs: Iterable[RunRow]) -> dict[str, Benchmark]:
    """The instances of the runs, in the order shown."""
    by_instance = grouped(runs, lambda run: run.instance)
    return by_name(_of_runs(name, members) for name, members in by_instance.items())


def by_name(instances: Iterable[Benchmark]) -> dict[str, Benchmark]:
    """In the catalogue's order, then the other sets by name."""
    return {each.name: each for each in sorted(instances, key=_order)}


def in_order(runs: Iterable[RunRow], instances: Iterable[str]) -> list[RunRow]:
    places = {name: place for place, name in enumerate(instances)}
    return sorted(runs, key=lambda run: (places[run.instance], natural(run.algorithm), run.seed))


def from_catalogue(entry: Entry) -> Benchmark:
    bound = own_bounds().get(entry.name)
    return Benchmark(
        entry.name, entry.set, entry.best_known, True, entry.proven_optimal, entry, bound
    )


def _of_runs(name: str, runs: Sequence[RunRow]) -> Benchmark:
    named_set = min({run.instance_set for run in runs} - {"", OVERALL}, default="")
    stated = [run.best_known for run in runs if run.best_known is not None]
    entry = all_entries().get(name)
    # Users' own sets may borrow a benchmark's name, with another fleet or other features.
    if entry and named_set in ("", entry.set) and not any(run.has_features for run in runs):
        instance = from_catalogue(entry)
        stated.append(entry.best_known)
        if not _is_about(instance.own_bound, runs):
            instance = instance._replace(own_bound=None)
    else:
        proven = bool(stated) and any(run.proven_optimal for run in runs)
        instance = Benchmark(name, named_set or _NO_SET, np.nan, False, proven)
    found = [run.objective for run in runs if run.objective is not None]
    return instance._replace(best_known=min(stated or found, default=np.nan), known=bool(stated))


def _is_about(bound: OwnBound | None, runs: Iterable[RunRow]) -> bool:
    """A bound holds only for the very content that it was computed on."""
    keys = {run.instance_key for run in runs} - {""}
    return bound is not None and keys <= {digest(bound.instance_key)}


def _order(instance: Benchmark) -> tuple[object, ...]:
    if instance.entry:
        return 0, _catalogue_places()[instance.entry.name]
    return 1, natural(instance.instance_set), natural(instance.name)


@cache
def _catalogue_places() -> dict[str, int]:
    return {name: place for place, name in enumerate(all_entries())}
