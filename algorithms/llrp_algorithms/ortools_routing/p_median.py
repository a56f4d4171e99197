"""Chooses depots, which the routing library cannot do."""

import numpy as np

from llrp_algorithms.greedy import Indices, open_depots
from llrp_bench import Instance, Run


def p_median(instance: Instance, run: Run) -> Indices:
    """Depots close to the customers: a greedy choice, then Teitz and Bart's interchanges."""
    times = instance.depot_times
    opened = open_depots(instance, 0, run)
    improved = True
    while improved:
        improved = False
        for place in range(len(opened)):
            if run.must_stop():
                return opened
            others = times[np.delete(opened, place)].min(axis=0, initial=np.inf)
            totals = np.minimum(times, others).sum(axis=1)
            if totals.min() < totals[opened[place]]:
                opened[place], improved = totals.argmin(), True
    return opened
