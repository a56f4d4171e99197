"""The moves that each neighbourhood makes of a customer u and its neighbour v.

Each ``try_`` function makes the first of its moves that improves, and then returns ``no_beta()``.
Otherwise it returns the window, narrowed. The caller refreshes the routes.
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
def pieces(fleet: LinkedRoutes, u: int, v: int, shape: Shape) -> tuple[Piece, Piece]:
    ours = fleet.stops[u].after if shape.past_u else u
    theirs = fleet.stops[v].after if shape.past_v else v
    return (
        piece_from(fleet, ours, shape.at_u, shape.flipped),
        piece_from(fleet, theirs, shape.at_v, False),
    )


@inline
def try_between(
    fleet: LinkedRoutes, site: MoveSite, neighbourhood: int, window: PenaltyInterval
) -> PenaltyInterval:
    window = _try_shape_between(fleet, site, _FIRST[neighbourhood], window)
    if _SECOND[neighbourhood].at_u == 0 or is_empty(window):
        return window
    return _try_shape_between(fleet, site, _SECOND[neighbourhood], window)


@inline
def _try_shape_between(
    fleet: LinkedRoutes, site: MoveSite, shape: Shape, window: PenaltyInterval
) -> PenaltyInterval:
    ours, theirs = pieces(fleet, site.u, site.v, shape)
    change = price_between(fleet, ours, theirs, site.a, site.b)
    if not (matters(change, window) & is_whole(fleet, ours) & is_whole(fleet, theirs)):
        return window
    window = narrow(window, change)
    if holds(window, site.beta):
        return window
    exchange_between(fleet.stops, ours, theirs)
    return no_beta()


@inline
def try_within(
    fleet: LinkedRoutes, site: MoveSite, neighbourhood: int, window: PenaltyInterval
) -> PenaltyInterval:
    if neighbourhood == TWO_OPT:
        return no_beta() if _try_reversals(fleet, site) else window
    moved = _try_shape_within(fleet, site, _FIRST[neighbourhood]) or (
        _SECOND[neighbourhood].at_u != 0 and _try_shape_within(fleet, site, _SECOND[neighbourhood])
    )
    return no_beta() if moved else window


@inline
def _try_shape_within(fleet: LinkedRoutes, site: MoveSite, shape: Shape) -> bool:
    ours, theirs = pieces(fleet, site.u, site.v, shape)
    if not (is_whole(fleet, ours) & is_whole(fleet, theirs)):
        return False
    if precedes(fleet, ours, theirs):
        return _try_pieces_within(fleet, ours, theirs, site.a)
    return precedes(fleet, theirs, ours) and _try_pieces_within(fleet, theirs, ours, site.a)


@inline
def _try_pieces_within(fleet: LinkedRoutes, early: Piece, late: Piece, route: Record) -> bool:
    if price_within(fleet, early, late, route) >= 0:
        return False
    exchange_within(fleet.stops, early, late)
    return True


@inline
def _try_reversals(fleet: LinkedRoutes, site: MoveSite) -> bool:
    """The 2-opt moves that make u and v adjacent, and the reversal of the route's end."""
    stops = fleet.stops
    u, v = site.u, site.v
    if stops[u].remaining < stops[v].remaining:
        u, v = v, u
    return (
        _try_reversal(fleet, stops[u].after, stops[v].after, site.a)
        or _try_reversal(fleet, u, v, site.a)
        or _try_reversal(fleet, u, site.a.end, site.a)
    )


@inline
def _try_reversal(fleet: LinkedRoutes, first: int, end: int, route: Record) -> bool:
    piece, nothing = Piece(first, end, TAIL, True), Piece(end, end, 0, False)
    return _try_pieces_within(fleet, piece, nothing, route)


@inline
def try_idle(
    fleet: LinkedRoutes, site: MoveSite, neighbourhood: int, window: PenaltyInterval
) -> PenaltyInterval:
    """Hand a customer, an arc or a tail to a vehicle with no route: v is that route's start."""
    if _FIRST[neighbourhood].at_v > 0:
        return window
    length = _FIRST[neighbourhood].at_u
    shape = Shape(length, min(length, 0), False, True, False)
    return _try_shape_between(fleet, site, shape, window)
