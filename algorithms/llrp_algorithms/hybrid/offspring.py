"""Makes local optima: by annealing a plan, or by breeding."""

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays, to_solution
from llrp_algorithms.genetic.edge_assembly import EAX
from llrp_algorithms.search.construction import greedy_routes
from llrp_algorithms.search.depot_repair import DepotRepair
from llrp_algorithms.search.depot_selection import Depots, DepotSelector, as_depots
from llrp_algorithms.search.descent.descent import Descent
from llrp_algorithms.search.descent.exchange import NOISE
from llrp_algorithms.search.descent.orderings import RandomOrder
from llrp_algorithms.search.descent.penalties import OscillatingPenalty
from llrp_algorithms.search.individual import Individual, find_origins
from llrp_algorithms.search.ruin_recreate.annealing import Annealer, Schedule
from llrp_algorithms.search.ruin_recreate.budget import Budget
from llrp_bench import Run

# Temperatures, as multiples of the mean wait.
HOT, WARM, _COLD = 1.5, 0.2, 0.025
# Routes of more customers than this make a step slower, and worth less than a descent's moves.
_SHORT_ROUTE = 20
# The shares of children that move a depot, and that are annealed. The others only descend.
_RESITED, _ANNEALED = 0.1, 0.8
# A depot moves by one of this many most promising swaps.
_SWAPS = 60
# A child is annealed for so many steps per customer that changed, within these bounds.
_STEPS_PER_CHANGE, _LEAST_STEPS, _MOST_STEPS = 30, 150, 3000
# A long annealing hands in its best after so many sweeps, in case the run is interrupted.
_SWEEPS_PER_REPORT = 50


class OffspringFactory:
    """Each annealing ends with RLHEA's descent, which adds reversals, Swap* and depot swaps.

    A sweep is one step of ruin and recreate per customer. ``annealing_scale`` is 1 if routes are
    short, and
    falls towards 0 as they grow: it scales all use of annealing.
    """

    def __init__(self, problem: Problem, mean_removed: float, run: Run) -> None:
        self._problem, self._run, self._rng = problem, run, run.rng
        self._everyone = np.arange(len(problem.demands), dtype=Index)
        self.annealing_scale = min(1.0, _SHORT_ROUTE * problem.vehicles / len(self._everyone)) ** 2
        self.budget = Budget(run)
        self.selector = DepotSelector(problem, run.rng)
        self._annealer = Annealer(problem, mean_removed, self.budget, run.rng)
        self._descent = Descent(
            problem, RandomOrder(), OscillatingPenalty(), run.rng, run.must_stop
        )
        self._repair_depots = DepotRepair(problem)
        self._mean_wait = 0.0

    @property
    def sweeps_left(self) -> float:
        return self.budget.steps_left / len(self._everyone)

    def construct(self, depots: Depots) -> RouteArrays:
        return greedy_routes(self._problem, np.array(depots, Index))

    def descend(self, plan: RouteArrays) -> Individual:
        optimum = self._descent.improve(self._repair_depots(plan, self._rng))
        mean_wait = optimum.latency / len(self._everyone)
        self._mean_wait = min(self._mean_wait or mean_wait, mean_wait)
        if not optimum.overload:
            self._report(optimum.plan, optimum.latency)
        return optimum

    def pay_for_descent(self) -> bool:
        """Count a child that only descends as a sweep, and say whether the run goes on."""
        return self.budget.take(max(len(self._everyone), _LEAST_STEPS)) > 0

    def anneal(self, plan: RouteArrays, sweeps: float, heat: float = HOT) -> Individual:
        steps = sweeps * self.annealing_scale * len(self._everyone)
        return self._educate(plan, max(steps, _LEAST_STEPS), heat, self._everyone)

    def breed(self, base: Individual, other: Individual) -> Individual:
        draw = self._rng.random() / self.annealing_scale
        if draw < _RESITED and self._problem.max_depots < self._problem.depot_times.shape[1]:
            return self._resite(base.plan)
        child = EAX()(self._problem, [base.plan, other.plan], self._rng)
        if draw < _RESITED + _ANNEALED:
            child = child._replace(depots=base.plan.depots)
            return self._mend(child, find_origins(self._problem, child) != base.origins)
        self.pay_for_descent()
        return self.descend(self._descent.repair(self._repair_depots(child, self._rng)))

    def _resite(self, plan: RouteArrays) -> Individual:
        before = as_depots(plan.depots)
        swaps = self.selector.swaps(before, _SWAPS)
        after = swaps[int(len(swaps) * self._rng.random() ** 2)].depots
        times = self._problem.depot_times
        changed = times[:, before].min(axis=1) != times[:, after].min(axis=1)
        return self._mend(plan._replace(depots=np.array(after, Index)), changed)

    def _mend(self, plan: RouteArrays, changed: Indices) -> Individual:
        """Anneal gently, around the customers that are flagged as changed."""
        focus = self._everyone[changed]
        steps = min(max(_STEPS_PER_CHANGE * len(focus), _LEAST_STEPS), _MOST_STEPS)
        return self._educate(plan, steps, WARM, focus if len(focus) else self._everyone)

    def _educate(self, plan: RouteArrays, steps: float, heat: float, focus: Indices) -> Individual:
        unit = self._mean_wait or 1.0
        best, reported_at = plan, self.budget.steps
        for best in self._annealer.anneal(plan, Schedule(steps, heat * unit, _COLD * unit), focus):
            if self.budget.steps > reported_at + _SWEEPS_PER_REPORT * len(self._everyone):
                self._report(best, self._annealer.best_feasible_latency)
                reported_at = self.budget.steps
        return self.descend(best)

    def _report(self, plan: RouteArrays, latency: float) -> None:
        if self._run.wants(latency * (1 + NOISE)):
            self._run.report(to_solution(self._problem, plan))
