"""Many routes in arrays: the columns of the master, or a pool."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.core.compiler import kernel
from llrp_algorithms.exact.problem import ExactProblem
from llrp_bench import Route

Stop: Any = np.uint16


@dataclass(frozen=True)
class RouteSet:
    """A row of ``stops`` is a route's customers, filled up with ``end``, the number of customers.

    A route that pricing found may visit a customer more than once.
    """

    depots: Indices
    stops: Indices
    costs: Floats
    end: int

    @classmethod
    def from_stops(cls, problem: ExactProblem, depots: Indices, stops: Indices) -> "RouteSet":
        end = problem.customers
        stops = np.ascontiguousarray(stops[:, : max(1, (stops < end).any(axis=0).sum())])
        routes = cls(depots.astype(Stop), stops, np.empty(len(stops)), end)
        _add_waits(problem.times, problem.priorities, routes.depots, stops, routes.costs)
        return routes

    @classmethod
    def from_routes(cls, problem: ExactProblem, routes: Sequence[Route]) -> "RouteSet":
        width = max((len(route.customers) for route in routes), default=1)
        stops = np.full((len(routes), width), problem.customers, Stop)
        for row, route in zip(stops, routes, strict=True):
            row[: len(route.customers)] = route.customers
        return cls.from_stops(problem, np.array([route.depot for route in routes], Stop), stops)

    def __len__(self) -> int:
        return len(self.depots)

    def __getitem__(self, which: Indices | slice) -> "RouteSet":
        return RouteSet(self.depots[which], self.stops[which], self.costs[which], self.end)

    def __iter__(self) -> Iterator[Route]:
        for depot, stops in zip(self.depots.tolist(), self.stops.tolist(), strict=True):
            yield Route(depot, tuple(stop for stop in stops if stop < self.end))

    def __add__(self, other: "RouteSet") -> "RouteSet":
        width = max(self.stops.shape[1], other.stops.shape[1])
        stops = np.full((len(self) + len(other), width), self.end, Stop)
        stops[: len(self), : self.stops.shape[1]] = self.stops
        stops[len(self) :, : other.stops.shape[1]] = other.stops
        depots, costs = np.append(self.depots, other.depots), np.append(self.costs, other.costs)
        return RouteSet(depots, stops, costs, self.end)

    @property
    def tails(self) -> Indices:
        """The site from which each stop is reached."""
        return np.column_stack([self.end + self.depots, self.stops[:, :-1]])

    def begin_with(self, legs: Indices) -> Indices:
        """Marks the routes whose first leg is marked in ``legs[depot, customer]``."""
        return np.asarray(legs[self.depots, self.stops[:, 0]])

    def visits(self) -> Indices:
        """``[route, customer]``: how often the one visits the other."""
        cells = np.arange(len(self))[:, None] * (self.end + 1) + self.stops
        counts = np.bincount(cells.ravel(), minlength=len(self) * (self.end + 1))
        return counts.reshape(len(self), self.end + 1)[:, :-1]

    def flows(self, values: Floats, depots: int) -> Floats:
        """``[site, customer]``: the flow on each arc, if each route has its value."""
        flows = np.zeros((self.end + depots, self.end + 1))
        np.add.at(flows, (self.tails, self.stops), values[:, None])
        return flows[:, :-1]


@kernel
def _add_waits(
    times: Floats, priorities: Floats, depots: Indices, stops: Indices, costs: Floats
) -> None:
    """Backwards, as a label adds them up: enumeration relies on equal sums."""
    end = len(priorities)
    for route in range(len(stops)):
        cost = weight = 0.0
        for place in range(stops.shape[1] - 1, -1, -1):
            head = stops[route, place]
            if head < end:
                weight += priorities[head]
                cost += (
                    weight * times[stops[route, place - 1] if place else end + depots[route], head]
                )
        costs[route] = cost
