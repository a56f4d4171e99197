"""RLHEA, the reinforcement learning guided hybrid evolutionary algorithm of Zou, Hao and Wu.

The names in ``__all__`` are public: the solver, its components, and what it takes to write more.
"""

from llrp_algorithms.kernels.plan import Plan
from llrp_algorithms.kernels.problem import Problem
from llrp_algorithms.kernels.search import NEIGHBOURHOODS
from llrp_algorithms.rlhea.components import (
    Crossover,
    Ordering,
    OrderingRules,
    Penalty,
    PenaltyRules,
)
from llrp_algorithms.rlhea.edge_assembly import EAX, MPEAX
from llrp_algorithms.rlhea.order_crossover import OX
from llrp_algorithms.rlhea.orderings import FixedOrder, QLearning, RandomOrder
from llrp_algorithms.rlhea.penalties import FeasibleOnly, FixedPenalty, OscillatingPenalty
from llrp_algorithms.rlhea.solver import RLHEA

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
]
