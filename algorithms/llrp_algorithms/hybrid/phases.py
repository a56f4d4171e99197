"""The state of one run of the hybrid, and its phases."""

import math
import threading
from collections.abc import Iterable
from itertools import takewhile

from llrp_algorithms.genetic.population import Population
from llrp_algorithms.hybrid.archive import DepotSetArchive, rank
from llrp_algorithms.hybrid.offspring import OffspringFactory
from llrp_algorithms.hybrid.parts import PartSearch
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
_ROUND_SWEEPS = (25, 50, 100, 100)
# A member of a new population is annealed for so many sweeps.
_SEEDING_SWEEPS = 60
# Seeding may take this share of what is left, for the first population and for a further one.
_FIRST_SEEDING_SHARE, _SEEDING_SHARE = 0.14, 0.4
# A population also tries many depots, so the first may take more where they are a choice.
_FIRST_SHARE_WITH_CHOICE = 0.22
# It breeds for at most this share of what is left then, to leave time for the others.
_BREEDING_SHARE = 0.55
# Without a population, one annealing takes this share, but at least so many sweeps.
_ANNEALING_SHARE, _ANNEALING_SWEEPS = 0.35, 400
# Other depots are then tried for this share, or until so many fail in a row.
_RESITING_SHARE, _RESITING_PATIENCE = 0.4, 60
# Reheating goes back to the best solution after so many sweeps.
_REHEATING_SWEEPS = 400
_LEAST_STEPS = 500
_QUALITY_WEIGHT = 0.55
# Travel times in single precision make the objective wrong by less than this share.
_ROUNDING = 2e-7
_NOISE = 1e-9


def _beats(ours: Individual, theirs: Individual) -> bool:
    return rank(ours) < (theirs.overload, theirs.latency * (1 - _NOISE))


class HybridSearch:
    """The elite is offered every solution that a phase ends with."""

    def __init__(
        self, model: SearchModel, run: Run, population_size: int, mean_removed: int
    ) -> None:
        self._model, self._run, self._population_size = model, run, population_size
        self.budget = Budget(run, free=self._steps(_ROUND_SWEEPS[0]))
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
        self._archive, self.elite = DepotSetArchive(), self._new_population()
        self._start: Individual | None = None
        if run.start is not None:
            self._start = self._factory.descend(*model.from_solution(run.start))
            self._record([self._start])

    def candidate_depot_sets(self, count: int) -> list[Depots]:
        """The sets of depots that are worth a race, as many as the budget allows."""
        model, run = self._model, self._run
        until = run.seconds + _SELECTION_SHARE * run.seconds_left
        sets = self._selector.promising(count, lambda: run.must_stop() or run.seconds > until)
        # The favourite's trial also shows the temperatures, a fair β and the pace.
        greedy = self._factory.construct(sets[0].depots)
        self._heat = temperatures_for(model, greedy.plan)
        favourite = self._factory.anneal(greedy, self._from_hot(_ROUND_SWEEPS[0]))
        self._heat = temperatures_for(model, favourite.plan)
        self._record([favourite])
        bound = sets[0].estimate + _HOPELESS * favourite.latency
        if favourite.overload or model.has_stocks:
            bound = math.inf
        each = sum(sweeps / 2**turn for turn, sweeps in enumerate(_ROUND_SWEEPS))
        affordable = int(min(len(sets), _RACE_SHARE * self._sweeps_left / each))
        field = [one.depots for one in sets[:affordable] if one.estimate <= bound]
        return field if len(field) > 1 else []

    def race(self, field: list[Depots]) -> None:
        for sweeps in _ROUND_SWEEPS:
            self._record(self._anneal_from_nothing(field, sweeps))
            if len(field) <= _FINALISTS:
                break
            field = self._archive.leaders(max(_FINALISTS, len(field) // 2))

    @property
    def is_short(self) -> bool:
        """Whether one long annealing uses the budget better than populations do."""
        problem = self._model.problem
        has_choice = problem.max_depots < problem.depot_times.shape[1]
        return not self._seeding_fits(
            _FIRST_SHARE_WITH_CHOICE if has_choice else _FIRST_SEEDING_SHARE
        )

    @property
    def affords_population(self) -> bool:
        return not self.budget.spent and self._seeding_fits(_SEEDING_SHARE)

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
            self._record(tries)
            stalled = 0 if _beats(self._archive.best, base) else stalled + len(tries)

    def anneal_the_best(self) -> None:
        """A start that leads is kept in shape."""
        best, heat = self._archive.best, self._heat
        steps = max(_ANNEALING_SHARE * self.budget.steps_left, self._steps(_ANNEALING_SWEEPS))
        schedule = Schedule(steps, heat.warm if best is self._start else heat.hot, heat.cold)
        if len(self._team.workers) == 1:
            self._record([self._factory.anneal(best, schedule)])
        else:
            self._record([self._parts.anneal(best, schedule, heat)])

    def reheat_the_best(self) -> None:
        steps = self._steps(_REHEATING_SWEEPS / step_worth(self._model))
        self._record([self._parts.reheat(self._archive.best, steps, self._heat)])

    def seed_population(self) -> Population:
        """On the depots whose turn it is."""
        population = self._new_population()
        sets = [self._archive.next_turn()] * population.size
        for member in self._anneal_from_nothing(sets, self._seeding_sweeps):
            population.add(member)
        return population

    def evolve(self, population: Population, patience: float) -> None:
        """Breed until so many children in a row have not beaten the population's best."""
        members, budget, stalled = population.individuals, self.budget, 0
        best = min(members, key=rank, default=self._archive.best)
        patience *= math.sqrt(step_worth(self._model))
        end = budget.steps + _BREEDING_SHARE * budget.steps_left

        def breed(factory: OffspringFactory) -> None:
            nonlocal stalled, best
            while stalled < patience and budget.steps < end and not budget.spent:
                with self._lock:
                    drawn = self._run.rng.permutation(len(members)).tolist() * 2
                    base, other = members[drawn[0]], members[drawn[1]]
                child = factory.breed(base, other, self._heat)
                with self._lock:
                    population.add(child)
                    stalled += 1
                    if _beats(child, best):
                        best, stalled = child, 0

        self._team.each(breed)
        self._record(list(members))

    def _anneal_from_nothing(self, sets: list[Depots], sweeps: float) -> list[Individual]:
        def anneal(factory: OffspringFactory, depots: Depots) -> Individual:
            return factory.anneal(factory.construct(depots, varied=True), self._from_hot(sweeps))

        return self._team.map(anneal, takewhile(lambda _: not self.budget.spent, sets))

    def _seeding_fits(self, share: float) -> bool:
        # Cheap members breed for longer, so they count for more than they cost.
        each = self._steps(self._seeding_sweeps) * math.sqrt(step_worth(self._model))
        return self._population_size * each <= share * self.budget.steps_left

    @property
    def _sweeps_left(self) -> float:
        return self.budget.steps_left / self._model.customers

    @property
    def _seeding_sweeps(self) -> float:
        return _SEEDING_SWEEPS / step_worth(self._model)

    def _steps(self, sweeps: float) -> int:
        return max(int(sweeps * self._model.customers), _LEAST_STEPS)

    def _from_hot(self, sweeps: float) -> Schedule:
        return Schedule(self._steps(sweeps), self._heat.hot, self._heat.cold)

    def _record(self, individuals: Iterable[Individual]) -> None:
        for individual in individuals:
            self._archive.enter(individual)
            self.elite.add(individual)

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

    def _new_population(self) -> Population:
        return Population(self._population_size, _QUALITY_WEIGHT, self._model.customers)
