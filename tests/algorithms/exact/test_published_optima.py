"""No cut, fixing or enumeration may exclude a published optimal solution."""

import itertools
import json

import numpy as np
import pytest

from llrp_algorithms.exact import tree
from llrp_algorithms.exact.first_bounds import earliest_times
from llrp_algorithms.exact.master.lp import UnsolvedError
from llrp_algorithms.exact.master.rows import RowSet
from llrp_algorithms.exact.node_solver import NodeSolver, Techniques
from llrp_algorithms.exact.pricing.labeller import Labeller
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet
from llrp_bench import Route, Run, Stop, load_instance
from llrp_bench.datasets.catalogue import entries
from support import third_party

PROVEN = [name for name, entry in entries().items() if entry.proven_optimal]


class FixedCutoff(Progress):
    """As if the best solution were a little above the optimum, and stayed there."""

    has_solution = True

    def report(self, routes):
        pass

    def report_bound(self, node_bound):
        pass


def satisfies(problem, rows, routes):
    rows = RowSet(problem, rows)
    opened = np.isin(np.arange(problem.depots), routes.depots)
    sides = rows.coefficients(routes).sum(axis=0) + opened @ rows.openings
    return ((rows.lower - 1e-9 <= sides) & (sides <= rows.upper + 1e-9)).all()


def holds(node, routes):
    if isinstance(node.routes, RouteSet):
        pool = zip(node.routes, node.routes.costs, strict=True)
        costs = {frozenset(route.customers): cost for route, cost in pool}
        listed = [costs.get(frozenset(route.customers), np.inf) for route in routes]
        return (listed <= routes.costs + 1e-9).all()
    arcs = set(zip(node.routes.tails.tolist(), node.routes.heads.tolist(), strict=True))
    paths = [[(len(s) - at) * routes.end + stop for at, stop in enumerate(s)] for _, s in routes]
    starts = node.routes.starts.any(axis=0)
    return all(starts[path[0]] and set(itertools.pairwise(path)) <= arcs for path in paths)


@pytest.mark.parametrize("name", [*PROVEN, "50-5-3"])
def test_the_solution_survives_each_round_on_its_way_down_the_tree(name):
    published = json.loads(third_party("published_solutions.json").read_text())[name]
    instance = load_instance(name)
    problem, run, earliest = (
        ExactProblem(instance, 1.0),
        Run(instance, Stop()),
        earliest_times(instance),
    )
    routes = RouteSet.from_routes(
        problem,
        [Route(r["depot"] - 1, [c - 1 for c in r["customers"]]) for r in published["routes"]],
    )
    used = np.isin(np.arange(problem.depots), routes.depots)
    progress = FixedCutoff(run, 1.0, routes.costs.sum() * 1.0001, np.inf)
    techniques = Techniques(mip=False, enumeration=len(name) % 2 == 0)
    solver = NodeSolver(Labeller(problem, earliest, 10**6, progress), techniques)
    node = tree.root_node(problem, earliest, [], run)
    while node.bound < routes.costs.sum() * (1 - 1e-4):
        try:
            parts = solver.advance(node)
        except UnsolvedError:  # The master's solution is whole, and nobody takes it.
            break
        [node] = [
            part
            for part in parts
            if (part.opened <= used).all()
            and (used <= part.allowed).all()
            and satisfies(problem, [row for row in part.new_rows if not row.is_cut], routes)
        ]
        assert satisfies(problem, [*node.master.rows, *node.new_rows], routes)
        assert holds(node, routes)
    assert routes.costs.sum() * 0.999 < node.bound <= routes.costs.sum() + 1e-6
