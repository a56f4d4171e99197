"""A randomised greedy solver, and a template for your own.

Copy this file to ``algorithms/mine.py`` in the folder where you run the command, and write
``_target_: mine.Greedy`` in ``conf/algorithm/mine.yaml``. Then ``algorithm=mine`` runs it.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from llrp_bench import Instance, Route, Run, Stop, check_number

Indices = NDArray[np.intp]

EXCHANGES_PER_CUSTOMER = 5


# Frozen, because one solver may serve many runs: whatever changes belongs inside solve().
@dataclass(frozen=True, kw_only=True)
class Greedy:
    """Builds a new solution in each generation. The run keeps the best."""

    # Each field is a key of the YAML, and can be set as in algorithm.noise=0.3.
    noise: float = 0.2

    # Optional: the budget when the user gives none.
    default_stop: ClassVar[Stop] = Stop(generations=100)

    def __post_init__(self) -> None:
        # A bad setting is refused in one line, before any run starts.
        check_number("noise", self.noise)

    def solve(self, instance: Instance, run: Run) -> None:
        # Each False from should_stop() counts one generation.
        while not run.should_stop():
            depots = open_depots(instance, self.noise, run)
            routes = dispatch(instance, depots, self.noise, run.rng)
            unload(instance, routes, run)
            # The harness verifies and scores what is reported, and ignores it if it is overloaded.
            run.report(from_nearest_depot(instance, depots, route) for route in routes if route)


def open_depots(instance: Instance, noise: float, run: Run) -> Indices:
    """Open one depot after another: the one that brings the customers nearest, give or take."""
    opened: list[int] = []
    nearest = np.full(instance.customer_count, np.inf)
    for _ in range(min(instance.max_depots, instance.vehicles)):
        totals = np.minimum(instance.depot_times, nearest).sum(axis=1)
        # Take all randomness from run.rng, so that a seed repeats its result.
        totals *= 1 + noise * run.rng.random(len(totals))
        totals[opened] = np.inf
        opened.append(int(totals.argmin()))
        nearest = np.minimum(nearest, instance.depot_times[opened[-1]])
        # In a phase that can be long, ask must_stop(). It counts nothing.
        if run.must_stop():
            break
    return np.array(opened)


def dispatch(
    instance: Instance, depots: Indices, noise: float, rng: np.random.Generator
) -> list[list[int]]:
    """The vehicle that is free first drives to the nearest waiting customer that it has room for.

    Customers for whom no vehicle has room overload the emptiest one.
    """
    fleet = min(instance.vehicles, instance.customer_count)
    routes: list[list[int]] = [[] for _ in range(fleet)]
    clocks, loads = np.zeros(fleet), np.zeros(fleet)
    waiting = np.ones(instance.customer_count, dtype=bool)
    from_depots = instance.depot_times[depots].min(axis=0)
    while waiting.any() and np.isfinite(clocks).any():
        vehicle = int(clocks.argmin())
        route = routes[vehicle]
        [options] = np.nonzero(waiting & (loads[vehicle] + instance.demands <= instance.capacity))
        if not len(options):
            clocks[vehicle] = np.inf
            continue
        # Rows are "from" and columns "to": the way back may take another time.
        times = (instance.customer_times[route[-1]] if route else from_depots)[options]
        choice = (times * (1 + noise * rng.random(len(options)))).argmin()
        customer = int(options[choice])
        route.append(customer)
        waiting[customer] = False
        clocks[vehicle] += times[choice]
        loads[vehicle] += instance.demands[customer]
    for customer in np.flatnonzero(waiting).tolist():
        vehicle = int(loads.argmin())
        routes[vehicle].append(customer)
        loads[vehicle] += instance.demands[customer]
    return routes


def unload(instance: Instance, routes: list[list[int]], run: Run) -> None:
    """Move customers out of overloaded routes, or swap them for lighter ones, until all fit."""
    count, capacity = instance.customer_count, instance.capacity
    # Each route also has a free place of no weight, numbered after the customers.
    weights = np.append(instance.demands, np.zeros(len(routes)))
    route_of = np.arange(len(weights)) - count
    for number, route in enumerate(routes):
        route_of[route] = number
    for _ in range(EXCHANGES_PER_CUSTOMER * count):
        loads = np.bincount(route_of, weights)
        # Sums of fractional demands can pass the capacity through rounding alone.
        [overloaded] = np.nonzero(loads > capacity * (1 + 1e-10))
        if not len(overloaded) or run.must_stop():
            return
        source = int(run.rng.choice(overloaded))
        customer = int(run.rng.choice(routes[source]))
        [partners] = np.nonzero((route_of != source) & (weights < weights[customer]))
        if not len(partners):
            continue
        shifted, theirs = weights[customer] - weights[partners], loads[route_of[partners]]
        overload = (
            np.maximum(loads[source] - shifted, capacity)
            + np.maximum(theirs + shifted, capacity)
            - np.maximum(theirs, capacity)
        )
        best = partners[overload == overload.min()]
        partner = int(best[_detours(instance, routes, customer, best, run.rng).argmin()])
        target = int(route_of[partner])
        route_of[customer] = target
        if partner < count:
            route_of[partner] = source
            routes[source][routes[source].index(customer)] = partner
            routes[target][routes[target].index(partner)] = customer
        else:
            routes[source].remove(customer)
            routes[target].append(customer)


def _detours(
    instance: Instance,
    routes: list[list[int]],
    customer: int,
    places: Indices,
    rng: np.random.Generator,
) -> NDArray[np.float64]:
    """How far the customer is from each place, blurred so that the same swaps do not recur."""
    ends = [route[-1] if route else customer for route in routes]
    sites = np.append(np.arange(instance.customer_count), ends)[places]
    return np.asarray(instance.customer_times[sites, customer] * rng.random(len(places)))


def from_nearest_depot(instance: Instance, depots: Indices, customers: list[int]) -> Route:
    """Depots have no capacity, so the one nearest to the first customer is always best."""
    depot = depots[instance.depot_times[depots, customers[0]].argmin()]
    # Depots and customers each count from 0, whatever their ids in the input.
    return Route(int(depot), tuple(customers))
