"""Branching on depots."""

import numpy as np

from llrp_algorithms.exact import tree
from llrp_algorithms.exact.branching import branch_on_depot
from llrp_algorithms.exact.master.lp import LpSolution
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.routes import RouteSet
from llrp_bench import Route, Run, Stop, generate_instance


def test_a_trace_of_a_route_from_a_closed_depot_opens_no_depot_beyond_the_limit():
    instance = generate_instance(2, depots=4, max_depots=2, vehicles=2)
    problem = ExactProblem(instance, 1.0)
    root = tree.root_node(problem, problem.depot_times, [], Run(instance, Stop()))
    routes = RouteSet.from_routes(problem, [Route(0, (0,)), Route(1, (1,)), Route(2, (1,))])
    opened, values = np.array([1.0, 1, 0, 0]), np.array([1, 0.999, 0.001])
    children = branch_on_depot(problem, root, LpSolution(0, np.empty(0), opened, routes, values, 0))
    assert [
        (np.flatnonzero(c.opened).tolist(), np.flatnonzero(c.allowed).tolist()) for c in children
    ] == [
        ([0, 1], [0, 1]),
        ([0], [0, 2, 3]),
        ([], [1, 2, 3]),
    ]
