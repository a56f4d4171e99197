"""Giant tours: all the customers in one order, without depots."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from llrp_algorithms.core.arrays import Index
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.genetic import order_crossover as genetic
from llrp_algorithms.toolkit.checks import check_plain, checked_depots, checked_tour
from llrp_algorithms.toolkit.construction import grow_routes
from llrp_algorithms.toolkit.conversion import Converter, first_beta
from llrp_bench import Instance, Solution

# Overload is priced as if routes doubled the direct trips.
_DETOUR = 2.0


def nearest_neighbour_tour(instance: Instance, rng: np.random.Generator) -> list[int]:
    """From a random customer, always on to the nearest of the others."""
    check_plain(instance)
    return grow_routes(instance, [int(rng.integers(instance.customer_count))], math.inf, 0, rng)[0]


def order_crossover(
    first: Sequence[int], second: Sequence[int], rng: np.random.Generator
) -> list[int]:
    """A random stretch of the first tour stays in place, and the rest follow the second's order."""
    ours, theirs = checked_tour(len(first), first), checked_tour(len(first), second)
    start, end = sorted(rng.integers(len(first) + 1, size=2))
    return list(genetic.order_crossover(ours, theirs, start, end).tolist())


class Split:
    """Cuts tours into routes. Make one for a run, and reuse it."""

    def __init__(self, instance: Instance) -> None:
        self._converter = Converter(instance, granularity=1)

    def routes(self, tour: Sequence[int], depots: Iterable[int]) -> Solution:
        """The cuts that give the least latency, with a price on overload."""
        instance, order = self._converter.instance, self._converter.tour(tour)
        opened = np.array(checked_depots(instance, depots), Index)
        beta = first_beta(_DETOUR * instance.depot_times[opened].min(axis=0).sum(), instance)
        bounds = genetic.split(self._converter.problem, order, opened, float(beta))
        return self._converter.solution(RouteArrays(order, bounds, opened))
