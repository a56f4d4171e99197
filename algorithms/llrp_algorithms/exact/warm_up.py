"""Compiles every kernel before a clock starts, which a search on one instance might not."""

import numpy as np

from llrp_algorithms.exact.cuts.capacity import separate_capacity_cuts
from llrp_algorithms.exact.cuts.subset_row import separate_subset_rows
from llrp_algorithms.exact.labelling import ng_routes
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.master.lp import LpSolution
from llrp_algorithms.exact.master.rows import RowSet
from llrp_algorithms.exact.pricing.enumeration import enumerate_routes
from llrp_algorithms.exact.pricing.inspection import PoolPricer
from llrp_algorithms.exact.pricing.labeller import Labeller
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet
from llrp_bench import Instance, Route, Run, Stop


def compile_kernels() -> None:
    """On three customers, each pair of whom shares half a route."""
    instance = Instance(
        travel_times=np.ones((4, 4)), demands=np.ones(3), capacity=2, vehicles=2, max_depots=1
    )
    run, problem = Run(instance, Stop()), ExactProblem(instance, 1.0)
    labeller = Labeller(problem, problem.depot_times, 100, Progress(run, 1.0, np.inf, np.inf))
    routes = RouteSet.from_routes(problem, [Route(0, (0, 1)), Route(0, (1, 2)), Route(0, (2, 0))])
    solution = LpSolution(0.0, np.empty(0), np.ones(1), routes, np.full(3, 0.5), 0.0)
    cuts = separate_capacity_cuts(problem, solution)
    rows = RowSet(problem, cuts + separate_subset_rows(solution, run.rng, full_memory=False))
    prices = rows.prices(np.ones(len(rows)))
    enumerate_routes(labeller, LevelGraph.complete(problem), prices, 10.0, np.ones(1, bool), 100)
    PoolPricer(routes).price(prices, 0)
    ng_routes.forbidden(labeller.ng, routes)
