"""Routes and solutions, by index."""

from collections.abc import Iterable
from dataclasses import dataclass
from operator import index
from typing import Any, NamedTuple

from llrp_bench.problem.instance import Instance

RouteLike = tuple[int, Iterable[int]]


class Route(NamedTuple):
    """A depot and its customers in visiting order. Depots and customers each count from 0."""

    depot: int
    customers: tuple[int, ...]


@dataclass(frozen=True, init=False)
class Solution:
    """Routes, from any ``(depot, customers)`` pairs. Routes without customers are dropped."""

    routes: tuple[Route, ...]

    def __init__(self, routes: Iterable[RouteLike]) -> None:
        every = (Route(index(depot), tuple(map(index, stops))) for depot, stops in routes)
        object.__setattr__(self, "routes", tuple(route for route in every if route.customers))

    @property
    def open_depots(self) -> tuple[int, ...]:
        return tuple(sorted({route.depot for route in self.routes}))

    def labelled_routes(self, instance: Instance) -> list[dict[str, Any]]:
        """The routes as they stand in JSON, with the input's own ids."""
        return [
            {
                "depot": instance.depot_ids[route.depot],
                "customers": [instance.customer_ids[customer] for customer in route.customers],
            }
            for route in self.routes
        ]
