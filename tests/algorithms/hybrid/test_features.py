"""The hybrid reaches the optimum with each feature, and with all together."""

import math
from dataclasses import replace

import numpy as np
import pytest

from brute_force import awkward_instance, optimum
from llrp_algorithms.hybrid import Hybrid
from llrp_bench import FEATURES, Run, Stop, generate_instance, verify

COMBINATIONS = [(), *((feature,) for feature in sorted(FEATURES)), tuple(sorted(FEATURES))]


def solved(instance, generations, target=None, **options):
    run = Run(instance, Stop(generations=generations, target=target), **options)
    Hybrid().solve(instance, run)
    return run


@pytest.mark.parametrize("features", COMBINATIONS, ids="+".join)
@pytest.mark.parametrize("seed", range(20))
def test_small_instances_are_solved_to_the_brute_force_optimum(features, seed):
    instance = awkward_instance(seed, features=features)
    least = optimum(instance)
    if least == math.inf:
        assert solved(instance, 10).best is None
    else:
        run = solved(instance, 300, target=least * (1 + 1e-7) + 1e-12)
        assert run.best_objective == pytest.approx(least)


def test_a_customer_without_priority_still_needs_a_road():
    instance = generate_instance(30, vehicles=3)
    times = instance.travel_times.copy()
    times[np.random.default_rng(0).random(times.shape) < 0.7] = np.inf
    instance = replace(instance, travel_times=times, priorities=np.arange(30) % 2)
    assert verify(instance, solved(instance, 30).best).feasible


def test_stock_that_just_suffices_is_shared_out():
    instance = generate_instance(90, depots=6, layout="clustered")
    stocks = np.full(6, math.ceil(1.01 * instance.demands.sum() / instance.max_depots))
    instance = replace(instance, depot_capacities=stocks)
    assert verify(instance, solved(instance, 30).best).feasible


def test_a_start_that_lacks_a_required_depot_is_built_on():
    instance = replace(generate_instance(40), max_depots=1)
    start = solved(instance, 0).best
    required = np.arange(10) == (start.open_depots[0] + 1) % 10
    instance = replace(instance, max_depots=3, must_open=required)
    run = solved(instance, 10, start=start)
    assert run.best_objective < run.trace[0].latency
