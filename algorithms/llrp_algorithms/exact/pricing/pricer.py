"""Pricing by labelling, from a quick heuristic up to the exact algorithm."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.exact.labelling.closing import best_of, closings, diverse, trace
from llrp_algorithms.exact.labelling.dominance import EXACT, label, run_pass
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.master.lp import UnsolvedError
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.pricing.labeller import Labeller
from llrp_algorithms.exact.routes import RouteSet

# A route must be this far below zero to improve the master.
NEGATIVE = -1e-6

_NARROW_BEAM, _WIDE_BEAM = 4, 10
# The narrow beam keeps to the arcs of known routes, and those between so many nearest customers.
_NEIGHBOURS = 12
# Both keep to routes of up to so many times the mean length.
_LONG_ROUTE = 1.6
_ROUTES_TRACED = 1500
# Exact pricing that takes less work than this needs no heuristic before it.
_CHEAP_WORK = 6_000_000


class PricedRoutes(NamedTuple):
    """``least`` is the least reduced cost that was found, or zero."""

    routes: RouteSet
    least: float


class Pricer(Protocol):
    """The last of its ``efforts`` is exact. ``work`` is what the last pricing took."""

    efforts: tuple[int, ...]
    work: int

    def price(self, prices: Prices, effort: int) -> PricedRoutes: ...


class GraphPricer:
    """An effort is the width of a beam."""

    def __init__(self, labeller: Labeller, graph: LevelGraph, known: RouteSet) -> None:
        self._labeller, problem = labeller, labeller.problem
        near = np.zeros((problem.customers,) * 2, bool)
        np.put_along_axis(near, problem.nearest[:, :_NEIGHBOURS], True, axis=1)
        used = known.flows(np.ones(len(known)), problem.depots)[: problem.customers] > 0
        short = graph.up_to(math.ceil(_LONG_ROUTE * problem.mean_level))
        sparse = short.with_pairs(near | near.T | used)
        self._graphs = {_NARROW_BEAM: sparse, _WIDE_BEAM: short, EXACT: graph}
        self.efforts: tuple[int, ...] = (_NARROW_BEAM, EXACT)
        self.work = 0

    def price(self, prices: Prices, effort: int) -> PricedRoutes:
        labeller, problem, graph = self._labeller, self._labeller.problem, self._graphs[effort]
        routes, costs, most = (
            RouteSet.from_routes(problem, []),
            np.empty(0),
            labeller.store.capacity,
        )
        self.work = 0
        for network, group in labeller.networks(graph, prices):
            if effort == EXACT:
                labels = labeller.exact_backward_pass(graph, network, group, 0.0, most)
            else:
                labels = labeller.backward_pass(network, group, 0.0, most)
            if not run_pass(labeller.progress, label, network, labels, effort):
                raise UnsolvedError
            self.work += int(labels.cursor["work"])
            if len(closed := closings(network, group, labels)):
                closed = closed[best_of(closed["reduced_cost"], _ROUTES_TRACED)]
                stops = trace(problem, labels, closed)
                chosen = diverse(stops, problem.customers)
                routes += RouteSet.from_stops(problem, closed["depot"][chosen], stops[chosen])
                costs = np.append(costs, closed["reduced_cost"][chosen])
        if effort == EXACT:
            self.efforts = (EXACT,) if self.work < _CHEAP_WORK else (_WIDE_BEAM, EXACT)
        return negative_routes(routes, costs)


def negative_routes(routes: RouteSet, reduced_costs: Floats) -> PricedRoutes:
    """The most negative, in order."""
    order = best_of(reduced_costs, _ROUTES_TRACED)
    order = order[reduced_costs[order] < NEGATIVE]
    return PricedRoutes(routes[order], float(reduced_costs.min(initial=0)))
