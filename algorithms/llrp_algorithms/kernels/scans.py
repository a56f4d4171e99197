"""Scans of N1 to N6 over the arcs (u, v) of one or two routes.

Each scan makes the first move that improves, and then returns a window without β.
"""

from typing import NamedTuple

from llrp_algorithms.kernels.arrays import Index, Record, Records
from llrp_algorithms.kernels.compiler import inline, subroutine
from llrp_algorithms.kernels.exchange import (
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
from llrp_algorithms.kernels.fleet import Fleet
from llrp_algorithms.kernels.window import Window, any_beta, holds, matters, narrow, no_beta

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


class Scan(NamedTuple):
    """The first ``count`` arcs, taken in a circle from ``start``, join routes ``a`` and ``b``."""

    arcs: Records
    count: int
    start: int
    a: Record
    b: Record
    beta: float


@inline
def arc_at(scan: Scan, step: int) -> Record:
    place = scan.start + step
    return scan.arcs[Index(place if place < scan.count else place - scan.count)]


@inline
def pieces(fleet: Fleet, arc: Record, shape: Shape) -> tuple[Piece, Piece]:
    ours = fleet.stops[arc.u].after if shape.past_u else arc.u
    theirs = fleet.stops[arc.v].after if shape.past_v else arc.v
    return (
        piece_from(fleet, ours, shape.at_u, shape.flipped),
        piece_from(fleet, theirs, shape.at_v, False),
    )


@subroutine
def scan_between(fleet: Fleet, scan: Scan, neighbourhood: int) -> Window:
    window = any_beta()
    if neighbourhood == RELOCATE:
        return _between(fleet, scan, U_BEFORE_V, _between(fleet, scan, U_AFTER_V, window))
    if neighbourhood == SWAP:
        return _between(fleet, scan, U_FOR_V, window)
    if neighbourhood == TWO_OPT:
        return _between(fleet, scan, TAILS_CROSS, _between(fleet, scan, V_FOLLOWS_U, window))
    if neighbourhood == TWO_RELOCATE:
        return _between(fleet, scan, ARC_BEFORE_V, _between(fleet, scan, ARC_AFTER_V, window))
    if neighbourhood == NODE_ARC_SWAP:
        return _between(fleet, scan, ARC_FOR_V, window)
    return _between(fleet, scan, ARC_FOR_ARC, window)


@inline
def _between(fleet: Fleet, scan: Scan, shape: Shape, window: Window) -> Window:
    if not holds(window, scan.beta):
        return window
    for step in range(scan.count):
        ours, theirs = pieces(fleet, arc_at(scan, step), shape)
        change = price_between(fleet, ours, theirs, scan.a, scan.b)
        if matters(change, window) & is_whole(fleet, ours) & is_whole(fleet, theirs):
            window = narrow(window, change)
            if not holds(window, scan.beta):
                exchange_between(fleet.stops, ours, theirs)
                break
    return window


@subroutine
def scan_within(fleet: Fleet, scan: Scan, neighbourhood: int) -> Window:
    if neighbourhood == RELOCATE:
        moved = _within(fleet, scan, U_AFTER_V) or _within(fleet, scan, U_BEFORE_V)
    elif neighbourhood == SWAP:
        moved = _within(fleet, scan, U_FOR_V)
    elif neighbourhood == TWO_OPT:
        moved = _reversals(fleet, scan)
    elif neighbourhood == TWO_RELOCATE:
        moved = _within(fleet, scan, ARC_AFTER_V) or _within(fleet, scan, ARC_BEFORE_V)
    elif neighbourhood == NODE_ARC_SWAP:
        moved = _within(fleet, scan, ARC_FOR_V)
    else:
        moved = _within(fleet, scan, ARC_FOR_ARC)
    return no_beta() if moved else any_beta()


@subroutine
def _within(fleet: Fleet, scan: Scan, shape: Shape) -> bool:
    for step in range(scan.count):
        early, late = pieces(fleet, arc_at(scan, step), shape)
        if not precedes(fleet, early, late):
            early, late = late, early
        possible = is_whole(fleet, early) & is_whole(fleet, late) & precedes(fleet, early, late)
        if possible and price_within(fleet, early, late, scan.a) < 0:
            exchange_within(fleet.stops, early, late)
            return True
    return False


@subroutine
def _reversals(fleet: Fleet, scan: Scan) -> bool:
    """The 2-opt moves that make u and v adjacent, and the reversal of all that follows u."""
    stops = fleet.stops
    for step in range(scan.count):
        arc = arc_at(scan, step)
        u, v = arc.u, arc.v
        if stops[u].remaining < stops[v].remaining:
            u, v = v, u
        for first, end in ((stops[u].after, stops[v].after), (u, v), (u, scan.a.end)):
            piece, nothing = Piece(first, end, TAIL, True), Piece(end, end, 0, False)
            if price_within(fleet, piece, nothing, scan.a) < 0:
                exchange_within(stops, piece, nothing)
                return True
    return False


@subroutine
def scan_idle(fleet: Fleet, busy: Record, idle: Record, neighbourhood: int, beta: float) -> Window:
    """Hand a customer, an arc or a tail to a vehicle that has no route, and so no neighbours."""
    window = any_beta()
    if neighbourhood != RELOCATE and neighbourhood != TWO_RELOCATE and neighbourhood != TWO_OPT:
        return window
    length = TAIL if neighbourhood == TWO_OPT else 1 if neighbourhood == RELOCATE else 2
    nothing = Piece(idle.end, idle.end, TAIL if length == TAIL else 0, False)
    u = fleet.stops[busy.start].after
    while u != busy.end:
        piece = piece_from(fleet, u, length, False)
        change = price_between(fleet, piece, nothing, busy, idle)
        if matters(change, window) and is_whole(fleet, piece):
            window = narrow(window, change)
            if not holds(window, beta):
                exchange_between(fleet.stops, piece, nothing)
                break
        u = fleet.stops[u].after
    return window
