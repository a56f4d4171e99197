"""What is known about each set of depots, and which to try next."""

from collections import Counter

from llrp_algorithms.search.depot_selection import Depots, as_depots
from llrp_algorithms.search.individual import Individual

# An untried set may yet gain this share of the latency on the sets that a population has had.
_BENEFIT_OF_DOUBT = 0.012
_NOISE = 1e-9


def rank(individual: Individual) -> tuple[float, float]:
    return individual.overload, individual.latency


def beats(ours: Individual, theirs: Individual) -> bool:
    """By more than rounding."""
    return rank(ours) < (theirs.overload, theirs.latency * (1 - _NOISE))


class DepotSetArchive:
    """The best solution for each set of depots."""

    def __init__(self) -> None:
        self._best: dict[Depots, Individual] = {}
        self._turns: Counter[Depots] = Counter()

    def enter(self, individual: Individual) -> None:
        depots = as_depots(individual.plan.depots)
        self._best[depots] = min(self._best.get(depots, individual), individual, key=rank)

    def leaders(self, count: int) -> list[Depots]:
        return sorted(self._best, key=lambda depots: rank(self._best[depots]))[:count]

    @property
    def best(self) -> Individual:
        return min(self._best.values(), key=rank)

    def next_turn(self) -> Depots:
        """The set to get a population of its own: a good one that has had few."""

        def hope(depots: Depots) -> tuple[float, float]:
            overload, latency = rank(self._best[depots])
            return overload, latency * (1 - _BENEFIT_OF_DOUBT / (1 + self._turns[depots]) ** 2)

        chosen = min(self._best, key=hope)
        self._turns[chosen] += 1
        return chosen
