"""Rounded capacity cuts: routes enter a set of customers as often as its demand needs vehicles."""

from dataclasses import replace

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.core.compiler import kernel
from llrp_algorithms.exact.master.lp import LpSolution
from llrp_algorithms.exact.master.rows import MasterRow, entries
from llrp_algorithms.exact.problem import ExactProblem

_LEAST_VIOLATION, _MOST_CUTS = 0.03, 25
# A set is passed over if it has this share in common with one that is more violated.
_SIMILAR = 0.8


def separate_capacity_cuts(problem: ExactProblem, solution: LpSolution) -> list[MasterRow]:
    """Grow a set from each customer along the heaviest flows, and look at each size of it."""
    count = problem.customers
    if not problem.load_limit:
        return []
    links = solution.flows[:count] + solution.flows[:count].T
    orders, inner = np.empty((count, count), np.int64), np.empty((count, count))
    _grow_sets(links, np.empty(count), orders, inner)
    needed = -(-problem.loads[orders].cumsum(axis=1) // problem.load_limit)
    violations = needed - (np.arange(1, count + 1) - inner.cumsum(axis=1))
    # For each customer, the most violated set that needs each number of vehicles.
    violated = np.argwhere(violations > _LEAST_VIOLATION)
    ranked = violated[np.argsort(-violations[tuple(violated.T)].round(6), kind="stable")].tolist()
    best = {(seed, needed[seed, last]): (seed, last) for seed, last in reversed(ranked)}
    cuts: list[MasterRow] = []
    taken = np.zeros((0, count), bool)
    for seed, last in sorted(best.values(), key=lambda at: (-round(violations[at], 6), at[1])):
        members = np.zeros(count, bool)
        members[orders[seed, : last + 1]] = True
        if not ((taken & members).sum(axis=1) >= _SIMILAR * (taken | members).sum(axis=1)).any():
            taken = np.vstack([taken, members])
            cuts.append(replace(entries(problem, members), lower=needed[seed, last], is_cut=True))
        if len(cuts) == _MOST_CUTS:
            break
    return cuts


@kernel
def _grow_sets(links: Floats, pull: Floats, orders: Indices, inner: Floats) -> None:
    """``inner`` gets the flow between each newcomer and the customers before it."""
    for seed in range(len(links)):
        pull[:] = 0.0
        newcomer = seed
        for size in range(len(links)):
            orders[seed, size], inner[seed, size] = newcomer, pull[newcomer]
            pull[newcomer], joined = -np.inf, newcomer
            for other in range(len(links)):
                pull[other] += links[joined, other]
            for other in range(len(links)):
                if pull[other] > pull[newcomer]:
                    newcomer = other
