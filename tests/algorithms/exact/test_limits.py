"""However the exact solver is stopped, it leaves its best solution and a valid bound."""

import math
import signal
import subprocess
import sys

import pytest

from brute_force import awkward_instance, optimum
from llrp_algorithms.exact import Exact
from llrp_algorithms.exact.first_bounds import direct_trip_bound, earliest_times, position_bound
from llrp_bench import FEATURES, InputError, Run, Stop, generate_instance
from support import need

INTERRUPTED = """
from llrp_algorithms.exact import Exact
from llrp_bench import Run, Stop, generate_instance

instance, solver = generate_instance(200, layout="clustered"), Exact(heuristic_share=0.001)
solver.warm_up()

class Announcing(Run):
    def should_stop(self):
        if self.generations == 3:
            print("searching", flush=True)
        return super().should_stop()

run = Announcing(instance, Stop(generations=10**6))
try:
    solver.solve(instance, run)
except BaseException:
    print(0 < run.lower_bound < run.best_objective)
"""

BOTH = """
import {first}, {second}
from llrp_algorithms.exact import Exact
from llrp_algorithms.ortools_routing import ORTools
from llrp_bench import generate_instance, solve

instance = generate_instance(10, vehicles=2)
rough = solve(instance, ORTools(), generations=5)
proven = solve(instance, Exact(heuristic_share=0), seconds=600)
print(proven.latency * (1 - 1e-6) <= proven.lower_bound <= rough.latency)
"""


def solve(instance, stop, **settings):
    run = Run(instance, stop)
    Exact(**settings).solve(instance, run)
    return run


@pytest.mark.parametrize("seed", range(60))
def test_the_first_bounds_are_valid(seed):
    instance = awkward_instance(seed, 6, sorted(FEATURES)[seed % 6 :])
    direct = direct_trip_bound(instance, earliest_times(instance), lambda: False)
    assert max(position_bound(instance), direct) <= optimum(instance)


def test_with_a_vehicle_for_everyone_the_direct_trips_are_the_optimum():
    instance = generate_instance(9, vehicles=9)
    direct = direct_trip_bound(instance, earliest_times(instance), lambda: False)
    assert direct == pytest.approx(optimum(instance), rel=0.01)


def test_the_bound_is_valid_after_any_number_of_generations():
    instance = generate_instance(11, layout="clustered", vehicles=3)
    best, bounds = optimum(instance), []
    for generations in range(0, 1000, 2):
        run = solve(instance, Stop(generations=generations), heuristic_share=0, enumeration=False)
        bounds.append(run.lower_bound)
        if run.is_proven:
            break
    assert len(set(bounds)) > 3 and max(bounds) <= best
    assert bounds[-1] == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("memory_gb", [0, 1e-4, 1e-3, 3e-3])
def test_too_little_memory_leaves_a_solution_and_a_valid_bound(memory_gb):
    instance = generate_instance(30, layout="clustered", vehicles=4)
    run = solve(instance, Stop(generations=100), memory_gb=memory_gb)
    assert 0 < run.lower_bound <= solve(instance, Stop(generations=5000)).best_objective
    assert run.best is not None


def test_an_instance_too_large_for_the_graph_gets_a_solution_and_a_bound():
    run = solve(generate_instance(1500), Stop(generations=3))
    assert 0.3 * run.best_objective < run.lower_bound < run.best_objective < math.inf


def test_ctrl_c_leaves_a_solution_and_a_bound():
    with subprocess.Popen([sys.executable, "-c", INTERRUPTED], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"searching\n"
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0] == b"True\n"


@pytest.mark.parametrize("order", [1, -1])
def test_highs_and_the_copy_in_or_tools_share_a_process(order):
    need("ortools")
    first, second = ["highspy", "ortools.linear_solver.pywraplp"][::order]
    code = BOTH.format(first=first, second=second)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "True\n", done.stderr


@pytest.mark.parametrize("setting", [{"heuristic_share": 2}, {"memory_gb": -1}, {"fixing": "no"}])
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        Exact(**setting)
