"""Pricing by labelling, from a quick heuristic up to the exact algorithm."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.master.lp import UnsolvedError
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.pricing.closing import best_of, closings, diverse, trace
from llrp_algorithms.exact.pricing.completion import bound_fronts, bound_rears
from llrp_algorithms.exact.pricing.cut_states import price_cuts
from llrp_algorithms.exact.pricing.graph import LevelGraph
from llrp_algorithms.exact.pricing.labelling import EXACT, label, run_pass
from llrp_algorithms.exact.pricing.labels import Labels, LabelStore
from llrp_algorithms.exact.pricing.network import DepotGroup, Network, NetworkBuilder, reverse, without_loads
from llrp_algorithms.exact.pricing.ng_routes import new_ng_sets
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet

# A route must be this far below zero to enter the master.
NEGATIVE = -1e-6

_BEAMS = (4, 10, EXACT)
# The first beam keeps to the arcs between so many nearest customers.
_NEIGHBOURS = 13
# The beams keep to routes of up to so many times the mean length.
_LONG_ROUTE = 1.6
_LOOSE = 2
_ROUTES_TRACED = 1500
# Exact pricing that takes less work than this needs no heuristic before it.
_CHEAP_WORK = 6_000_000


class PricedRoutes(NamedTuple):
    """``least`` is the least reduced cost that was found, or zero."""

    routes: RouteSet
    reduced_costs: Floats
    least: float


class Labeller:
    """What the passes of one run share."""

    def __init__(
        self, problem: ExactProblem, earliest: Floats, most_labels: int, progress: Progress
    ) -> None:
        self.problem, self.progress = problem, progress
        self.store = LabelStore(most_labels)
        self._builder = NetworkBuilder(problem, earliest)
        times = problem.times[: problem.customers]
        nearest = np.argsort(np.minimum(times, times.T), axis=1, kind="stable")
        self.ng = new_ng_sets(nearest)
        near = np.zeros(times.shape, bool)
        np.put_along_axis(near, nearest[:, :_NEIGHBOURS], True, axis=1)
        self.near_pairs = near | near.T
        vertices = (problem.top_level + 1) * problem.customers
        self._has_loose_loads = problem.load_limit and problem.top_level > _LOOSE * problem.steps.sum() / problem.vehicles
        self._bounds = np.empty((vertices, self._builder.rooms))

    def networks(self, graph: LevelGraph, prices: Prices) -> Iterator[tuple[Network, DepotGroup]]:
        cuts = price_cuts(self.problem.customers, prices.cuts, prices.penalties)
        groups: dict[bytes, list[int]] = {}
        for depot in np.flatnonzero(graph.starts.any(axis=1)).tolist():
            groups.setdefault(prices.prizes[depot].tobytes(), []).append(depot)
        for depots in groups.values():
            yield self._builder.backward(graph, prices, np.array(depots), self.ng, cuts)

    def backward_pass(self, graph: LevelGraph, network: Network, group: DepotGroup, limit: float, most: int, tighten=True) -> Labels:
        bounds = self._bounds[: len(network.vertices)]
        bound_fronts(network, group, limit, bounds, self.progress)
        if tighten and self._has_loose_loads:
            ahead = without_loads(reverse(network, group, graph.forward[0]))
            rears = bound_rears(network) + network.customers["prize"][network.vertices["customer"]]
            if noted := self.note(ahead, self.store.new_pass(ahead, rears[:, None].copy(), limit, most)):
                np.maximum(bounds, noted[0], out=bounds)
        return self.store.new_pass(network, bounds, limit, most)

    def note(self, network: Network, labels: Labels) -> tuple[Floats, Indices] | None:
        """Run a pass, for the bounds that it gives the other direction and the arcs that it uses."""
        reached = np.full(labels.bounds.shape, np.inf)
        used = np.zeros(len(network.adjacency.sources), bool)
        if not run_pass(self.progress, label, network, labels._replace(reached=reached, used=used), EXACT):
            return None
        return np.minimum.accumulate(reached, axis=1), used


class GraphPricer:
    """The last of its efforts is exact. ``work`` is what that took the last time."""

    last_effort = len(_BEAMS) - 1

    def __init__(self, labeller: Labeller, graph: LevelGraph) -> None:
        self._labeller, problem = labeller, labeller.problem
        short = graph.up_to(math.ceil(_LONG_ROUTE * problem.steps.sum() / problem.vehicles))
        self._graphs = short.with_pairs(labeller.near_pairs), short, graph
        self.work = 0
        self.efforts = [0, self.last_effort]

    def price(self, prices: Prices, effort: int) -> PricedRoutes:
        labeller, problem = self._labeller, self._labeller.problem
        routes, reduced_costs = RouteSet.from_routes(problem, []), np.empty(0)
        self.work = 0
        for network, group in labeller.networks(self._graphs[effort], prices):
            labels = labeller.backward_pass(self._graphs[effort], network, group, 0.0, labeller.store.capacity, effort == self.last_effort)
            if not run_pass(labeller.progress, label, network, labels, _BEAMS[effort]):
                raise UnsolvedError
            self.work += int(labels.cursor["work"])
            closed = closings(network, group, labels)
            closed = closed[best_of(closed["reduced_cost"], _ROUTES_TRACED)]
            if not len(closed):
                continue
            stops = trace(problem, labels, closed)
            chosen = diverse(stops, problem.customers)
            routes += RouteSet.from_stops(problem, closed["depot"][chosen], stops[chosen])
            reduced_costs = np.append(reduced_costs, closed["reduced_cost"][chosen])
        if effort == self.last_effort:
            self.efforts = [effort] if self.work < _CHEAP_WORK else [effort - 1, effort]
        return negative_routes(routes, reduced_costs)


def negative_routes(routes: RouteSet, reduced_costs: Floats) -> PricedRoutes:
    order: Indices = best_of(reduced_costs, _ROUTES_TRACED)
    order = order[reduced_costs[order] < NEGATIVE]
    return PricedRoutes(routes[order], reduced_costs[order], float(reduced_costs.min(initial=0)))
