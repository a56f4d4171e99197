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

    linked: LinkedRoutes
    near: Indices
    removed: Indices
    is_removed: Records
    touched: Indices
    is_touched: Records
    journal: Records
    counts: Record
    rng: Rng


def new_ruin_state(problem: Problem, rng: Rng) -> RuinState:
    linked = new_linked_routes(problem)
    customers, vehicles = len(problem.demands), problem.vehicles
    return RuinState(
        linked=linked,
        near=problem.near,
        removed=np.zeros(customers, Index),
        is_removed=np.zeros(customers, np.bool_),
        touched=np.zeros(vehicles, Index),
        is_touched=np.zeros(vehicles, np.bool_),
        journal=records(_LINK, len(linked.stops)),
        counts=record(_COUNTS),
        rng=rng,
    )


@inline
def touch(partial: RuinState, number: int) -> None:
    """Call before changing a route."""
    if partial.is_touched[number]:
        return
    partial.is_touched[number] = True
    partial.touched[partial.counts.touched] = number
    partial.counts.touched += 1
    route = partial.linked.routes[number]
    at, count = route.start, partial.counts.journal
    while at != route.end:
        entry = partial.journal[Index(count)]
        entry.first, entry.second = at, partial.linked.stops[at].after
        at, count = entry.second, count + 1
    partial.counts.journal = count


@inline
def refresh_touched(partial: RuinState) -> None:
    for place in range(partial.counts.touched):
        refresh(partial.linked, partial.touched[place])


@inline
def commit(partial: RuinState) -> None:
    for place in range(partial.counts.touched):
        partial.is_touched[partial.touched[place]] = False
    for place in range(partial.counts.removed):
        partial.is_removed[partial.removed[place]] = False
    partial.counts.removed = partial.counts.touched = partial.counts.journal = 0


@inline
def undo(partial: RuinState) -> None:
    for place in range(partial.counts.journal):
        link(partial.linked.stops, partial.journal[place].first, partial.journal[place].second)
    refresh_touched(partial)
    commit(partial)
