"""Promising sets of depots, by the sum of the direct trips from the nearest open depot.

That sum is the p-median objective. It bounds the latency from below, and is often most of it.
"""

import heapq
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.core.problem import Problem

Depots = tuple[int, ...]

# On a larger table of travel times, a sample of the customers stands for all.
_MOST_CELLS, _LEAST_SAMPLE = 200_000, 500
# Descents from random sets, as far as reading this many cells of the table allows.
_RESTARTS, _RESTART_CELLS = 24, 20_000_000


class DepotSet(NamedTuple):
    direct_trips: float
    depots: Depots


def as_depots(numbers: Iterable[int]) -> Depots:
    return tuple(sorted(map(int, numbers)))


class DepotSelector:
    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        customers, candidates = problem.depot_times.shape
        sample = rng.permutation(customers)[: max(_LEAST_SAMPLE, _MOST_CELLS // candidates)]
        self._times: Floats = problem.depot_times[sample] * (customers / len(sample))
        self._size, self._rng = problem.max_depots, rng

    def promising(self, count: int, must_stop: Callable[[], bool]) -> list[DepotSet]:
        """The best that a best-first search from several local optima finds, best first."""
        candidates = self._times.shape[1]
        if self._size == candidates:
            return [self._rated(range(candidates))]
        restarts = min(_RESTARTS, _RESTART_CELLS // (self._times.size * self._size))
        starts = [self._rng.permutation(candidates)[: self._size].tolist() for _ in range(restarts)]
        starts.append(self._greedy())
        frontier = sorted({self._descend(self._rated(start), must_stop) for start in starts})
        known = {depot_set.depots for depot_set in frontier}
        found: list[DepotSet] = []
        while frontier and len(found) < count and not must_stop():
            found.append(heapq.heappop(frontier))
            for neighbour in self.swaps(found[-1].depots, count):
                if neighbour.depots not in known:
                    known.add(neighbour.depots)
                    heapq.heappush(frontier, neighbour)
        return heapq.nsmallest(count, found + frontier)

    def swaps(self, depots: Depots, count: int) -> list[DepotSet]:
        """The best sets that have one closed depot in place of an open one, best first."""
        times = self._times
        from_open = times[:, depots]
        slots = from_open.argmin(axis=1)
        with_both = np.minimum(times, from_open.min(axis=1)[:, None])
        from_open[np.arange(len(times)), slots] = np.inf
        loss = np.minimum(times, from_open.min(axis=1)[:, None]) - with_both
        closing = np.array([loss[slots == slot].sum(axis=0) for slot in range(len(depots))])
        totals = with_both.sum(axis=0) + closing
        totals[:, depots] = np.inf
        best = np.argsort(totals, axis=None, kind="stable")[:count].tolist()
        return [
            DepotSet(totals[slot, depot], as_depots((*depots[:slot], depot, *depots[slot + 1 :])))
            for slot, depot in (divmod(swap, times.shape[1]) for swap in best)
            if depot not in depots
        ]

    def _rated(self, numbers: Iterable[int]) -> DepotSet:
        depots = as_depots(numbers)
        return DepotSet(float(self._times[:, depots].min(axis=1).sum()), depots)

    def _greedy(self) -> list[int]:
        nearest = np.full(len(self._times), np.inf)
        depots: list[int] = []
        for _ in range(self._size):
            totals = np.minimum(self._times, nearest[:, None]).sum(axis=0)
            totals[depots] = np.inf
            depots.append(int(totals.argmin()))
            nearest = np.minimum(nearest, self._times[:, depots[-1]])
        return depots

    def _descend(self, depot_set: DepotSet, must_stop: Callable[[], bool]) -> DepotSet:
        while not must_stop():
            swapped = self._rated(self.swaps(depot_set.depots, 1)[0].depots)
            if swapped.direct_trips >= depot_set.direct_trips:
                break
            depot_set = swapped
        return depot_set
