"""The move behind N1 to N6: two pieces of routes change places. Either may be empty."""

from typing import NamedTuple

from llrp_algorithms.core.arrays import Record, Records
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.descent.penalty_interval import Change
from llrp_algorithms.search.linked_routes import LinkedRoutes, excess, link
from llrp_algorithms.search.walk import Walk, finish, follow, up_to, visit

# A gain below this share of the routes' latency is rounding noise.
NOISE = 1e-11

# As the length of a piece: all the rest of the route.
TAIL = -1


class Piece(NamedTuple):
    """The stops from ``first`` up to but not including ``end``. It moves reversed if flipped."""

    first: int
    end: int
    length: int
    flipped: bool


@inline
def piece_from(linked: LinkedRoutes, first: int, length: int, flipped: bool) -> Piece:
    """Up to two stops, or the ``TAIL``."""
    end = first
    if length == TAIL:
        end = linked.routes[linked.stops[first].route].end
    if length >= 1:
        end = linked.stops[end].after
    if length >= 2:
        end = linked.stops[end].after
    return Piece(first, end, length, flipped)


@inline
def is_whole(linked: LinkedRoutes, piece: Piece) -> bool:
    """False if the route ends before the piece has its length."""
    return piece.length < 2 or bool(linked.stops[piece.first].remaining >= piece.length)


@inline
def price_between(linked: LinkedRoutes, ours: Piece, theirs: Piece, a: Record, b: Record) -> Change:
    """The change if ``ours``, of route ``a``, and ``theirs``, of route ``b``, change places."""
    x, y = _replaced(linked, ours, theirs), _replaced(linked, theirs, ours)
    return Change(
        x.latency + y.latency - (a.latency + b.latency) * (1 - NOISE),
        excess(linked, x.load) + excess(linked, y.load) - (a.overload + b.overload),
    )


@inline
def _replaced(linked: LinkedRoutes, old: Piece, new: Piece) -> Walk:
    # Lengths are constants where this is inlined, so none of these branches is left.
    walk = up_to(linked, linked.stops[old.first].before)
    if new.length == TAIL:
        return finish(linked, walk, new.first)
    if new.length == 1:
        walk = visit(linked, walk, new.first)
    if new.length == 2:
        second = linked.stops[new.first].after
        walk = visit(linked, walk, second if new.flipped else new.first)
        walk = visit(linked, walk, new.first if new.flipped else second)
    return finish(linked, walk, old.end)


@inline
def precedes(linked: LinkedRoutes, early: Piece, late: Piece) -> bool:
    """Whether, within one route, ``early`` ends before ``late`` begins."""
    return bool(linked.stops[early.end].remaining >= linked.stops[late.first].remaining)


@inline
def price_within(linked: LinkedRoutes, early: Piece, late: Piece, route: Record) -> float:
    """The change in latency if two pieces of one route change places."""
    walk = up_to(linked, linked.stops[early.first].before)
    walk = follow(linked, walk, late.first, late.end, late.flipped)
    walk = follow(linked, walk, early.end, late.first, False)
    walk = follow(linked, walk, early.first, early.end, early.flipped)
    return float(finish(linked, walk, late.end).latency - route.latency * (1 - NOISE))


@subroutine
def exchange_between(stops: Records, ours: Piece, theirs: Piece) -> None:
    """Relink only: the caller refreshes the routes."""
    our_gap, their_gap = stops[ours.first].before, stops[theirs.first].before
    our_last = _append(stops, our_gap, theirs.first, theirs.end, theirs.flipped)
    their_last = _append(stops, their_gap, ours.first, ours.end, ours.flipped)
    link(stops, our_last, ours.end)
    link(stops, their_last, theirs.end)


@subroutine
def exchange_within(stops: Records, early: Piece, late: Piece) -> None:
    """Relink only: the caller refreshes the route."""
    last = _append(stops, stops[early.first].before, late.first, late.end, late.flipped)
    last = _append(stops, last, early.end, late.first, False)
    last = _append(stops, last, early.first, early.end, early.flipped)
    link(stops, last, late.end)


@subroutine
def _append(stops: Records, last: int, first: int, end: int, flipped: bool) -> int:
    """Link a piece behind ``last``, and return the new last stop. Reads only the piece's links."""
    if first == end:
        return last
    previous, at = first, stops[first].after
    while at != end:
        following = stops[at].after
        if flipped:
            link(stops, at, previous)
        previous, at = at, following
    link(stops, last, previous if flipped else first)
    return first if flipped else previous
