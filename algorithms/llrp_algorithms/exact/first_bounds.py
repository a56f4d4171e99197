"""Two bounds that take seconds at any size, and the earliest times that the second rests on."""

import math
from collections.abc import Callable

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.exact.problem import priorities
from llrp_bench import Instance

# Above this number of depots times arcs, all depots share one search for shortest paths.
_MOST_RELAXATIONS = 1e8
_SUBGRADIENT_STEPS, _SUBGRADIENT_CELLS = 200, 2e8
# The sums are rounded, and must not come out above an optimum that they equal.
_SAFETY = 1 - 1e-9


def position_bound(instance: Instance) -> float:
    """Each customer is reached by its shortest leg, and each vehicle has one stop at each level.

    The longest legs go last, and are waited for by those of least priority.
    """
    legs = instance.depot_times.min(axis=0)
    for customer, times in enumerate(instance.customer_times):
        own = legs[customer]
        np.minimum(legs, times, out=legs)
        legs[customer] = own
    if np.isinf(legs).any():
        return math.inf
    weights = np.sort(priorities(instance)).cumsum()[np.arange(len(legs)) // instance.vehicles]
    return float(np.sort(legs)[::-1] @ weights) * _SAFETY


def earliest_times(instance: Instance) -> Floats:
    """``[depot, customer]``: no route arrives sooner. A detour may beat the direct leg."""
    times, earliest = instance.customer_times, instance.depot_times.copy()
    if earliest.size * len(times) > _MOST_RELAXATIONS:
        earliest = earliest.min(axis=0, keepdims=True)
    settled, rows = np.zeros(earliest.shape, bool), np.arange(len(earliest))
    for _ in range(len(times)):
        nearest = np.where(settled, np.inf, earliest).argmin(axis=1)
        settled[rows, nearest] = True
        np.minimum(earliest, earliest[rows, nearest, None] + times[nearest], out=earliest)
    return np.broadcast_to(earliest, instance.depot_times.shape)


def direct_trip_bound(instance: Instance, earliest: Floats, must_stop: Callable[[], bool]) -> float:
    """Everyone is reached as early as from the best open depot.

    That is a p-median problem, which is bounded by relaxing the choice of one depot per customer.
    """
    reachable = np.isfinite(earliest)
    if not reachable.any(axis=0).all():
        return math.inf
    waits = np.where(reachable, np.where(reachable, earliest, 0) * priorities(instance), np.inf)
    rents = np.zeros(len(waits)) if instance.opening_costs is None else instance.opening_costs
    required = np.isin(np.arange(len(waits)), instance.required_depots)
    prizes = waits.min(axis=0)
    best, step = 0.0, float(prizes.mean())
    for _ in range(int(min(_SUBGRADIENT_STEPS, 1 + _SUBGRADIENT_CELLS / waits.size))):
        values = rents + np.minimum(waits - prizes, 0).sum(axis=1)
        chosen = np.argsort(np.where(required, -np.inf, values))[: instance.max_depots]
        chosen = chosen[required[chosen] | (values[chosen] < 0)]
        bound = float(prizes.sum() + values[chosen].sum())
        best, step = max(best, bound), step * (1.0 if bound > best else 0.9)
        prizes = prizes + step * (1 - (waits[chosen] < prizes).sum(axis=0))
        if must_stop():
            break
    return best * _SAFETY
