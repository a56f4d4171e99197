"""Ruin and recreate under simulated annealing, with a soft capacity."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Indices, Record, layout, record
from llrp_algorithms.core.compiler import inline, kernel, subroutine
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.rng import below, new_rng, uniform
from llrp_algorithms.core.route_arrays import RouteArrays, blank_plan
from llrp_algorithms.search.descent.exchange import NOISE
from llrp_algorithms.search.linked_routes import link_plan, refresh_all, write_plan
from llrp_algorithms.search.open_depots import OpenDepots, assign_depots, copy_indices, new_depots
from llrp_algorithms.search.ruin_recreate.budget import STEPS_PER_GENERATION, Budget
from llrp_algorithms.search.ruin_recreate.recreate import penalised, recreate
from llrp_algorithms.search.ruin_recreate.ruin import ruin
from llrp_algorithms.search.ruin_recreate.state import RuinState, commit, new_ruin_state, undo

# β drifts, at this rate a step, towards the value at which this share of the steps is feasible.
_BETA_RATE, _FEASIBLE_SHARE = 1e-3, 0.1
# Its rise speeds up by that rate again after each so many overloaded steps in a row.
_PATIENCE = 500
# As multiples of the latency per unit of the fleet's capacity.
_LEAST_BETA, _FIRST_BETA, _MOST_BETA = 1e-2, 10.0, 1e6
# Copying a large solution costs many steps' time, so copies pause for (customers / this)² steps.
_CUSTOMERS_PER_PAUSE = 250

_STATE = layout(
    mean_removed=float,
    beta=float,
    beta_unit=float,
    overloaded_steps=np.int64,
    temperature=float,
    cooling=float,
    # Of the best solution.
    latency=float,
    overload=float,
)


class Schedule(NamedTuple):
    """The temperature falls from ``hot`` to ``cold`` in ``steps``, or by the end of the run."""

    steps: float
    hot: float
    cold: float


class Annealer:
    """β carries over from one plan to the next."""

    def __init__(
        self, problem: Problem, mean_removed: float, budget: Budget, rng: np.random.Generator
    ) -> None:
        self._problem, self._budget = problem, budget
        self._partial, self._depots = new_ruin_state(problem, new_rng(rng)), new_depots(problem)
        self._state = record(_STATE, mean_removed=mean_removed)

    def anneal(
        self, plan: RouteArrays, schedule: Schedule, focus: Indices
    ) -> Iterator[RouteArrays]:
        """Ruin around the customers in ``focus``. Yields the best so far, time and again."""
        state, budget, best = self._state, self._budget, blank_plan(self._problem)
        _load(self._partial, self._depots, state, plan, best)
        state["temperature"] = schedule.hot
        wanted = schedule.steps
        while wanted >= 1:
            horizon = max(1.0, min(wanted, budget.steps_left))
            steps = budget.take(int(min(horizon, STEPS_PER_GENERATION)))
            state["cooling"] = (schedule.cold / state["temperature"]) ** (1 / horizon)
            _anneal(self._partial, state, focus, best, steps)
            yield best
            wanted = wanted - steps if 0 < steps <= horizon - 1 else 0

    @property
    def best_feasible_latency(self) -> float:
        return math.inf if self._state["overload"] else float(self._state["latency"])


@kernel
def _load(
    partial: RuinState, depots: OpenDepots, state: Record, plan: RouteArrays, best: RouteArrays
) -> None:
    linked = partial.linked
    copy_indices(plan.depots, depots.opened)
    copy_indices(plan.depots, best.depots)
    assign_depots(depots, linked)
    link_plan(linked, plan)
    refresh_all(linked)
    _keep(partial, state, best)
    state.beta_unit = (linked.totals.latency or 1.0) / (len(linked.routes) * linked.totals.capacity)
    state.beta = state.beta or _FIRST_BETA * state.beta_unit


@kernel
def _anneal(
    partial: RuinState, state: Record, focus: Indices, best: RouteArrays, steps: int
) -> None:
    totals = partial.linked.totals
    next_copy = 0
    for step in range(steps):
        _try_step(partial, state, focus[below(partial.rng, len(focus))])
        better = (totals.overload, totals.latency) < (state.overload, state.latency * (1 - NOISE))
        if better and step >= next_copy:
            _keep(partial, state, best)
            next_copy = step + (totals.customers // _CUSTOMERS_PER_PAUSE) ** 2
        state.temperature *= state.cooling
        _adjust_beta(state, totals.overload == 0)


@inline
def _adjust_beta(state: Record, feasible: bool) -> None:
    state.overloaded_steps = 0 if feasible else state.overloaded_steps + 1
    pull = _FEASIBLE_SHARE * (1 + state.overloaded_steps / _PATIENCE) - feasible
    beta = state.beta * (1 + _BETA_RATE * pull)
    state.beta = min(max(beta, _LEAST_BETA * state.beta_unit), _MOST_BETA * state.beta_unit)


@inline
def _try_step(partial: RuinState, state: Record, seed: int) -> None:
    tolerance = -state.temperature * math.log(1 - uniform(partial.rng))
    limit = penalised(partial.linked, state.beta) + tolerance
    ruin(partial, seed, state.mean_removed)
    if recreate(partial, state.beta, limit):
        commit(partial)
    else:
        undo(partial)


@subroutine
def _keep(partial: RuinState, state: Record, best: RouteArrays) -> None:
    write_plan(partial.linked, best)
    state.latency, state.overload = partial.linked.totals.latency, partial.linked.totals.overload
