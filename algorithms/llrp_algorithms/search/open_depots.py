"""The open depots, and N2's exchange of an open one for a closed one."""

import math
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.search.descent.exchange import NOISE
from llrp_algorithms.search.linked_routes import LinkedRoutes


class OpenDepots(NamedTuple):
    """``nearest[c]`` is the slot in ``opened`` of the depot nearest to customer ``c``.

    ``changes`` is room for ``best_depot_swap``.
    """

    times: Floats
    opened: Indices
    nearest: Indices
    changes: Floats


class DepotSwap(NamedTuple):
    slot: int
    depot: int
    change: float


def new_depots(problem: Problem) -> OpenDepots:
    customers, candidates = problem.depot_times.shape
    opened, nearest = np.zeros(problem.max_depots, Index), np.zeros(customers, Index)
    return OpenDepots(problem.depot_times, opened, nearest, np.zeros((len(opened) + 1, candidates)))


@inline
def nearest_slot(times: Floats, opened: Indices, customer: int) -> int:
    best = 0
    for slot in range(1, len(opened)):
        if times[customer, opened[slot]] < times[customer, opened[best]]:
            best = slot
    return best


@inline
def copy_indices(source: Indices, target: Indices) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@subroutine
def assign_depots(depots: OpenDepots, linked: LinkedRoutes) -> None:
    """Make the depot's row of the travel times follow the open depots."""
    customers = len(depots.nearest)
    for customer in range(customers):
        slot = depots.nearest[customer] = nearest_slot(depots.times, depots.opened, customer)
        linked.times[customers, customer] = depots.times[customer, depots.opened[slot]]


@inline
def _second_nearest(depots: OpenDepots, customer: int) -> float:
    time = math.inf
    for slot in range(len(depots.opened)):
        if slot != depots.nearest[customer]:
            time = min(time, depots.times[customer, depots.opened[slot]])
    return time


@subroutine
def best_depot_swap(depots: OpenDepots, linked: LinkedRoutes) -> DepotSwap:
    """The exchange that saves most with the routes as they are. Its change is 0 if none saves."""
    slots, candidates = len(depots.opened), depots.times.shape[1]
    # A row for what closing each slot costs, then one for what opening the candidate saves.
    changes, opening = depots.changes, slots
    for row in range(slots + 1):
        for depot in range(candidates):
            changes[row, depot] = 0.0
    for number in range(len(linked.routes)):
        route = linked.routes[number]
        if route.size == 0:
            continue
        first = linked.stops[route.start].after
        now, second = linked.stops[first].time, _second_nearest(depots, first)
        slot, waiting = depots.nearest[first], float(route.size)
        for depot in range(candidates):
            with_both = min(depots.times[first, depot], now)
            changes[opening, depot] += waiting * (with_both - now)
            changes[slot, depot] += waiting * (min(depots.times[first, depot], second) - with_both)
    best = DepotSwap(0, 0, 0.0)
    for slot in range(slots):
        for depot in range(candidates):
            change = changes[opening, depot] + changes[slot, depot]
            if change < best.change - NOISE * linked.totals.latency:
                best = DepotSwap(slot, depot, change)
    return best
