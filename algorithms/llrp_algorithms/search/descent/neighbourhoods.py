"""Explores a neighbourhood, without scanning any pair of routes that has been cleared before.

Whether a move between two routes improves depends on those routes and on β alone. So each scan's
interval is remembered under the routes' content, for the whole run: most pairs in a child have been
seen in its parents, or in an earlier descent.
"""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices, Record, Records, layout, record, records
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.core.prefetch import prefetch
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.rng import Rng, below, scramble
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.descent.moves import SWAP
from llrp_algorithms.search.descent.penalty_interval import (
    MAX_BETA,
    PenaltyInterval,
    any_beta,
    holds,
    intersect,
    is_empty,
)
from llrp_algorithms.search.descent.proximity import Proximity, assign_route, new_proximity, touch
from llrp_algorithms.search.descent.scans import Pair, scan
from llrp_algorithms.search.descent.swap_star import forget_bounds, new_insertion_bounds
from llrp_algorithms.search.linked_routes import (
    LinkedRoutes,
    link_plan,
    new_linked_routes,
    refresh,
    refresh_all,
)
from llrp_algorithms.search.open_depots import (
    OpenDepots,
    assign_depots,
    best_depot_swap,
    copy_indices,
    new_depots,
)

NEIGHBOURHOODS = (
    "relocate",
    "swap",
    "2-opt",
    "2-relocate",
    "node-arc swap",
    "arc-arc swap",
    "swap*",
)
COUNT = len(NEIGHBOURHOODS)

_MEMO_ENTRIES = 1 << 18
# Stored intervals shrink by this share, so that single precision cannot widen them.
_ROUNDING = 2e-7
_KEY_FACTOR = np.uint64(0xD6E8FEB86659FD93)

# One cache line.
_CLEARED = layout(key=np.uint64, low=(np.float32, COUNT), high=(np.float32, COUNT))
_PROGRESS = layout(cursor=(Index, COUNT), depots_cleared=np.bool_, work=np.int64)


class DescentState(NamedTuple):
    """``keys`` digest each route's content. ``memo`` has the intervals of pairs of routes.

    ``settled`` has each route's intervals with all its partners. It need not be reset when a
    partner changes, because the partner's own scan then covers the pair.
    """

    linked: LinkedRoutes
    depots: OpenDepots
    proximity: Proximity
    near: Indices
    keys: Records
    memo: Records
    settled: Records
    insertion_bounds: Records
    partners: Indices
    progress: Record
    rng: Rng


def new_descent_state(problem: Problem, rng: Rng) -> DescentState:
    pairs_worth_keeping = 1 << (len(problem.demands) ** 3).bit_length()
    return DescentState(
        linked=new_linked_routes(problem),
        depots=new_depots(problem),
        proximity=new_proximity(problem),
        near=problem.near,
        keys=np.zeros(problem.vehicles, np.uint64),
        memo=records(_CLEARED, min(_MEMO_ENTRIES, pairs_worth_keeping)),
        settled=records(_CLEARED, problem.vehicles),
        insertion_bounds=new_insertion_bounds(len(problem.demands)),
        partners=np.zeros(problem.vehicles + 1, Index),
        progress=record(_PROGRESS),
        rng=rng,
    )


@inline
def _interval(cleared: Record, neighbourhood: int) -> PenaltyInterval:
    return PenaltyInterval(
        np.float64(cleared.low[neighbourhood]), np.float64(cleared.high[neighbourhood])
    )


@inline
def _remember(cleared: Record, neighbourhood: int, interval: PenaltyInterval) -> None:
    cleared.low[neighbourhood] = interval.low * (1 + _ROUNDING)
    cleared.high[neighbourhood] = interval.high * (1 - _ROUNDING)


@inline
def _forget(cleared: Record) -> None:
    for neighbourhood in range(COUNT):
        cleared.low[neighbourhood] = MAX_BETA
        cleared.high[neighbourhood] = 0.0


