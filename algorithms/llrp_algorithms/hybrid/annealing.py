"""Ruin and recreate under simulated annealing."""

import math

import numpy as np

from llrp_algorithms.hybrid.pool import Pool, offer
from llrp_algorithms.hybrid.recreate import penalised, recreate
from llrp_algorithms.hybrid.ruin import ruin
from llrp_algorithms.hybrid.workshop import Workshop, commit, new_workshop, undo
from llrp_algorithms.kernels.arrays import Record, layout, record
from llrp_algorithms.kernels.compiler import inline, kernel
from llrp_algorithms.kernels.depots import Depots, assign_depots, copy_indices, new_depots
from llrp_algorithms.kernels.dice import new_dice, uniform
from llrp_algorithms.kernels.fleet import link_plan, refresh_all, write_plan
from llrp_algorithms.kernels.plan import Plan, blank_plan

STYLE = dict(mean_removed=10.0, longest_string=10.0, split=0.5, crossing=0.1, redeploy=0.02, optimism=1.0, orders=[4/11, 8/11, 10/11, 1.0], blink=50, width=16, feasible=0.3, pool_margin=0.01)
_STATE = layout(**{k: (np.asarray(v).dtype, np.shape(v)) for k, v in STYLE.items()}, beta=float, temperature=float, cooling=float, latency=float, overload=float, record=float)


class Annealer:
    def __init__(self, problem, pool, rng):
        self.problem, self.pool = problem, pool
        self.shop, self.depots = new_workshop(problem, new_dice(rng)), new_depots(problem)
        self.state = record(_STATE, **STYLE, record=math.inf)

    def __call__(self, plan, steps, hot, cold):
        s = self.state
        best = blank_plan(self.problem)
        s["temperature"], s["cooling"] = hot, (cold / hot) ** (1 / steps)
        _anneal(self.shop, self.depots, self.pool, s, plan, best, steps)
        return best, float(s["latency"]), float(s["overload"])


@kernel
def _anneal(shop: Workshop, depots: Depots, pool: Pool, state: Record, plan: Plan, best: Plan, steps: int) -> None:
    fleet = shop.fleet
    copy_indices(plan.depots, depots.opened)
    copy_indices(plan.depots, best.depots)
    assign_depots(depots, fleet)
    link_plan(fleet, plan)
    refresh_all(fleet)
    _keep(shop, state, best)
    base = fleet.totals.latency / (len(fleet.routes) * fleet.totals.capacity)
    if state.beta == 0:
        state.beta = base
    for _ in range(steps):
        before = penalised(fleet, state.beta)
        limit = before - state.temperature * math.log(1 - uniform(shop.dice))
        ruin(shop, state)
        if recreate(shop, state, state.beta, limit):
            now = penalised(fleet, state.beta)
            if abs(now - before) > 1e-9 * now and now < state.record * (1 + state.pool_margin):
                for place in range(shop.counts.touched):
                    offer(pool, fleet, shop.touched[place], now)
            commit(shop)
            if (fleet.totals.overload, fleet.totals.latency) < (state.overload, state.latency * (1 - 1e-10)):
                _keep(shop, state, best)
        else:
            undo(shop)
        state.temperature *= state.cooling
        state.beta *= 1 + 1e-3 * (state.feasible - (fleet.totals.overload == 0))
        state.beta = min(max(state.beta, 0.01 * base), 1e4 * base)
    link_plan(fleet, best)
    refresh_all(fleet)
    for number in range(len(fleet.routes)):
        offer(pool, fleet, np.uint32(number), penalised(fleet, state.beta))


@inline
def _keep(shop: Workshop, state: Record, best: Plan) -> None:
    write_plan(shop.fleet, best)
    state.latency, state.overload = shop.fleet.totals.latency, shop.fleet.totals.overload
    if state.overload == 0:
        state.record = min(state.record, state.latency)
