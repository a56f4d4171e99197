"""An instance with all its features, in the form that the annealing reads."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from llrp_algorithms.core.arrays import Floats, Index, Indices, Records, layout, records
from llrp_algorithms.core.locality import local_order
from llrp_algorithms.core.problem import Problem, exact_loads, nearest_customers
from llrp_algorithms.core.route_arrays import RouteArrays, from_solution
from llrp_algorithms.core.tolerances import LOAD_SLACK
from llrp_algorithms.search.individual import Individual
from llrp_bench import Instance, Solution

# No customer weighs less than this share of the mean, or a leg without a road to it would be free.
_LEAST_WEIGHT = 1e-7
# These keep times within single precision.
_LONGEST_ROAD, _LONGEST_LEG = 1e25, 1e37

_NEIGHBOUR = layout(customer=Index, leg_from=np.float32, leg_to=np.float32)


class SearchModel(NamedTuple):
    """``problem.times`` is in single precision, and has a row for each depot after the customers'.

    A leg without a road takes ``no_road``, so long that a solution with one costs more than any
    without. ``neighbours`` is ``problem.near`` with the travel times from and to each.
    """

    problem: Problem
    neighbours: Records
    weights: Floats
    stocks: Floats
    opening_costs: Floats
    required: tuple[int, ...]
    no_road: float
    symmetric: bool

    @property
    def customers(self) -> int:
        return len(self.weights)

    @property
    def has_stocks(self) -> bool:
        return bool(np.isfinite(self.stocks).any())

    @property
    def is_plain(self) -> bool:
        """Whether the nearest open depot is always a route's best."""
        return not (self.has_stocks or self.opening_costs.any())

    def is_feasible(self, individual: Individual) -> bool:
        return not individual.overload and individual.latency < self.no_road * self.weights.min()

    def waits(self, plan: RouteArrays) -> tuple[float, float]:
        """What the first legs cost, from the nearest depots, and the others. Only roads count."""
        sizes = np.diff(plan.bounds.astype(int))
        firsts = plan.bounds[:-1][sizes > 0]
        legs = self.problem.times[np.roll(plan.tour, 1), plan.tour]
        legs[firsts] = self.problem.depot_times[plan.tour[firsts]][:, plan.depots].min(axis=1)
        served = np.append(0.0, self.weights[plan.tour].cumsum())
        behind = served[np.repeat(plan.bounds[1:], sizes)] - served[:-1]
        costs = np.where(legs < self.no_road, legs, 0) * behind
        return float(costs[firsts].sum()), float(np.delete(costs, firsts).sum())

    def to_solution(self, individual: Individual) -> Solution:
        plan = individual.plan
        tour = self.problem.original[plan.tour].tolist()
        return Solution(
            (int(individual.origins[plan.tour[start]]) - self.customers, tour[start:end])
            for start, end in pairwise(plan.bounds.tolist())
            if start < end
        )

    def from_solution(self, solution: Solution) -> tuple[RouteArrays, Indices]:
        """The routes, and ``origins`` that name each one's depot."""
        plan = from_solution(self.problem, solution)
        origins = np.zeros(self.customers, Index)
        firsts = [route[0] for route in plan.routes]
        origins[firsts] = [self.customers + route.depot for route in solution.routes]
        depots = np.array(sorted({*solution.open_depots, *self.required}), Index)
        return plan._replace(depots=depots), origins


def build_model(instance: Instance, granularity: int) -> SearchModel:
    customers, depots = instance.customer_count, instance.depot_count
    with np.errstate(invalid="ignore"):
        order = local_order(instance.customer_times)
    weights = np.ones(customers) if instance.priorities is None else instance.priorities[order]
    weights = np.maximum(weights, _LEAST_WEIGHT * (weights.mean() or 1.0))
    costs = np.zeros(depots) if instance.opening_costs is None else instance.opening_costs
    times, no_road = _single_precision_times(instance, order, weights, float(costs.sum()))
    demands, capacity = exact_loads(instance)
    near = nearest_customers(times[:customers, :customers], min(granularity, customers - 1))
    problem = Problem(
        times=times,
        depot_times=np.ascontiguousarray(times[customers:, :customers].T),
        demands=demands[order],
        near=near,
        original=order.astype(Index),
        capacity=capacity,
        vehicles=min(instance.vehicles, customers),
        max_depots=instance.max_depots,
    )
    return SearchModel(
        problem=problem,
        neighbours=_neighbours(times, near),
        weights=weights,
        stocks=_stocks(instance, demands),
        opening_costs=costs,
        required=instance.required_depots,
        no_road=no_road,
        symmetric=_is_symmetric(times[:customers, :customers]),
    )


def _single_precision_times(
    instance: Instance, order: Indices, weights: Floats, opening_costs: float
) -> tuple[Floats, float]:
    """Row by row, since a second matrix in double precision may not fit."""
    customers, sites = len(order), len(instance.travel_times)
    has_closed_legs = "closed_leg" in instance.features
    times: NDArray[Any] = np.zeros((sites, customers + 1), np.float32)
    for row, site in zip(times, [*order, *range(customers, sites)], strict=True):
        legs = instance.travel_times[site].take(order)
        np.minimum(legs, _LONGEST_ROAD, out=row[:customers], casting="same_kind")
        if has_closed_legs:
            row[:customers][np.isinf(legs)] = -1
    if not has_closed_legs:
        return times, math.inf
    dearest = float(times.max(axis=0).sum()) * weights.sum() + opening_costs
    no_road = float(np.float32(min(2 * (dearest or 1.0) / weights.min(), _LONGEST_LEG)))
    for row in times:
        row[row < 0] = no_road
    return times, no_road


def usable_stocks(stocks: Floats, demands: Floats) -> Floats:
    """Infinite if ample, or else rounded down so that overloads sum exactly."""
    total = float(demands.sum())
    step = 2 * math.ulp(total or 1.0)
    return np.where(stocks < total, np.floor(np.minimum(stocks, total) / step) * step, np.inf)


def _stocks(instance: Instance, demands: Floats) -> Floats:
    if instance.depot_capacities is None:
        return np.full(instance.depot_count, np.inf)
    return usable_stocks(instance.depot_capacities * (1 + LOAD_SLACK), demands)


def _neighbours(times: Floats, near: Indices) -> Records:
    neighbours, owners = records(_NEIGHBOUR, *near.shape), np.arange(len(near))[:, None]
    neighbours["customer"] = near
    neighbours["leg_from"], neighbours["leg_to"] = times[near, owners], times[owners, near]
    return neighbours


def _is_symmetric(times: Floats, block: int = 64) -> bool:
    return all(
        np.array_equal(times[row:, row : row + block], times[row : row + block, row:].T)
        for row in range(0, len(times), block)
    )
