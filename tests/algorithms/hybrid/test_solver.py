"""What the hybrid promises as a whole."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from llrp_algorithms.hybrid import Hybrid
from llrp_algorithms.rlhea import RLHEA
from llrp_bench import InputError, Run, Stop, generate_instance, verify


def solved(solver, instance, generations, **options):
    run = Run(instance, Stop(generations=generations), **options)
    solver.solve(instance, run)
    return run


@pytest.mark.parametrize("generations", [0, 1, 40])
def test_the_result_is_never_worse_than_the_start(generations):
    instance = generate_instance(80, layout="clustered")
    first = solved(RLHEA(), instance, 300)
    run = solved(Hybrid(), instance, generations, start=first.best, seed=1)
    assert run.best_latency <= first.best_latency


def test_a_seed_repeats_through_every_phase():
    instance = generate_instance(60, layout="clustered")
    solver = Hybrid(stall_children=10, population_size=4)
    first, second = (solved(solver, instance, 100, seed=3) for _ in range(2))
    assert first.generations == 100
    assert [step[1:] for step in first.trace] == [step[1:] for step in second.trace]
    assert first.best == second.best


def test_full_clusters_of_a_large_instance_do_not_trap_the_annealing():
    instance = generate_instance(1000, layout="clustered", depots=20, max_depots=5, seed=8)
    # RLHEA's descent from greedy routes at the best depots.
    descended = 12_681
    assert solved(Hybrid(), instance, 30).best_latency < 0.99 * descended


def test_a_wrong_setting_is_named():
    with pytest.raises(InputError, match="depot_sets"):
        Hybrid(depot_sets=0)


def test_without_a_time_limit_the_number_of_workers_changes_nothing():
    instance = generate_instance(60)
    one, two = (solved(Hybrid(), instance, 20, workers=workers) for workers in (1, 2))
    assert one.best == two.best


@pytest.mark.parametrize(
    ("customers", "vehicles", "generations"),
    [(30, 3, 150), (200, 20, 30), (100, 1, 15)],
    ids=["one population", "parts", "too few routes for parts"],
)
def test_three_workers_share_the_budget_and_improve_on_the_trial(customers, vehicles, generations):
    instance = generate_instance(customers, vehicles=vehicles, layout="clustered")
    stocks = np.full(10, instance.demands.sum() * (0.4 if vehicles > 1 else 1))
    instance = replace(instance, depot_capacities=stocks, opening_costs=np.arange(10.0))
    run = Run(instance, Stop(generations=generations, seconds=600), workers=3)
    Hybrid().solve(instance, run)
    assert run.generations == generations
    assert verify(instance, run.best).feasible
    assert run.best_objective <= solved(Hybrid(), instance, 0).best_objective


def test_an_interruption_ends_all_workers():
    def interrupt(run):
        if run.generations:
            raise KeyboardInterrupt

    instance, threads = generate_instance(200), threading.active_count()
    run = Run(instance, Stop(seconds=600), workers=2, on_improvement=interrupt)
    with pytest.raises(KeyboardInterrupt):
        Hybrid().solve(instance, run)
    assert threading.active_count() == threads
    assert run.progress < 1
