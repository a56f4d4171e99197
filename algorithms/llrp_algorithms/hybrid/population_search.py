"""Populations on one set of depots each, and the elite in which their results meet."""

import threading
from collections.abc import Iterable
from itertools import takewhile

import numpy as np

from llrp_algorithms.hybrid.archive import DepotSetArchive
from llrp_algorithms.hybrid.offspring import OffspringFactory
from llrp_algorithms.hybrid.population import SpacedPopulation
from llrp_algorithms.hybrid.team import Team
from llrp_algorithms.hybrid.temperatures import Temperatures
from llrp_algorithms.search.annealing.budget import Budget
from llrp_algorithms.search.individual import Individual

# So many populations get this share of a round, and the elite gets the rest.
_POPULATIONS, _POPULATIONS_SHARE = 5, 0.65
# The spacing as a share of the seeds' mean distance: at the start of breeding, and at its end.
_WIDE, _NARROW = 0.25, 0.05
# Breeding that has stalled skips this share of its steps, and so goes on with a narrower spacing.
_SKIPPED = 0.2


class PopulationSearch:
    def __init__(
        self,
        team: Team[OffspringFactory],
        budget: Budget,
        archive: DepotSetArchive,
        population_size: int,
        rng: np.random.Generator,
    ) -> None:
        self._team, self._budget, self._archive, self._rng = team, budget, archive, rng
        self.elite = SpacedPopulation(population_size)
        self._lock = threading.Lock()

    def record(self, individuals: Iterable[Individual]) -> None:
        for individual in individuals:
            self._archive.enter(individual)
            self.elite.add(individual)

    def run_round(self, steps: float, patience: int, heat: Temperatures) -> None:
        """Breeding has stalled once ``patience`` children in a row have found no place."""
        budget, began = self._budget, self._budget.steps

        def steps_until(share: float) -> float:
            done = budget.steps - began
            return share * min(steps, done + budget.steps_left) - done

        for turn in range(1, _POPULATIONS + 1):
            population = self._seed(heat)
            spread, life = population.spread, steps_until(_POPULATIONS_SHARE * turn / _POPULATIONS)
            population.widen(_WIDE * spread)
            self._breed(population, life, _NARROW * spread, patience, heat)
            self.elite.widen(_WIDE * spread)
            self.record(population.individuals)
        self._breed(self.elite, steps_until(1), 0, patience, heat)
        self.record(self.elite.individuals)

    def _seed(self, heat: Temperatures) -> SpacedPopulation:
        """On the depots whose turn it is."""
        population = SpacedPopulation(self.elite.size)
        sets = takewhile(
            lambda _: not self._budget.spent, [self._archive.next_turn()] * population.size
        )
        for member in self._team.map(lambda factory, depots: factory.seed(depots, heat), sets):
            population.add(member)
        return population

    def _breed(
        self,
        population: SpacedPopulation,
        steps: float,
        last_spacing: float,
        patience: int,
        heat: Temperatures,
    ) -> None:
        """The spacing narrows steadily, so that the members converge just as the steps run out."""
        budget, began, first_spacing = self._budget, self._budget.steps, population.spacing
        stalled, skipped = 0, 0.0

        def progress() -> float:
            done = budget.steps - began
            whole = min(steps, done + budget.steps_left)
            return skipped + done / whole if whole > 0 else 1

        def breed(factory: OffspringFactory) -> None:
            nonlocal stalled, skipped
            while not budget.spent and (share := progress()) < 1:
                with self._lock:
                    population.spacing = first_spacing + share * (last_spacing - first_spacing)
                    drawn = self._rng.permutation(len(population.individuals)).tolist() * 2
                    base, other = (population.individuals[member] for member in drawn[:2])
                child = factory.breed(base, other, heat)
                with self._lock:
                    stalled = 0 if population.add(child) else stalled + 1
                    if stalled == patience:
                        stalled, skipped = 0, skipped + _SKIPPED

        self._team.each(breed)
