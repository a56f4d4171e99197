"""The moves that a descent or an annealing can be given."""

from collections.abc import Iterable
from enum import Enum

from llrp_algorithms.search.descent import moves
from llrp_algorithms.toolkit.kernels.descending import CHANGE_DEPOT
from llrp_bench import InputError


class Move(Enum):
    """Each is also a name of the toolkit itself."""

    Relocate = moves.RELOCATE
    Swap = moves.SWAP
    TwoOpt = moves.TWO_OPT
    RelocateArc = moves.TWO_RELOCATE
    NodeArcSwap = moves.NODE_ARC_SWAP
    ArcArcSwap = moves.ARC_ARC_SWAP
    SwapStar = moves.SWAP_STAR
    ChangeDepot = CHANGE_DEPOT


ALL_MOVES = tuple(Move)
Relocate, Swap, TwoOpt, RelocateArc, NodeArcSwap, ArcArcSwap, SwapStar, ChangeDepot = ALL_MOVES


def checked_moves(given: Iterable[Move]) -> list[Move]:
    """Each once, in the order given."""
    chosen = list(given) if isinstance(given, Iterable) else []
    if not chosen or not all(isinstance(move, Move) for move in chosen):
        names = ", ".join(move.name for move in Move)
        raise InputError(f"moves must list one or more of the toolkit's {names}, not {given!r}")
    return list(dict.fromkeys(chosen))
