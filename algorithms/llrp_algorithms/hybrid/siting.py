"""Promising sets of depots, by the sum of the direct trips from the nearest open depot.

That sum is the p-median objective. It bounds the latency from below, and is most of it.
"""

import heapq
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from llrp_algorithms.kernels.arrays import Floats
from llrp_algorithms.kernels.problem import Problem

# On a larger table of travel times, a sample of the customers stands for all.
_MOST_CELLS = 200_000
_LEAST_SAMPLE = 500


class Siting(NamedTuple):
    direct_trips: float
    depots: tuple[int, ...]


def promising_sitings(
    problem: Problem, count: int, rng: np.random.Generator, must_stop: Callable[[], bool]
) -> list[Siting]:
    """The best that a best-first search over depot swaps finds, best first."""
    customers, candidates = problem.depot_times.shape
    sample = rng.permutation(customers)[: max(_LEAST_SAMPLE, _MOST_CELLS // candidates)]
    times = problem.depot_times[sample] * (customers / len(sample))
    frontier = [_greedy(times, problem.max_depots)]
    seen = {frontier[0].depots}
    found: list[Siting] = []
    # The search descends first, by up to a swap or so for each open depot.
    while frontier and len(found) < count + problem.max_depots:
        found.append(heapq.heappop(frontier))
        if must_stop():
            break
        for neighbour in _best_swaps(times, found[-1].depots, count):
            if neighbour.depots not in seen:
                seen.add(neighbour.depots)
                heapq.heappush(frontier, neighbour)
    return heapq.nsmallest(count, found + frontier)


def _greedy(times: Floats, count: int) -> Siting:
    if count == times.shape[1]:
        return Siting(float(times.min(axis=1).sum()), tuple(range(count)))
    nearest = np.full(len(times), np.inf)
    depots: list[int] = []
    for _ in range(count):
        totals = np.minimum(times, nearest[:, None]).sum(axis=0)
        totals[depots] = np.inf
        depots.append(int(totals.argmin()))
        nearest = np.minimum(nearest, times[:, depots[-1]])
    return Siting(float(nearest.sum()), tuple(sorted(depots)))


def _best_swaps(times: Floats, depots: tuple[int, ...], count: int) -> Iterator[Siting]:
    from_open = times[:, depots]
    slots = from_open.argmin(axis=1)
    with_both = np.minimum(times, from_open.min(axis=1)[:, None])
    from_open[np.arange(len(times)), slots] = np.inf
    loss = np.minimum(times, from_open.min(axis=1)[:, None]) - with_both
    closing = np.array([loss[slots == slot].sum(axis=0) for slot in range(len(depots))])
    totals = with_both.sum(axis=0) + closing
    totals[:, depots] = np.inf
    for swap in np.argsort(totals, axis=None, kind="stable")[:count]:
        slot, depot = divmod(int(swap), times.shape[1])
        if depot not in depots:
            swapped = sorted((*depots[:slot], depot, *depots[slot + 1 :]))
            yield Siting(float(totals[slot, depot]), tuple(swapped))
