"""The moves that each neighbourhood makes of a customer u and its neighbour v.

Each ``try_`` function makes the first of its moves that improves, and then returns ``no_beta()``.
Otherwise it returns the interval, narrowed. The caller refreshes the routes.
"""

from typing import NamedTuple

from llrp_algorithms.core.arrays import Record
from llrp_algorithms.core.compiler import inline
from llrp_algorithms.search.descent.exchange import (
    TAIL,
    Piece,
    exchange_between,
    exchange_within,
    is_whole,
    piece_from,
    precedes,
    price_between,
    price_within,
)
from llrp_algorithms.search.descent.penalty_interval import (
    PenaltyInterval,
    holds,
    is_empty,
    matters,
    narrow,
    no_beta,
)
from llrp_algorithms.search.linked_routes import LinkedRoutes

RELOCATE, SWAP, TWO_OPT, TWO_RELOCATE, NODE_ARC_SWAP, ARC_ARC_SWAP, SWAP_STAR = range(7)


class Shape(NamedTuple):
    """The lengths of the pieces at u and at v, and whether each starts just past its customer."""

    at_u: int
    at_v: int
    past_u: bool = False
    past_v: bool = False
    flipped: bool = False


U_AFTER_V = Shape(1, 0, past_v=True)
U_BEFORE_V = Shape(1, 0)
U_FOR_V = Shape(1, 1)
V_FOLLOWS_U = Shape(TAIL, TAIL, past_u=True)
TAILS_CROSS = Shape(TAIL, TAIL, past_u=True, past_v=True)
ARC_AFTER_V = Shape(2, 0, past_v=True)
ARC_BEFORE_V = Shape(2, 0, flipped=True)
ARC_FOR_V = Shape(2, 1)
ARC_FOR_ARC = Shape(2, 2)

# Of N1 to N6, the shape that each has, and the one that some have besides.
_NONE = Shape(0, 0)
_FIRST = (U_AFTER_V, U_FOR_V, V_FOLLOWS_U, ARC_AFTER_V, ARC_FOR_V, ARC_FOR_ARC)
_SECOND = (U_BEFORE_V, _NONE, TAILS_CROSS, ARC_BEFORE_V, _NONE, _NONE)


class MoveSite(NamedTuple):
    """Where moves are tried: at u, of route ``a``, and v, of route ``b``, under this β."""

    u: int
    v: int
    a: Record
    b: Record
    beta: float


@inline
def pieces(linked: LinkedRoutes, u: int, v: int, shape: Shape) -> tuple[Piece, Piece]:
    ours = linked.stops[u].after if shape.past_u else u
    theirs = linked.stops[v].after if shape.past_v else v
    return (
        piece_from(linked, ours, shape.at_u, shape.flipped),
        piece_from(linked, theirs, shape.at_v, False),
    )


@inline
def try_between(
    linked: LinkedRoutes, site: MoveSite, neighbourhood: int, interval: PenaltyInterval
) -> PenaltyInterval:
    interval = _try_shape_between(linked, site, _FIRST[neighbourhood], interval)
    if _SECOND[neighbourhood].at_u == 0 or is_empty(interval):
        return interval
    return _try_shape_between(linked, site, _SECOND[neighbourhood], interval)


@inline
def _try_shape_between(
    linked: LinkedRoutes, site: MoveSite, shape: Shape, interval: PenaltyInterval
) -> PenaltyInterval:
    ours, theirs = pieces(linked, site.u, site.v, shape)
    change = price_between(linked, ours, theirs, site.a, site.b)
    if not (matters(change, interval) & is_whole(linked, ours) & is_whole(linked, theirs)):
        return interval
    interval = narrow(interval, change)
    if holds(interval, site.beta):
        return interval
    exchange_between(linked.stops, ours, theirs)
    return no_beta()


@inline
def try_within(
    linked: LinkedRoutes, site: MoveSite, neighbourhood: int, interval: PenaltyInterval
) -> PenaltyInterval:
    if neighbourhood == TWO_OPT:
        return no_beta() if _try_reversals(linked, site) else interval
    moved = _try_shape_within(linked, site, _FIRST[neighbourhood]) or (
        _SECOND[neighbourhood].at_u != 0 and _try_shape_within(linked, site, _SECOND[neighbourhood])
    )
    return no_beta() if moved else interval


@inline
def _try_shape_within(linked: LinkedRoutes, site: MoveSite, shape: Shape) -> bool:
    ours, theirs = pieces(linked, site.u, site.v, shape)
    if not (is_whole(linked, ours) & is_whole(linked, theirs)):
        return False
    if precedes(linked, ours, theirs):
        return _try_pieces_within(linked, ours, theirs, site.a)
    return precedes(linked, theirs, ours) and _try_pieces_within(linked, theirs, ours, site.a)


@inline
def _try_pieces_within(linked: LinkedRoutes, early: Piece, late: Piece, route: Record) -> bool:
    if price_within(linked, early, late, route) >= 0:
        return False
    exchange_within(linked.stops, early, late)
    return True


@inline
def _try_reversals(linked: LinkedRoutes, site: MoveSite) -> bool:
    """The 2-opt moves that make u and v adjacent, and the reversal of the route's end."""
    stops = linked.stops
    u, v = site.u, site.v
    if stops[u].remaining < stops[v].remaining:
        u, v = v, u
    return (
        _try_reversal(linked, stops[u].after, stops[v].after, site.a)
        or _try_reversal(linked, u, v, site.a)
        or _try_reversal(linked, u, site.a.end, site.a)
    )


@inline
def _try_reversal(linked: LinkedRoutes, first: int, end: int, route: Record) -> bool:
    piece, nothing = Piece(first, end, TAIL, True), Piece(end, end, 0, False)
    return _try_pieces_within(linked, piece, nothing, route)


@inline
def try_idle(
    linked: LinkedRoutes, site: MoveSite, neighbourhood: int, interval: PenaltyInterval
) -> PenaltyInterval:
    """Hand a customer, an arc or a tail to a vehicle with no route: v is that route's start."""
    if _FIRST[neighbourhood].at_v > 0:
        return interval
    length = _FIRST[neighbourhood].at_u
    shape = Shape(length, min(length, 0), False, True, False)
    return _try_shape_between(linked, site, shape, interval)
