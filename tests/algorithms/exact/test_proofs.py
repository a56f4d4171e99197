"""A wrong proof is worse than none. No test here hands the solver an optimal solution."""

import itertools
import math
from dataclasses import fields

import numpy as np
import pytest

from brute_force import awkward_instance, optimum
from llrp_algorithms.exact import Exact
from llrp_algorithms.exact.node_solver import Techniques
from llrp_bench import FEATURES, Instance, Run, Solution, Stop, generate_instance, verify

SWITCHES = [switch.name for switch in fields(Techniques)]
# Enumeration closes a small instance at once, so most settings do without it.
SETTINGS = [
    {},
    {"mip": False},
    {"enumeration": False},
    {"enumeration": False, "mip": False},
    {"enumeration": False, "fixing": False},
    {"enumeration": False, "subset_row_cuts": False},
    dict.fromkeys(SWITCHES, False),
]


def prove(instance, start=None, **settings):
    run = Run(instance, Stop(generations=20_000), start=start)
    Exact(heuristic_share=0, **settings).solve(instance, run)
    assert run.is_proven
    return run


def slightly_worse(instance, solution):
    """The best that is not as good, of the solutions with two customers swapped."""
    least, found = verify(instance, solution).objective, []
    for one, other in itertools.combinations(range(instance.customer_count), 2):
        swap = {one: other, other: one}
        changed = Solution((d, [swap.get(c, c) for c in stops]) for d, stops in solution.routes)
        verdict = verify(instance, changed)
        if verdict.feasible and verdict.objective > least * (1 + 1e-5):
            found.append((verdict.objective, changed))
    return min(found, key=lambda each: each[0], default=(0, None))[1]


def check(instance, settings):
    best = optimum(instance)
    run = prove(instance, **settings)
    assert run.proven_infeasible == math.isinf(best)
    assert run.best_objective == pytest.approx(best, rel=1e-6)
    if run.best is not None:
        again = prove(instance, slightly_worse(instance, run.best), **settings)
        assert again.best_objective == pytest.approx(best, rel=1e-6)
        assert max(run.lower_bound, again.lower_bound) <= best * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(200))
def test_the_plain_optimum_is_that_of_a_brute_force(seed):
    check(awkward_instance(seed, customers=10 - seed % 11 % 10), SETTINGS[seed % 7])


@pytest.mark.parametrize("seed", range(128))
def test_so_is_the_optimum_with_any_features(seed):
    features = [name for bit, name in enumerate(sorted(FEATURES)) if seed >> bit & 1]
    check(awkward_instance(seed, customers=5 + seed % 3, features=features), SETTINGS[seed % 7])


@pytest.mark.parametrize(("seed", "layout"), [(1, "clustered"), (2, "uniform")])
def test_no_technique_changes_the_optimum_of_a_larger_instance(seed, layout):
    instance = generate_instance(24, layout=layout, vehicles=5, seed=seed)
    first = prove(instance)
    start = slightly_worse(instance, first.best)
    for off in [*SWITCHES, None]:
        for enumeration in (True, False):
            run = prove(instance, start, **{"enumeration": enumeration, off or "mip": False})
            assert run.best_objective == pytest.approx(first.best_objective, rel=1e-6)


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_the_unit_of_time_does_not_matter(factor):
    plain = awkward_instance(3, customers=9)
    sizes = {
        name: getattr(plain, name) for name in ("demands", "capacity", "vehicles", "max_depots")
    }
    run = prove(Instance(travel_times=plain.travel_times * factor, **sizes))
    assert run.best_objective / factor == pytest.approx(optimum(plain), rel=1e-6)


@pytest.mark.parametrize("share", [0, 0.1])
def test_demands_that_do_not_pack_are_proven_infeasible(share):
    times = np.random.default_rng(0).uniform(1, 9, (7, 7))
    instance = Instance(
        travel_times=times, demands=[7, 7, 4, 1, 1], capacity=10, vehicles=2, max_depots=1
    )
    run = Run(instance, Stop(generations=5000))
    Exact(heuristic_share=share).solve(instance, run)
    assert run.proven_infeasible and run.best is None


def test_a_load_that_fills_a_vehicle_but_for_rounding_is_allowed():
    times = np.random.default_rng(0).uniform(1, 9, (7, 7))
    demands = [0.1, 0.2, 0.1, 0.2, 0.3, 0.3]
    instance = Instance(travel_times=times, demands=demands, capacity=0.3, vehicles=4, max_depots=1)
    assert prove(instance).best_objective == pytest.approx(optimum(instance))
