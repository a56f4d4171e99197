"""A feasible solution, in the input's own terms."""

import math
from dataclasses import dataclass, field
from datetime import time
from functools import cached_property
from os import PathLike
from pathlib import Path

from llrp_bench.errors import InputError, check_number
from llrp_bench.planning import units
from llrp_bench.planning.visits import Itinerary, Visit, itineraries
from llrp_bench.problem.bounds import certified_gap, contradicts, is_optimal
from llrp_bench.problem.instance import Instance, SiteId
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.verifier import open_depots, verify


@dataclass(frozen=True, kw_only=True)
class Plan:
    """``latency`` is the total wait, and ``objective`` adds the priorities and opening costs.

    No plan has an objective below ``lower_bound``. ``depart``, such as ``"07:30"``, gives the files
    clock times. ``interrupted`` means that Ctrl-C ended the search.
    """

    instance: Instance
    solution: Solution = field(repr=False)
    interrupted: bool = False
    lower_bound: float | None = None
    depart: time | str | None = None
    latency: float = field(init=False)
    objective: float = field(init=False)

    def __post_init__(self) -> None:
        verdict = verify(self.instance, self.solution)
        if not verdict.feasible:
            raise InputError(f"a plan must be feasible, but {verdict.violations[0]}")
        object.__setattr__(self, "latency", verdict.latency)
        object.__setattr__(self, "objective", verdict.objective)
        object.__setattr__(self, "depart", units.departure(self.depart, self.instance))
        if (bound := self.lower_bound) is not None:
            check_number("lower_bound", bound)
            if contradicts(self.objective, bound):
                raise InputError(f"the lower bound {bound:.4f} lies above the plan's objective")
            object.__setattr__(self, "lower_bound", min(float(bound), self.objective))

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        """One per customer, route by route. ``pandas.DataFrame(plan.visits)`` is a table."""
        return tuple(visit for route in self.itineraries for visit in route.visits)

    @cached_property
    def itineraries(self) -> tuple[Itinerary, ...]:
        return tuple(itineraries(self.instance, self.solution))

    @property
    def open_depots(self) -> tuple[SiteId, ...]:
        """Those that must open are among them, even if idle."""
        opened = open_depots(self.instance, self.solution)
        return tuple(self.instance.depot_ids[depot] for depot in opened)

    @property
    def mean_wait(self) -> float:
        return self.latency / self.instance.customer_count

    @property
    def weighted_mean_wait(self) -> float:
        """Each customer counts by its priority: with people, this is the mean wait of a person."""
        priorities = self.instance.priorities
        if priorities is None or not priorities.any():
            return self.mean_wait
        stops = (stop for route in self.itineraries for stop in route.stops)
        total = math.fsum(priorities[customer] * visit.arrival for customer, visit in stops)
        return total / float(priorities.sum())

    @property
    def longest_wait(self) -> float:
        return max(visit.arrival for visit in self.visits)

    @property
    def is_optimal(self) -> bool:
        """Whether the lower bound proves it."""
        return is_optimal(self.objective, self.lower_bound)

    @property
    def gap(self) -> float | None:
        """The most, in percent, by which the objective exceeds the optimum, if the bound says."""
        return certified_gap(self.objective, self.lower_bound)

    def clock(self, arrival: float) -> str | None:
        """An arrival's time of day, such as ``09:42`` or ``01:10 +1d``, given ``depart``."""
        if not isinstance(self.depart, time):
            return None
        return units.clock_text(units.since_midnight(self.depart, arrival, self.instance))

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write solution.json, routes.csv, plan.html, plan.xlsx, and the maps that apply."""
        from llrp_bench.planning.output.folder import save_plan

        return save_plan(Path(folder), self)
