"""An instance in the form that the master and the pricing read."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.core.tolerances import LOAD_TOLERANCE
from llrp_bench import Instance, Run

_LOAD_UNITS = 2**40
# Unequal priorities are counted in levels of this share of their mean, if the arcs allow.
_FINEST_LEVEL, _AFFORDABLE_ARCS = 0.08, 1_000_000
# Costs are scaled to about this for each customer, which suits HiGHS's tolerances.
_COST_PER_CUSTOMER = 32


class ExactProblem:
    """Sites are the customers, then the depots. Costs are the instance's times ``scale``.

    ``loads`` are whole numbers, rounded so that no feasible route is lost. The level of a stop is
    the sum of ``steps`` from it to its route's end: in the plain problem, the number of stops.
    ``level_weights`` is the least that the priorities of those stops can add up to.
    """

    def __init__(self, instance: Instance, scale: float) -> None:
        self.scale = scale
        self.customers, self.depots = instance.customer_count, instance.depot_count
        self.vehicles = min(instance.vehicles, self.customers)
        self.max_depots = instance.max_depots
        self.times = instance.travel_times[:, : self.customers] * scale
        np.fill_diagonal(self.times, np.inf)
        self.demands = instance.demands
        self.priorities = priorities(instance)
        self.opening_costs = _filled(instance.opening_costs, self.depots, 0.0) * scale
        self.must_open = _filled(instance.must_open, self.depots, 0.0) > 0
        stocks = _filled(instance.depot_capacities, self.depots, np.inf) * (1 + LOAD_TOLERANCE)
        self.depot_capacities = np.where(stocks < self.demands.sum(), stocks, np.inf)
        self.loads, self.load_limit = _whole_loads(instance)
        self.steps, self.top_level = levels(instance)
        self.level_weights = _least_sums(self.priorities, self.steps, self.top_level)

    @property
    def depot_times(self) -> Floats:
        return self.times[self.customers :]

    @property
    def mean_level(self) -> float:
        """The level at which a route begins, if all vehicles have as much to do."""
        return float(self.steps.sum() / self.vehicles)

    @cached_property
    def nearest(self) -> Indices:
        """For each customer, the others by the shorter of the two ways."""
        times = self.times[: self.customers]
        return np.argsort(np.minimum(times, times.T), axis=1, kind="stable")

    @property
    def ceiling(self) -> float:
        """Well above the cost of any solution: everyone waits for the longest leg to everyone."""
        longest = self.times.max(axis=0, initial=0, where=np.isfinite(self.times))
        return 1 + 1.01 * float(self.priorities.sum() * longest.sum() + self.opening_costs.sum())


def choose_scale(instance: Instance, run: Run) -> float:
    """A power of two, so that scaling rounds nothing."""
    size = run.lower_bound if run.best is None else run.best_objective
    if not size:
        times = instance.travel_times
        size = times.min(initial=math.inf, where=times > 0) * priorities(instance).sum()
    if not 0 < size < math.inf:
        return 1.0
    return float(2.0 ** round(math.log2(_COST_PER_CUSTOMER * instance.customer_count / size)))


def priorities(instance: Instance) -> Floats:
    return _filled(instance.priorities, instance.customer_count, 1.0)


def levels(instance: Instance) -> tuple[Indices, int]:
    """Each customer's step, and the highest level that a route can reach."""
    weights = priorities(instance)
    steps = np.maximum(1, np.round(weights / _level_unit(instance, weights))).astype(np.int64)
    loads, limit = _whole_loads(instance)
    least_loads = _least_sums(loads.astype(float), steps, int(steps.sum()))
    return steps, int(np.count_nonzero(least_loads <= limit * (1 + LOAD_TOLERANCE))) - 1


def _level_unit(instance: Instance, weights: Floats) -> float:
    """Finer levels bound the weights more tightly, and make the graph larger."""
    if not np.ptp(weights):
        return float(weights[0]) or 1.0
    arcs = len(weights) ** 3 / min(instance.vehicles, len(weights))
    finest = float(weights.mean() * np.clip(arcs / _AFFORDABLE_ARCS, _FINEST_LEVEL, 1))
    if weights.max() < _LOAD_UNITS and np.array_equal(weights, np.round(weights)):
        return max(finest, float(np.gcd.reduce(weights.astype(np.int64))))
    return finest


def _least_sums(values: Floats, steps: Indices, top: int) -> Floats:
    """For each level, the least sum of values over customers whose steps reach it, in fractions."""
    order = np.argsort(values / steps, kind="stable")
    reached, sums = (np.append(0, np.cumsum(each[order])) for each in (steps, values))
    return np.asarray(np.interp(np.arange(top + 1), reached, sums))


def _whole_loads(instance: Instance) -> tuple[Indices, int]:
    demands, capacity = instance.demands, instance.capacity * (1 + LOAD_TOLERANCE)
    if demands.sum() <= capacity:
        return np.zeros(len(demands), np.int64), 0
    whole = capacity < _LOAD_UNITS and np.array_equal(demands, np.round(demands))
    unit = np.gcd.reduce(demands.astype(np.int64)) if whole else capacity / (_LOAD_UNITS - 2)
    limit = math.floor(capacity / unit) if whole else _LOAD_UNITS - 1
    return np.floor(demands / unit).astype(np.int64), limit


def _filled(values: Any, count: int, default: float) -> Floats:
    return np.full(count, default) if values is None else np.array(values, np.float64)
