"""The annealing's kernels: loading a solution, and stepping from it."""

import math
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices, Record, layout
from llrp_algorithms.core.compiler import inline, kernel, subroutine
from llrp_algorithms.core.rng import below, uniform
from llrp_algorithms.search.annealing.depots import list_open_depots, nearest_depot
from llrp_algorithms.search.annealing.draft import Draft, clear_draft
from llrp_algorithms.search.annealing.or_opt import OrOpt, dequeue, enqueue, scan_next
from llrp_algorithms.search.annealing.penalties import PENALTY_FIELDS, adjust_penalties
from llrp_algorithms.search.annealing.perturbations import (
    NO_DEPOT,
    change_depot,
    double_bridge,
    move_vehicle,
    reconnect,
)
from llrp_algorithms.search.annealing.pieces import settle
from llrp_algorithms.search.annealing.recreate import recreate
from llrp_algorithms.search.annealing.routing import (
    Routing,
    assign,
    clear_journal,
    has_changed,
    is_customer,
    join,
    penalised,
    recount,
    refresh,
    refresh_touched,
    roll_back,
)
from llrp_algorithms.search.annealing.ruin import Ruin, draw_scale, remove_near, remove_string

# The descent after a double bridge gives up after this many legs.
_MOST_SCANS = 1000
# Copying a large solution costs many steps' time, so copies pause for (customers / this)² steps.
_CUSTOMERS_PER_PAUSE = 250
_NOISE = 1e-11
# The share of ruins whose further strings lie at the ends of routes.
_END_RUINS = 0.15
# The shares of steps that move their seed to an overloaded route, and to the end of its route.
_OVERLOADED_SEEDS, _END_SEEDS = 0.5, 0.2
_DRAWS_FOR_OVERLOAD = 8

CONTROL = layout(
    max_depots=np.int64,
    closed_legs=np.bool_,
    # The shares of ruins that begin with each perturbation.
    reconnections=float,
    vehicle_moves=float,
    depot_changes=float,
    # The work that double bridges get for each ruin, and what they have not yet used.
    bridge_work=float,
    bridge_credit=float,
    temperature=float,
    cooling=float,  # the logarithm of its factor a step
    cursor=np.int64,
    # Of the best solution.
    objective=float,
    overload=float,
    next_copy=float,
    **PENALTY_FIELDS,
)


class Snapshot(NamedTuple):
    """Routes as in ``RouteArrays``, origins as in ``Individual``, and a flag for each depot."""

    tour: Indices
    bounds: Indices
    origins: Indices
    is_open: Indices


@kernel
def load(routing: Routing, descent: OrOpt, control: Record, start: Snapshot) -> None:
    """A route's depot is its first customer's origin if that is open, and otherwise the best.

    The customers that ``start`` lacks take no part. It becomes the best solution so far.
    """
    stops, totals = routing.stops, routing.totals
    while descent.scan.queued:
        dequeue(routing, descent)
    for customer in range(totals.customers):
        stops[customer].absent, stops[customer].route, stops[customer].rank = True, 0, 0
    for number in range(len(routing.depots)):
        depot = routing.depots[number]
        depot.is_open, depot.load, depot.size = start.is_open[number], 0.0, 0
    list_open_depots(routing)
    totals.vehicles, totals.overload, totals.marked_up = len(start.bounds) - 1, 0.0, 0.0
    for number in range(totals.vehicles):
        _load_route(routing, start, Index(number))
    for number in range(totals.vehicles):
        first = stops[routing.routes[number].start].after
        if is_customer(routing, first) and start.origins[first] != stops[first].origin:
            settle(routing, Index(number), Index(number))
    clear_journal(routing)
    control.streak = 0
    _keep(routing, control, start)


@inline
def _load_route(routing: Routing, start: Snapshot, number: int) -> None:
    route, depot = routing.routes[number], routing.opened[0]
    route.size, route.load, route.waits, route.markup = 0, 0.0, 0.0, 1.0
    if start.bounds[number] < start.bounds[number + 1]:
        first = start.tour[start.bounds[number]]
        given = np.int64(start.origins[first]) - routing.totals.customers
        counts = not routing.totals.plain and given >= 0 and start.is_open[given] != 0
        depot = Index(given) if counts else nearest_depot(routing, first)
    assign(routing, route, depot)
    last = route.start
    for place in range(start.bounds[number], start.bounds[number + 1]):
        join(routing, last, start.tour[place])
        last = start.tour[place]
        routing.stops[last].absent = False
    join(routing, last, route.end)
    refresh(routing, Index(number))


