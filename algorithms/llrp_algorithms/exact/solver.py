"""The exact solver's settings and its phases."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from llrp_algorithms.exact import tree
from llrp_algorithms.exact.first_bounds import direct_trip_bound, earliest_times, position_bound
from llrp_algorithms.exact.incumbent import Heuristic
from llrp_algorithms.exact.node_solver import NodeSolver, Techniques
from llrp_algorithms.exact.pricing.pricer import Labeller
from llrp_algorithms.exact.problem import ExactProblem, levels, priorities
from llrp_algorithms.exact.progress import LimitReachedError, Progress
from llrp_algorithms.exact.routes import RouteSet
from llrp_algorithms.hybrid import Hybrid
from llrp_bench import FEATURES, Instance, Run, Stop, check_number, generate_instance


@dataclass(frozen=True, kw_only=True)
class Exact(Techniques):
    heuristic_share: float = 0.1
    memory_gb: float = 3.0

    default_stop: ClassVar[Stop] = Stop(seconds=600)
    handles: ClassVar[frozenset[str]] = FEATURES

    def warm_up(self) -> None:
        Hybrid().warm_up()
        instance = generate_instance(20, vehicles=3)
        Exact(heuristic_share=0).solve(instance, Run(instance, Stop(generations=500)))

    def solve(self, instance: Instance, run: Run) -> None:
        run.report_bound(position_bound(instance))
        earliest = earliest_times(instance)
        run.report_bound(direct_trip_bound(instance, earliest, run.must_stop))
        heuristic = Heuristic(instance, run, self.heuristic_share)
        routes = heuristic.start()
        if run.is_proven:
            return
        size = run.best_objective if run.best else run.lower_bound or 1.0
        scale = 2.0 ** round(math.log2(32 * instance.customer_count / size))
        problem = ExactProblem(instance, scale)
        longest = problem.times.max(axis=0, initial=0, where=np.isfinite(problem.times))
        ceiling = 1 + 1.01 * (problem.priorities.sum() * longest.sum() + problem.opening_costs.sum())
        progress = Progress(run, scale, ceiling, self.memory_gb * 2**30)
        labeller = Labeller(problem, earliest * scale, 3_000_000, progress)
        waits = earliest[list(run.best.open_depots) if run.best else slice(None)].min(axis=0) * problem.priorities * scale
        centre = waits + 2.5 * (size * scale - waits.sum()) / len(waits)
        root = tree.root_node(problem, RouteSet.from_routes(problem, routes), run.lower_bound * scale, centre)
        with suppress(LimitReachedError):
            tree.search(root, NodeSolver(labeller, self), heuristic, progress)
