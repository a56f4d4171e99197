"""The search tree, in which the node with the least bound always comes next."""

import heapq
import itertools
import math
from dataclasses import replace

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.exact.heuristic import Heuristic
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.master.lp import MasterState, UnsolvedError
from llrp_algorithms.exact.master.rows import DepotRow, MasterRow, departures
from llrp_algorithms.exact.node import Node
from llrp_algorithms.exact.node_solver import NodeSolver
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet
from llrp_bench import Route, Run

# A customer's dual is about its direct trip, and so many times the mean delay beyond that.
_DELAY_FACTOR = 2.5


def root_node(problem: ExactProblem, earliest: Floats, known: list[Route], run: Run) -> Node:
    routes, bound = RouteSet.from_routes(problem, known), (run.lower_bound or 0) * problem.scale
    everywhere = np.ones(problem.depots, bool)
    rows: list[MasterRow] = [replace(departures(problem, everywhere), upper=problem.vehicles)]
    unit = problem.demands.max()
    rows += [
        DepotRow(depot=depot, weights=problem.demands / unit, allowance=stock / unit, upper=0)
        for depot, stock in enumerate(problem.depot_capacities)
        if stock < math.inf
    ]
    return Node(
        bound=bound,
        opened=problem.must_open,
        allowed=everywhere,
        routes=LevelGraph.complete(problem),
        master=MasterState(rows, routes, np.zeros(len(routes), bool)),
        duals=_guess_duals(problem, earliest, run),
    )


def _guess_duals(problem: ExactProblem, earliest: Floats, run: Run) -> Floats:
    times = (earliest if run.best is None else earliest[list(run.best.open_depots)]).min(axis=0)
    waits = times * problem.priorities
    total = (run.lower_bound or 0) if run.best is None else run.best_objective
    return np.asarray(waits + _DELAY_FACTOR * (total * problem.scale - waits.sum()) / len(waits))


def search(root: Node, solver: NodeSolver, heuristic: Heuristic, progress: Progress) -> None:
    """A node that cannot be solved stays in the bound with what is known of it."""
    ages = itertools.count()
    waiting, unsolved = [(root.bound, 0, root)], math.inf
    while waiting and waiting[0][0] < progress.cutoff:
        *_, node = heapq.heappop(waiting)
        progress.bound_elsewhere = min(unsolved, waiting[0][0] if waiting else math.inf)
        progress.report_bound(node.bound)
        heuristic.continue_if_due(node.allowed)
        try:
            for part in solver.advance(node):
                heapq.heappush(waiting, (part.bound, -1 - next(ages), part))
        except UnsolvedError:
            unsolved = min(unsolved, node.bound)
    progress.bound_elsewhere = unsolved
    progress.report_bound(math.inf)
