import math
import time

import numpy as np
import pytest

from llrp_bench import InputError, Instance, Run, Solution, Stop
from llrp_bench.problem.run import InvalidSolutionError

# A depot at 0 and customers at 1, 2 and 3 on a line. A vehicle carries two of them.
LINE = Instance.from_coordinates(
    [(1, 0), (2, 0), (3, 0)], [(0, 0)], demands=[1, 1, 1], capacity=2, vehicles=2, max_depots=1
)
COSTS_6 = [(0, [0, 1]), (0, [2])]
COSTS_8 = [(0, [1, 0]), (0, [2])]
COSTS_10 = [(0, [2, 0]), (0, [1])]


def test_each_question_counts_one_generation():
    run = Run(LINE, Stop(generations=2))
    assert not run.must_stop() and run.generations == 0
    assert [run.should_stop() for _ in range(4)] == [False, False, True, True]
    assert (run.generations, run.generations_left, run.progress) == (2, 0, 1)
    assert run.seconds_left == math.inf


def test_time_ends_a_run_before_its_generations_do():
    run = Run(LINE, Stop(generations=10**6, seconds=0.01))
    time.sleep(0.02)
    assert run.must_stop() and run.should_stop()
    assert (run.seconds_left, run.progress) == (0, 1)


def test_the_target_ends_a_run():
    run = Run(LINE, Stop(generations=9, target=8))
    run.report(COSTS_10)
    assert not run.should_stop()
    run.report(COSTS_8)
    assert run.should_stop()


def test_only_feasible_improvements_are_traced():
    seen = []
    run = Run(LINE, Stop(generations=9), on_improvement=lambda run: seen.append(run.best_latency))
    for routes in (COSTS_8, COSTS_10, [(0, [0, 1, 2])], COSTS_6, COSTS_6):
        run.should_stop()
        run.report(routes)
    assert [step[1:] for step in run.trace] == [(1, 8), (4, 6)] and seen == [8, 6]
    assert run.best == Solution(COSTS_6) and run.wants(5.9) and not run.wants(6)


@pytest.mark.parametrize(
    ("routes", "latency", "message"),
    [
        (COSTS_6, 5, "stated latency"),
        ([(0, [0, 1])], None, "customer 3 is not visited"),
        ([(1, [0, 1]), (0, [2])], None, "does not exist"),
        ([(0, [0.5])], None, "whole numbers"),
        (None, None, "pairs"),
    ],
)
def test_a_wrong_solution_raises(routes, latency, message):
    run = Run(LINE, Stop())
    with pytest.raises(InvalidSolutionError, match=message):
        run.report(routes, latency)
    assert run.best is None


def test_the_best_distinct_optima_are_kept():
    run = Run(LINE, Stop(), keep_optima=2)
    for routes in (COSTS_10, COSTS_6, COSTS_6[::-1], COSTS_8, COSTS_10):
        run.report(routes)
    assert [latency for latency, _ in run.optima] == [6, 8]


def test_a_start_is_checked_and_never_lost():
    run = Run(LINE, Stop(), start=Solution(COSTS_8))
    run.report(COSTS_10)
    assert run.best_latency == 8
    with pytest.raises(InputError, match="not feasible"):
        Run(LINE, Stop(), start=Solution([(0, [0, 1, 2])]))


def test_the_seed_decides_the_random_numbers():
    first, again, other = (Run(LINE, Stop(), seed).rng.random() for seed in (1, 1, 2))
    assert first == again != other


def test_notes_become_plain_json_or_raise():
    run = Run(LINE, Stop())
    run.note("counts", {"a": np.arange(2), "b": np.float32(0.5)})
    assert run.statistics == {"counts": {"a": [0, 1], "b": 0.5}}
    with pytest.raises(TypeError):
        run.note("set", {1})
    with pytest.raises(ValueError):
        run.note("nan", math.nan)


@pytest.mark.parametrize(
    "limits",
    [
        {"generations": -1},
        {"generations": 1.5},
        {"seconds": math.inf},
        {"seconds": True},
        {"target": "1"},
    ],
)
def test_bad_limits_are_refused(limits):
    with pytest.raises(InputError, match=f"stop.{next(iter(limits))}"):
        Stop(**limits)


def test_the_solvers_budget_holds_only_where_none_is_given():
    class Solver:
        default_stop = Stop(generations=7)

    assert Stop(target=3).for_solver(Solver()) == Stop(generations=7, target=3)
    assert Stop(seconds=2).for_solver(Solver()) == Stop(seconds=2.0)
    assert Stop().for_solver(object()) == Stop(generations=1000)
