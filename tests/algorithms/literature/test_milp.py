"""Both integer programmes, against brute force and the exact solver."""

import math
import os
import signal
import threading
import time
from dataclasses import replace

import pytest

from brute_force import awkward_instance, optimum
from llrp_algorithms.exact import Exact
from llrp_algorithms.literature import MILP1, MILP2
from llrp_bench import InputError, Run, Stop, generate_instance, load_instance
from support import third_party

both = pytest.mark.parametrize("model", [MILP1, MILP2])
FEATURES = sorted(MILP2.handles)


def solved(solver, instance, generations=10**9, **options):
    run = Run(instance, Stop(generations=generations), **options)
    solver.solve(instance, run)
    return run


@both
@pytest.mark.parametrize("seed", range(20))
def test_proves_the_optimum_of_brute_force(model, seed):
    features = [(), FEATURES, [FEATURES[seed % 4]]][seed % 3]
    instance = awkward_instance(seed, customers=6, features=features)
    run = solved(model(first_descents=seed % 2), instance)
    assert run.is_proven and run.best_objective == pytest.approx(optimum(instance))
    assert all(step.bound <= optimum(instance) * (1 + 1e-7) for step in run.bound_trace)


@both
def test_proves_that_demands_cannot_be_packed(model):
    plain = generate_instance(5, depots=2, vehicles=2)
    instance = replace(plain, demands=[4, 4, 4, 4, 4], capacity=10)
    assert optimum(instance) == math.inf and solved(model(), instance).proven_infeasible


@both
def test_a_bound_is_valid_at_every_stop(model):
    instance = generate_instance(8, depots=3, max_depots=2, vehicles=3, fill=0.95, seed=1)
    runs = [solved(model(first_descents=1), instance, stop) for stop in (1, 2, 4, 8, 16)]
    assert all(run.lower_bound <= optimum(instance) for run in runs)
    assert not runs[0].is_proven and runs[-1].lower_bound > 0


@both
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_time_does_not_matter(model, unit):
    plain = generate_instance(6, depots=3, max_depots=2, vehicles=2)
    run = solved(model(first_descents=0), replace(plain, travel_times=plain.travel_times * unit))
    assert run.is_proven and run.best_objective / unit == pytest.approx(optimum(plain))


def test_agrees_with_the_exact_solver_on_a_benchmark():
    third_party("lrp-instances")
    instance = load_instance("20-5-2")
    ours, theirs = solved(MILP2(), instance), solved(Exact(heuristic_share=0), instance)
    assert ours.is_proven and theirs.is_proven
    assert ours.best_objective == pytest.approx(theirs.best_objective)


@both
def test_a_large_instance_is_refused_in_one_line(model):
    with pytest.raises(InputError, match=r"^the instance is too large for milp.: 500 .*use exact$"):
        solved(model(), generate_instance(500))


def test_ctrl_c_ends_the_search_and_keeps_the_bound():
    instance, sent = generate_instance(20, vehicles=4, fill=0.98), []

    def interrupt(run):
        if threading.current_thread() is not threading.main_thread() and not sent:
            sent.append(time.perf_counter())
            os.kill(os.getpid(), signal.SIGINT)

    run = Run(instance, Stop(seconds=300), on_bound=interrupt)
    with pytest.raises(KeyboardInterrupt):
        MILP1().solve(instance, run)
    assert time.perf_counter() - sent[0] < 5
    assert 0 < run.lower_bound <= run.best_objective
