"""Pricing by inspection, once a pool lists all the routes that matter."""

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices, Records
from llrp_algorithms.core.compiler import kernel
from llrp_algorithms.exact.labelling.closing import diverse
from llrp_algorithms.exact.labelling.cut_states import (
    STATE,
    PricedCuts,
    price_cuts,
    visit,
    visit_penalty,
)
from llrp_algorithms.exact.labelling.dominance import EXACT
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.pricing.pricer import PricedRoutes, negative_routes
from llrp_algorithms.exact.routes import RouteSet

_SURE_ROUTES = 100


class PoolPricer:
    efforts: tuple[int, ...] = (EXACT,)
    work = 0

    def __init__(self, pool: RouteSet) -> None:
        self._pool = pool

    def price(self, prices: Prices, effort: int) -> PricedRoutes:
        routes, least = negative_routes(self._pool, reduced_costs(self._pool, prices, 0.0))
        chosen = diverse(routes.stops, routes.end) | (np.arange(len(routes)) < _SURE_ROUTES)
        return PricedRoutes(routes[chosen], least)


def reduced_costs(routes: RouteSet, prices: Prices, limit: float = np.inf) -> Floats:
    """Those that reach the limit may come out too low, but not below it."""
    cuts = price_cuts(routes.end, prices.cuts, prices.penalties)
    costs, state = routes.costs.copy(), np.empty(cuts.memories.shape[1], STATE)
    _add_duals(routes.depots, routes.stops, prices.prizes, prices.arcs, costs)
    _add_penalties(routes.stops, cuts, state, float(limit), costs)
    return costs


@kernel
def _add_duals(
    depots: Indices, stops: Indices, prizes: Floats, arcs: Floats, costs: Floats
) -> None:
    end = prizes.shape[1]
    for route in range(len(costs)):
        cost, tail = costs[route], np.uint64(end + depots[route])
        for place in range(stops.shape[1]):
            head = np.uint64(stops[route, place])
            if head == end:
                break
            cost, tail = cost + arcs[tail, head] - prizes[depots[route], head], head
        costs[route] = cost


@kernel
def _add_penalties(
    stops: Indices, cuts: PricedCuts, state: Records, limit: float, costs: Floats
) -> None:
    for route in range(len(costs) if len(state) else 0):
        for word in range(len(state)):
            state[word].low = state[word].high = 0
        for place in range(stops.shape[1]):
            customer = stops[route, place]
            if customer == len(cuts.memories) or costs[route] >= limit:
                break
            costs[route] += visit_penalty(cuts, state, customer)
            visit(cuts, state, customer, state)
