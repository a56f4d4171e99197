"""Promising sets of depots, by the direct trips from the nearest open one and the opening costs.

The sum of the trips is the p-median objective. It bounds the waits from below, and is often most of
them. A set with too little stock comes after all others.
"""

import heapq
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.search.model import SearchModel

Depots = tuple[int, ...]

# On a larger table of travel times, a sample of the customers stands for all.
_MOST_CELLS, _LEAST_SAMPLE, _SAMPLE_PER_DEPOT = 200_000, 500, 30
# Descents from random sets, as far as reading this many cells of the table allows.
_RESTARTS, _RESTART_CELLS = 24, 20_000_000
# The whole search reads no more than this many.
_SEARCH_CELLS = 100_000_000
# Where there is no road from a depot, the way through up to so many customers stands for the trip.
_DETOUR_STOPS = 4


class DepotSet(NamedTuple):
    estimate: float
    depots: Depots


def as_depots(numbers: Iterable[int]) -> Depots:
    return tuple(sorted(map(int, numbers)))


class DepotSelector:
    """Its arrays end with one more depot, "none", which a move opens if it only closes one."""

    def __init__(self, model: SearchModel, rng: np.random.Generator) -> None:
        customers, self._none = model.problem.depot_times.shape
        self._size, self._required = model.problem.max_depots, model.required
        least = max(_LEAST_SAMPLE, _SAMPLE_PER_DEPOT * self._size)
        sample = rng.permutation(customers)[: max(least, _MOST_CELLS // self._none)]
        weights = model.weights[sample, None] * (customers / len(sample))
        trips = _trips(model)[sample] * weights
        self._times: Floats = np.column_stack([trips, np.full(len(sample), np.inf)])
        self._demand = float(model.problem.demands.sum())
        self._costs = np.append(model.opening_costs, 0.0)
        self._stocks = np.append(np.minimum(model.stocks, self._demand), 0.0)
        self._ceiling = float(trips.max(axis=1).sum() + self._costs.sum()) or 1.0
        self._rng, self._cells = rng, 0

    def promising(self, count: int, must_stop: Callable[[], bool]) -> list[DepotSet]:
        """The best that a best-first search from several local optima finds, best first."""
        if self._size == self._none and not self._costs.any():
            return [self._rated(range(self._none))]
        self._cells = 0

        def is_over() -> bool:
            return self._cells > _SEARCH_CELLS or must_stop()

        restarts = min(_RESTARTS, _RESTART_CELLS // (self._times.size * self._size))
        starts = [self._greedy(is_over), *(self._filled(self._required) for _ in range(restarts))]
        frontier = sorted({self._descend(self._rated(start), is_over) for start in starts})
        known = {depot_set.depots for depot_set in frontier}
        found: list[DepotSet] = []
        while frontier and len(found) < count and not is_over():
            found.append(heapq.heappop(frontier))
            for neighbour in self.neighbours(found[-1].depots, count):
                if neighbour.depots not in known:
                    known.add(neighbour.depots)
                    heapq.heappush(frontier, neighbour)
        return heapq.nsmallest(count, found + frontier)

    def neighbours(self, depots: Depots, count: int) -> list[DepotSet]:
        """The best sets with one depot exchanged, opened, or closed to save its cost."""
        closing = [*depots, self._none]
        stock = self._stocks[closing].sum() - self._stocks[closing, None] + self._stocks
        costs = self._costs[closing].sum() - self._costs[closing, None] + self._costs
        totals = self._trips_after_moves(depots) + costs + self._price_of_shortage(stock)
        totals[:, depots] = totals[np.isin(closing, self._required)] = np.inf
        totals[self._costs[closing] == 0, self._none] = np.inf
        if len(depots) == self._size:
            totals[-1] = np.inf
        best = np.argsort(totals, axis=None, kind="stable")[:count].tolist()
        return [
            DepotSet(totals[slot, depot], as_depots({*depots, depot} - {closing[slot], self._none}))
            for slot, depot in (divmod(move, totals.shape[1]) for move in best)
            if totals[slot, depot] < np.inf
        ]

    def _trips_after_moves(self, depots: Depots) -> Floats:
        """A row for closing each of these depots, or none, and a column for opening each."""
        times = self._times
        self._cells += times.size
        from_open = times[:, depots]
        slots = from_open.argmin(axis=1)
        with_both = np.minimum(times, from_open.min(axis=1)[:, None])
        from_open[np.arange(len(times)), slots] = np.inf
        loss = np.minimum(times, from_open.min(axis=1)[:, None]) - with_both
        closing = np.array([loss[slots == slot].sum(axis=0) for slot in range(len(depots) + 1)])
        return np.asarray(with_both.sum(axis=0) + closing)

    def _price_of_shortage(self, stock: Floats) -> Floats:
        return np.where(stock < self._demand, self._ceiling * (2 - stock / (self._demand or 1)), 0)

    def _rated(self, numbers: Iterable[int]) -> DepotSet:
        depots = list(as_depots(numbers))
        estimate = self._times[:, depots].min(axis=1).sum() + self._costs[depots].sum()
        shortage = self._price_of_shortage(self._stocks[depots].sum())
        return DepotSet(float(estimate + shortage), tuple(depots))

    def _filled(self, depots: Iterable[int]) -> list[int]:
        """These, and random others up to the limit."""
        others = self._rng.permutation(self._none).tolist()
        return list(dict.fromkeys([*depots, *others]))[: self._size]

    def _greedy(self, is_over: Callable[[], bool]) -> list[int]:
        depots = list(self._required)
        nearest = self._times[:, [*depots, self._none]].min(axis=1)
        while len(depots) < self._size and not is_over():
            self._cells += self._times.size // 4
            totals = np.minimum(self._times, nearest[:, None]).sum(axis=0) + self._costs
            totals[[*depots, self._none]] = np.inf
            depots.append(int(totals.argmin()))
            nearest = np.minimum(nearest, self._times[:, depots[-1]])
        return self._filled(depots)

    def _descend(self, depot_set: DepotSet, is_over: Callable[[], bool]) -> DepotSet:
        while not is_over() and (moved := self.neighbours(depot_set.depots, 1)):
            best = self._rated(moved[0].depots)
            if best.estimate >= depot_set.estimate:
                break
            depot_set = best
        return depot_set


def _trips(model: SearchModel) -> Floats:
    """``[c, d]``: from depot to customer, and finite even where there is no road."""
    direct = model.problem.depot_times
    is_closed = direct >= model.no_road
    if not is_closed.any():
        return direct
    trips = np.where(is_closed, np.inf, direct)
    legs = model.neighbours["leg_from"]
    for _ in range(_DETOUR_STOPS):
        for near, leg in zip(model.problem.near.T, legs.T, strict=True):
            detours = trips[near] + np.where(leg < model.no_road, leg, np.inf)[:, None]
            np.minimum(trips, detours, out=trips, where=is_closed)
    return np.minimum(trips, 2 * trips.max(where=np.isfinite(trips), initial=0) or 1.0)
