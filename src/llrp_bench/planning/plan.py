"""A feasible solution, in the input's own terms."""

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path

from llrp_bench.errors import InputError
from llrp_bench.planning.files import save_plan
from llrp_bench.planning.visits import Visit, visits
from llrp_bench.problem.instance import Instance, SiteId
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.verifier import verify


@dataclass(frozen=True, kw_only=True)
class Plan:
    """``latency`` is the total wait. ``interrupted`` means that Ctrl-C ended the search."""

    instance: Instance
    solution: Solution = field(repr=False)
    interrupted: bool = False
    latency: float = field(init=False)

    def __post_init__(self) -> None:
        verdict = verify(self.instance, self.solution)
        if not verdict.feasible:
            raise InputError(f"a plan must be feasible, but {verdict.violations[0]}")
        object.__setattr__(self, "latency", verdict.latency)

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        """One per customer, route by route. ``pandas.DataFrame(plan.visits)`` is a table."""
        return tuple(visits(self.instance, self.solution))

    @property
    def open_depots(self) -> tuple[SiteId, ...]:
        return tuple(self.instance.depot_ids[depot] for depot in self.solution.open_depots)

    @property
    def mean_wait(self) -> float:
        return self.latency / self.instance.customer_count

    @property
    def longest_wait(self) -> float:
        return max(visit.arrival for visit in self.visits)

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write solution.json and routes.csv, and map.png and routes.geojson where they apply."""
        return save_plan(Path(folder), self.instance, self.solution, self.latency)
