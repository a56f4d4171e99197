"""M-ILS, reconstructed: Osorio-Mora, Escobar and Toth, 2023."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from llrp_algorithms.literature.reconstruction import FIVE_MOVES, Reconstruction, beats, submit
from llrp_algorithms.literature.sa_vnd import AnnealedDescent, check_schedule, is_over
from llrp_algorithms.literature.single_depot import improve_each_depot
from llrp_algorithms.toolkit import Descent, locate_routes, nearest_neighbour_tour, score
from llrp_bench import Instance, Run, Solution, check_count


@dataclass(frozen=True, kw_only=True)
class MILS(Reconstruction):
    """A generation is one temperature of its SA-VND."""

    offsets: int = 3
    patience: int = 20
    hot: float = 0.15
    cold: float = 0.02
    temperatures: int = 10
    rounds: int = 100

    def __post_init__(self) -> None:
        check_count("offsets", self.offsets)
        check_count("patience", self.patience)
        check_schedule(self.hot, self.cold, self.temperatures, self.rounds)

    def solve(self, instance: Instance, run: Run) -> None:
        descent = Descent(instance, FIVE_MOVES, run=run)
        search = AnnealedDescent(instance, run, descent, self.rounds)
        schedule = np.geomspace(self.hot, self.cold, self.temperatures)
        while True:
            starts = [descent.improve(start) for start in self._located_clusters(instance, run)]
            depot_sets = sorted({start.open_depots for start in starts})
            best = search.cool(min(starts, key=partial(submit, instance, run)), schedule)
            failures = 0
            while failures < self.patience and not is_over(run):
                changed = descent.improve(*_perturbed(instance, best, depot_sets, run.rng))
                found, failures = search.cool(changed, schedule), failures + 1
                if beats(score(instance, found), score(instance, best)):
                    best, failures = found, 0
            submit(instance, run, improve_each_depot(instance, best, run))
            if is_over(run):
                return

    def _located_clusters(self, instance: Instance, run: Run) -> list[Solution]:
        """A tour is cut from several offsets. The best is located again without each depot."""
        tour = nearest_neighbour_tour(instance, run.rng)
        vehicles = min(instance.vehicles, len(tour))
        offsets = {turn * len(tour) // (vehicles * self.offsets) for turn in range(self.offsets)}
        starts: list[Solution] = []
        for offset in sorted(offsets):
            if not (starts and run.must_stop()):
                clusters = np.array_split(np.roll(tour, offset), vehicles)
                starts.append(locate_routes(instance, [each.tolist() for each in clusters], run))
        best = min(starts, key=lambda start: score(instance, start).latency)
        routes = [route.customers for route in best.routes]
        for depot in best.open_depots:
            if instance.depot_count > 1 and not run.must_stop():
                starts.append(locate_routes(instance, routes, run, forbidden=[depot]))
        return starts


def _perturbed(
    instance: Instance,
    solution: Solution,
    depot_sets: list[tuple[int, ...]],
    rng: np.random.Generator,
) -> tuple[Solution, tuple[int, ...]]:
    """A route moves to another depot, two routes swap depots, or other depots open."""
    routes, kind = solution.routes, rng.choice(["move", "swap", "switch"])
    ours = rng.integers(len(routes))
    others = [number for number, route in enumerate(routes) if route.depot != routes[ours].depot]
    if kind == "switch" or not others:
        return solution, depot_sets[rng.integers(len(depot_sets))]
    theirs = rng.choice(others)
    changed = _handed_over(instance, solution, int(ours), routes[theirs].depot)
    if kind == "swap" and len(changed.routes) == len(routes):
        changed = _handed_over(instance, changed, int(theirs), routes[ours].depot)
    return changed, solution.open_depots


def _handed_over(instance: Instance, solution: Solution, number: int, depot: int) -> Solution:
    """A route starts from the depot nearest to its first customer, so it needs a new first one."""
    first = int(instance.depot_times[depot].argmin())
    routes = [(home, [c for c in stops if c != first]) for home, stops in solution.routes]
    routes[number] = (depot, [first, *routes[number][1]])
    return Solution(routes)
