"""A descent over 2-opt, 2-opt* and Or-opt with pieces of any length, from a queue of legs.

Each move replaces the leg under scan, and at least one of its new legs joins near customers. Only
the legs that a move makes are scanned again.
"""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices, Record, Records, layout, record
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.annealing.pieces import (
    Segment,
    cross,
    move,
    price_crossing,
    price_move,
    price_reversal,
    settle,
)
from llrp_algorithms.search.annealing.routing import Routing, is_customer

# A gain below this share of all waits is rounding noise.
_NOISE = 1e-12
_NO_MOVE, _MOVE, _CROSSING = range(3)

_SCAN = layout(
    queued=np.int64,
    breadth=np.int64,
    # The best move so far.
    kind=np.int64,
    price=float,
    first=Index,
    last=Index,
    flipped=np.bool_,
    to=Index,
)


class OrOpt(NamedTuple):
    """``queue`` has the stops from which the legs leave. ``heads`` and ``tails`` are room."""

    neighbours: Records
    queue: Indices
    heads: Indices
    tails: Indices
    scan: Record


def new_or_opt(routing: Routing, neighbours: Records, breadth: int) -> OrOpt:
    heads, tails = np.zeros((2, breadth + 2), Index)
    scan = record(_SCAN, breadth=min(breadth, neighbours.shape[1]))
    return OrOpt(neighbours, np.zeros(len(routing.stops), Index), heads, tails, scan)


@inline
def enqueue(routing: Routing, descent: OrOpt, stop: int) -> None:
    if not routing.stops[stop].queued:
        routing.stops[stop].queued = True
        descent.queue[Index(descent.scan.queued)] = stop
        descent.scan.queued += 1


@inline
def dequeue(routing: Routing, descent: OrOpt) -> int:
    descent.scan.queued -= 1
    stop: int = descent.queue[Index(descent.scan.queued)]
    routing.stops[stop].queued = False
    return stop


@subroutine
def move_and_enqueue(routing: Routing, descent: OrOpt, piece: Segment, to: int) -> None:
    enqueue(routing, descent, routing.stops[piece.first].before)
    enqueue(routing, descent, piece.first if piece.flipped else piece.last)
    enqueue(routing, descent, to)
    move(routing, piece, to)


@subroutine
def scan_next(routing: Routing, descent: OrOpt) -> None:
    """Make the best move that replaces the next leg of the queue, if any improves."""
    stops, scan = routing.stops, descent.scan
    routing.totals.work += 1
    a = dequeue(routing, descent)
    b = stops[a].after
    if not (is_customer(routing, a) or is_customer(routing, b)):
        return
    scan.kind, scan.price = _NO_MOVE, -_NOISE * routing.totals.waits
    heads = _list_near(routing, descent, a if is_customer(routing, a) else b, descent.heads)
    tails = _list_near(routing, descent, b if is_customer(routing, b) else a, descent.tails)
    for place in range(heads + tails):
        is_head = place < heads
        near = descent.heads[place] if is_head else descent.tails[place - heads]
        _try_two_legs(routing, scan, a, near, is_head)
    for place in range(heads):
        _try_pieces(routing, descent, a, descent.heads[place], tails)
    if scan.kind == _NO_MOVE:
        return
    ours, theirs = stops[scan.first].route, stops[scan.to].route
    if scan.kind == _MOVE:
        move_and_enqueue(routing, descent, Segment(scan.first, scan.last, scan.flipped), scan.to)
    else:
        enqueue(routing, descent, scan.first)
        enqueue(routing, descent, scan.to)
        cross(routing, scan.first, scan.to)
    settle(routing, ours, theirs)


@inline
def _list_near(routing: Routing, descent: OrOpt, customer: int, found: Indices) -> int:
    """Near customers, and the route's first and last: any leg may end a route or begin it."""
    stops, count = routing.stops, 0
    for rank in range(descent.scan.breadth):
        near = found[Index(count)] = descent.neighbours[customer, rank].customer
        count += not stops[near].absent
    route = routing.routes[stops[customer].route]
    found[Index(count)], found[Index(count + 1)] = stops[route.end].before, stops[route.start].after
    return count + 2


@inline
def _offer(scan: Record, kind: int, price: float, piece: Segment, to: int) -> None:
    if price < scan.price:
        scan.kind, scan.price, scan.to = kind, price, to
        scan.first, scan.last, scan.flipped = piece


@inline
def _try_two_legs(routing: Routing, scan: Record, a: int, near: int, is_head: bool) -> None:
    """The 2-opt or 2-opt* that joins ``near`` to a, if it is a head, or else to the stop after."""
    stops = routing.stops
    if stops[near].route != stops[a].route:
        v = stops[near].before if is_head else near
        _offer(scan, _CROSSING, price_crossing(routing, a, v), Segment(a, a, False), v)
        return
    v = near if is_head else stops[near].before
    early, late = (a, v) if stops[a].rank < stops[v].rank else (v, a)
    if stops[late].rank > stops[early].rank + 1:
        first = stops[early].after
        _offer(scan, _MOVE, price_reversal(routing, first, late), Segment(first, late, True), early)


@inline
def _try_pieces(routing: Routing, descent: OrOpt, a: int, head: int, tails: int) -> None:
    """Pieces that would follow a, from ``head`` to itself, a stop beside it or one of the tails."""
    stops, stop = routing.stops, routing.stops[head]
    cut, same_route = stops[a].rank, stop.route == stops[a].route
    own = (head, stop.after, stop.before)
    for place in range(len(own) + tails):
        tail = own[place] if place < len(own) else descent.tails[Index(place - len(own))]
        if stops[tail].route != stop.route or not is_customer(routing, tail):
            continue
        flipped = stops[tail].rank < stop.rank
        piece = Segment(tail if flipped else head, head if flipped else tail, flipped)
        if not (same_route and stops[piece.first].rank <= cut + 1 <= stops[piece.last].rank + 1):
            _offer(descent.scan, _MOVE, price_move(routing, piece, a), piece, a)
