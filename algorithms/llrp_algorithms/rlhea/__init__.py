"""RLHEA, the reinforcement learning guided hybrid evolutionary algorithm of Zou, Hao and Wu.

The names in ``__all__`` are public: the solver, its components, and what it takes to write more.
"""

from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays as Plan
from llrp_algorithms.genetic.edge_assembly import EAX, MPEAX
from llrp_algorithms.genetic.order_crossover import OX
from llrp_algorithms.rlhea.contract import check_component
from llrp_algorithms.rlhea.solver import RLHEA
from llrp_algorithms.search.descent.components import (
    Crossover,
    Ordering,
    OrderingRules,
    Penalty,
    PenaltyRules,
)
from llrp_algorithms.search.descent.neighbourhoods import NEIGHBOURHOODS
from llrp_algorithms.search.descent.orderings import FixedOrder, QLearning, RandomOrder
from llrp_algorithms.search.descent.penalties import FeasibleOnly, FixedPenalty, OscillatingPenalty

__all__ = [
    "EAX",
    "MPEAX",
    "NEIGHBOURHOODS",
    "OX",
    "RLHEA",
    "Crossover",
    "FeasibleOnly",
    "FixedOrder",
    "FixedPenalty",
    "Ordering",
    "OrderingRules",
    "OscillatingPenalty",
    "Penalty",
    "PenaltyRules",
    "Plan",
    "Problem",
    "QLearning",
    "RandomOrder",
    "check_component",
]
