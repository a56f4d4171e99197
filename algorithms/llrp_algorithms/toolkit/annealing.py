"""Simulated annealing over chosen moves."""

import math
from collections.abc import Iterable

import numpy as np

from llrp_algorithms.core.arrays import record
from llrp_algorithms.core.rng import new_rng
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.descent import moves as shapes
from llrp_algorithms.search.linked_routes import new_linked_routes
from llrp_algorithms.search.open_depots import new_depots
from llrp_algorithms.toolkit.conversion import Converter, first_beta
from llrp_algorithms.toolkit.kernels import walking
from llrp_algorithms.toolkit.moves import Move, checked_moves
from llrp_algorithms.toolkit.scoring import score
from llrp_bench import InputError, Instance, Run, Solution, check_count, check_number

_SHAPES = {
    Move.Relocate: (shapes.U_AFTER_V, shapes.U_BEFORE_V),
    Move.Swap: (shapes.U_FOR_V,),
    Move.TwoOpt: (shapes.V_FOLLOWS_U, shapes.TAILS_CROSS),
    Move.RelocateArc: (shapes.ARC_AFTER_V, shapes.ARC_BEFORE_V),
    Move.NodeArcSwap: (shapes.ARC_FOR_V,),
    Move.ArcArcSwap: (shapes.ARC_FOR_ARC,),
    Move.ChangeDepot: (),
}
# Moves tried between two looks at the clock: some milliseconds.
_MOVES_PER_SLICE = 100_000
# As multiples of the latency per unit of demand.
_LEAST_BETA, _MOST_BETA = 0.1, 1e4


class Annealing:
    """Tries random moves, and takes one that adds Δ with the probability exp(-Δ / T).

    A temperature is given as a share of the solution's mean wait, so that it suits any instance.
    A round tries one move for each customer. Make one for a run, and reuse it.
    """

    def __init__(
        self,
        instance: Instance,
        moves: Iterable[Move] = tuple(_SHAPES),
        *,
        run: Run | None = None,
        granularity: int = 20,
    ) -> None:
        chosen = checked_moves(moves)
        if Move.SwapStar in chosen:
            raise InputError("SwapStar searches for its best places, so only a Descent takes it")
        self._converter, self._run = Converter(instance, granularity), run
        problem = self._converter.problem
        self._state = walking.WalkState(
            linked=new_linked_routes(problem),
            depots=new_depots(problem),
            near=problem.near,
            shapes=np.array([shape for move in chosen for shape in _SHAPES[move]], walking.SHAPE),
            control=record(walking.CONTROL, changes_depots=Move.ChangeDepot in chosen),
            rng=new_rng(run.rng if run else np.random.default_rng(0)),
        )

    def improve(
        self, solution: Solution, rounds: int = 2000, hot: float = 0.2, cold: float = 0.01
    ) -> Solution:
        """The best solution met while the temperature falls geometrically."""
        check_number("hot", hot)
        check_number("cold", cold, most=hot)
        _, best = self._anneal(solution, rounds, hot, cold)
        return self._converter.solution(best)

    def walk(self, solution: Solution, rounds: int, temperature: float) -> Solution:
        """The last solution met at this temperature. It may be worse, or overloaded."""
        check_number("temperature", temperature)
        last, _ = self._anneal(solution, rounds, temperature, temperature)
        return self._converter.solution(last)

    def _anneal(
        self, solution: Solution, rounds: int, hot: float, cold: float
    ) -> tuple[RouteArrays, RouteArrays]:
        check_count("rounds", rounds)
        instance, control = self._converter.instance, self._state.control
        plan = self._converter.arrays(solution, None)
        best = RouteArrays(*(array.copy() for array in plan))
        latency = score(instance, solution).latency
        beta = first_beta(latency, instance)
        control["least_beta"], control["most_beta"] = _LEAST_BETA * beta, _MOST_BETA * beta
        control["beta"] = control["beta"] or beta
        control["temperature"] = hot * latency / instance.customer_count
        control["cooling"] = (cold / hot) ** (1 / rounds) if hot else 1.0
        control["latency"] = control["overload"] = math.inf
        per_slice = 1 + _MOVES_PER_SLICE // instance.customer_count
        for done in range(0, rounds, per_slice):
            if self._run and self._run.must_stop():
                break
            walking.walk(self._state, plan, best, min(per_slice, int(rounds) - done))
        return plan, best
