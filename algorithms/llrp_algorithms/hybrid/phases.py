"""The state of one run of the hybrid, and its phases."""

import math
import threading
from itertools import takewhile

from llrp_algorithms.hybrid.archive import DepotSetArchive, beats
from llrp_algorithms.hybrid.offspring import OffspringFactory
from llrp_algorithms.hybrid.parts import PartSearch
from llrp_algorithms.hybrid.population_search import PopulationSearch
from llrp_algorithms.hybrid.team import Team
from llrp_algorithms.hybrid.temperatures import temperatures_for
from llrp_algorithms.search.annealing.annealer import Annealer, Schedule, step_worth
from llrp_algorithms.search.annealing.budget import Budget
from llrp_algorithms.search.depot_selection import Depots, DepotSelector
from llrp_algorithms.search.individual import Individual
from llrp_algorithms.search.model import SearchModel
from llrp_bench import Run

# The search for sets of depots takes at most this share of the time.
_SELECTION_SHARE = 0.2
# A set of depots is not raced if its estimate exceeds the best's by this share of the objective.
_HOPELESS = 0.06
# The race takes about this share of the budget. Each round halves the field, down to the finalists.
_RACE_SHARE, _FINALISTS = 0.15, 4
_RACE_SWEEPS = (25, 50, 100, 100)
# Populations need so many sweeps, or fewer if they also have depots to try.
_EVOLUTION_SWEEPS, _EVOLUTION_SWEEPS_WITH_CHOICE = 6800, 4400
# Above this size they converge ever later, and the sweeps that they need grow in proportion.
_EVOLUTION_CUSTOMERS = 600
# Their first round has so many sweeps for each customer. The next has twice what the last took.
_ROUND_SWEEPS_PER_CUSTOMER = 50
# Without a population, one annealing takes this share, but at least so many sweeps.
_ANNEALING_SHARE, _ANNEALING_SWEEPS = 0.35, 400
# Other depots are then tried for this share, or until so many fail in a row.
_RESITING_SHARE, _RESITING_PATIENCE = 0.4, 60
# Reheating goes back to the best solution after so many sweeps.
_REHEATING_SWEEPS = 400
_LEAST_STEPS = 500
# Travel times in single precision make the objective wrong by less than this share.
_ROUNDING = 2e-7


