"""An instance in the form that the kernels read."""

import math
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices
from llrp_algorithms.core.locality import local_order
from llrp_algorithms.core.tolerances import LOAD_SLACK
from llrp_bench import Instance

# Demands are rounded to this many bits below the capacity, so that their sums are exact.
_LOAD_BITS = 40
# Columns are read this many at a time, so that no cache line is fetched for one number.
_COLUMNS = 16


class Problem(NamedTuple):
    """``times[i, j]`` runs between customers, with one more row and column for "the depot".

    Depots have no capacity, so a route always starts from the open depot nearest to its first
    customer: the last row follows the open depots. The last column is zero, as nobody waits for
    the way back. ``depot_times[c, d]`` runs from depot ``d`` to customer ``c``, and ``near[c]``
    lists the customers nearest to ``c``. Customer ``c`` is the instance's ``original[c]``.
    """

    times: Floats
    depot_times: Floats
    demands: Floats
    near: Indices
    original: Indices
    capacity: float
    vehicles: int
    max_depots: int


def prepare(instance: Instance, granularity: int) -> Problem:
    customers = instance.customer_count
    times = np.zeros((customers + 1, customers + 1))
    order = local_order(instance.customer_times)
    for customer, original in enumerate(order):
        times[customer, :customers] = instance.customer_times[original, order]
    demands, capacity = exact_loads(instance)
    return Problem(
        times=times,
        depot_times=np.array(instance.depot_times.T[order], order="C"),
        demands=demands[order],
        near=nearest_customers(times[:customers, :customers], min(granularity, customers - 1)),
        original=order.astype(Index),
        capacity=capacity,
        vehicles=min(instance.vehicles, customers),
        max_depots=instance.max_depots,
    )


def exact_loads(instance: Instance) -> tuple[Floats, float]:
    """Demands and capacity on a binary grid: a large β must not magnify rounding noise."""
    capacity = min(instance.capacity, float(instance.demands.sum())) or 1.0
    step = 2.0 ** (math.floor(math.log2(capacity)) - _LOAD_BITS)
    demands = np.round(instance.demands / step) * step
    if not np.array_equal(demands, instance.demands):
        capacity *= 1 + LOAD_SLACK
    return demands, max(math.floor(capacity / step) * step, float(demands.max()))


def nearest_customers(times: Floats, count: int) -> Indices:
    """Nearness is the shorter of the two ways, since a move may use either."""
    near = np.empty((len(times), count), Index)
    for customer in range(len(times) if count else 0):
        if customer % _COLUMNS == 0:
            inbound = times[:, customer : customer + _COLUMNS].copy().T
        apart = np.minimum(times[customer], inbound[customer % _COLUMNS])
        apart[customer] = np.inf
        # Ties go by index, so that the lists do not depend on NumPy's choice of algorithm.
        within = np.flatnonzero(apart <= np.partition(apart, count - 1)[count - 1])
        near[customer] = within[np.argsort(apart[within], kind="stable")[:count]]
    return near
