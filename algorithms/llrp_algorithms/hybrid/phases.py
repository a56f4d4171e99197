"""The state of one run of the hybrid, and its phases."""

import math
import threading
from collections.abc import Iterable
from itertools import takewhile

from llrp_algorithms.genetic.population import Population
from llrp_algorithms.hybrid.archive import DepotSetArchive, rank
from llrp_algorithms.hybrid.decomposition import merge, split
from llrp_algorithms.hybrid.offspring import OffspringFactory
from llrp_algorithms.hybrid.team import Team
from llrp_algorithms.hybrid.temperatures import temperatures_for
from llrp_algorithms.search.annealing.annealer import Annealer, Schedule, bridge_work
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
# A new population takes at most this share of what is left. Each member gets at least so many
# sweeps, or so many per customer. Double bridges make a sweep worth so much more.
_SEEDING_SHARE, _SEEDING_SWEEPS, _SWEEPS_PER_CUSTOMER, _BRIDGE_WORTH = 0.6, 60, 0.4, 2
_LEAST_STEPS = 500
# One long annealing beats a population of fewer than these: on long routes, and on short ones.
_LEAST_MEMBERS, _USUAL_MEMBERS = 3, 16
# A long annealing works on parts of at least so many routes, for so many sweeps at a time.
_LEAST_ROUTES, _SWEEPS_PER_SPLIT = 3, 20
_QUALITY_WEIGHT = 0.55
# Travel times in single precision make the objective wrong by less than this share.
_ROUNDING = 2e-7
_NOISE = 1e-9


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
        """Whether too little of the budget is left for a population."""
        needed = _USUAL_MEMBERS / (1 + _BRIDGE_WORTH * bridge_work(self._model)) ** 1.5
        return self._affordable_members < max(needed, _LEAST_MEMBERS)

    def anneal_the_best(self) -> None:
        """For all that is left of the budget. A start that leads is kept in shape."""
        best, heat = self._archive.best, self._heat
        schedule = Schedule(math.inf, heat.warm if best is self._start else heat.hot, heat.cold)
        if len(self._team.workers) == 1:
            self._record([self._factory.anneal(best, schedule)])
        else:
            self._record([self._anneal_in_parts(best, schedule)])

    def seed_population(self) -> Population:
        """On the depots whose turn it is, with as many members as the budget allows."""
        population, depots = self._new_population(), self._archive.next_turn()
        count = int(min(population.size, max(self._affordable_members, _LEAST_MEMBERS)))
        count += -count % len(self._team.workers)
        for member in self._anneal_from_nothing([depots] * count, self._seeding_sweeps):
            population.add(member)
        return population

    def evolve(self, population: Population, patience: int) -> None:
        """Breed until so many children in a row have not beaten the population's best."""
        members, stalled = population.individuals, 0
        overload, objective = min(map(rank, members), default=(0.0, 0.0))

        def breed(factory: OffspringFactory) -> None:
            nonlocal stalled, overload, objective
            while stalled < patience and not self.budget.spent:
                with self._lock:
                    drawn = self._run.rng.permutation(len(members)).tolist() * 2
                    base, other = members[drawn[0]], members[drawn[1]]
                child = factory.breed(base, other, self._heat)
                with self._lock:
                    population.add(child)
                    stalled += 1
                    if rank(child) < (overload, objective * (1 - _NOISE)):
                        (overload, objective), stalled = rank(child), 0

        self._team.each(breed)
        self._record(list(members))

    def _anneal_from_nothing(self, sets: list[Depots], sweeps: float) -> list[Individual]:
        def anneal(factory: OffspringFactory, depots: Depots) -> Individual:
            return factory.anneal(factory.construct(depots), self._from_hot(sweeps))

        return self._team.map(anneal, takewhile(lambda _: not self.budget.spent, sets))

    def _anneal_in_parts(self, whole: Individual, schedule: Schedule) -> Individual:
        """In rounds, each on a new split. Workers that outnumber the parts compete for them."""
        model, workers, hot = self._model, len(self._team.workers), schedule.hot
        count = max(1, min(workers, model.problem.vehicles // _LEAST_ROUTES))
        while not self.budget.spent:
            left = max(self.budget.steps_left, workers)
            steps = min(self._steps(_SWEEPS_PER_SPLIT), left)
            cold = hot * (schedule.cold / hot) ** (steps / left)
            each = Schedule(steps / workers, hot, cold)
            parts = split(model, whole, count, self._run.rng)
            jobs = [(parts[job % count], each, hot > self._heat.warm) for job in range(workers)]
            annealed = self._team.map(lambda factory, job: factory.anneal_part(*job), jobs)
            best = [min(annealed[part::count], key=rank) for part in range(count)]
            whole, hot = self._factory.evaluate(*merge(best)), cold
        return whole

    @property
    def _sweeps_left(self) -> float:
        return self.budget.steps_left / self._model.customers

    @property
    def _seeding_sweeps(self) -> float:
        sweeps = max(_SEEDING_SWEEPS, _SWEEPS_PER_CUSTOMER * self._model.customers)
        return sweeps / (1 + _BRIDGE_WORTH * bridge_work(self._model))

    @property
    def _affordable_members(self) -> float:
        return _SEEDING_SHARE * self._sweeps_left / self._seeding_sweeps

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
