"""The hybrid's settings and its phases."""

import itertools
import math
from dataclasses import dataclass
from typing import ClassVar

from llrp_algorithms.core.problem import prepare
from llrp_algorithms.core.route_arrays import from_solution
from llrp_algorithms.genetic.population import Individual, Population
from llrp_algorithms.hybrid.archive import DepotSetArchive, rank
from llrp_algorithms.hybrid.offspring import HOT, WARM, OffspringFactory
from llrp_algorithms.rlhea.solver import RLHEA, Evolution
from llrp_algorithms.search.depot_selection import Depots
from llrp_algorithms.search.descent.exchange import NOISE
from llrp_bench import Instance, Run, Stop, check_count, generate_instance

# A set of depots is not raced if its direct trips add this share of the latency to the best's.
_HOPELESS = 0.06
# The race takes about this share of the budget. Each round halves the field, down to the finalists.
_RACE_SHARE, _FINALISTS = 0.15, 4
_ROUND_SWEEPS = (25, 50, 100, 100)
_FOUNDER_SWEEPS = 100
# RLHEA scouts for at most this share of what is left of the budget, once in so many turns.
_SCOUTING_SHARE, _TURNS_PER_SCOUTING = 0.2, 4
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
        campaign = HybridSearch(self, instance, Run(instance, Stop(generations=5)))
        campaign.field()
        campaign.evolve(campaign.elite)
        RLHEA().warm_up()

    def solve(self, instance: Instance, run: Run) -> None:
        campaign = HybridSearch(self, instance, run)
        campaign.race(campaign.field())
        if campaign.is_short:
            campaign.anneal_the_best()
        for turn in itertools.count():
            if campaign.budget.spent:
                break
            if turn % _TURNS_PER_SCOUTING == 0 and not campaign.is_short:
                campaign.scout()
            campaign.evolve(campaign.elite)
            campaign.evolve(campaign.found(campaign.standings.next_turn()))


class HybridSearch:
    """The state of one run. The elite is offered every local optimum that a phase ends with."""

    def __init__(self, settings: Hybrid, instance: Instance, run: Run) -> None:
        self.settings, self.run = settings, run
        self.problem = prepare(instance, settings.granularity)
        self.nursery = OffspringFactory(self.problem, settings.mean_removed, run)
        self.budget = self.nursery.budget
        self.standings = DepotSetArchive()
        self.elite = self._new_population()
        self._patience = settings.stall_children / math.sqrt(self.nursery.ease)
        self._start: Individual | None = None
        if run.start is not None:
            self._start = self.nursery.descend(from_solution(self.problem, run.start))
            self._record(self._start)

    def field(self) -> list[Depots]:
        """The sets of depots that are worth a race, as many as the budget allows."""
        nursery = self.nursery
        sitings = nursery.surveyor.promising(self.settings.depot_sets, self.run.must_stop)
        # The favourite's trial also shows the mean wait, a fair β and the pace.
        favourite = nursery.descend(nursery.construct(sitings[0].depots))
        self._record(favourite)
        self._record(nursery.anneal(favourite.plan, _ROUND_SWEEPS[0]))
        bound = sitings[0].direct_trips + _HOPELESS * favourite.latency
        each = nursery.ease * sum(sweeps / 2**turn for turn, sweeps in enumerate(_ROUND_SWEEPS))
        affordable = int(min(len(sitings), _RACE_SHARE * nursery.sweeps_left / each))
        return [siting.depots for siting in sitings[:affordable] if siting.direct_trips <= bound]

    def race(self, field: list[Depots]) -> None:
        for sweeps in _ROUND_SWEEPS:
            for depots in field:
                if not self.budget.spent:
                    self._record(self.nursery.anneal(self.nursery.construct(depots), sweeps))
            if len(field) <= _FINALISTS:
                break
            field = self.standings.leaders(max(_FINALISTS, len(field) // 2))

    @property
    def is_short(self) -> bool:
        """Whether too little of the budget is left for a population."""
        return self.nursery.sweeps_left < _SWEEPS_TO_EVOLVE * math.sqrt(self.nursery.ease)

    def anneal_the_best(self) -> None:
        """For all that is left of the budget. A start that leads is kept in shape."""
        best = self.standings.best
        self._record(self.nursery.anneal(best.plan, math.inf, WARM if best is self._start else HOT))

    def scout(self) -> None:
        """RLHEA finds good depots where the direct trips are a poor guide."""
        evolution = Evolution(RLHEA(), self.problem, self.run)
        until = self.run.progress + _SCOUTING_SHARE * (1 - self.run.progress)
        evolution.initialise()
        # Its children cost far less than annealed ones, so it may stall for longer.
        while evolution.stalled < 2 * self._patience and self.run.progress <= until:
            if not self.nursery.pay_for_descent():
                break
            evolution.breed()
        self._record_all(evolution.population)

    def found(self, depots: Depots) -> Population:
        population = self._new_population()
        for _ in range(population.size):
            if not self.budget.spent:
                population.add(self.nursery.anneal(self.nursery.construct(depots), _FOUNDER_SWEEPS))
        return population

    def evolve(self, population: Population) -> None:
        """Breed until the population's best has stalled."""
        members, stalled = population.individuals, 0
        overload, latency = min(map(rank, members), default=(0.0, 0.0))
        while stalled < self._patience and not self.budget.spent:
            base, other, *_ = self.run.rng.permutation(len(members)).tolist() * 2
            child = self.nursery.breed(members[base], members[other])
            population.add(child)
            stalled += 1
            if rank(child) < (overload, latency * (1 - 100 * NOISE)):
                (overload, latency), stalled = rank(child), 0
        self._record_all(population)

    def _record_all(self, population: Population) -> None:
        for member in list(population.individuals):
            self._record(member)

    def _record(self, individual: Individual) -> None:
        self.standings.enter(individual)
        self.elite.add(individual)

    def _new_population(self) -> Population:
        return Population(self.settings.population_size, _QUALITY_WEIGHT, len(self.problem.demands))
