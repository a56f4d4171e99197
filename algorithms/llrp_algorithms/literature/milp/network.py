"""The multi-level network. A customer's level counts the stops from it to its route's end."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.core.tolerances import LOAD_TOLERANCE
from llrp_bench import Instance


class LevelArcs(NamedTuple):
    """An arc of a ``fleet`` runs from the site ``tail`` to the customer ``head``, at its level.

    A vehicle on it carries from ``least`` to ``most``.
    """

    fleet: Indices
    tail: Indices
    head: Indices
    level: Indices
    least: Floats
    most: Floats


def usable_capacity(instance: Instance) -> float:
    return min(instance.capacity, float(instance.demands.sum())) * (1 + LOAD_TOLERANCE)


def top_level(instance: Instance) -> int:
    """The most customers that fit in a vehicle."""
    return int(np.count_nonzero(np.sort(instance.demands).cumsum() <= usable_capacity(instance)))


def level_arcs(instance: Instance, fleets: int) -> LevelArcs:
    """All that a vehicle has room for, and that have a road."""
    customers, top = instance.customer_count, top_level(instance)
    fleet, tail, head, behind = np.indices(
        (fleets, len(instance.travel_times), customers, top), np.int32
    ).reshape(4, -1)
    demands = np.append(instance.demands, np.zeros(instance.depot_count))
    ascending = np.sort(instance.demands)
    lightest, heaviest = (np.append(0, each.cumsum()) for each in (ascending, ascending[::-1]))
    least = demands[head] + lightest[behind]
    most = np.minimum(demands[head] + heaviest[behind], usable_capacity(instance) - demands[tail])
    from_depot, rank = tail >= customers, fleet_ranks(instance)
    usable = (
        (tail != head)
        & np.isfinite(instance.travel_times[tail, head])
        & (least + demands[tail] <= usable_capacity(instance))
        & (from_depot | (behind + 1 < top))
        & (fleet <= rank[head])
        & (fleet <= rank[tail])
    )
    columns = (fleet, tail, head, behind + 1, least, most)
    return LevelArcs(*(column[usable] for column in columns))


def fleet_ranks(instance: Instance) -> Indices:
    """Vehicles are alike, so let them be in the order of their heaviest customers.

    No site is then visited by a vehicle whose number is above the site's rank. Depots come last.
    """
    ranks = np.arange(len(instance.travel_times))
    ranks[np.argsort(-instance.demands, kind="stable")] = np.arange(instance.customer_count)
    return ranks
