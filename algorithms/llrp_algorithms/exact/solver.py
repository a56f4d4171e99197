"""The exact solver's settings and its phases."""

from contextlib import suppress
from dataclasses import dataclass, fields
from typing import ClassVar

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.exact import tree
from llrp_algorithms.exact.first_bounds import direct_trip_bound, earliest_times, position_bound
from llrp_algorithms.exact.heuristic import Heuristic
from llrp_algorithms.exact.node_solver import NodeSolver, Techniques
from llrp_algorithms.exact.pricing.labeller import Labeller
from llrp_algorithms.exact.problem import ExactProblem, choose_scale, levels
from llrp_algorithms.exact.progress import LimitReachedError, Progress
from llrp_algorithms.exact.warm_up import compile_kernels
from llrp_algorithms.hybrid import Hybrid
from llrp_bench import FEATURES, InputError, Instance, Route, Run, Stop, check_number

# The memory to allow for an arc of the graph and for a label, with all their copies.
_BYTES_PER_ARC, _BYTES_PER_LABEL = 150, 1000
# With more than these, pricing would not converge in hours.
_MOST_ARCS, _MOST_LABELS = 20_000_000, 10_000_000


@dataclass(frozen=True, kw_only=True)
class Exact(Techniques):
    """``conf/algorithm/exact.yaml`` explains the settings. A generation is one LP."""

    heuristic_share: float = 0.1
    memory_gb: float = 3.0

    default_stop: ClassVar[Stop] = Stop(seconds=600)
    handles: ClassVar[frozenset[str]] = FEATURES

    def __post_init__(self) -> None:
        check_number("heuristic_share", self.heuristic_share, most=1)
        check_number("memory_gb", self.memory_gb)
        for switch in fields(Techniques):
            if not isinstance(value := getattr(self, switch.name), bool):
                raise InputError(f"{switch.name} must be true or false, not {value!r}")

    def warm_up(self) -> None:
        if self.heuristic_share:
            Hybrid().warm_up()
        compile_kernels()

    def solve(self, instance: Instance, run: Run) -> None:
        run.report_bound(position_bound(instance))
        earliest = earliest_times(instance)
        run.report_bound(direct_trip_bound(instance, earliest, run.must_stop))
        if run.is_proven:
            return
        heuristic = Heuristic(instance, run, self.heuristic_share)
        _, top_level = levels(instance)
        arcs = top_level * instance.customer_count**2
        if arcs <= min(_MOST_ARCS, self._bytes / _BYTES_PER_ARC):
            routes = heuristic.start()
            # The tree is gone when this returns, so the hybrid can have its memory.
            with suppress(LimitReachedError, MemoryError):
                self._search(instance, earliest, routes, heuristic, run)
        if not run.is_proven:
            heuristic.finish()

    @property
    def _bytes(self) -> float:
        return self.memory_gb * 2**30

    def _search(
        self,
        instance: Instance,
        earliest: Floats,
        routes: list[Route],
        heuristic: Heuristic,
        run: Run,
    ) -> None:
        if run.is_proven or run.must_stop():
            return
        problem = ExactProblem(instance, choose_scale(instance, run))
        progress = Progress(run, problem.scale, problem.ceiling, self._bytes)
        earliest = earliest * problem.scale
        most_labels = int(min(_MOST_LABELS, 1 + self._bytes / _BYTES_PER_LABEL))
        solver = NodeSolver(Labeller(problem, earliest, most_labels, progress), self)
        tree.search(tree.root_node(problem, earliest, routes, run), solver, heuristic, progress)
