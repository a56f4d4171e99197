"""RLHEA's settings and main loop, the paper's Algorithm 1."""

import math
from collections import deque
from dataclasses import dataclass, field
from typing import ClassVar

from llrp_algorithms.core.problem import Problem, prepare
from llrp_algorithms.core.route_arrays import RouteArrays, from_solution, to_solution
from llrp_algorithms.genetic.edge_assembly import MPEAX
from llrp_algorithms.genetic.mutation import mutate
from llrp_algorithms.genetic.population import Population
from llrp_algorithms.rlhea.faults import checked_child, naming_ordering
from llrp_algorithms.search.construction import greedy_plan, random_plan
from llrp_algorithms.search.depot_repair import DepotRepair
from llrp_algorithms.search.descent.components import Crossover, Ordering, Penalty
from llrp_algorithms.search.descent.descent import GuidedDescent
from llrp_algorithms.search.descent.exchange import NOISE
from llrp_algorithms.search.descent.orderings import QLearning
from llrp_algorithms.search.descent.penalties import OscillatingPenalty
from llrp_algorithms.search.individual import Individual
from llrp_bench import (
    InputError,
    Instance,
    Run,
    Stop,
    check_count,
    check_number,
    generate_instance,
)

# A tiny instance has fewer distinct local optima than the population has places.
_ATTEMPTS_PER_PLACE = 10


@dataclass(frozen=True, kw_only=True)
class RLHEA:
    """The defaults are the paper's."""

    crossover: Crossover = field(default_factory=MPEAX)
    ordering: Ordering = field(default_factory=QLearning)
    penalty: Penalty = field(default_factory=OscillatingPenalty)
    population_size: int = 20
    mutation_probability: float = 0.1
    mutation_length: int = 2
    granularity: int = 20
    quality_weight: float = 0.55
    stall_generations: int = 1000
    memory_size: int = 3000

    default_stop: ClassVar[Stop] = Stop(generations=5000)

    def __post_init__(self) -> None:
        for name in ("population_size", "granularity", "stall_generations", "memory_size"):
            check_count(name, getattr(self, name))
        check_count("mutation_length", self.mutation_length, least=0)
        check_number("mutation_probability", self.mutation_probability, most=1)
        check_number("quality_weight", self.quality_weight, most=1)
        for name, role in (("crossover", Crossover), ("ordering", Ordering), ("penalty", Penalty)):
            if not isinstance(component := getattr(self, name), role):
                raise InputError(
                    f"{component!r} is no {name}: choose one with algorithm/{name}=NAME"
                )

    def warm_up(self) -> None:
        instance = generate_instance(12, vehicles=3)
        self.solve(instance, Run(instance, Stop(generations=2)))

    def solve(self, instance: Instance, run: Run) -> None:
        evolution = Evolution(self, prepare(instance, self.granularity), run)
        evolution.initialise()
        while not run.should_stop():
            evolution.breed()
            if evolution.stalled > self.stall_generations:
                evolution.renew()
        run.note("neighbourhoods", evolution.descent.statistics())


class Evolution:
    """The state of one run."""

    def __init__(self, settings: RLHEA, problem: Problem, run: Run) -> None:
        self.settings, self.problem, self.run, self.rng = settings, problem, run, run.rng
        self.descent = GuidedDescent(
            problem, settings.ordering, settings.penalty, run.rng, run.must_stop
        )
        self.repair_depots = DepotRepair(problem)
        self.population = Population(
            settings.population_size, settings.quality_weight, len(problem.demands)
        )
        self.memory: deque[Individual] = deque(maxlen=settings.memory_size)
        self.best_latency = math.inf
        self.stalled = 0

    def initialise(self) -> None:
        if (start := self.run.start) is not None:
            self.educate(self.repair_depots(from_solution(self.problem, start), self.rng))
        for _ in range(_ATTEMPTS_PER_PLACE * self.population.size):
            construct = greedy_plan if self.rng.random() < 0.5 else random_plan
            self.educate(construct(self.problem, self.rng))
            if self.population.full or self.run.must_stop():
                break

    def breed(self) -> None:
        settings, problem, rng = self.settings, self.problem, self.rng
        parents = self.population.select(settings.crossover.parent_count, rng)
        child = checked_child(settings.crossover, problem, parents, rng)
        child = self.descent.repair(self.repair_depots(child, rng))
        if rng.random() < settings.mutation_probability:
            child = mutate(problem, child, settings.mutation_length, rng)
        self.stalled += 1
        self.educate(child)

    def educate(self, plan: RouteArrays) -> None:
        with naming_ordering(self.settings.ordering):
            optimum = self.descent.improve(plan)
        if not optimum.overload:
            if optimum.latency < self.best_latency:
                self.best_latency, self.stalled = optimum.latency * (1 - 100 * NOISE), 0
            if self.run.wants(optimum.latency * (1 + NOISE)):
                self.run.report(to_solution(self.problem, optimum.plan))
        self.repair_depots.count(optimum.plan)
        self.memory.append(optimum)
        self.population.add(optimum)

    def renew(self) -> None:
        """Replace half the population, by random solutions and by the memory's older half."""
        self.population.halve(self.rng)
        for _ in range(_ATTEMPTS_PER_PLACE * self.population.size):
            if self.population.full or self.run.must_stop():
                break
            if self.rng.random() < 0.5:
                self.educate(random_plan(self.problem, self.rng))
            else:
                self.population.add(self.memory[self.rng.integers((len(self.memory) + 1) // 2)])
        self.stalled = 0
