"""N7, Swap*: two customers change routes, each going to its best place in the other."""

import math
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Record, Records, layout, records
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.descent.exchange import NOISE
from llrp_algorithms.search.descent.moves import MoveSite
from llrp_algorithms.search.descent.penalty_interval import (
    Change,
    PenaltyInterval,
    holds,
    matters,
    narrow,
    no_beta,
)
from llrp_algorithms.search.linked_routes import LinkedRoutes, excess, insert, unlink

# What a customer would cost, at least, in the route with this key: with one customer fewer behind
# it (early), and with none fewer (late).
_QUOTE = layout(route_key=np.uint64, early=float, late=float)


class Gap(NamedTuple):
    """What leaving its route does: the latency saved, and how much sooner later stops come."""

    saving: float
    shortcut: float


class Insertion(NamedTuple):
    after: int
    cost: float


def new_quotes(customers: int) -> Records:
    return records(_QUOTE, customers)


@inline
def _arrival_and_delay(
    fleet: LinkedRoutes, customer: int, before: Record, after: Record
) -> tuple[float, float]:
    leg = fleet.times[before.site, customer]
    delay = leg + fleet.times[customer, after.site] - fleet.times[before.site, after.site]
    return before.time + leg, delay


@inline
def _cost_instead(fleet: LinkedRoutes, customer: int, leaver: int) -> float:
    """The latency that the customer adds in the leaver's place."""
    stop = fleet.stops[leaver]
    after = fleet.stops[stop.after]
    arrival, delay = _arrival_and_delay(fleet, customer, fleet.stops[stop.before], after)
    return float(arrival + after.remaining * delay)


@inline
def _gap(fleet: LinkedRoutes, customer: int) -> Gap:
    stop = fleet.stops[customer]
    after = fleet.stops[stop.after]
    arrival, delay = _arrival_and_delay(fleet, customer, fleet.stops[stop.before], after)
    return Gap(arrival + after.remaining * delay, delay)


@subroutine
def best_place(fleet: LinkedRoutes, customer: int, leaver: int) -> Insertion:
    """The cheapest place for the customer in the leaver's route, once the leaver has gone."""
    stops = fleet.stops
    route = fleet.routes[stops[leaver].route]
    best = Insertion(stops[leaver].before, _cost_instead(fleet, customer, leaver))
    at, sooner, fewer = route.start, 0.0, 1.0
    while at != route.end:
        following = stops[at].after
        if at == leaver:
            sooner, fewer = _gap(fleet, leaver).shortcut, 0.0
        elif following != leaver:
            arrival, delay = _arrival_and_delay(fleet, customer, stops[at], stops[following])
            cost = arrival - sooner + (stops[following].remaining - fewer) * delay
            if cost < best.cost:
                best = Insertion(at, cost)
        at = following
    return best


@inline
def _quote(fleet: LinkedRoutes, quote: Record, customer: int, route: Record) -> None:
    early = late = math.inf
    at = route.start
    while at != route.end:
        after = fleet.stops[fleet.stops[at].after]
        arrival, delay = _arrival_and_delay(fleet, customer, fleet.stops[at], after)
        cost = arrival + after.remaining * delay
        late = min(late, cost)
        # The leaver must lie beyond the next stop.
        early = min(early, cost - delay if after.remaining > 1 else math.inf)
        at = fleet.stops[at].after
    quote.early, quote.late = early, late


@inline
def least_change(
    fleet: LinkedRoutes, quotes: Records, keys: Records, customer: int, leaver: int
) -> float:
    """A lower bound on the change in the leaver's route. It needs no triangle inequality."""
    number = fleet.stops[leaver].route
    quote = quotes[customer]
    if quote.route_key != keys[number]:
        quote.route_key = keys[number]
        _quote(fleet, quote, customer, fleet.routes[number])
    gap = _gap(fleet, leaver)
    elsewhere: float = min(quote.early, quote.late - gap.shortcut)
    return min(_cost_instead(fleet, customer, leaver), elsewhere) - gap.saving


@inline
def _overload_change(fleet: LinkedRoutes, u: int, v: int) -> float:
    a, b = fleet.routes[fleet.stops[u].route], fleet.routes[fleet.stops[v].route]
    shift = fleet.stops[v].demand - fleet.stops[u].demand
    overload = excess(fleet, a.load + shift) + excess(fleet, b.load - shift)
    return float(overload - (a.overload + b.overload))


@inline
def price_swap_star(
    fleet: LinkedRoutes, u: int, v: int, for_u: Insertion, for_v: Insertion
) -> Change:
    saving = _gap(fleet, u).saving + _gap(fleet, v).saving
    a, b = fleet.routes[fleet.stops[u].route], fleet.routes[fleet.stops[v].route]
    noise = NOISE * (a.latency + b.latency)
    return Change(for_u.cost + for_v.cost - saving + noise, _overload_change(fleet, u, v))


@subroutine
def swap_star(stops: Records, u: int, v: int, for_u: Insertion, for_v: Insertion) -> None:
    unlink(stops, u)
    unlink(stops, v)
    insert(stops, u, for_u.after)
    insert(stops, v, for_v.after)


@inline
def try_swap_star(
    fleet: LinkedRoutes, site: MoveSite, quotes: Records, keys: Records, window: PenaltyInterval
) -> PenaltyInterval:
    """Most pairs are refused by their bound, before any place is looked for."""
    u, v = site.u, site.v
    least = least_change(fleet, quotes, keys, u, v) + least_change(fleet, quotes, keys, v, u)
    if not matters(Change(least, _overload_change(fleet, u, v)), window):
        return window
    for_u, for_v = best_place(fleet, u, v), best_place(fleet, v, u)
    change = price_swap_star(fleet, u, v, for_u, for_v)
    if not matters(change, window):
        return window
    window = narrow(window, change)
    if holds(window, site.beta):
        return window
    swap_star(fleet.stops, u, v, for_u, for_v)
    return no_beta()


@inline
def forget_quotes(quotes: Records) -> None:
    for customer in range(len(quotes)):
        quotes[customer].route_key = 0
