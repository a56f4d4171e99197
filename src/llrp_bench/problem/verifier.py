"""Scores a solution in plain NumPy. It shares no code with any solver."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from llrp_bench.problem.distances import Floats
from llrp_bench.problem.instance import LOAD_TOLERANCE, Instance
from llrp_bench.problem.solution import Route, Solution

# Published values are cut or rounded to two decimals, so latencies this close are equal.
TIE = 0.01


@dataclass(frozen=True)
class Verdict:
    """What the verifier found. ``latency`` is NaN if a route names a site that does not exist.

    ``overloads`` are the routes and depots above capacity; ``faults`` are all other violations.
    ``objective`` is the sum of priority × arrival time, plus the opening costs.
    """

    latency: float
    faults: tuple[str, ...]
    overloads: tuple[str, ...]
    objective: float = math.nan

    @property
    def violations(self) -> tuple[str, ...]:
        return self.faults + self.overloads

    @property
    def feasible(self) -> bool:
        return not self.violations


def verify(
    instance: Instance,
    solution: Solution,
    latency: float | None = None,
    *,
    objective: float | None = None,
) -> Verdict:
    """Score a solution and name every violation, a wrong ``latency`` or ``objective`` included."""
    unknown = list(_unknown_sites(instance, solution))
    unscored = verify_known(instance, solution, unknown)
    if unknown:
        return unscored
    faults = (*unscored.faults, *_closed_legs(instance, solution))
    arrivals = [arrival_times(instance, route) for route in solution.routes]
    actual = math.fsum(times.sum() for times in arrivals)
    waits = actual
    if instance.priorities is not None and math.isfinite(actual):
        weights = (instance.priorities[list(route.customers)] for route in solution.routes)
        waits = math.fsum((w * times).sum() for w, times in zip(weights, arrivals, strict=True))
    total = waits + opening_cost(instance, solution)
    faults += (*_misstated("latency", latency, actual), *_misstated("objective", objective, total))
    return Verdict(actual, faults, unscored.overloads, total)


def verify_known(instance: Instance, solution: Solution, unknown: Sequence[str]) -> Verdict:
    """All that can be checked without a latency. ``unknown`` names the sites that do not exist."""
    faults = (*unknown, *_visits(instance, solution), *_limits(instance, solution))
    return Verdict(math.nan, faults, tuple(_overloads(instance, solution)))


def arrival_times(instance: Instance, route: Route) -> Floats:
    """When the vehicle reaches each of the route's customers."""
    sites = np.array((instance.customer_count + route.depot, *route.customers))
    return np.cumsum(instance.travel_times[sites[:-1], sites[1:]])


def open_depots(instance: Instance, solution: Solution) -> list[int]:
    """The depots that have routes, and those that must open even if idle."""
    used = (depot for depot in solution.open_depots if 0 <= depot < instance.depot_count)
    return sorted({*used, *instance.required_depots})


def opening_cost(instance: Instance, solution: Solution) -> float:
    costs = instance.opening_costs
    return 0.0 if costs is None else math.fsum(costs[open_depots(instance, solution)])


def _misstated(name: str, stated: float | None, actual: float) -> Iterator[str]:
    if stated is not None and not math.isclose(stated, actual, rel_tol=1e-9, abs_tol=TIE):
        yield f"the stated {name} is {stated:.4f}, but the routes give {actual:.4f}"


def _closed_legs(instance: Instance, solution: Solution) -> Iterator[str]:
    if "closed_leg" not in instance.features:
        return
    ids = instance.customer_ids + instance.depot_ids
    for number, route in enumerate(solution.routes, 1):
        for start, end in pairwise((instance.customer_count + route.depot, *route.customers)):
            if instance.travel_times[start, end] == math.inf:
                yield f"route {number} goes from {ids[start]} to {ids[end]}, where there is no road"


def _unknown_sites(instance: Instance, solution: Solution) -> Iterator[str]:
    customers, depots = range(instance.customer_count), range(instance.depot_count)
    for number, route in enumerate(solution.routes, 1):
        if route.depot not in depots:
            yield f"route {number} starts at depot index {route.depot}, which does not exist"
        for customer in route.customers:
            if customer not in customers:
                yield f"route {number} visits customer index {customer}, which does not exist"


def _visits(instance: Instance, solution: Solution) -> Iterator[str]:
    visits = Counter(customer for route in solution.routes for customer in route.customers)
    for customer, name in enumerate(instance.customer_ids):
        if visits[customer] == 0:
            yield f"customer {name} is not visited"
        elif visits[customer] > 1:
            yield f"customer {name} is visited {visits[customer]} times"


def _limits(instance: Instance, solution: Solution) -> Iterator[str]:
    if len(solution.routes) > instance.vehicles:
        yield f"there are {len(solution.routes)} routes, and the fleet has {instance.vehicles}"
    opened = len(open_depots(instance, solution))
    if opened > instance.max_depots:
        yield f"{opened} depots are open, and the limit is {instance.max_depots}"


def _overloads(instance: Instance, solution: Solution) -> Iterator[str]:
    customers = range(instance.customer_count)
    shipped: defaultdict[int, float] = defaultdict(float)
    for number, route in enumerate(solution.routes, 1):
        load = instance.demands[[stop for stop in route.customers if stop in customers]].sum()
        shipped[route.depot] += load
        if load > instance.capacity * (1 + LOAD_TOLERANCE):
            yield f"route {number} carries {load:.12g}, over the capacity {instance.capacity:.12g}"
    if instance.depot_capacities is not None:
        for depot, stock in enumerate(instance.depot_capacities):
            if shipped[depot] > stock * (1 + LOAD_TOLERANCE):
                name = instance.depot_ids[depot]
                yield f"depot {name} ships {shipped[depot]:.12g}, over its capacity {stock:.12g}"
