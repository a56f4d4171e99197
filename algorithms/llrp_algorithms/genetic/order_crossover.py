"""The order crossover of RLHEA1, on the giant tour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices
from llrp_algorithms.core.compiler import kernel
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays

# Cutting as soon as a vehicle is full needs no more than the fleet, and stays below this load.
_MOST_CAPACITIES = 2


@dataclass(frozen=True)
class OX:
    """A stretch of the first parent's tour, then the other customers in the second's order.

    The depots are drawn from both parents', keeping those that they share. The tour is then split
    optimally under F, with β the first parent's latency per unit of demand.
    """

    parent_count: ClassVar[int] = 2

    def __call__(
        self, problem: Problem, parents: Sequence[RouteArrays], rng: np.random.Generator
    ) -> RouteArrays:
        a, b = parents
        tour = order_crossover(a.tour, b.tour, *sorted(rng.integers(len(a.tour) + 1, size=2)))
        ours, theirs = set(a.depots.tolist()), set(b.depots.tolist())
        either = sorted(ours ^ theirs)
        rng.shuffle(either)
        depots = np.array([*sorted(ours & theirs), *either][: problem.max_depots], Index)
        beta = (_latency(problem, a) or 1.0) / (float(problem.demands.sum()) or 1.0)
        return RouteArrays(tour, split(problem, tour, depots, beta), depots)


def order_crossover(a: Indices, b: Indices, start: int, end: int) -> Indices:
    kept = np.zeros(len(a), bool)
    kept[a[start:end]] = True
    others = np.concatenate((b[end:], b[:end]))
    others = others[~kept[others]]
    behind = len(a) - end
    return np.concatenate((others[behind:], a[start:end], others[:behind]))


def split(problem: Problem, tour: Indices, depots: Indices, beta: float) -> Indices:
    """The bounds of at most one route per vehicle that give the least F."""
    starts = problem.depot_times[:, depots].min(axis=1)
    least = np.full((len(tour) + 1, problem.vehicles + 1), math.inf)
    cuts = np.zeros(least.shape, Index)
    _fill_table(problem, tour, starts, beta, least, cuts)
    bounds = np.full(problem.vehicles + 1, len(tour), Index)
    for route in range(int(least[-1].argmin()), 0, -1):
        bounds[route - 1] = cuts[bounds[route], route]
    return bounds


def _latency(problem: Problem, plan: RouteArrays) -> float:
    sizes = np.diff(plan.bounds).astype(int)
    firsts = plan.bounds[:-1][sizes > 0]
    legs = problem.times[np.roll(plan.tour, 1), plan.tour]
    legs[firsts] = problem.depot_times[plan.tour[firsts]][:, plan.depots].min(axis=1)
    waiting = np.repeat(plan.bounds[1:], sizes) - np.arange(len(plan.tour))
    return float((legs * waiting).sum())


@kernel
def _fill_table(
    problem: Problem, tour: Indices, starts: Floats, beta: float, least: Floats, cuts: Indices
) -> None:
    """``least[i, k]``: the first i customers in k routes, the last from ``cuts[i, k]`` on."""
    least[0, 0] = 0.0
    for first in range(len(tour)):
        time = latency = load = 0.0
        for last in range(first, len(tour)):
            customer = tour[last]
            time += starts[customer] if last == first else problem.times[tour[last - 1], customer]
            latency += time
            load += problem.demands[customer]
            if load > _MOST_CAPACITIES * problem.capacity:
                break
            cost = latency + beta * max(0.0, load - problem.capacity)
            source, target, cut = least[first], least[last + 1], cuts[last + 1]
            for routes in range(problem.vehicles):
                if source[routes] + cost < target[routes + 1]:
                    target[routes + 1], cut[routes + 1] = source[routes] + cost, first
