"""The parts of the hybrid, and what it promises as a whole."""

import itertools
import math

import numpy as np
import pytest

from llrp_algorithms.core.arrays import Index
from llrp_algorithms.core.problem import prepare
from llrp_algorithms.hybrid import Hybrid
from llrp_algorithms.rlhea import RLHEA
from llrp_algorithms.search.construction import random_plan
from llrp_algorithms.search.depot_selection import DepotSelector
from llrp_algorithms.search.ruin_recreate.annealing import Annealer, Schedule
from llrp_algorithms.search.ruin_recreate.budget import STEPS_PER_GENERATION, Budget
from llrp_bench import InputError, Run, Stop, generate_instance
from small_instances import KINDS, cost, random_instance


def solved(solver, instance, generations, **options):
    run = Run(instance, Stop(generations=generations), **options)
    solver.solve(instance, run)
    return run


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("customers", "vehicles"), [(2, 1), (9, 4), (40, 1), (40, 6), (40, 39)])
def test_annealing_keeps_each_customer_once_and_knows_its_latency(kind, customers, vehicles):
    instance = random_instance(customers, kind, customers, vehicles)
    problem, run = prepare(instance, 10), Run(instance, Stop(generations=50))
    annealer, plan = Annealer(problem, 8, Budget(run), run.rng), random_plan(problem, run.rng)
    everyone = np.arange(customers, dtype=Index)
    before = cost(instance, plan.routes, plan.depots)
    *_, best = annealer.anneal(plan, Schedule(30_000, 20.0, 0.5), everyone)
    latency, overload = cost(instance, best.routes, best.depots)
    assert sorted(best.tour) == list(range(customers))
    assert overload == pytest.approx(0, abs=1e-9)
    assert annealer.best_feasible_latency == pytest.approx(latency)
    assert latency < before[0] or customers == 2


def test_an_endless_annealing_takes_the_whole_budget_and_no_more():
    instance = generate_instance(30)
    problem, run = prepare(instance, 10), Run(instance, Stop(generations=7))
    budget = Budget(run)
    annealing = Annealer(problem, 8, budget, run.rng).anneal(
        random_plan(problem, run.rng), Schedule(math.inf, 20.0, 0.5), np.arange(30, dtype=Index)
    )
    assert len(list(annealing)) == run.generations == 7
    assert budget.steps == 7 * STEPS_PER_GENERATION
    assert budget.take(1) == 0


@pytest.mark.parametrize("max_depots", [1, 3, 7, 8])
def test_the_promising_depots_are_the_best_p_medians(max_depots):
    instance = generate_instance(60, depots=8, max_depots=max_depots, seed=max_depots)
    selector = DepotSelector(prepare(instance, 5), np.random.default_rng(0))
    every = sorted(
        (instance.depot_times[list(depots)].min(axis=0).sum(), depots)
        for depots in itertools.combinations(range(8), max_depots)
    )
    found = selector.promising(5, lambda: False)
    assert [depot_set.depots for depot_set in found] == [depots for _, depots in every[:5]]
    assert [depot_set.direct_trips for depot_set in found] == pytest.approx(
        [t for t, _ in every[:5]]
    )


@pytest.mark.parametrize("generations", [0, 1, 40])
def test_the_result_is_never_worse_than_the_start(generations):
    instance = generate_instance(80, layout="clustered")
    first = solved(RLHEA(), instance, 300)
    run = solved(Hybrid(), instance, generations, start=first.best, seed=1)
    assert run.best_latency <= first.best_latency


def test_a_seed_repeats_through_every_phase():
    instance = generate_instance(60, layout="clustered")
    solver = Hybrid(stall_children=10, population_size=4)
    first, second = (solved(solver, instance, 400, seed=3) for _ in range(2))
    assert first.generations == 400
    assert [step[1:] for step in first.trace] == [step[1:] for step in second.trace]
    assert first.best == second.best


def test_full_clusters_of_a_large_instance_do_not_trap_the_annealing():
    instance = generate_instance(1000, layout="clustered", depots=20, max_depots=5, seed=8)
    descended = solved(Hybrid(), instance, 0).best_latency
    assert solved(Hybrid(), instance, 200).best_latency < 0.99 * descended


def test_a_wrong_setting_is_named():
    with pytest.raises(InputError, match="depot_sets"):
        Hybrid(depot_sets=0)
