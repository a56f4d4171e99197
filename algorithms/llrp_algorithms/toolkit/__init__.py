"""Compiled parts to build solvers from, in plain Python. ``docs/toolkit.md`` is the guide.

The names in ``__all__`` are public. The parts take and give ``llrp_bench.Solution``.
"""

from llrp_algorithms.toolkit.annealing import Annealing
from llrp_algorithms.toolkit.construction import greedy_routes, random_routes
from llrp_algorithms.toolkit.depots import DEPOT_RULES, choose_depots, locate_routes
from llrp_algorithms.toolkit.descent import Descent
from llrp_algorithms.toolkit.moves import (
    ALL_MOVES,
    ArcArcSwap,
    ChangeDepot,
    Move,
    NodeArcSwap,
    Relocate,
    RelocateArc,
    Swap,
    SwapStar,
    TwoOpt,
)
from llrp_algorithms.toolkit.scoring import Score, score
from llrp_algorithms.toolkit.tours import Split, nearest_neighbour_tour, order_crossover
from llrp_algorithms.toolkit.warming import warm_up

__all__ = [
    "ALL_MOVES",
    "DEPOT_RULES",
    "Annealing",
    "ArcArcSwap",
    "ChangeDepot",
    "Descent",
    "Move",
    "NodeArcSwap",
    "Relocate",
    "RelocateArc",
    "Score",
    "Split",
    "Swap",
    "SwapStar",
    "TwoOpt",
    "choose_depots",
    "greedy_routes",
    "locate_routes",
    "nearest_neighbour_tour",
    "order_crossover",
    "random_routes",
    "score",
    "warm_up",
]
