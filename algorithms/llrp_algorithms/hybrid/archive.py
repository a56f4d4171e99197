"""What is known about each set of depots, and which to try next."""

from collections import Counter

from llrp_algorithms.search.depot_selection import Depots, as_depots
from llrp_algorithms.search.individual import Individual

# An untried set may yet gain so many times what a tried one has, within these shares of its cost.
_BENEFIT_PER_GAIN, _LEAST_BENEFIT, _MOST_BENEFIT = 2, 0.012, 0.05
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
        self._before_turns: dict[Depots, float] = {}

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
        gains = [1 - self._best[d].latency / was for d, was in self._before_turns.items() if was]
        benefit = min(max(_BENEFIT_PER_GAIN * max(gains, default=0), _LEAST_BENEFIT), _MOST_BENEFIT)

        def hope(depots: Depots) -> tuple[float, float]:
            overload, latency = rank(self._best[depots])
            return overload, latency * (1 - benefit / (1 + self._turns[depots]) ** 2)

        chosen = min(self._best, key=hope)
        self._turns[chosen] += 1
        self._before_turns.setdefault(chosen, self._best[chosen].latency)
        return chosen
