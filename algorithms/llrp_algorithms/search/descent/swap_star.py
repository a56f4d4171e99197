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
_INSERTION_BOUND = layout(route_key=np.uint64, early=float, late=float)


class Gap(NamedTuple):
    """What leaving its route does: the latency saved, and how much sooner later stops come."""

    saving: float
    shortcut: float


class Insertion(NamedTuple):
    after: int
    cost: float


def new_insertion_bounds(customers: int) -> Records:
    return records(_INSERTION_BOUND, customers)


@inline
def _arrival_and_delay(
    linked: LinkedRoutes, customer: int, before: Record, after: Record
) -> tuple[float, float]:
    leg = linked.times[before.site, customer]
    delay = leg + linked.times[customer, after.site] - linked.times[before.site, after.site]
    return before.time + leg, delay


@inline
def _cost_instead(linked: LinkedRoutes, customer: int, leaver: int) -> float:
    """The latency that the customer adds in the leaver's place."""
    stop = linked.stops[leaver]
    after = linked.stops[stop.after]
    arrival, delay = _arrival_and_delay(linked, customer, linked.stops[stop.before], after)
    return float(arrival + after.remaining * delay)


@inline
def _gap(linked: LinkedRoutes, customer: int) -> Gap:
    stop = linked.stops[customer]
    after = linked.stops[stop.after]
    arrival, delay = _arrival_and_delay(linked, customer, linked.stops[stop.before], after)
    return Gap(arrival + after.remaining * delay, delay)


@subroutine
def best_place(linked: LinkedRoutes, customer: int, leaver: int) -> Insertion:
    """The cheapest place for the customer in the leaver's route, once the leaver has gone."""
    stops = linked.stops
    route = linked.routes[stops[leaver].route]
    best = Insertion(stops[leaver].before, _cost_instead(linked, customer, leaver))
    at, sooner, fewer = route.start, 0.0, 1.0
    while at != route.end:
        following = stops[at].after
        if at == leaver:
            sooner, fewer = _gap(linked, leaver).shortcut, 0.0
        elif following != leaver:
            arrival, delay = _arrival_and_delay(linked, customer, stops[at], stops[following])
            cost = arrival - sooner + (stops[following].remaining - fewer) * delay
            if cost < best.cost:
                best = Insertion(at, cost)
        at = following
    return best


@inline
def _bound_insertion(linked: LinkedRoutes, bound: Record, customer: int, route: Record) -> None:
    early = late = math.inf
    at = route.start
    while at != route.end:
        after = linked.stops[linked.stops[at].after]
        arrival, delay = _arrival_and_delay(linked, customer, linked.stops[at], after)
        cost = arrival + after.remaining * delay
        late = min(late, cost)
        # The leaver must lie beyond the next stop.
        early = min(early, cost - delay if after.remaining > 1 else math.inf)
        at = linked.stops[at].after
    bound.early, bound.late = early, late


@inline
def least_change(
    linked: LinkedRoutes, insertion_bounds: Records, keys: Records, customer: int, leaver: int
) -> float:
    """A lower bound on the change in the leaver's route. It needs no triangle inequality."""
    number = linked.stops[leaver].route
    bound = insertion_bounds[customer]
    if bound.route_key != keys[number]:
        bound.route_key = keys[number]
        _bound_insertion(linked, bound, customer, linked.routes[number])
    gap = _gap(linked, leaver)
    elsewhere: float = min(bound.early, bound.late - gap.shortcut)
    return min(_cost_instead(linked, customer, leaver), elsewhere) - gap.saving


@inline
def _overload_change(linked: LinkedRoutes, u: int, v: int) -> float:
    a, b = linked.routes[linked.stops[u].route], linked.routes[linked.stops[v].route]
    shift = linked.stops[v].demand - linked.stops[u].demand
    overload = excess(linked, a.load + shift) + excess(linked, b.load - shift)
    return float(overload - (a.overload + b.overload))


@inline
def price_swap_star(
    linked: LinkedRoutes, u: int, v: int, for_u: Insertion, for_v: Insertion
) -> Change:
    saving = _gap(linked, u).saving + _gap(linked, v).saving
    a, b = linked.routes[linked.stops[u].route], linked.routes[linked.stops[v].route]
    noise = NOISE * (a.latency + b.latency)
    return Change(for_u.cost + for_v.cost - saving + noise, _overload_change(linked, u, v))


@subroutine
def swap_star(stops: Records, u: int, v: int, for_u: Insertion, for_v: Insertion) -> None:
    unlink(stops, u)
    unlink(stops, v)
    insert(stops, u, for_u.after)
    insert(stops, v, for_v.after)


@inline
def try_swap_star(
    linked: LinkedRoutes,
    site: MoveSite,
    insertion_bounds: Records,
    keys: Records,
    interval: PenaltyInterval,
) -> PenaltyInterval:
    """Most pairs are refused by their bound, before any place is looked for."""
    u, v = site.u, site.v
    least = least_change(linked, insertion_bounds, keys, u, v) + least_change(
        linked, insertion_bounds, keys, v, u
    )
    if not matters(Change(least, _overload_change(linked, u, v)), interval):
        return interval
    for_u, for_v = best_place(linked, u, v), best_place(linked, v, u)
    change = price_swap_star(linked, u, v, for_u, for_v)
    if not matters(change, interval):
        return interval
    interval = narrow(interval, change)
    if holds(interval, site.beta):
        return interval
    swap_star(linked.stops, u, v, for_u, for_v)
    return no_beta()


@inline
def forget_bounds(insertion_bounds: Records) -> None:
    for customer in range(len(insertion_bounds)):
        insertion_bounds[customer].route_key = 0
