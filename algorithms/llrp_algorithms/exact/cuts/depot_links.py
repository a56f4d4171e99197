"""A customer is served from a depot no more than that depot is open."""

from dataclasses import replace

import numpy as np

from llrp_algorithms.exact.master.lp import LpSolution
from llrp_algorithms.exact.master.rows import MasterRow, served

_LEAST_VIOLATION, _PER_DEPOT = 1e-2, 4


def separate_depot_links(solution: LpSolution) -> list[MasterRow]:
    depots, customers = len(solution.opened), solution.routes.end
    excess = np.minimum(solution.assignments, 1) - solution.opened[:, None]
    worst = np.argsort(-excess, axis=1, kind="stable")[:, :_PER_DEPOT].tolist()
    return [
        replace(served(customers, depot, customer), allowance=1, upper=0, is_cut=True)
        for depot in range(depots)
        for customer in worst[depot]
        if excess[depot, customer] > _LEAST_VIOLATION
    ]
