"""A local optimum with its cost and its edges."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices
from llrp_algorithms.core.compiler import kernel
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.open_depots import nearest_slot


class Individual(NamedTuple):
    """A local optimum. ``origins[c]`` is the site before customer ``c``: its edge set."""

    plan: RouteArrays
    latency: float
    overload: float
    origins: Indices


def find_origins(problem: Problem, plan: RouteArrays) -> Indices:
    origins = np.empty_like(plan.tour)
    _write_origins(problem.depot_times, plan, origins)
    return origins


@kernel
def _write_origins(depot_times: Floats, plan: RouteArrays, origins: Indices) -> None:
    for number in range(len(plan.bounds) - 1):
        start, end = plan.bounds[number], plan.bounds[number + 1]
        if start < end:
            first = plan.tour[start]
            depot = plan.depots[nearest_slot(depot_times, plan.depots, first)]
            origins[first] = Index(len(origins) + depot)
        for place in range(start + 1, end):
            origins[plan.tour[place]] = plan.tour[place - 1]
