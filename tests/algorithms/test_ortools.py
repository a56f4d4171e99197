import itertools
import signal
import sys
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest

from llrp_algorithms.ortools_routing import ORTools
from llrp_algorithms.ortools_routing.p_median import p_median
from llrp_algorithms.ortools_routing.solver import METAHEURISTICS
from llrp_bench import InputError, Run, Solution, Stop, generate_instance, verify
from support import unavailable


@pytest.fixture(autouse=True)
def _needs_ortools():
    if find_spec("ortools") is None:
        unavailable("needs the extra llrp-bench[ortools]")


def solve(instance, stop, seed=0, solver=None, **options):
    run = Run(instance, stop, seed, **options)
    (solver or ORTools()).solve(instance, run)
    return run


@pytest.mark.parametrize("seed", range(3))
def test_minimises_latency_on_asymmetric_times(seed):
    instance = generate_instance(6, depots=2, max_depots=2, vehicles=2, seed=seed)
    times = np.random.default_rng(seed).uniform(1, 100, (8, 8))
    instance = replace(instance, travel_times=times, coordinates=None)
    verdicts = (
        verify(instance, Solution([(first, order[:3]), (second, order[3:])]))
        for order in itertools.permutations(range(6))
        for first, second in [(0, 0), (0, 1), (1, 1)]
    )
    best_of_even_routes = min(verdict.latency for verdict in verdicts if verdict.feasible)
    assert solve(instance, Stop(generations=150)).best_latency <= best_of_even_routes + 1e-9


@pytest.mark.parametrize("metaheuristic", METAHEURISTICS)
def test_each_metaheuristic_improves_the_first_solution_quietly(metaheuristic, capfd):
    solver = ORTools(metaheuristic=metaheuristic)
    run = solve(generate_instance(25), Stop(generations=20), solver=solver)
    assert run.best_latency < run.trace[0].latency
    assert run.generations <= 20
    assert capfd.readouterr() == ("", "")


def test_no_exchange_of_one_depot_improves_the_p_median():
    for seed in range(10):
        instance = generate_instance(40, depots=12, max_depots=4, seed=seed)
        opened = p_median(instance, Run(instance, Stop()))
        cost = instance.depot_times[opened].min(axis=0).sum()
        for place, depot in itertools.product(range(4), range(12)):
            other = [*np.delete(opened, place), depot]
            assert cost <= instance.depot_times[other].min(axis=0).sum()


def test_an_error_during_the_search_is_not_swallowed():
    def fail(run):
        if len(run.trace) > 1:
            raise OSError("disk full")

    with pytest.raises(OSError, match="disk full"):
        solve(generate_instance(30), Stop(generations=50), on_improvement=fail)


def test_an_interrupt_ends_the_search():
    def interrupt_soon(run):
        if len(run.trace) == 2:
            signal.setitimer(signal.ITIMER_REAL, 0.05)

    instance = generate_instance(60)
    run = Run(instance, Stop(seconds=60), on_improvement=interrupt_soon)
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            ORTools().solve(instance, run)
    finally:
        signal.signal(signal.SIGALRM, handler)
    assert run.seconds < 30


def test_says_how_to_install_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match="pip install ortools"):
        ORTools()


def test_refuses_an_unknown_metaheuristic():
    with pytest.raises(InputError, match="guided_local_search"):
        ORTools(metaheuristic="guided")