@subroutine
def _keep(routing: Routing, control: Record, best: Snapshot) -> None:
    stops, totals, place = routing.stops, routing.totals, 0
    for number in range(totals.vehicles):
        at = stops[routing.routes[number].start].after
        while is_customer(routing, at):
            best.tour[place], best.origins[at] = at, stops[at].origin
            at, place = stops[at].after, place + 1
        best.bounds[number + 1] = place
    for depot in range(len(routing.depots)):
        best.is_open[depot] = routing.depots[depot].is_open
    recount(routing)
    control.objective, control.overload = totals.waits + totals.opening, totals.overload
    control.next_copy = totals.work + (place // _CUSTOMERS_PER_PAUSE) ** 2


@inline
def _keep_if_best(routing: Routing, control: Record, best: Snapshot) -> None:
    totals = routing.totals
    ours = (totals.overload, totals.waits + totals.opening)
    if ours < (control.overload, control.objective * (1 - _NOISE)):
        _keep(routing, control, best)


@kernel
def descend(
    routing: Routing, descent: OrOpt, control: Record, focus: Indices, best: Snapshot, work: float
) -> float:
    """Queue the legs at these customers, and scan for at most so much work. Returns the work."""
    totals, began = routing.totals, routing.totals.work
    for customer in focus:
        enqueue(routing, descent, customer)
        enqueue(routing, descent, routing.stops[customer].before)
    while descent.scan.queued and totals.work < began + work:
        scan_next(routing, descent)
        _finish_step(routing, control)
        if totals.work >= control.next_copy:
            _keep_if_best(routing, control, best)
    _keep_if_best(routing, control, best)
    return float(totals.work - began)


@kernel
def anneal(
    routing: Routing,
    draft: Draft,
    descent: OrOpt,
    ruin: Ruin,
    control: Record,
    focus: Indices,
    best: Snapshot,
    work: float,
) -> None:
    """Step around the customers in ``focus``."""
    totals, end = routing.totals, routing.totals.work + work
    recount(routing)
    while totals.work < end:
        began = totals.work
        seed = _next_seed(routing, ruin, control, focus)
        limit = penalised(totals) - control.temperature * math.log(1 - uniform(ruin.rng))
        totals.work += 1
        if control.bridge_credit > 0:
            _bridge_step(routing, descent, ruin, seed, limit)
            control.bridge_credit -= totals.work - began
        else:
            _ruin_step(routing, draft, ruin, control, seed, limit)
            control.bridge_credit += control.bridge_work
        _finish_step(routing, control)
        if totals.work >= min(control.next_copy, end):
            _keep_if_best(routing, control, best)
        control.temperature *= math.exp(control.cooling * (totals.work - began))
        adjust_penalties(routing, control)


@inline
def _next_seed(routing: Routing, ruin: Ruin, control: Record, focus: Indices) -> int:
    """Mostly in turn, which keeps to the cache. Load is shifted most cheaply at a route's end."""
    stops, routes, totals = routing.stops, routing.routes, routing.totals
    control.cursor = control.cursor + 1 if control.cursor + 1 < len(focus) else 0
    seed: int = focus[control.cursor]
    if totals.overload > 0 and uniform(ruin.rng) < _OVERLOADED_SEEDS:
        for _ in range(_DRAWS_FOR_OVERLOAD):
            drawn = focus[below(ruin.rng, len(focus))]
            if routes[stops[drawn].route].load > totals.capacity:
                seed = drawn
                break
    if uniform(ruin.rng) < _END_SEEDS:
        seed = stops[routes[stops[seed].route].end].before
    return seed


@inline
def _finish_step(routing: Routing, control: Record) -> None:
    # A leg without a road leaves rounding errors as large as other legs.
    if control.closed_legs and routing.totals.refreshed:
        recount(routing)
    clear_journal(routing)


@inline
def _bridge_step(routing: Routing, descent: OrOpt, ruin: Ruin, seed: int, limit: float) -> None:
    double_bridge(routing, descent, ruin, seed)
    for _ in range(_MOST_SCANS):
        if not descent.scan.queued:
            break
        scan_next(routing, descent)
    if penalised(routing.totals) > limit:
        roll_back(routing)


@inline
def _ruin_step(
    routing: Routing, draft: Draft, ruin: Ruin, control: Record, seed: int, limit: float
) -> None:
    draw, opened, closed = uniform(ruin.rng), NO_DEPOT, NO_DEPOT
    version = routing.totals.version
    scale = draw_scale(ruin)
    if draw < control.reconnections:
        reconnect(routing, draft, ruin, seed)
    elif draw < control.reconnections + control.vehicle_moves:
        move_vehicle(routing, draft, ruin, seed)
    elif draw < control.reconnections + control.vehicle_moves + control.depot_changes:
        opened, closed = change_depot(routing, draft, ruin, seed, control.max_depots)
    else:
        remove_string(routing, draft, ruin, seed, scale)
    remove_near(routing, draft, ruin, seed, scale, uniform(ruin.rng) < _END_RUINS)
    accepted = recreate(routing, draft, ruin, limit) and has_changed(routing)
    clear_draft(routing, draft)
    if accepted:
        refresh_touched(routing)
        return
    if routing.totals.version != version:
        _restore_depots(routing, opened, closed, version)
    roll_back(routing)


@inline
def _restore_depots(routing: Routing, opened: int, closed: int, version: int) -> None:
    if opened != NO_DEPOT:
        routing.depots[opened].is_open = False
    if closed != NO_DEPOT:
        routing.depots[closed].is_open = True
    list_open_depots(routing)
    routing.totals.version = version
