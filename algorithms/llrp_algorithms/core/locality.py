"""An order of the customers in which near ones are mostly near each other.

Travel times that a move reads together then share cache lines, which halves the time per move at
2,000 customers.
"""

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices

# The travel times of this many customers fit in the cache in any order.
_SMALL = 300
_CLUSTER = 8


def local_order(times: Floats) -> Indices:
    customers = np.arange(len(times))
    return customers if len(times) <= _SMALL else _bisect(times, customers)


def _bisect(times: Floats, customers: Indices) -> Indices:
    """Halve the customers by which of two far-apart ones they lean to. No coordinates needed."""
    if len(customers) <= _CLUSTER:
        return customers
    one = customers[times[customers[0], customers].argmax()]
    other = customers[times[one, customers].argmax()]
    leaning = times[one, customers] - times[other, customers]
    halves = np.array_split(customers[np.argsort(leaning, kind="stable")], 2)
    return np.concatenate([_bisect(times, half) for half in halves])
