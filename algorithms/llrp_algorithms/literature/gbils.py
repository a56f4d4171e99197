"""GBILS, reconstructed: Nucamendi-Guillén, Martínez-Salazar, Khodaparasti and Bruni, 2022."""

from dataclasses import dataclass

from llrp_algorithms.literature.reconstruction import THREE_MOVES, Reconstruction, beats, submit
from llrp_algorithms.toolkit import (
    DEPOT_RULES,
    Descent,
    Relocate,
    Swap,
    choose_depots,
    greedy_routes,
)
from llrp_bench import Instance, Run, check_number


@dataclass(frozen=True, kw_only=True)
class GBILS(Reconstruction):
    """A generation builds one solution and improves it."""

    noise: float = 0.3

    def __post_init__(self) -> None:
        check_number("noise", self.noise, most=100)

    def solve(self, instance: Instance, run: Run) -> None:
        within = Descent(instance, THREE_MOVES, run=run, within_routes=True)
        between = Descent(instance, (Swap, Relocate), run=run)
        while not run.should_stop():
            depots = choose_depots(instance, run.rng, str(run.rng.choice(DEPOT_RULES)))
            solution = greedy_routes(instance, depots, run.rng, self.noise)
            score, gained = submit(instance, run, solution), True
            while gained and not run.must_stop():
                solution = between.improve(within.improve(solution, depots), depots)
                before, score = score, submit(instance, run, solution)
                gained = beats(score, before)
