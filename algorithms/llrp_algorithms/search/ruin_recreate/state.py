"""A solution being taken apart and rebuilt, with a journal to undo the attempt."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices, Record, Records, layout, record, records
from llrp_algorithms.core.compiler import inline
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.rng import Rng
from llrp_algorithms.search.linked_routes import LinkedRoutes, link, new_linked_routes, refresh

_COUNTS = layout(removed=np.int64, touched=np.int64, journal=np.int64)
_LINK = layout(first=Index, second=Index)


class RuinState(NamedTuple):
    """``counts`` says how much of ``removed``, ``touched`` (routes) and ``journal`` is in use."""

    fleet: LinkedRoutes
    near: Indices
    removed: Indices
    is_removed: Records
    touched: Indices
    is_touched: Records
    journal: Records
    counts: Record
    dice: Rng


def new_ruin_state(problem: Problem, dice: Rng) -> RuinState:
    fleet = new_linked_routes(problem)
    customers, vehicles = len(problem.demands), problem.vehicles
    return RuinState(
        fleet=fleet,
        near=problem.near,
        removed=np.zeros(customers, Index),
        is_removed=np.zeros(customers, np.bool_),
        touched=np.zeros(vehicles, Index),
        is_touched=np.zeros(vehicles, np.bool_),
        journal=records(_LINK, len(fleet.stops)),
        counts=record(_COUNTS),
        dice=dice,
    )


@inline
def touch(shop: RuinState, number: int) -> None:
    """Call before changing a route."""
    if shop.is_touched[number]:
        return
    shop.is_touched[number] = True
    shop.touched[shop.counts.touched] = number
    shop.counts.touched += 1
    route = shop.fleet.routes[number]
    at, count = route.start, shop.counts.journal
    while at != route.end:
        entry = shop.journal[Index(count)]
        entry.first, entry.second = at, shop.fleet.stops[at].after
        at, count = entry.second, count + 1
    shop.counts.journal = count


@inline
def refresh_touched(shop: RuinState) -> None:
    for place in range(shop.counts.touched):
        refresh(shop.fleet, shop.touched[place])


@inline
def commit(shop: RuinState) -> None:
    for place in range(shop.counts.touched):
        shop.is_touched[shop.touched[place]] = False
    for place in range(shop.counts.removed):
        shop.is_removed[shop.removed[place]] = False
    shop.counts.removed = shop.counts.touched = shop.counts.journal = 0


@inline
def undo(shop: RuinState) -> None:
    for place in range(shop.counts.journal):
        link(shop.fleet.stops, shop.journal[place].first, shop.journal[place].second)
    refresh_touched(shop)
    commit(shop)
