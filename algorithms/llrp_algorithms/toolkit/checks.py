"""What the parts ask of their arguments, since compiled code does not check its indices."""

from collections.abc import Iterable
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from llrp_algorithms.core.arrays import Indices
from llrp_bench import InputError, Instance


def check_plain(instance: Instance) -> None:
    if instance.features:
        features = ", ".join(sorted(instance.features))
        raise InputError(f"the toolkit is for the plain problem, and this instance has {features}")


def checked_depots(instance: Instance, depots: Iterable[int]) -> list[int]:
    """Each once, in the order given."""
    chosen, count = list(dict.fromkeys(depots)), instance.depot_count
    for depot in chosen:
        if not (isinstance(depot, Integral) and 0 <= depot < count):
            raise InputError(f"there is no depot {depot}: they count from 0 to {count - 1}")
    if not 1 <= len(chosen) <= instance.max_depots:
        raise InputError(f"from 1 to {instance.max_depots} depots may open, not {len(chosen)}")
    return list(map(int, chosen))


def checked_tour(customers: int, tour: ArrayLike) -> Indices:
    visits = np.asarray(tour)
    if visits.dtype.kind in "iu" and np.array_equal(np.sort(visits), np.arange(customers)):
        return visits
    rule = f"each of the customers 0 to {customers - 1} must be visited exactly once"
    missing = np.setdiff1d(np.arange(customers), visits)
    fault = f"{missing[0]} is not visited" if len(missing) else f"there are {visits.size} visits"
    raise InputError(f"{rule}, but {fault}")
