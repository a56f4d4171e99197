"""Ruin and recreate under simulated annealing."""

import math

import numpy as np

from llrp_algorithms.hybrid.recreate import penalised, recreate
from llrp_algorithms.hybrid.ruin import ruin
from llrp_algorithms.hybrid.workshop import Workshop, commit, new_workshop, undo
from llrp_algorithms.kernels.arrays import Index, Indices, Record, layout, record
from llrp_algorithms.kernels.compiler import inline, kernel, subroutine
from llrp_algorithms.kernels.depots import Depots, assign_depots, copy_indices, new_depots
from llrp_algorithms.kernels.dice import below, new_dice, uniform
from llrp_algorithms.kernels.exchange import NOISE
from llrp_algorithms.kernels.fleet import link_plan, refresh_all, write_plan
from llrp_algorithms.kernels.plan import Plan, blank_plan

STYLE = dict(mean_removed=12.0, longest_string=10.0, split=0.5, crossing=0.25, optimism=1.0, orders=[.7,.9,.95,1.0], blink=50, width=24, feasible=0.3, rate=1e-3)
_STATE = layout(**{k: (np.asarray(v).dtype, np.shape(v)) for k, v in STYLE.items()}, beta=float, base=float, temperature=float, cooling=float, latency=float, overload=float)


class Annealer:
    def __init__(self, problem, rng):
        self.problem = problem
        self.shop, self.depots = new_workshop(problem, new_dice(rng)), new_depots(problem)
        self.state = record(_STATE, **STYLE)
        self.everyone = np.arange(len(problem.demands), dtype=Index)

    def __call__(self, plan, steps, hot, cold, focus=None):
        s = self.state
        best = blank_plan(self.problem)
        s["temperature"], s["cooling"] = hot, (cold / hot) ** (1 / steps)
        _load(self.shop, self.depots, s, plan, best)
        _anneal(self.shop, s, self.everyone if focus is None else focus, best, steps)
        return best


@kernel
def _load(shop: Workshop, depots: Depots, state: Record, plan: Plan, best: Plan) -> None:
    fleet = shop.fleet
    copy_indices(plan.depots, depots.opened)
    copy_indices(plan.depots, best.depots)
    assign_depots(depots, fleet)
    link_plan(fleet, plan)
    refresh_all(fleet)
    _keep(shop, state, best)
    state.base = (fleet.totals.latency or 1.0) / (len(fleet.routes) * fleet.totals.capacity)
    state.beta = state.beta or state.base


@kernel
def _anneal(shop: Workshop, state: Record, focus: Indices, best: Plan, steps: int) -> None:
    totals = shop.fleet.totals
    for _ in range(steps):
        limit = penalised(shop.fleet, state.beta) - state.temperature * math.log(1 - uniform(shop.dice))
        ruin(shop, focus[below(shop.dice, len(focus))], state)
        if recreate(shop, state, state.beta, limit):
            commit(shop)
            if (totals.overload, totals.latency) < (state.overload, state.latency * (1 - NOISE)):
                _keep(shop, state, best)
        else:
            undo(shop)
        state.temperature *= state.cooling
        state.beta *= 1 + state.rate * (state.feasible - (totals.overload == 0))
        state.beta = min(max(state.beta, 0.01 * state.base), 1e4 * state.base)


@subroutine
def _keep(shop: Workshop, state: Record, best: Plan) -> None:
    write_plan(shop.fleet, best)
    state.latency, state.overload = shop.fleet.totals.latency, shop.fleet.totals.overload
