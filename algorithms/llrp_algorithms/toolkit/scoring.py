"""Ranks solutions, overloaded ones too, faster than the verifier."""

from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.tolerances import LOAD_SLACK
from llrp_bench import Instance, Solution


class Score(NamedTuple):
    """The lower score is the better: that with less overload, and then with less latency."""

    overload: float
    latency: float


def score(instance: Instance, solution: Solution) -> Score:
    """The demand above the vehicles' capacity, and the sum of the waits. It checks no rule."""
    routes = solution.routes
    tour = np.fromiter(chain.from_iterable(route.customers for route in routes), np.intp)
    sizes = [len(route.customers) for route in routes]
    bounds = np.array([0, *accumulate(sizes)])
    origins = np.append(0, tour[:-1])
    origins[bounds[:-1]] = [instance.customer_count + route.depot for route in routes]
    waiting = np.repeat(bounds[1:], sizes) - np.arange(len(tour))
    loads = np.add.reduceat(instance.demands[tour], bounds[:-1])
    excess = loads[loads > instance.capacity * (1 + LOAD_SLACK)] - instance.capacity
    return Score(float(excess.sum()), float(instance.travel_times[origins, tour] @ waiting))
