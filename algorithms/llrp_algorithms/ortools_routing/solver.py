"""Depots by p-median, a greedy first solution, then the routing library's search."""

from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import ClassVar

from llrp_algorithms.greedy import Greedy, Indices, dispatch, from_nearest_depot, unload
from llrp_algorithms.ortools_routing.p_median import p_median
from llrp_bench import InputError, Instance, Route, Run, Solution, Stop, verify

METAHEURISTICS = ("guided_local_search", "tabu_search", "simulated_annealing", "greedy_descent")


@dataclass(frozen=True, kw_only=True)
class ORTools:
    """A generation is one solution that the search accepts."""

    metaheuristic: str = "guided_local_search"

    default_stop: ClassVar[Stop] = Stop(seconds=10)

    def __post_init__(self) -> None:
        if self.metaheuristic not in METAHEURISTICS:
            raise InputError(
                f"metaheuristic must be one of {', '.join(METAHEURISTICS)}, "
                f"not {self.metaheuristic!r}"
            )
        if find_spec("ortools") is None:
            raise InputError("this algorithm needs OR-Tools: pip install ortools")

    def warm_up(self) -> None:
        import_module("llrp_algorithms.ortools_routing.model")

    def solve(self, instance: Instance, run: Run) -> None:
        from llrp_algorithms.ortools_routing.model import LatencyModel

        def on_solution(routes: list[Route]) -> bool:
            run.report(routes)
            return run.should_stop()

        depots = p_median(instance, run)
        start = _first_solution(instance, depots, run)
        if start is not None and not run.must_stop():
            model = LatencyModel(instance, depots, run.rng.permutation(instance.customer_count))
            model.search(start, self.metaheuristic, lambda: run.seconds_left, on_solution)


def _first_solution(instance: Instance, depots: Indices, run: Run) -> list[list[int]] | None:
    """The library's own heuristics construct for distance, and may not end if capacity is tight."""
    while not run.should_stop():
        routes = dispatch(instance, depots, Greedy.noise, run.rng)
        unload(instance, routes, run)
        solution = Solution(from_nearest_depot(instance, depots, r) for r in routes if r)
        if verify(instance, solution).feasible:
            run.report(solution)
            return routes
    return None
