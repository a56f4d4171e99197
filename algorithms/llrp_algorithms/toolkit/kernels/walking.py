"""Random moves, accepted by Metropolis's rule."""

import math
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices, Record, Records, layout
from llrp_algorithms.core.compiler import inline, kernel, subroutine
from llrp_algorithms.core.rng import Rng, below, uniform
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.descent.exchange import (
    NOISE,
    TAIL,
    Piece,
    exchange_between,
    exchange_within,
    is_whole,
    precedes,
    price_between,
    price_within,
)
from llrp_algorithms.search.descent.moves import Shape, pieces
from llrp_algorithms.search.linked_routes import (
    LinkedRoutes,
    link_plan,
    refresh,
    refresh_all,
    write_plan,
)
from llrp_algorithms.search.open_depots import (
    OpenDepots,
    assign_depots,
    copy_indices,
    nearest_slot,
)

# β changes so after each round, which leaves a quarter of the rounds feasible.
_BETA_RISE, _BETA_FALL = 1.01, 0.97

SHAPE = layout(at_u=np.int64, at_v=np.int64, past_u=np.bool_, past_v=np.bool_, flipped=np.bool_)
CONTROL = layout(
    changes_depots=np.bool_,
    temperature=float,
    cooling=float,  # its factor a round
    beta=float,
    least_beta=float,
    most_beta=float,
    # Of the best solution.
    latency=float,
    overload=float,
)


class WalkState(NamedTuple):
    linked: LinkedRoutes
    depots: OpenDepots
    near: Indices
    shapes: Records
    control: Record
    rng: Rng


@kernel
def walk(state: WalkState, plan: RouteArrays, best: RouteArrays, rounds: int) -> None:
    """Move ``plan`` on. A round tries one move at each customer, and one change of depot."""
    linked, control = state.linked, state.control
    copy_indices(plan.depots, state.depots.opened)
    link_plan(linked, plan)
    assign_depots(state.depots, linked)
    refresh_all(linked)
    _keep_if_best(state, best)
    for _ in range(rounds):
        for customer in range(linked.totals.customers if len(state.shapes) else 0):
            if _try_move(state, Index(customer)):
                _keep_if_best(state, best)
        if control.changes_depots and _try_depot(state):
            _keep_if_best(state, best)
        beta = control.beta * (_BETA_RISE if linked.totals.overload else _BETA_FALL)
        control.beta = min(max(beta, control.least_beta), control.most_beta)
        control.temperature *= control.cooling
    _write(state, plan)


@subroutine
def _write(state: WalkState, plan: RouteArrays) -> None:
    write_plan(state.linked, plan)
    copy_indices(state.depots.opened, plan.depots)


@inline
def _keep_if_best(state: WalkState, best: RouteArrays) -> None:
    totals, control = state.linked.totals, state.control
    if (totals.overload, totals.latency) < (control.overload, control.latency * (1 - NOISE)):
        control.overload, control.latency = totals.overload, totals.latency
        _write(state, best)


@inline
def _accepts(state: WalkState, change: float) -> bool:
    """As -log(u) is at most (1 - u) / u, most refusals need no logarithm."""
    draw, temperature = 1 - uniform(state.rng), state.control.temperature
    if change * draw > temperature * (1 - draw):
        return False
    return bool(change <= -temperature * math.log(draw))


@inline
def _try_move(state: WalkState, u: int) -> bool:
    """With one of u's neighbours, or with the start of any route, which may be empty."""
    linked, kind = state.linked, state.shapes[below(state.rng, len(state.shapes))]
    rank = below(state.rng, state.near.shape[1] + 1)
    if rank < state.near.shape[1]:
        v = state.near[u, rank]
    elif kind.past_v:
        v = linked.routes[below(state.rng, len(linked.routes))].start
    else:
        return False
    shape = Shape(kind.at_u, kind.at_v, kind.past_u, kind.past_v, kind.flipped)
    ours, theirs = pieces(linked, u, v, shape)
    if not (is_whole(linked, ours) and is_whole(linked, theirs)):
        return False
    a, b = linked.stops[u].route, linked.stops[v].route
    if a != b:
        return _try_between(state, ours, theirs, a, b)
    if linked.stops[ours.first].remaining < linked.stops[theirs.first].remaining:
        ours, theirs = theirs, ours
    if shape.at_u == TAIL:
        # Within a route, two tails mark the ends of a stretch to reverse.
        end = theirs.first
        ours, theirs = Piece(ours.first, end, TAIL, True), Piece(end, end, 0, False)
    return precedes(linked, ours, theirs) and _try_within(state, ours, theirs, a)


@inline
def _try_between(state: WalkState, ours: Piece, theirs: Piece, a: int, b: int) -> bool:
    linked = state.linked
    latency, overload = price_between(linked, ours, theirs, linked.routes[a], linked.routes[b])
    if not _accepts(state, latency + state.control.beta * overload):
        return False
    exchange_between(linked.stops, ours, theirs)
    refresh(linked, a)
    refresh(linked, b)
    return True


@inline
def _try_within(state: WalkState, early: Piece, late: Piece, number: int) -> bool:
    linked = state.linked
    if not _accepts(state, price_within(linked, early, late, linked.routes[number])):
        return False
    exchange_within(linked.stops, early, late)
    refresh(linked, number)
    return True


@inline
def _try_depot(state: WalkState) -> bool:
    linked, opened, times = state.linked, state.depots.opened, state.depots.times
    slot, depot = below(state.rng, len(opened)), below(state.rng, times.shape[1])
    for other in range(len(opened)):
        if opened[other] == depot:
            return False
    closed, opened[slot] = opened[slot], depot
    change = 0.0
    for number in range(len(linked.routes)):
        route = linked.routes[number]
        if route.size > 0:
            first = linked.stops[route.start].after
            trip = times[first, opened[nearest_slot(times, opened, first)]]
            change += route.size * (trip - linked.stops[first].time)
    if not _accepts(state, change):
        opened[slot] = closed
        return False
    assign_depots(state.depots, linked)
    refresh_all(linked)
    return True
