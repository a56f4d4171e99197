"""The memetic algorithm, reconstructed: Moshref-Javadi and Lee, 2016."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from llrp_algorithms.literature.reconstruction import THREE_MOVES, Reconstruction, submit
from llrp_algorithms.toolkit import (
    Descent,
    Score,
    Split,
    choose_depots,
    greedy_routes,
    nearest_neighbour_tour,
    order_crossover,
    random_routes,
)
from llrp_bench import Instance, Run, Solution, check_count, check_number

# Scores that agree in so many digits are taken for the same solution.
_DIGITS = 10


class Chromosome(NamedTuple):
    score: Score
    depots: tuple[int, ...]
    tour: list[int]


@dataclass(frozen=True, kw_only=True)
class MA(Reconstruction):
    """A generation is one child."""

    population_size: int = 30
    mutation_probability: float = 0.1

    def __post_init__(self) -> None:
        check_count("population_size", self.population_size)
        check_number("mutation_probability", self.mutation_probability, most=1)

    def solve(self, instance: Instance, run: Run) -> None:
        rng, split = run.rng, Split(instance)
        descent = Descent(instance, THREE_MOVES, run=run)
        population: list[Chromosome] = []

        def admit(solution: Solution) -> None:
            solution = descent.improve(solution)
            score = Score(*(float(f"{x:.{_DIGITS}g}") for x in submit(instance, run, solution)))
            if all(score != member.score for member in population):
                tour = [customer for route in solution.routes for customer in route.customers]
                population.append(Chromosome(score, solution.open_depots, tour))
                population.sort()
                del population[self.population_size :]

        for solution in islice(_constructions(instance, split, rng), self.population_size):
            admit(solution)
            if run.must_stop():
                return
        while not run.should_stop():
            # Two tournaments of two.
            first, second = (
                population[i] for i in rng.integers(len(population), size=(2, 2)).min(0)
            )
            depots = rng.permutation(sorted({*first.depots, *second.depots})).tolist()
            if rng.random() < self.mutation_probability:
                depots.insert(0, int(rng.integers(instance.depot_count)))
            tour = order_crossover(first.tour, second.tour, rng)
            admit(split.routes(tour, list(dict.fromkeys(depots))[: instance.max_depots]))


def _constructions(
    instance: Instance, split: Split, rng: np.random.Generator
) -> Iterator[Solution]:
    while True:
        yield greedy_routes(instance, choose_depots(instance, rng, "greedy"), rng, noise=0)
        yield greedy_routes(instance, choose_depots(instance, rng, "popular"), rng, noise=1)
        yield split.routes(nearest_neighbour_tour(instance, rng), choose_depots(instance, rng))
        yield random_routes(instance, choose_depots(instance, rng, "random"), rng)
