"""A population whose members keep their distance."""

import numpy as np

from llrp_algorithms.hybrid.archive import beats, rank
from llrp_algorithms.search.individual import Individual


def distance(one: Individual, other: Individual) -> int:
    """The number of customers that they reach from different sites."""
    return int(np.count_nonzero(one.origins != other.origins))


class SpacedPopulation:
    """Of two solutions closer than ``spacing`` only the better stays.

    Without that, near copies of the best fill a population within a few hundred children.
    """

    def __init__(self, size: int, spacing: float = 1) -> None:
        self.size, self.spacing = size, spacing
        self.individuals: list[Individual] = []

    @property
    def spread(self) -> float:
        """The mean distance between members."""
        members = self.individuals
        distances = [distance(one, other) for i, one in enumerate(members) for other in members[:i]]
        return float(np.mean(distances)) if distances else 0.0

    def add(self, newcomer: Individual) -> bool:
        """Whether it stays. Beyond the size, the worst member leaves."""
        distant = []
        for member in self.individuals:
            if distance(member, newcomer) >= max(1, self.spacing):
                distant.append(member)
            elif not beats(newcomer, member):
                return False
        self.individuals = sorted([*distant, newcomer], key=rank)[: self.size]
        return any(member is newcomer for member in self.individuals)

    def widen(self, spacing: float) -> None:
        """Apply a larger spacing to the present members too."""
        members, self.individuals, self.spacing = self.individuals, [], spacing
        for member in members:
            self.add(member)
