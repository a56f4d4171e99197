"""Good solutions from the hybrid, which gets a share of the run."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from llrp_algorithms.core.arrays import Indices
from llrp_algorithms.hybrid import Hybrid
from llrp_bench import InputError, Instance, Route, Run, Solution, Stop

# With the whole run as its share, the first search would have this many generations for each pair
# of customers.
_GENERATIONS_PER_PAIR = 0.4
_LEAST_GENERATIONS, _KEPT_OPTIMA = 3, 30
# A later search is worth starting once this share of the time so far is due to it.
_LEAST_TURN = 0.4


class Heuristic:
    """Without a time limit the clock plays no part, so there is only the first search."""

    def __init__(self, instance: Instance, run: Run, share: float) -> None:
        self._instance, self._run, self._share = instance, run, share
        self._seconds = 0.0

    def start(self) -> list[Route]:
        """Returns the routes of the best solutions that it met."""
        if not self._share:
            return []
        run = self._run
        generations = _GENERATIONS_PER_PAIR * self._share * self._instance.customer_count**2
        stop = Stop(
            generations=_LEAST_GENERATIONS + int(min(generations, run.generations_left)),
            seconds=self._share * run.seconds_left if math.isfinite(run.seconds_left) else None,
        )
        optima = self._search(stop, np.arange(self._instance.depot_count), run.start)
        return list(dict.fromkeys(route for solution in optima for route in solution.routes))

    def continue_if_due(self, allowed: Indices) -> None:
        """Search among the depots that are marked, if the hybrid is well behind its share."""
        due = self._share * self._run.seconds - self._seconds
        if math.isfinite(self._run.seconds_left) and due > _LEAST_TURN * self._seconds > 0:
            # These depots may plainly not be enough.
            with suppress(InputError):
                self._search(
                    Stop(seconds=min(due, self._run.seconds_left)), np.flatnonzero(allowed)
                )

    def finish(self) -> None:
        """Use all that is left of the budget."""
        if self._share and self._run.generations_left and not self._run.must_stop():
            Hybrid().solve(self._instance, self._run)

    def _search(self, stop: Stop, depots: Indices, start: Solution | None = None) -> list[Solution]:
        def report(inner: Run) -> None:
            assert inner.best is not None
            self._run.report((depots[depot], stops) for depot, stops in inner.best.routes)

        instance = _with_depots(self._instance, depots)
        seed = int(self._run.rng.integers(2**32))
        inner = Run(
            instance, stop, seed, start=start, keep_optima=_KEPT_OPTIMA, on_improvement=report
        )
        Hybrid().solve(instance, inner)
        self._seconds += inner.seconds
        return [solution for _, solution in inner.optima]


def _with_depots(instance: Instance, depots: Indices) -> Instance:
    if len(depots) == instance.depot_count:
        return instance
    sites = np.append(np.arange(instance.customer_count), instance.customer_count + depots)
    per_depot = {
        name: values[depots]
        for name in ("depot_capacities", "opening_costs", "must_open")
        if (values := getattr(instance, name)) is not None
    }
    times = instance.travel_times[np.ix_(sites, sites)]
    return replace(instance, travel_times=times, depot_ids=(), coordinates=None, **per_depot)
