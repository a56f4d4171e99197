"""What the reconstructions share."""

from typing import ClassVar

from llrp_algorithms import toolkit
from llrp_algorithms.toolkit import ArcArcSwap, NodeArcSwap, Relocate, Score, Swap, TwoOpt
from llrp_bench import Instance, Run, Solution, Stop

THREE_MOVES = (Swap, Relocate, TwoOpt)
FIVE_MOVES = (Relocate, Swap, TwoOpt, ArcArcSwap, NodeArcSwap)

# A smaller share of the latency is rounding noise.
_LEAST_GAIN = 1e-9


class Reconstruction:
    default_stop: ClassVar[Stop] = Stop(seconds=10)

    def warm_up(self) -> None:
        toolkit.warm_up()


def submit(instance: Instance, run: Run, solution: Solution) -> Score:
    """Score a solution, and report it if the run would keep it."""
    score = toolkit.score(instance, solution)
    if not score.overload and run.wants(score.latency):
        run.report(solution)
    return score


def beats(new: Score, old: Score) -> bool:
    return new < (old.overload * (1 - _LEAST_GAIN), 0) or (
        new.overload <= old.overload and new.latency < old.latency * (1 - _LEAST_GAIN)
    )
