"""Hands a model to HiGHS, and HiGHS's solutions and bounds to the run."""

import math
from dataclasses import dataclass, replace
from itertools import cycle, islice
from threading import Event
from typing import Any, ClassVar

import highspy
import numpy as np

from llrp_algorithms import toolkit
from llrp_algorithms.highs.solving import new_model, run_mip
from llrp_algorithms.literature.milp.formulation import MultiLevelModel
from llrp_algorithms.literature.milp.network import top_level
from llrp_bench import FEATURES, InputError, Instance, Run, Stop, check_count

_STATUS = highspy.HighsModelStatus
# A tenth of the gap at which a run counts as proven.
_GAP = 1e-7
# Bounds are lowered by HiGHS's tolerance, which is in the scaled costs.
_TOLERANCE = 1e-6


@dataclass(frozen=True, kw_only=True)
class MILP2:
    """All vehicles share the arcs. A generation is one of HiGHS's looks at its limits."""

    first_descents: int = 20
    max_arcs: int = 1_000_000

    default_stop: ClassVar[Stop] = Stop(seconds=600)
    handles: ClassVar[frozenset[str]] = FEATURES - {"priority"}

    def __post_init__(self) -> None:
        check_count("first_descents", self.first_descents, least=0)
        check_count("max_arcs", self.max_arcs)

    def warm_up(self) -> None:
        if self.first_descents:
            toolkit.warm_up()

    def solve(self, instance: Instance, run: Run) -> None:
        fleets, customers = self._fleets(instance), instance.customer_count
        arcs = fleets * len(instance.travel_times) * customers * top_level(instance)
        if arcs > self.max_arcs:
            raise InputError(
                f"the instance is too large for {type(self).__name__.lower()}: {customers} "
                f"customers give {arcs:,} arcs, and max_arcs is {self.max_arcs:,}; use exact"
            )
        self._find_start(instance, run)
        run.report_bound(0.0)
        if not (run.is_proven or run.must_stop()):
            _search(MultiLevelModel(instance, fleets), run)

    def _fleets(self, instance: Instance) -> int:
        return 1

    def _find_start(self, instance: Instance, run: Run) -> None:
        """The toolkit knows no features, but opening costs make no solution infeasible."""
        plain = replace(instance, opening_costs=None)
        if plain.features or not self.first_descents:
            return
        # A change of depot is blind to their costs, and would undo the choice of a cheap one.
        barred = toolkit.ChangeDepot if instance.features else None
        moves = [move for move in toolkit.ALL_MOVES if move is not barred]
        descent = toolkit.Descent(plain, moves, run=run)
        for rule in islice(cycle(toolkit.DEPOT_RULES), self.first_descents):
            depots = toolkit.choose_depots(plain, run.rng, rule)
            run.report(descent.improve(toolkit.greedy_routes(plain, depots, run.rng)))
            if run.must_stop():
                return


@dataclass(frozen=True, kw_only=True)
class MILP1(MILP2):
    """Each vehicle has arcs of its own."""

    # The other features leave it without a start, and alone it is slow to find any solution.
    handles: ClassVar[frozenset[str]] = frozenset({"opening_cost"})

    def _fleets(self, instance: Instance) -> int:
        return min(instance.vehicles, instance.customer_count)


def _search(model: MultiLevelModel, run: Run) -> None:
    # Presolve and the feasibility jump cannot be interrupted, and achieve little here.
    highs = new_model(
        mip_rel_gap=_GAP,
        mip_abs_gap=0.0,
        presolve="off",
        mip_heuristic_run_feasibility_jump=False,
        random_seed=run.seed % 2**31,
    )
    model.programme.write_to(highs)
    if run.best is not None:
        start = model.values(run.best)
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    cancelled = Event()

    def report_bound(dual: float, primal: float) -> None:
        """HiGHS discards what cannot beat its own best, so its bound says nothing above that."""
        if math.isfinite(bound := min(dual, primal)):
            run.report_bound((bound - _TOLERANCE) / model.scale)

    def on_solution(event: Any) -> None:
        if not cancelled.is_set():
            run.report(model.solution(np.array(event.data_out.mip_solution)))

    def on_look(event: Any) -> None:
        if not cancelled.is_set():
            report_bound(event.data_out.mip_dual_bound, event.data_out.mip_primal_bound)
            if run.should_stop() and run.best is not None:
                cancelled.set()

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_look)
    run_mip(highs, run, cancelled)
    status, info, found = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    if status == _STATUS.kInfeasible:
        run.report_bound(math.inf)
    elif status in (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt):
        if found.value_valid:
            run.report(model.solution(np.array(found.col_value)))
        primal = info.objective_function_value if found.value_valid else math.inf
        report_bound(info.mip_dual_bound, primal)
    else:
        raise RuntimeError(f"HiGHS ended with the status {highs.modelStatusToString(status)}")
