"""SA-VND0, 1 and 2, reconstructed: Osorio-Mora, Rey, Toth and Vigo, 2023."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from llrp_algorithms.literature.reconstruction import FIVE_MOVES, Reconstruction, beats, submit
from llrp_algorithms.literature.single_depot import improve_each_depot
from llrp_algorithms.toolkit import Annealing, ChangeDepot, Descent, choose_depots, greedy_routes
from llrp_bench import InputError, Instance, Run, Solution, check_count, check_number

_COLDEST = 1e-6


@dataclass(frozen=True, kw_only=True)
class SAVND(Reconstruction):
    """A generation is one temperature. ``exhaust`` and ``restart`` tell the three apart."""

    exhaust: bool = False
    restart: bool = True
    hot: float = 0.3
    cold: float = 0.02
    temperatures: int = 40
    rounds: int = 100

    def __post_init__(self) -> None:
        for name in ("exhaust", "restart"):
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {value!r}")
        check_schedule(self.hot, self.cold, self.temperatures, self.rounds)

    def solve(self, instance: Instance, run: Run) -> None:
        descent = Descent(instance, FIVE_MOVES, run=run, exhaust=self.exhaust, restart=self.restart)
        search = AnnealedDescent(instance, run, descent, self.rounds)
        for rule in cycle(("median", "greedy")):
            start = greedy_routes(instance, choose_depots(instance, run.rng, rule), run.rng)
            best = search.cool(start, np.geomspace(self.hot, self.cold, self.temperatures))
            submit(instance, run, improve_each_depot(instance, best, run))
            if is_over(run):
                return


class AnnealedDescent:
    """Random moves at each temperature, and then a descent."""

    def __init__(self, instance: Instance, run: Run, descent: Descent, rounds: int) -> None:
        self._instance, self._run, self._descent, self._rounds = instance, run, descent, rounds
        self._annealing = Annealing(instance, (*FIVE_MOVES, ChangeDepot), run=run)

    def cool(self, solution: Solution, temperatures: Iterable[float]) -> Solution:
        """The best of the local optima, the first of which is the solution's own."""
        best = solution = self._descent.improve(solution)
        best_score = submit(self._instance, self._run, best)
        for temperature in temperatures:
            if self._run.should_stop():
                break
            shaken = self._annealing.walk(solution, self._rounds, temperature)
            solution = self._descent.improve(shaken)
            if beats(score := submit(self._instance, self._run, solution), best_score):
                best, best_score = solution, score
        return best


def is_over(run: Run) -> bool:
    """Unlike ``should_stop``, it counts no generation."""
    return run.must_stop() or run.generations_left <= 0


def check_schedule(hot: float, cold: float, temperatures: int, rounds: int) -> None:
    check_number("cold", cold, least=_COLDEST)
    check_number("hot", hot, least=cold)
    check_count("temperatures", temperatures)
    check_count("rounds", rounds)
