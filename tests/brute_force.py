"""Exact optima of small instances with any features, by dynamic programming over all subsets.

It shares nothing with the solvers, and takes a second at about 12 customers.
"""

import contextlib
import itertools
import math
from functools import cache

import numpy as np

from llrp_bench import InputError, Instance

TIMES = ("euclidean", "grid", "clustered", "asymmetric", "zeros")
FLEETS = ("tight", "loose", "spare", "one")


def optimum(instance):
    """The least objective, or infinity if there is no solution."""
    count = instance.customer_count
    members = (np.arange(2**count)[:, None] >> np.arange(count)) & 1
    loads = members @ instance.demands / (1 + 1e-9)
    vehicles = min(instance.vehicles, count)
    nothing = np.where(np.arange(2**count) == 0, 0.0, np.inf)
    # The least cost of each set of customers, by the depots opened and the vehicles allowed.
    best = {(0, 0): nothing}
    for depot, route in enumerate(_route_costs(instance, members)):
        route[loads > instance.capacity] = np.inf
        fleets = list(itertools.accumulate([route] * vehicles, _combine, initial=nothing))
        stock = _entry(instance.depot_capacities, depot, np.inf)
        rent = _entry(instance.opening_costs, depot, 0.0)
        after = {} if _entry(instance.must_open, depot, False) else dict(best)
        for (opened, used), before in best.items():
            for more in range(vehicles - used + 1 if opened < instance.max_depots else 0):
                cost = _combine(before, np.where(loads > stock, np.inf, fleets[more])) + rent
                key = opened + 1, used + more
                after[key] = np.minimum(after.get(key, np.inf), cost)
        best = after
    return min((float(cost[-1]) for cost in best.values()), default=math.inf)


def _entry(values, index, default):
    return default if values is None else values[index]


def _route_costs(instance, members):
    """For each depot, the least cost of one route through each set."""
    count = instance.customer_count
    weights = members @ (np.ones(count) if instance.priorities is None else instance.priorities)

    def waits(weight, times):
        return np.where(np.isinf(times), np.inf, weight * np.nan_to_num(times, posinf=0))

    onward = np.full(members.shape, np.inf)
    for size in range(1, count + 1):
        for first in range(count):
            sets = np.flatnonzero((members.sum(axis=1) == size) & (members[:, first] == 1))
            rest = sets ^ (1 << first)
            ways = onward[rest] + waits(weights[rest, None], instance.customer_times[first])
            onward[sets, first] = ways.min(axis=1) if size > 1 else 0
    return [(onward + waits(weights[:, None], row)).min(axis=1) for row in instance.depot_times]


def _combine(first, second):
    """The least cost of each set, split between two tables of costs."""
    part, rest, starts = _splits(len(first))
    return np.minimum.reduceat(first[part] + second[rest], starts)


@cache
def _splits(sets):
    whole, part = np.nonzero((np.arange(sets)[:, None] & np.arange(sets)) == np.arange(sets))
    return part, whole ^ part, np.searchsorted(whole, np.arange(sets))


def awkward_instance(seed, customers=8, features=()):
    """A seeded instance that may have no solution. Seeds in a row cover all times and fleets."""
    attempts = itertools.count()
    while True:
        rng = np.random.default_rng([seed, next(attempts)])
        with contextlib.suppress(InputError):
            return _draw(rng, TIMES[seed % 5], FLEETS[seed // 5 % 4], customers, features)


def _draw(rng, kind, fleet, customers, features):
    depots = int(rng.integers(1, 5))
    times = _times(rng, kind, customers + depots)
    demands = rng.uniform(0.5, 5, customers).round(rng.integers(3)) * (rng.random(customers) > 0.1)
    vehicles = {"one": 1, "spare": customers + 1}.get(fleet) or int(rng.integers(2, 5))
    slack = rng.uniform(1, 1.08) if fleet == "tight" else rng.uniform(1.1, 2)
    max_depots = int(rng.integers(1, depots + 1))
    extras = {}
    if "priority" in features:
        extras["priorities"] = (rng.uniform(0, 3, customers) ** 2).round(rng.integers(2))
    if "depot_capacity" in features:
        extras["depot_capacities"] = demands.sum() / max_depots * rng.uniform(0.8, 1.4, depots)
    if "opening_cost" in features:
        extras["opening_costs"] = rng.uniform(0, 3, depots) * times.mean()
    if "must_open" in features:
        extras["must_open"] = np.arange(depots) == rng.integers(depots)
    if "closed_leg" in features:
        times[rng.random(times.shape) < rng.uniform(0.1, 0.6)] = np.inf
    np.fill_diagonal(times, 0)
    return Instance(
        travel_times=times,
        demands=demands,
        capacity=max(demands.max(), slack * demands.sum() / vehicles),
        vehicles=vehicles,
        max_depots=max_depots,
        **extras,
    )


def _times(rng, kind, sites):
    if kind == "asymmetric":
        return rng.uniform(0, 10, (sites, sites)) ** 2
    if kind == "zeros":
        return rng.integers(0, 4, (sites, sites)).astype(float) ** 2
    points = rng.uniform(0, 100, (sites, 2))
    if kind == "clustered":
        points = points[rng.integers(min(3, sites), size=sites)] + rng.normal(0, 3, (sites, 2))
    if kind == "grid":
        return np.abs(points[:, None] // 25 - points // 25).sum(axis=2)
    return np.linalg.norm(points[:, None] - points, axis=2)
