"""The recursive granular algorithm, reconstructed: Moshref-Javadi and Lee, 2016."""

from dataclasses import dataclass

from llrp_algorithms.literature.reconstruction import THREE_MOVES, Reconstruction, beats, submit
from llrp_algorithms.toolkit import Descent, choose_depots, greedy_routes
from llrp_bench import Instance, Run, Solution, check_count


@dataclass(frozen=True, kw_only=True)
class RGA(Reconstruction):
    """A generation is one change to the solution, and the local search after it."""

    coarsest: int = 8

    def __post_init__(self) -> None:
        check_count("coarsest", self.coarsest)

    def solve(self, instance: Instance, run: Run) -> None:
        descent = Descent(instance, THREE_MOVES, run=run)
        while True:
            depots = choose_depots(instance, run.rng)
            solution = descent.improve(greedy_routes(instance, depots, run.rng))
            score, grain = submit(instance, run, solution), self.coarsest
            while grain:
                before = score
                for site in run.rng.permutation(len(instance.travel_times)).tolist():
                    if run.should_stop():
                        return
                    changed = descent.improve(*_changed(instance, solution, site, grain, run))
                    if beats(new := submit(instance, run, changed), score):
                        solution, score = changed, new
                grain = grain if beats(score, before) else grain // 2


def _changed(
    instance: Instance, solution: Solution, site: int, grain: int, run: Run
) -> tuple[Solution, list[int]]:
    """The customers nearest to a site follow it. A depot opens for that, and takes over a route."""
    nearest = instance.travel_times[site, : instance.customer_count].argsort(kind="stable")
    moved = [customer for customer in nearest[: grain + 1].tolist() if customer != site][:grain]
    routes = [[c for c in route.customers if c not in moved] for route in solution.routes]
    depots = run.rng.permutation(solution.open_depots).tolist()
    if site < instance.customer_count:
        host = next(route for route in routes if site in route)
        place = host.index(site) + 1
    else:
        host, place = routes[run.rng.integers(len(routes))], 0
        depots = list(dict.fromkeys([site - instance.customer_count, *depots]))
    host[place:place] = moved
    return Solution((depots[0], route) for route in routes), depots[: instance.max_depots]
