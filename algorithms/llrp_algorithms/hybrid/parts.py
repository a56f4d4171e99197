"""Two searches that anneal a solution part by part, with a thread for each part."""

from collections.abc import Callable

import numpy as np

from llrp_algorithms.hybrid.archive import rank
from llrp_algorithms.hybrid.decomposition import LEAST_ROUTES, even_groups, merge, split
from llrp_algorithms.hybrid.offspring import OffspringFactory
from llrp_algorithms.hybrid.reheating import draw_reheating
from llrp_algorithms.hybrid.team import Team
from llrp_algorithms.hybrid.temperatures import Temperatures
from llrp_algorithms.search.annealing.annealer import Schedule
from llrp_algorithms.search.annealing.budget import Budget
from llrp_algorithms.search.individual import Individual
from llrp_algorithms.search.model import SearchModel

# A long annealing splits its solution anew after so many sweeps.
_SWEEPS_PER_SPLIT = 20
# A worse part is accepted as in an annealing from this multiple of the warm temperature to 0.
_ACCEPTANCE = 1.3
# Splitting and reporting take time in proportion to the whole, so a round reheats a part for each
# so many customers.
_CUSTOMERS_PER_PART = 500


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
        """In rounds, each on a new split."""
        model, budget, workers = self._model, self._budget, len(self._team.workers)
        hot, end = schedule.hot, budget.steps + schedule.steps
        while not budget.spent and budget.steps + workers < end:
            left = max(min(end - budget.steps, budget.steps_left), workers)
            steps = min(_SWEEPS_PER_SPLIT * model.customers, left)
            cold = hot * (schedule.cold / hot) ** (steps / left)
            each = Schedule(steps / workers, hot, cold)
            whole, hot = self._anneal_once(whole, each, melts=hot > heat.warm), cold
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

    def _anneal_once(self, whole: Individual, schedule: Schedule, melts: bool) -> Individual:
        model = self._model
        count = max(1, min(len(self._team.workers), model.problem.vehicles // LEAST_ROUTES))
        parts = split(model, whole, even_groups(model, whole.plan, count, self._rng))
        annealed = self._best_of_each(
            count, lambda factory, i: factory.anneal_part(parts[i], schedule, melts)
        )
        return self._team.workers[0].evaluate(*merge(annealed))

    def _reheat_once(self, whole: Individual, heat: Temperatures, to_come: float) -> Individual:
        workers = len(self._team.workers)
        count = workers * max(1, self._model.customers // (workers * _CUSTOMERS_PER_PART))
        parts, others, schedule = draw_reheating(self._model, whole, count, heat, self._rng)
        tolerances = self._rng.exponential(_ACCEPTANCE * heat.warm * to_come, len(parts))
        reheated = self._best_of_each(
            len(parts), lambda factory, i: factory.reheat_part(parts[i], schedule, tolerances[i])
        )
        return self._team.workers[0].evaluate(*merge([*reheated, *others]))

    def _best_of_each(
        self, count: int, work: Callable[[OffspringFactory, int], Individual]
    ) -> list[Individual]:
        """Work on so many parts. Workers that outnumber them compete."""
        jobs = max(count, len(self._team.workers))
        results = self._team.map(work, [job % count for job in range(jobs)])
        return [min(results[part::count], key=rank) for part in range(count)]
