"""The population, managed by quality and distance (section 2.7)."""

import math

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices, Records, layout, records
from llrp_algorithms.core.compiler import inline, kernel
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.individual import Individual

_MEMBER = layout(latency=float, overload=float, spread=float, fitness=float)
_CLONE = -1


class Population:
    """Holds no clones. A newcomer beyond the size pushes out the least fit, perhaps itself."""

    def __init__(self, size: int, quality_weight: float, customers: int) -> None:
        self.size = size
        self._quality_weight = float(quality_weight)
        self._individuals: list[Individual] = []
        self._entered: list[int] = []
        self._entries = 0
        self._members = records(_MEMBER, size + 1)
        self._origins = np.zeros((size + 1, customers), Index)
        self._distances = np.zeros((size + 1, size + 1))

    @property
    def individuals(self) -> list[Individual]:
        return self._individuals

    @property
    def full(self) -> bool:
        return len(self._individuals) == self.size

    def select(self, count: int, rng: np.random.Generator) -> list[RouteArrays]:
        """Parents at random, distinct if there are enough, with the last to enter at the end."""
        drawn = (rng.permutation(len(self._individuals)).tolist() * count)[:count]
        youngest = max(range(count), key=lambda place: self._entered[drawn[place]])
        drawn.append(drawn.pop(youngest))
        return [self._individuals[member].plan for member in drawn]

    def add(self, newcomer: Individual) -> None:
        count = len(self._individuals)
        self._members[count] = newcomer.latency, newcomer.overload, 0, 0
        self._origins[count] = newcomer.origins
        worst = _admit(self._members, self._origins, self._distances, count, self._quality_weight)
        if worst == _CLONE:
            return
        self._entries += 1
        self._individuals.append(newcomer)
        self._entered.append(self._entries)
        if count == self.size:
            self._remove(worst)

    def halve(self, rng: np.random.Generator) -> None:
        """Remove half at random, but never the best."""
        ranks = [(member.overload, member.latency) for member in self._individuals]
        others = np.delete(np.arange(len(ranks)), ranks.index(min(ranks)))
        for member in sorted(rng.permutation(others)[: len(ranks) // 2], reverse=True):
            self._remove(int(member))

    def _remove(self, member: int) -> None:
        last = len(self._individuals) - 1
        if member != last:
            self._individuals[member] = self._individuals[last]
            self._entered[member] = self._entered[last]
            self._members[member] = self._members[last]
            self._origins[member] = self._origins[last]
            self._distances[member] = self._distances[last]
            self._distances[:, member] = self._distances[:, last]
        del self._individuals[last], self._entered[last]


@kernel
def _admit(
    members: Records, origins: Indices, distances: Floats, newcomer: int, weight: float
) -> int:
    """Measure the newcomer against the others. Returns the least fit of all, or ``_CLONE``."""
    for member in range(newcomer):
        differing = 0
        for customer in range(origins.shape[1]):
            differing += origins[member, customer] != origins[newcomer, customer]
        if differing == 0:
            return _CLONE
        distances[member, newcomer] = distances[newcomer, member] = differing
    distances[newcomer, newcomer] = math.inf
    count = newcomer + 1
    for member in range(count):
        spread = float(origins.shape[1])
        for other in range(count):
            spread = min(spread, distances[member, other])
        members[member].spread = spread
    rate(members, count, weight)
    return _least_fit(members, count)


@inline
def rate(members: Records, count: int, weight: float) -> None:
    """fit = ψ (f_max − f) / (f_max − f_min) + (1 − ψ) (PDist − PD_min) / (PD_max − PD_min)"""
    f_min = f_max = members[0].latency
    pd_min = pd_max = members[0].spread
    for member in range(count):
        f_min, f_max = min(f_min, members[member].latency), max(f_max, members[member].latency)
        pd_min, pd_max = min(pd_min, members[member].spread), max(pd_max, members[member].spread)
    for member in range(count):
        quality = (f_max - members[member].latency) / (f_max - f_min or 1.0)
        diversity = (members[member].spread - pd_min) / (pd_max - pd_min or 1.0)
        members[member].fitness = weight * quality + (1 - weight) * diversity


@inline
def _least_fit(members: Records, count: int) -> int:
    """An overloaded solution has no objective value to rate: the most overloaded goes first."""
    worst = 0
    for member in range(1, count):
        ours, theirs = members[member], members[worst]
        if (ours.overload, -ours.fitness) > (theirs.overload, -theirs.fitness):
            worst = member
    return worst