class HybridSearch:
    """The elite is offered every solution that a phase ends with."""

    def __init__(
        self, model: SearchModel, run: Run, population_size: int, mean_removed: int
    ) -> None:
        self._model, self._run = model, run
        self.budget = Budget(run, free=self._steps(_RACE_SWEEPS[0]))
        self._selector = DepotSelector(model, run.rng)
        self._lock, self._reported = threading.Lock(), math.inf
        # Threads do not repeat, and without a time limit a seed must.
        threads = run.workers if run.seconds_left < math.inf else 1
        factories = [
            OffspringFactory(
                model,
                Annealer(model, mean_removed, self.budget, rng),
                self._selector,
                self._report,
                rng,
            )
            for rng in run.rng.spawn(threads)
        ]
        self._team, self._factory = Team(factories, self.budget.end), factories[0]
        self._parts = PartSearch(model, self._team, self.budget, run.rng)
        self._archive = DepotSetArchive()
        self.populations = PopulationSearch(
            self._team, self.budget, self._archive, population_size, run.rng
        )
        self._start: Individual | None = None
        if run.start is not None:
            self._start = self._factory.descend(*model.from_solution(run.start))
            self.populations.record([self._start])

    def candidate_depot_sets(self, count: int) -> list[Depots]:
        """The sets of depots that are worth a race, as many as the budget allows."""
        model, run = self._model, self._run
        until = run.seconds + _SELECTION_SHARE * run.seconds_left
        sets = self._selector.promising(count, lambda: run.must_stop() or run.seconds > until)
        # The favourite's trial also shows the temperatures, a fair β and the pace.
        greedy = self._factory.construct(sets[0].depots)
        self._heat = temperatures_for(model, greedy.plan)
        favourite = self._factory.anneal(greedy, self._from_hot(_RACE_SWEEPS[0]))
        self._heat = temperatures_for(model, favourite.plan)
        self.populations.record([favourite])
        bound = sets[0].estimate + _HOPELESS * favourite.latency
        if favourite.overload or model.has_stocks:
            bound = math.inf
        each = sum(sweeps / 2**turn for turn, sweeps in enumerate(_RACE_SWEEPS))
        affordable = int(min(len(sets), _RACE_SHARE * self._sweeps_left / each))
        field = [one.depots for one in sets[:affordable] if one.estimate <= bound]
        return field if len(field) > 1 else []

    def race(self, field: list[Depots]) -> None:
        for sweeps in _RACE_SWEEPS:
            self.populations.record(self._anneal_from_nothing(field, sweeps))
            if len(field) <= _FINALISTS:
                break
            field = self._archive.leaders(max(_FINALISTS, len(field) // 2))

    @property
    def is_short(self) -> bool:
        """Whether one long annealing uses the budget better than populations do."""
        problem = self._model.problem
        has_choice = problem.max_depots < problem.depot_times.shape[1]
        needed = _EVOLUTION_SWEEPS_WITH_CHOICE if has_choice else _EVOLUTION_SWEEPS
        size = max(1, self._model.customers / _EVOLUTION_CUSTOMERS)
        return self._sweeps_left < size * needed / math.sqrt(step_worth(self._model))

    def evolve(self, patience: int) -> None:
        """In ever longer rounds, so that good solutions come early and a long run pays."""
        budget, steps = self.budget, self._steps(_ROUND_SWEEPS_PER_CUSTOMER * self._model.customers)
        while not budget.spent:
            began, is_last = budget.steps, budget.steps_left < 2 * steps
            self.populations.run_round(math.inf if is_last else steps, patience, self._heat)
            steps = max(steps, 2 * (budget.steps - began))

    def resite_the_best(self) -> None:
        """A descent over the depots, for when no population will try others."""
        budget, stalled = self.budget, 0
        end = budget.steps + _RESITING_SHARE * budget.steps_left
        while stalled < _RESITING_PATIENCE and budget.steps < end and not budget.spent:
            base = self._archive.best
            tries = self._team.map(
                lambda factory, one: factory.resite(one, self._heat),
                [base] * len(self._team.workers),
            )
            self.populations.record(tries)
            stalled = 0 if beats(self._archive.best, base) else stalled + len(tries)

    def anneal_the_best(self) -> None:
        """A start that leads is kept in shape."""
        best, heat = self._archive.best, self._heat
        steps = max(_ANNEALING_SHARE * self.budget.steps_left, self._steps(_ANNEALING_SWEEPS))
        schedule = Schedule(steps, heat.warm if best is self._start else heat.hot, heat.cold)
        if len(self._team.workers) == 1:
            self.populations.record([self._factory.anneal(best, schedule)])
        else:
            self.populations.record([self._parts.anneal(best, schedule, heat)])

    def reheat_the_best(self) -> None:
        steps = self._steps(_REHEATING_SWEEPS / step_worth(self._model))
        self.populations.record([self._parts.reheat(self._archive.best, steps, self._heat)])

    def _anneal_from_nothing(self, sets: list[Depots], sweeps: float) -> list[Individual]:
        def anneal(factory: OffspringFactory, depots: Depots) -> Individual:
            return factory.anneal(factory.construct(depots), self._from_hot(sweeps))

        return self._team.map(anneal, takewhile(lambda _: not self.budget.spent, sets))

    @property
    def _sweeps_left(self) -> float:
        return self.budget.steps_left / self._model.customers

    def _steps(self, sweeps: float) -> int:
        return max(int(sweeps * self._model.customers), _LEAST_STEPS)

    def _from_hot(self, sweeps: float) -> Schedule:
        return Schedule(self._steps(sweeps), self._heat.hot, self._heat.cold)

    def _report(self, individual: Individual) -> None:
        objective = individual.latency
        if not (
            self._model.is_feasible(individual) and self._run.wants(objective * (1 - _ROUNDING))
        ):
            return
        with self._lock:
            if objective != self._reported:
                self._reported = objective
                self._run.report(self._model.to_solution(individual))
