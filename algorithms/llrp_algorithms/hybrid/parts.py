"""Two searches that anneal a solution part by part, with a thread for each part."""

import math

import numpy as np

from llrp_algorithms.hybrid.archive import rank
from llrp_algorithms.hybrid.decomposition import (
    LEAST_ROUTES,
    even_groups,
    local_groups,
    merge,
    split,
)
from llrp_algorithms.hybrid.offspring import OffspringFactory
from llrp_algorithms.hybrid.team import Team
from llrp_algorithms.hybrid.temperatures import Temperatures
from llrp_algorithms.search.annealing.annealer import Schedule
from llrp_algorithms.search.annealing.budget import Budget
from llrp_algorithms.search.individual import Individual
from llrp_algorithms.search.model import SearchModel

# A long annealing splits its solution anew after so many sweeps.
_SWEEPS_PER_SPLIT = 20
# A reheated part has between so many customers, and gets so many sweeps.
_PART_SIZES, _PART_SWEEPS = (70, 170), 30
# It starts between these multiples of the warm temperature.
_PART_HEAT = (1.3, 4.0)
# A worse part is accepted as in an annealing that cools from this multiple of it to 0.
_ACCEPTANCE = 1.3


class PartSearch:
    def __init__(
        self,
        model: SearchModel,
        team: Team[OffspringFactory],
        budget: Budget,
        rng: np.random.Generator,
    ) -> None:
        self._model, self._team, self._budget, self._rng = model, team, budget, rng

    def anneal(self, whole: Individual, schedule: Schedule, heat: Temperatures) -> Individual:
        """In rounds, each on a new split. Workers that outnumber the parts compete for them."""
        model, budget, workers = self._model, self._budget, len(self._team.workers)
        count = max(1, min(workers, model.problem.vehicles // LEAST_ROUTES))
        hot, end = schedule.hot, budget.steps + schedule.steps
        while not budget.spent and budget.steps + workers < end:
            left = max(min(end - budget.steps, budget.steps_left), workers)
            steps = min(_SWEEPS_PER_SPLIT * model.customers, left)
            cold = hot * (schedule.cold / hot) ** (steps / left)
            each = Schedule(steps / workers, hot, cold)
            parts = split(model, whole, even_groups(model, whole.plan, count, self._rng))
            jobs = [(parts[job % count], each, hot > heat.warm) for job in range(workers)]
            annealed = self._team.map(lambda factory, job: factory.anneal_part(*job), jobs)
            best = [min(annealed[part::count], key=rank) for part in range(count)]
            whole, hot = self._team.workers[0].evaluate(*merge(best)), cold
        return whole

    def reheat(self, whole: Individual, steps: float, heat: Temperatures) -> Individual:
        """Anneal a few neighbouring routes anew, time and again. Returns the best whole.

        One annealing leaves flaws all over a large solution. Here each can be mended alone.
        """
        budget, best, began = self._budget, whole, self._budget.steps
        while not budget.spent and (done := budget.steps - began) < steps:
            left = min(steps - done, budget.steps_left)
            whole = self._reheat_once(whole, heat, left / (done + left or 1))
            best = min(best, whole, key=rank)
        return best

    def _reheat_once(self, whole: Individual, heat: Temperatures, to_come: float) -> Individual:
        model, rng, workers = self._model, self._rng, len(self._team.workers)
        groups = local_groups(model, whole.plan, workers, self._between(*_PART_SIZES), rng)
        parts, count = split(model, whole, groups), len(groups)
        steps = _PART_SWEEPS * len(parts[0].plan.tour)
        schedule = Schedule(steps, heat.warm * self._between(*_PART_HEAT), heat.cold)
        tolerances = rng.exponential(_ACCEPTANCE * heat.warm * to_come, count)
        jobs = [(parts[job % count], schedule, tolerances[job % count]) for job in range(workers)]
        reheated = self._team.map(lambda factory, job: factory.reheat_part(*job), jobs)
        best = [min(reheated[part::count], key=rank) for part in range(count)]
        return self._team.workers[0].evaluate(*merge([*best, *parts[count:]]))

    def _between(self, least: float, most: float) -> float:
        return math.exp(self._rng.uniform(math.log(least), math.log(most)))
