"""Scans of one neighbourhood over a pair of routes, with the first improvement made."""

from typing import NamedTuple

from numba.cpython.unsafe.numbers import trailing_zeros

from llrp_algorithms.core.arrays import Index, Records
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.descent.moves import (
    ARC_ARC_SWAP,
    NODE_ARC_SWAP,
    RELOCATE,
    SWAP,
    SWAP_STAR,
    TWO_OPT,
    TWO_RELOCATE,
    MoveSite,
    try_between,
    try_idle,
    try_within,
)
from llrp_algorithms.search.descent.penalty_interval import PenaltyInterval, any_beta, is_empty
from llrp_algorithms.search.descent.proximity import Proximity
from llrp_algorithms.search.descent.swap_star import try_swap_star
from llrp_algorithms.search.linked_routes import LinkedRoutes


class Pair(NamedTuple):
    """Two routes, or one twice, under this β, and what a scan of them reads."""

    a: int
    b: int
    beta: float
    linked: LinkedRoutes
    proximity: Proximity
    insertion_bounds: Records
    keys: Records


@inline
def scan(pair: Pair, neighbourhood: int) -> PenaltyInterval:
    """The values of β at which no move improves. Empty if one did, and has been made."""
    routes = pair.linked.routes
    if routes[pair.a].size == 0 or routes[pair.b].size == 0:
        return _scan_idle(pair, neighbourhood)
    if pair.a == pair.b:
        return _scan_within(pair, neighbourhood)
    return _scan_between(pair, neighbourhood)


@subroutine
def _scan_within(pair: Pair, neighbourhood: int) -> PenaltyInterval:
    return _specialised(pair, neighbourhood, True)


@subroutine
def _scan_between(pair: Pair, neighbourhood: int) -> PenaltyInterval:
    return _specialised(pair, neighbourhood, False)


@inline
def _specialised(pair: Pair, neighbourhood: int, within: bool) -> PenaltyInterval:
    """Constant arguments give each neighbourhood a loop of its own, free of the others' code."""
    if neighbourhood == RELOCATE:
        return _both_ways(pair, RELOCATE, within)
    if neighbourhood == SWAP:
        return _both_ways(pair, SWAP, within)
    if neighbourhood == TWO_OPT:
        return _both_ways(pair, TWO_OPT, within)
    if neighbourhood == TWO_RELOCATE:
        return _both_ways(pair, TWO_RELOCATE, within)
    if neighbourhood == NODE_ARC_SWAP:
        return _both_ways(pair, NODE_ARC_SWAP, within)
    if neighbourhood == ARC_ARC_SWAP:
        return _both_ways(pair, ARC_ARC_SWAP, within)
    return any_beta() if within else _both_ways(pair, SWAP_STAR, False)


@inline
def _both_ways(pair: Pair, neighbourhood: int, within: bool) -> PenaltyInterval:
    interval, a, b, backwards = any_beta(), pair.a, pair.b, False
    while True:
        if pair.proximity.contacts[b, a]:
            interval = _one_way(pair, a, b, neighbourhood, within, backwards, interval)
        if within or backwards or is_empty(interval):
            return interval
        a, b, backwards = b, a, True


@inline
def _one_way(
    pair: Pair,
    a: int,
    b: int,
    neighbourhood: int,
    within: bool,
    backwards: bool,
    interval: PenaltyInterval,
) -> PenaltyInterval:
    """Each customer u of route ``a``, with each of its neighbours v in route ``b``."""
    linked, proximity = pair.linked, pair.proximity
    ours, theirs = linked.routes[a], linked.routes[b]
    # These moves are the same for (v, u) as for (u, v).
    symmetric = neighbourhood == SWAP or neighbourhood >= ARC_ARC_SWAP
    u = linked.stops[ours.start].after
    while u != ours.end:
        for offset in range(proximity.blocks_each):
            block = Index(u * proximity.blocks_each + offset)
            listing, bits = proximity.lists[block], proximity.within[b, block]
            if symmetric and backwards:
                bits &= listing.one_way
            while bits:
                site = MoveSite(
                    u, listing.neighbours[trailing_zeros(bits)], ours, theirs, pair.beta
                )
                interval = _try(pair, site, neighbourhood, within, interval)
                if is_empty(interval):
                    return interval
                bits &= bits - Index(1)
        u = linked.stops[u].after
    return interval


@inline
def _try(
    pair: Pair, site: MoveSite, neighbourhood: int, within: bool, interval: PenaltyInterval
) -> PenaltyInterval:
    if within:
        return try_within(pair.linked, site, neighbourhood, interval)
    if neighbourhood == SWAP_STAR:
        return try_swap_star(pair.linked, site, pair.insertion_bounds, pair.keys, interval)
    return try_between(pair.linked, site, neighbourhood, interval)


@subroutine
def _scan_idle(pair: Pair, neighbourhood: int) -> PenaltyInterval:
    """An empty route has no neighbours, so every customer of the other route is tried."""
    linked, interval = pair.linked, any_beta()
    busy, idle = linked.routes[pair.a], linked.routes[pair.b]
    if busy.size == 0:
        busy, idle = idle, busy
    u = linked.stops[busy.start].after
    while neighbourhood != SWAP_STAR and u != busy.end and not is_empty(interval):
        interval = try_idle(
            linked, MoveSite(u, idle.start, busy, idle, pair.beta), neighbourhood, interval
        )
        u = linked.stops[u].after
    return interval
