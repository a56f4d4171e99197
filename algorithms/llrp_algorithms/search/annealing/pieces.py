"""Moves of pieces of any length: their prices, in constant time, and their making."""

from typing import NamedTuple

from llrp_algorithms.core.arrays import Record
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.annealing.depots import best_depot, stock_penalty
from llrp_algorithms.search.annealing.routing import (
    Routing,
    assign,
    link,
    overload_change,
    refresh,
    touch,
)


class Segment(NamedTuple):
    """The customers from ``first`` to ``last``, in their route's order. It may move flipped."""

    first: int
    last: int
    flipped: bool


class PartialRoute(NamedTuple):
    """A route under construction."""

    site: int
    time: float
    waits: float


@inline
def _up_to(routing: Routing, last: int) -> PartialRoute:
    return PartialRoute(
        routing.stops[last].site, routing.stops[last].time, routing.sums[last].waits
    )


@inline
def _follow(routing: Routing, path: PartialRoute, piece: Segment) -> PartialRoute:
    head, tail = routing.stops[piece.first], routing.stops[piece.last]
    early, late = routing.sums[piece.first], routing.sums[piece.last]
    others = tail.served - head.served
    if piece.flipped:
        start = path.time + routing.times[path.site, tail.site]
        end = start + late.back_time - early.back_time
        waits = head.weight * end + others * (start + late.back_time)
        return PartialRoute(
            head.site, end, path.waits + waits - (late.back_waits - early.back_waits)
        )
    start = path.time + routing.times[path.site, head.site]
    waits = head.weight * start + others * (start - head.time) + late.waits - early.waits
    return PartialRoute(tail.site, start + tail.time - head.time, path.waits + waits)


@inline
def _finish(routing: Routing, path: PartialRoute, first: int, route: Record) -> float:
    """The waits if the path goes on from the stop ``first`` to the end of its route."""
    stop = routing.stops[first]
    start = path.time + routing.times[path.site, stop.site]
    later = route.waits - routing.sums[first].waits
    later += (route.weight - stop.served) * (start - stop.time)
    return float(path.waits + stop.weight * start + later)


@inline
def _price_of_load(routing: Routing, source: Record, target: Record, load: float) -> float:
    """The change in penalties if so much load changes routes."""
    totals = routing.totals
    overload = source.markup * overload_change(totals, source, -load)
    overload += target.markup * overload_change(totals, target, load)
    price = float(totals.beta * overload)
    if not totals.plain and source.depot != target.depot:
        price += stock_penalty(routing, routing.depots[source.depot], -load)
        price += stock_penalty(routing, routing.depots[target.depot], load)
    return price


@inline
def price_reversal(routing: Routing, first: int, last: int) -> float:
    stops = routing.stops
    route = routing.routes[stops[first].route]
    path = _follow(routing, _up_to(routing, stops[first].before), Segment(first, last, True))
    return float(_finish(routing, path, stops[last].after, route) - route.waits)


@inline
def price_move(routing: Routing, piece: Segment, to: int) -> float:
    """If the piece goes behind the stop ``to``, which is neither in it nor just before it."""
    stops = routing.stops
    before, after, onward = stops[piece.first].before, stops[piece.last].after, stops[to].after
    source, target = routing.routes[stops[before].route], routing.routes[stops[to].route]
    if source.start != target.start:
        early, late = routing.sums[before], routing.sums[piece.last]
        waits = _finish(routing, _up_to(routing, before), after, source) - source.waits
        waits += _finish(routing, _follow(routing, _up_to(routing, to), piece), onward, target)
        waits -= target.waits
        return float(waits + _price_of_load(routing, source, target, late.load - early.load))
    if stops[to].rank < stops[before].rank:
        path = _follow(routing, _up_to(routing, to), piece)
        path = _follow(routing, path, Segment(onward, before, False))
        return float(_finish(routing, path, after, source) - source.waits)
    path = _follow(routing, _up_to(routing, before), Segment(after, to, False))
    return float(_finish(routing, _follow(routing, path, piece), onward, source) - source.waits)


@inline
def price_crossing(routing: Routing, u: int, v: int) -> float:
    """If two routes exchange what follows the stops u and v."""
    stops = routing.stops
    ours, theirs = routing.routes[stops[u].route], routing.routes[stops[v].route]
    waits = _finish(routing, _up_to(routing, u), stops[v].after, theirs) - ours.waits
    waits += _finish(routing, _up_to(routing, v), stops[u].after, ours) - theirs.waits
    load = ours.load - routing.sums[u].load - (theirs.load - routing.sums[v].load)
    return float(waits + _price_of_load(routing, ours, theirs, load))


@subroutine
def move(routing: Routing, piece: Segment, to: int) -> None:
    """Put the piece behind the stop ``to``. Relinks only: the caller settles the routes."""
    stops = routing.stops
    link(routing, stops[piece.first].before, stops[piece.last].after)
    onward = stops[to].after
    if not piece.flipped:
        link(routing, to, piece.first)
        link(routing, piece.last, onward)
        return
    at = piece.first
    while onward != piece.last:
        following = stops[at].after
        link(routing, at, onward)
        onward, at = at, following
    link(routing, to, piece.last)


@subroutine
def cross(routing: Routing, u: int, v: int) -> None:
    """Exchange what follows the stops u and v of two routes. Relinks only."""
    stops = routing.stops
    our_last = stops[routing.routes[stops[u].route].end].before
    their_last = stops[routing.routes[stops[v].route].end].before
    their_first = stops[v].after
    if our_last != u:
        move(routing, Segment(stops[u].after, our_last, False), v)
    if their_last != v:
        move(routing, Segment(their_first, their_last, False), u)


@subroutine
def settle(routing: Routing, a: int, b: int) -> None:
    """Refresh two relinked routes, or one given twice, and start each from its best depot."""
    for number in (a, b):
        touch(routing, number)
        refresh(routing, number)
        if a == b:
            break
    for number in (a, b):
        route = routing.routes[number]
        depot = best_depot(routing, route)
        if depot != route.depot:
            assign(routing, route, depot)
            link(routing, route.start, routing.stops[route.start].after)
            refresh(routing, number)