@subroutine
def _register(search: DescentState, number: int) -> None:
    """Take note of a changed route. Its key covers each customer's depot, should it go first."""
    stops, route = search.linked.stops, search.linked.routes[number]
    key = _KEY_FACTOR
    at = stops[route.start].after
    while at != route.end:
        assign_route(search.proximity, search.near, at, number)
        depot = search.depots.opened[search.depots.nearest[at]]
        key = (
            key ^ (key >> np.uint64(29)) ^ (np.uint64(depot) << np.uint64(32)) ^ at
        ) * _KEY_FACTOR
        at = stops[at].after
    search.keys[number] = scramble(key)
    _forget(search.settled[number])
    search.progress.depots_cleared = False


@subroutine
def _reopen(search: DescentState) -> None:
    """Bring everything up to date with the links and the open depots."""
    assign_depots(search.depots, search.linked)
    refresh_all(search.linked)
    forget_bounds(search.insertion_bounds)
    for number in range(len(search.linked.routes)):
        _register(search, Index(number))


@inline
def load(search: DescentState, plan: RouteArrays) -> None:
    """Start from a plan that has exactly as many open depots as are allowed."""
    copy_indices(plan.depots, search.depots.opened)
    link_plan(search.linked, plan)
    _reopen(search)
    for neighbourhood in range(COUNT):
        search.progress.cursor[neighbourhood] = below(search.rng, len(search.linked.routes))


@subroutine
def explore(search: DescentState, neighbourhood: int, beta: float) -> bool:
    """Make the first move that improves, going on from where the last search of it ended."""
    # Depots go first: once the routes have adapted to poor depots, no exchange saves anything.
    if neighbourhood == SWAP and _swap_depot(search):
        return True
    neighbourhood = Index(neighbourhood)
    vehicles = len(search.settled)
    number = search.progress.cursor[neighbourhood]
    for _ in range(vehicles):
        number = Index(number + 1 if number + 1 < vehicles else 0)
        unsettled = not holds(_interval(search.settled[number], neighbourhood), beta)
        if unsettled and _explore_route(search, number, neighbourhood, beta):
            search.progress.cursor[neighbourhood] = number
            return True
    return False


@inline
def _entry(search: DescentState, key: np.uint64) -> Record:
    return search.memo[Index(key >> np.uint64(32)) & Index(len(search.memo) - 1)]


@inline
def _list_partners(search: DescentState, a: int) -> int:
    routes = search.linked.routes
    count = 0
    for b in range(len(routes)):
        search.partners[Index(count)] = b
        count += touch(search.proximity, a, b) | (b == a) | (routes[a].size * routes[b].size == 0)
    return count


@inline
def _explore_route(search: DescentState, a: int, neighbourhood: int, beta: float) -> bool:
    count = _list_partners(search, a)
    for place in range(count):
        prefetch(_entry(search, search.keys[a] + search.keys[search.partners[place]]))
    place = below(search.rng, count)
    settled = any_beta()
    for _ in range(count):
        place = place + 1 if place + 1 < count else 0
        b = search.partners[Index(place)]
        key = search.keys[a] + search.keys[b]
        cleared = _entry(search, key)
        if cleared.key != key:
            cleared.key = key
            _forget(cleared)
        interval = _interval(cleared, neighbourhood)
        if not holds(interval, beta):
            interval = _scan(search, a, b, neighbourhood, beta)
            if is_empty(interval):
                _accept(search, a, b)
                return True
            _remember(cleared, neighbourhood, interval)
        settled = intersect(settled, interval)
    _remember(search.settled[a], neighbourhood, settled)
    return False


@inline
def _scan(search: DescentState, a: int, b: int, neighbourhood: int, beta: float) -> PenaltyInterval:
    linked = search.linked
    search.progress.work += linked.routes[a].size + linked.routes[b].size
    pair = Pair(a, b, beta, linked, search.proximity, search.insertion_bounds, search.keys)
    return scan(pair, neighbourhood)


@inline
def _accept(search: DescentState, a: int, b: int) -> None:
    refresh(search.linked, a)
    _register(search, a)
    if a != b:
        refresh(search.linked, b)
        _register(search, b)


@inline
def _swap_depot(search: DescentState) -> bool:
    if search.progress.depots_cleared or len(search.depots.opened) == search.depots.times.shape[1]:
        return False
    search.progress.work += len(search.settled) * search.depots.times.shape[1]
    swap = best_depot_swap(search.depots, search.linked)
    if swap.change == 0:
        search.progress.depots_cleared = True
        return False
    search.depots.opened[swap.slot] = swap.depot
    _reopen(search)
    return True
