"""The feasible routes that the search has met, for set partitioning to recombine."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.kernels.arrays import Index, Indices, Record, Records, layout, record, records
from llrp_algorithms.kernels.compiler import inline, subroutine
from llrp_algorithms.kernels.dice import scramble
from llrp_algorithms.kernels.fleet import Fleet

_SLOTS = 1 << 18
_ROOM = 1 << 22

_COLUMN = layout(
    key=np.uint64,
    start=Index,
    size=Index,
    # With the depot of the time, and from the first customer on.
    latency=float,
    onward_latency=float,
    # The least F of a solution that had the route.
    merit=float,
)
_USED = layout(visits=np.int64)


class Pool(NamedTuple):
    """A hash table with the best known order for each set of customers, kept in ``visits``."""

    columns: Records
    visits: Indices
    used: Record


def new_pool() -> Pool:
    return Pool(records(_COLUMN, _SLOTS), np.zeros(_ROOM, Index), record(_USED))


@inline
def _key(fleet: Fleet, route: Record) -> np.uint64:
    key, at = np.uint64(0), fleet.stops[route.start].after
    while at != route.end:
        key += scramble(np.uint64(at) + np.uint64(1))
        at = fleet.stops[at].after
    return key


@subroutine
def offer(pool: Pool, fleet: Fleet, number: int, merit: float) -> None:
    """Of two routes that want one slot, that of the better solution gets it."""
    route = fleet.routes[number]
    if route.overload > 0 or route.size == 0:
        return
    key = _key(fleet, route)
    column = pool.columns[Index(key >> np.uint64(32)) & Index(_SLOTS - 1)]
    if column.key == key:
        merit = column.merit = min(column.merit, merit)
        if route.latency >= column.latency:
            return
    elif column.size and column.merit <= merit:
        return
    if column.size < route.size:
        if pool.used.visits + route.size > len(pool.visits):
            return
        column.start = pool.used.visits
        pool.used.visits += route.size
    at = fleet.stops[route.start].after
    column.key, column.size, column.merit = key, route.size, merit
    column.latency, column.onward_latency = route.latency, fleet.stops[at].onward_latency
    for place in range(column.start, column.start + route.size):
        pool.visits[place] = at
        at = fleet.stops[at].after
