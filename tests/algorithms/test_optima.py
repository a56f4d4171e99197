"""The compiled solvers reach known optima."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from llrp_algorithms import rlhea
from llrp_algorithms.hybrid import Hybrid
from llrp_bench import Instance, Run, Stop, generate_instance
from llrp_bench.datasets.catalogue import entries
from llrp_bench.datasets.instance_sets import load_instance
from small_instances import KINDS, brute_force, random_instance
from support import third_party

SOLVERS = pytest.mark.parametrize("solver", [rlhea.RLHEA(), Hybrid()], ids=["rlhea", "hybrid"])


def solved(solver, instance, generations=300, **options):
    run = Run(
        instance, Stop(generations=generations, target=options.pop("target", None)), **options
    )
    solver.solve(instance, run)
    return run


@SOLVERS
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(10))
def test_tiny_instances_are_solved_to_the_brute_force_optimum(solver, kind, seed):
    instance = random_instance(seed, kind, customers=6 + seed % 2, vehicles=1 + seed % 4)
    least = brute_force(instance)
    assert solved(solver, instance, target=least * (1 + 1e-9)).best_latency == pytest.approx(least)


BASE = random_instance(0, "euclidean", customers=5, vehicles=2)
CORNERS = {
    "one customer": random_instance(1, "euclidean", customers=1, vehicles=1),
    "one depot": random_instance(2, "asymmetric", 5, 2, depots=1, max_depots=1),
    "one vehicle and no capacity": replace(BASE, vehicles=1, capacity=np.inf),
    "more vehicles than customers": replace(BASE, vehicles=9),
    "all depots open": replace(BASE, max_depots=4),
    "no demand": replace(BASE, demands=np.zeros(5)),
    "all sites in one place": replace(BASE, travel_times=np.zeros((9, 9))),
    "tenths that just fit": replace(BASE, demands=[0.1, 0.2, 0.1, 0.1, 0.1], capacity=0.3),
    "tiny times": replace(BASE, travel_times=BASE.travel_times * 1e-9),
    "huge times": replace(BASE, travel_times=BASE.travel_times * 1e9),
    "a vehicle is best left idle": Instance(
        travel_times=[[0, 1, 1, 0], [1, 0, 1, 0], [1, 1, 0, 0], [1, 1e9, 1e9, 0]],
        demands=[1, 1, 1],
        capacity=3,
        vehicles=3,
        max_depots=1,
    ),
}


@SOLVERS
@pytest.mark.parametrize("name", CORNERS)
def test_corner_cases_are_solved_to_the_optimum(solver, name):
    instance = CORNERS[name]
    assert solved(solver, instance).best_latency == pytest.approx(brute_force(instance), abs=0)


@pytest.mark.parametrize(
    ("crossover", "ordering", "penalty"),
    list(
        itertools.product(
            [rlhea.MPEAX, rlhea.EAX, rlhea.OX],
            [rlhea.QLearning, rlhea.RandomOrder, rlhea.FixedOrder],
            [rlhea.OscillatingPenalty, rlhea.FixedPenalty, rlhea.FeasibleOnly],
        )
    ),
)
def test_every_combination_of_components_works(crossover, ordering, penalty):
    instance = random_instance(3, "asymmetric", customers=7, vehicles=3)
    solver = rlhea.RLHEA(
        crossover=crossover(), ordering=ordering(), penalty=penalty(), stall_generations=40
    )
    assert solved(solver, instance).best_latency == pytest.approx(brute_force(instance))


@pytest.mark.parametrize("name", [name for name, e in entries().items() if e.proven_optimal])
def test_a_default_run_of_rlhea_reaches_each_proven_optimum(name):
    third_party("lrp-instances")
    optimum = entries()[name].best_known
    run = solved(rlhea.RLHEA(), load_instance(name), 5000, target=optimum + 0.01)
    assert run.best_latency == pytest.approx(optimum, abs=0.01)


@SOLVERS
def test_a_good_start_is_built_on(solver):
    instance = generate_instance(150, layout="clustered")
    start = solved(rlhea.RLHEA(), instance, 0).best
    run = solved(solver, instance, 100, start=start, seed=1)
    assert run.best_latency < run.trace[0].latency


def test_an_ordering_that_repeats_itself_is_stopped():
    class Stubborn:
        def rules(self):
            return rlhea.OrderingRules(choose=lambda state, explored, draw: 0)

    with pytest.raises(ValueError, match="unexplored neighbourhood"):
        solved(rlhea.RLHEA(ordering=Stubborn()), BASE)
