"""The hybrid's settings and its phases."""

import itertools
import math
from dataclasses import dataclass
from typing import ClassVar

from llrp_algorithms.core.problem import prepare
from llrp_algorithms.core.route_arrays import from_solution
from llrp_algorithms.genetic.population import Population
from llrp_algorithms.hybrid.archive import DepotSetArchive, rank
from llrp_algorithms.hybrid.offspring import HOT, WARM, OffspringFactory
from llrp_algorithms.rlhea import RLHEA
from llrp_algorithms.search.depot_selection import Depots
from llrp_algorithms.search.descent.exchange import NOISE
from llrp_algorithms.search.individual import Individual
from llrp_bench import Instance, Run, Stop, check_count, generate_instance

# A set of depots is not raced if its direct trips add this share of the latency to the best's.
_HOPELESS = 0.06
# The race takes about this share of the budget. Each round halves the field, down to the finalists.
_RACE_SHARE, _FINALISTS = 0.15, 4
_ROUND_SWEEPS = (25, 50, 100, 100)
_SEEDING_SWEEPS = 100
# RLHEA runs for at most this share of what is left of the budget, once in so many turns.
_RLHEA_SHARE, _TURNS_PER_RLHEA = 0.2, 4
# With fewer sweeps left than this, one long annealing beats a population.
_SWEEPS_TO_EVOLVE = 2500
_QUALITY_WEIGHT = 0.55


@dataclass(frozen=True, kw_only=True)
class Hybrid:
    """``conf/algorithm/hybrid.yaml`` explains the settings."""

    depot_sets: int = 16
    population_size: int = 16
    stall_children: int = 150
    mean_removed: int = 12
    granularity: int = 24

    default_stop: ClassVar[Stop] = Stop(seconds=10)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            check_count(name, value)

    def warm_up(self) -> None:
        instance = generate_instance(6, vehicles=2)
        search = HybridSearch(self, instance, Run(instance, Stop(generations=5)))
        search.candidate_depot_sets()
        search.evolve(search.elite)
        RLHEA().warm_up()

    def solve(self, instance: Instance, run: Run) -> None:
        search = HybridSearch(self, instance, run)
        search.race(search.candidate_depot_sets())
        if search.is_short:
            search.anneal_the_best()
        for turn in itertools.count():
            if search.budget.spent:
                break
            if turn % _TURNS_PER_RLHEA == 0 and not search.is_short:
                search.run_rlhea()
            search.evolve(search.elite)
            search.evolve(search.seed_population(search.archive.next_turn()))


class HybridSearch:
    """The state of one run. The elite is offered every local optimum that a phase ends with."""

    def __init__(self, settings: Hybrid, instance: Instance, run: Run) -> None:
        self.settings, self.instance, self.run = settings, instance, run
        self.problem = prepare(instance, settings.granularity)
        self.offspring = OffspringFactory(self.problem, settings.mean_removed, run)
        self.budget = self.offspring.budget
        self.archive = DepotSetArchive()
        self.elite = self._new_population()
        self._patience = settings.stall_children / math.sqrt(self.offspring.annealing_scale)
        self._start: Individual | None = None
        if run.start is not None:
            self._start = self.offspring.descend(from_solution(self.problem, run.start))
            self._record(self._start)

    def candidate_depot_sets(self) -> list[Depots]:
        """The sets of depots that are worth a race, as many as the budget allows."""
        offspring = self.offspring
        depot_sets = offspring.selector.promising(self.settings.depot_sets, self.run.must_stop)
        # The favourite's trial also shows the mean wait, a fair β and the pace.
        favourite = offspring.descend(offspring.construct(depot_sets[0].depots))
        self._record(favourite)
        self._record(offspring.anneal(favourite.plan, _ROUND_SWEEPS[0]))
        bound = depot_sets[0].direct_trips + _HOPELESS * favourite.latency
        each = offspring.annealing_scale * sum(
            sweeps / 2**turn for turn, sweeps in enumerate(_ROUND_SWEEPS)
        )
        affordable = int(min(len(depot_sets), _RACE_SHARE * offspring.sweeps_left / each))
        return [
            depot_set.depots
            for depot_set in depot_sets[:affordable]
            if depot_set.direct_trips <= bound
        ]

    def race(self, field: list[Depots]) -> None:
        for sweeps in _ROUND_SWEEPS:
            for depots in field:
                if not self.budget.spent:
                    self._record(self.offspring.anneal(self.offspring.construct(depots), sweeps))
            if len(field) <= _FINALISTS:
                break
            field = self.archive.leaders(max(_FINALISTS, len(field) // 2))

    @property
    def is_short(self) -> bool:
        """Whether too little of the budget is left for a population."""
        return self.offspring.sweeps_left < _SWEEPS_TO_EVOLVE * math.sqrt(
            self.offspring.annealing_scale
        )

    def anneal_the_best(self) -> None:
        """For all that is left of the budget. A start that leads is kept in shape."""
        best = self.archive.best
        self._record(
            self.offspring.anneal(best.plan, math.inf, WARM if best is self._start else HOT)
        )

    def run_rlhea(self) -> None:
        """RLHEA finds good depots where the direct trips are a poor guide."""
        generations = int(min(4 * self._patience, _RLHEA_SHARE * self.offspring.sweeps_left))
        seconds = _RLHEA_SHARE * self.run.seconds_left
        stop = Stop(generations=generations, seconds=seconds if seconds < math.inf else None)
        seed = int(self.run.rng.integers(1 << 31))
        run = Run(self.instance, stop, seed, keep_optima=self.settings.population_size)
        RLHEA().solve(self.instance, run)
        for _ in range(run.generations):
            self.offspring.pay_for_descent()
        for _, solution in run.optima:
            self._record(self.offspring.descend(from_solution(self.problem, solution)))

    def seed_population(self, depots: Depots) -> Population:
        population = self._new_population()
        for _ in range(population.size):
            if not self.budget.spent:
                population.add(
                    self.offspring.anneal(self.offspring.construct(depots), _SEEDING_SWEEPS)
                )
        return population

    def evolve(self, population: Population) -> None:
        """Breed until the population's best has stalled."""
        members, stalled = population.individuals, 0
        overload, latency = min(map(rank, members), default=(0.0, 0.0))
        while stalled < self._patience and not self.budget.spent:
            base, other, *_ = self.run.rng.permutation(len(members)).tolist() * 2
            child = self.offspring.breed(members[base], members[other])
            population.add(child)
            stalled += 1
            if rank(child) < (overload, latency * (1 - 100 * NOISE)):
                (overload, latency), stalled = rank(child), 0
        self._record_all(population)

    def _record_all(self, population: Population) -> None:
        for member in list(population.individuals):
            self._record(member)

    def _record(self, individual: Individual) -> None:
        self.archive.enter(individual)
        self.elite.add(individual)

    def _new_population(self) -> Population:
        return Population(self.settings.population_size, _QUALITY_WEIGHT, len(self.problem.demands))
