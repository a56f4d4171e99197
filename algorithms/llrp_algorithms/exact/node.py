"""A node of the search tree: a part of the solutions, and what is known about it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.master.lp import MasterState
from llrp_algorithms.exact.master.rows import MasterRow
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.routes import RouteSet


@dataclass(kw_only=True)
class Node:
    """Its arrays are replaced and never changed, so that nodes can share them.

    ``routes`` holds every route of a better solution: as paths in a graph, or listed in a pool.
    ``new_rows`` wait to enter the master. ``duals`` are the customers' last.
    """

    bound: float
    opened: Indices
    allowed: Indices
    routes: LevelGraph | RouteSet
    master: MasterState
    duals: Floats
    new_rows: tuple[MasterRow, ...] = ()
    depth: int = 0
    takes_subset_rows: bool = True
    # The bounds after each round of cuts since the last branching.
    rounds: tuple[float, ...] = ()
    # The gaps at which arcs were last fixed, and enumeration or a MIP last failed.
    fixed_at: float = np.inf
    failed_at: float = np.inf

    @property
    def free_depots(self) -> Indices:
        return self.allowed & ~self.opened

    def child(self, **changes: Any) -> "Node":
        return replace(self, depth=self.depth + 1, rounds=(), **changes)

    def settle_depots(self, problem: ExactProblem) -> None:
        """Decide the depots that the limit decides, or that there is no reason to close."""
        if self.opened.sum() >= problem.max_depots:
            self.allowed = self.opened
        elif self.allowed.sum() <= problem.max_depots:
            self.opened = self.opened | self.allowed & (problem.opening_costs == 0)

    def first_legs(self, problem: ExactProblem) -> Indices:
        """``[depot, customer]``: whether a route may begin so.

        It never passes over a nearer depot that is open and has no capacity. Ties go by number.
        """
        times = problem.depot_times
        starts = self.allowed[:, None] & np.isfinite(times)
        depots = np.arange(problem.depots)[:, None]
        for rival in np.flatnonzero(self.opened & np.isinf(problem.depot_capacities)):
            starts &= (times < times[rival]) | (times == times[rival]) & (depots <= rival)
        return starts
