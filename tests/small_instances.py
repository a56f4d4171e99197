"""Small random instances, and plain reference computations for them."""

import itertools
import math
from functools import cache

import numpy as np

from llrp_bench import Instance

KINDS = ("euclidean", "asymmetric")


def random_instance(seed, kind, customers, vehicles, depots=4, max_depots=2):
    """Demands are fractional or zero. Asymmetric times ignore the triangle inequality."""
    rng = np.random.default_rng(seed)
    demands = rng.uniform(0.1, 5, customers).round(1) * (rng.random(customers) > 0.1)
    dealt = max(demands[first::vehicles].sum() for first in range(vehicles))
    fleet = {
        "demands": demands,
        "capacity": dealt or 1,
        "vehicles": vehicles,
        "max_depots": max_depots,
    }
    if kind == "euclidean":
        points = rng.uniform(0, 100, (customers + depots, 2))
        return Instance.from_coordinates(points[:customers], points[customers:], **fleet)
    return Instance(travel_times=rng.uniform(0, 10, (customers + depots,) * 2) ** 2, **fleet)


def random_routes(instance, rng):
    """One list per vehicle; some may be empty."""
    owners = rng.integers(
        min(instance.vehicles, instance.customer_count), size=instance.customer_count
    )
    order = rng.permutation(instance.customer_count).tolist()
    return [[c for c in order if owners[c] == r] for r in range(min(instance.vehicles, len(order)))]


def route_latency(instance, route, depots):
    if not route:
        return 0.0
    legs = [min(instance.depot_times[depot, route[0]] for depot in depots)]
    legs += [instance.customer_times[leg] for leg in itertools.pairwise(route)]
    return sum(itertools.accumulate(legs))


def cost(instance, routes, depots):
    """Latency and overload, from scratch."""
    latency = sum(route_latency(instance, route, depots) for route in routes)
    loads = [sum(instance.demands[customer] for customer in route) for route in routes]
    return np.array([latency, sum(max(0, load - instance.capacity) for load in loads)])


def brute_force(instance):
    """The optimal latency, over every set of depots, partition and order."""
    every = itertools.combinations(range(instance.depot_count), instance.max_depots)
    return min(_optimum_with(instance, depots) for depots in every)


def _optimum_with(instance, depots):
    @cache
    def one_route(customers):
        if instance.demands[list(customers)].sum() > instance.capacity * (1 + 1e-9):
            return math.inf
        return min(route_latency(instance, r, depots) for r in itertools.permutations(customers))

    @cache
    def serve(customers, vehicles):
        if not customers or not vehicles:
            return math.inf if customers else 0.0
        first, *others = customers
        return min(
            one_route((first, *mates))
            + serve(tuple(c for c in others if c not in mates), vehicles - 1)
            for size in range(len(customers))
            for mates in itertools.combinations(others, size)
        )

    return serve(tuple(range(instance.customer_count)), instance.vehicles)
