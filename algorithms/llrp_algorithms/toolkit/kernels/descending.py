"""A descent over chosen neighbourhoods, at one β."""

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices, Record, layout
from llrp_algorithms.core.compiler import inline, kernel
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.descent.neighbourhoods import COUNT, DescentState, explore, load
from llrp_algorithms.search.descent.penalty_interval import is_empty
from llrp_algorithms.search.descent.scans import Pair, scan
from llrp_algorithms.search.linked_routes import refresh, write_plan
from llrp_algorithms.search.open_depots import best_depot_swap, copy_indices

# It follows the numbers of the neighbourhoods.
CHANGE_DEPOT = COUNT

# Customers scanned between two looks at the clock: some tens of milliseconds.
_WORK_SLICE = 1_000_000

CONTROL = layout(
    exhaust=np.bool_,
    restart=np.bool_,
    within_routes=np.bool_,
    beta=float,
    place=np.int64,
    gained=np.bool_,  # at this place
    failed=np.int64,  # a bit for each place that has failed since the last move
)


@kernel
def begin(search: DescentState, plan: RouteArrays) -> None:
    load(search, plan)


@kernel
def descend(search: DescentState, moves: Indices, control: Record, plan: RouteArrays) -> bool:
    """Do one slice of work, write the routes to ``plan``, and say whether no move is left."""
    all_failed = (1 << len(moves)) - 1
    search.progress.work = 0
    while control.failed != all_failed and search.progress.work < _WORK_SLICE:
        moved = _try_move(search, int(np.int64(moves[control.place])), control, plan)
        control.failed = 0 if moved else control.failed | 1 << control.place
        control.gained = control.gained or moved
        if not (moved and control.exhaust):
            goes_back = control.gained and control.restart
            control.place = 0 if goes_back else (control.place + 1) % len(moves)
            control.gained = False
    _write(search, plan)
    return bool(control.failed == all_failed)


@inline
def _write(search: DescentState, plan: RouteArrays) -> None:
    write_plan(search.linked, plan)
    copy_indices(search.depots.opened, plan.depots)


@inline
def _try_move(search: DescentState, move: int, control: Record, plan: RouteArrays) -> bool:
    if move == CHANGE_DEPOT:
        return _change_depot(search, plan)
    if control.within_routes:
        return _improve_each_route(search, move)
    # Otherwise a swap would exchange depots too.
    search.progress.depots_cleared = True
    return explore(search, move, control.beta)


@inline
def _change_depot(search: DescentState, plan: RouteArrays) -> bool:
    swap = best_depot_swap(search.depots, search.linked)
    search.progress.work += search.depots.times.size
    if swap.change == 0:
        return False
    _write(search, plan)
    plan.depots[swap.slot] = swap.depot
    load(search, plan)
    return True


@inline
def _improve_each_route(search: DescentState, move: int) -> bool:
    """The routes' keys go stale, but only moves between routes read them."""
    linked, moved = search.linked, False
    for number in range(len(linked.routes)):
        own = Index(number)
        search.progress.work += linked.routes[own].size
        pair = Pair(own, own, 1.0, linked, search.proximity, search.insertion_bounds, search.keys)
        if is_empty(scan(pair, Index(move))):
            refresh(linked, own)
            moved = True
    return moved
