"""RL-SOVND, the paper's Algorithm 2, and the capacity repair that precedes it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types

from llrp_algorithms.core.arrays import Record, layout, record
from llrp_algorithms.core.callbacks import (
    CALLBACK,
    bind,
    call_for_float,
    call_for_int,
    call_for_none,
    pack_state,
)
from llrp_algorithms.core.compiler import inline, kernel, subroutine
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.rng import new_rng, uniform
from llrp_algorithms.core.route_arrays import RouteArrays, blank_plan
from llrp_algorithms.search.descent.components import Ordering, Penalty
from llrp_algorithms.search.descent.exchange import NOISE
from llrp_algorithms.search.descent.moves import TWO_OPT
from llrp_algorithms.search.descent.neighbourhoods import (
    COUNT,
    NEIGHBOURHOODS,
    DescentState,
    explore,
    load,
    new_descent_state,
)
from llrp_algorithms.search.descent.penalty_interval import MAX_BETA
from llrp_algorithms.search.individual import Individual, find_origins
from llrp_algorithms.search.linked_routes import write_plan
from llrp_algorithms.search.open_depots import copy_indices

_ALL_EXPLORED = (1 << COUNT) - 1
# A changing β can make the descent cycle.
_MOVES_PER_CUSTOMER = 50
# A descent that ends infeasible goes on with a higher β, a bounded number of times.
_RAISES, _RAISE_FACTOR = 8, 4.0
# The repair's β, as a multiple of the descent's first.
_REPAIR_FACTOR = 1e3
# Customers scanned between two looks at the clock: some tens of milliseconds.
_WORK_SLICE = 1_000_000

# What the kernel is to do next.
_LOAD_TO_REPAIR, _REPAIR, _LOAD_TO_DESCEND, _DESCEND, _DONE = range(5)

_STATE = layout(
    choose=CALLBACK,
    learn=CALLBACK,
    start=CALLBACK,
    adjust=CALLBACK,
    phase=np.int64,
    demand=float,
    incumbent=float,
    beta=float,
    explored=np.int64,
    moves=np.int64,
    raises=np.int64,
    # Of the best solution of this descent, S_l.
    latency=float,
    overload=float,
    # Per neighbourhood, over the whole run.
    chosen=(np.int64, COUNT),
    improved=(np.int64, COUNT),
    gain=(float, COUNT),
)


class GuidedDescent:
    """Improves plans. What its ordering learns lasts from one plan to the next."""

    def __init__(
        self,
        problem: Problem,
        ordering: Ordering,
        penalty: Penalty,
        rng: np.random.Generator,
        must_stop: Callable[[], bool],
    ) -> None:
        self._problem = problem
        self._must_stop = must_stop
        self._search = new_descent_state(problem, new_rng(rng))
        order, price = ordering.rules(), penalty.rules()
        self._order_state, self._price_state = pack_state(order.state), pack_state(price.state)
        whole, real = types.int64, types.float64
        self._state = record(
            _STATE,
            choose=bind(order.choose, self._order_state, whole, whole, real),
            learn=bind(order.learn, self._order_state, types.none, whole, whole, real, real),
            start=bind(price.start, self._price_state, real, real),
            adjust=bind(price.adjust, self._price_state, real, real, types.boolean, real),
            demand=problem.demands.sum() or 1.0,
            incumbent=math.inf,
        )

    def repair(self, plan: RouteArrays) -> RouteArrays:
        """Reduce overload as far as 2-opt* can."""
        return self._run(plan, _LOAD_TO_REPAIR)

    def improve(self, plan: RouteArrays) -> Individual:
        """The best solution on the way to a local optimum: the least overload, then latency."""
        best = self._run(plan, _LOAD_TO_DESCEND)
        latency, overload = float(self._state["latency"]), float(self._state["overload"])
        return Individual(best, latency, overload, find_origins(self._problem, best))

    def statistics(self) -> dict[str, dict[str, Any]]:
        """How often each neighbourhood was chosen, how often it moved, and the latency it saved."""
        return {
            name: {kind: self._state[kind][place] for kind in ("chosen", "improved", "gain")}
            for place, name in enumerate(NEIGHBOURHOODS)
        }

    def _run(self, plan: RouteArrays, phase: int) -> RouteArrays:
        result = blank_plan(self._problem)
        self._state["phase"] = phase
        while not _advance(self._search, self._state, plan, result) and not self._must_stop():
            pass
        return result


@kernel
def _advance(search: DescentState, state: Record, plan: RouteArrays, result: RouteArrays) -> bool:
    """Do one slice of work, and say whether that was all. ``result`` is always a whole plan."""
    if state.phase == _LOAD_TO_REPAIR or state.phase == _LOAD_TO_DESCEND:
        load(search, plan)
        _begin(search, state)
        _keep(search, state, result)
    search.progress.work = 0
    while state.phase != _DONE and search.progress.work < _WORK_SLICE:
        if state.phase == _DESCEND:
            _descend(search, state, result)
        elif search.linked.totals.overload == 0 or not explore(search, TWO_OPT, state.beta):
            state.phase = _DONE
            _keep(search, state, result)
    return bool(state.phase == _DONE)


@inline
def _usable(beta: float) -> float:
    return min(beta, MAX_BETA / 2) if beta > 0 else 0.0


@inline
def _begin(search: DescentState, state: Record) -> None:
    # With all sites in one place the latency is 0, and overload must still cost something.
    suggested = (search.linked.totals.latency or 1.0) / state.demand
    if state.phase == _LOAD_TO_REPAIR:
        state.phase, state.beta = _REPAIR, _usable(_REPAIR_FACTOR * suggested)
        return
    state.phase = _DESCEND
    state.beta = _usable(call_for_float(state.start.function, state.start.state, (suggested,)))
    state.explored = state.moves = state.raises = 0


@subroutine
def _keep(search: DescentState, state: Record, result: RouteArrays) -> None:
    write_plan(search.linked, result)
    copy_indices(search.depots.opened, result.depots)
    state.latency, state.overload = search.linked.totals.latency, search.linked.totals.overload


@inline
def _descend(search: DescentState, state: Record, result: RouteArrays) -> None:
    """Explore one neighbourhood."""
    totals = search.linked.totals
    chosen = _choose(search, state)
    before = totals.latency
    moved = explore(search, chosen, state.beta)
    _learn(state, totals, chosen, before - totals.latency)
    if moved:
        state.improved[chosen] += 1
        state.explored = 0
        state.moves += 1
        if _beats_kept(totals, state):
            _keep(search, state, result)
        outcome = (state.beta, totals.overload == 0, uniform(search.rng))
        state.beta = _usable(call_for_float(state.adjust.function, state.adjust.state, outcome))
    else:
        state.explored |= 1 << chosen
    if state.explored == _ALL_EXPLORED and totals.overload > 0 and state.raises < _RAISES:
        state.beta = _usable(state.beta * _RAISE_FACTOR)
        state.explored = 0
        state.raises += 1
    if state.explored == _ALL_EXPLORED or state.moves >= _MOVES_PER_CUSTOMER * totals.customers:
        state.phase = _DONE
        if state.overload == 0:
            state.incumbent = min(state.incumbent, state.latency)


@inline
def _choose(search: DescentState, state: Record) -> int:
    question = (state.explored, uniform(search.rng))
    chosen: int = call_for_int(state.choose.function, state.choose.state, question)
    if chosen < 0 or chosen >= COUNT or state.explored >> chosen & 1:
        raise ValueError("the ordering must choose an unexplored neighbourhood, from 0 to 6")
    return chosen


@inline
def _learn(state: Record, totals: Record, chosen: int, gain: float) -> None:
    counts = totals.overload == 0 and state.incumbent < math.inf
    margin = max(0.0, state.incumbent - totals.latency) if counts else 0.0
    call_for_none(state.learn.function, state.learn.state, (state.explored, chosen, gain, margin))
    state.chosen[chosen] += 1
    state.gain[chosen] += gain


@inline
def _beats_kept(totals: Record, state: Record) -> bool:
    if totals.overload != state.overload:
        return bool(totals.overload < state.overload)
    return bool(totals.latency < state.latency * (1 - NOISE))
