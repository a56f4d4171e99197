"""How β, the price of overload, moves during a descent (section 2.6.3)."""

import math
from dataclasses import dataclass

from llrp_algorithms.core.arrays import Record
from llrp_algorithms.search.descent.components import PenaltyRules
from llrp_bench import check_count


@dataclass(frozen=True, kw_only=True)
class OscillatingPenalty:
    """Strategic oscillation.

    After ``window`` infeasible solutions in a row β ← β (1.5 + r), and after as many feasible ones
    β ← β / (1.5 + r), where r is 0 or 1 at random.
    """

    window: int = 4

    def __post_init__(self) -> None:
        check_count("window", self.window)

    def rules(self) -> PenaltyRules:
        state = {"window": self.window, "feasible_run": 0, "infeasible_run": 0}
        return PenaltyRules(start=_restart_counts, adjust=_oscillate, state=state)


@dataclass(frozen=True)
class FixedPenalty:
    """β stays at the descent's starting latency per unit of demand."""

    def rules(self) -> PenaltyRules:
        return PenaltyRules()


@dataclass(frozen=True)
class FeasibleOnly:
    """No move may add overload, and any move that removes some is taken."""

    def rules(self) -> PenaltyRules:
        return PenaltyRules(start=_prohibitive)


def _restart_counts(state: Record, suggested: float) -> float:
    state.feasible_run = state.infeasible_run = 0
    return suggested


def _oscillate(state: Record, beta: float, feasible: bool, draw: float) -> float:
    state.feasible_run = state.feasible_run + 1 if feasible else 0
    state.infeasible_run = 0 if feasible else state.infeasible_run + 1
    if state.feasible_run + state.infeasible_run < state.window:
        return beta
    state.feasible_run = state.infeasible_run = 0
    factor = 1.5 + (draw >= 0.5)
    return beta / factor if feasible else beta * factor


def _prohibitive(state: Record, suggested: float) -> float:
    return math.inf
