import math
import subprocess
import sys
from dataclasses import dataclass, replace

import pandas as pd
import pytest

from instance_writers import FLEET, USER_FILES
from llrp_bench import (
    InputError,
    Instance,
    NoPlanError,
    Plan,
    Solution,
    Stop,
    read_instance,
    solve,
)
from llrp_bench.experiment.machine import core_count
from llrp_bench.planning.solving import or_default
from llrp_bench.planning.summary import guarantee

SITES = read_instance(USER_FILES / "sites_latlon.csv", **FLEET)
BEST = Solution([(2, [7, 4]), (2, [2, 6, 5]), (1, [1, 0, 3])])
WORSE = Solution([(2, [4, 7]), (2, [2, 6, 5]), (1, [1, 0, 3])])
OVERLOADED = Solution([(2, range(8))])


@dataclass
class Reports:
    solution: Solution
    then: BaseException | None = None

    def solve(self, instance, run):
        run.report(self.solution)
        if self.then:
            raise self.then


def line(demands, **fleet):
    customers = [[at + 1, 0] for at in range(len(demands))]
    return Instance.from_coordinates(customers, [[0, 0]], demands=demands, max_depots=1, **fleet)


def test_a_plan_gives_times_and_loads():
    plan = solve(line([1, 2, 3], capacity=6, vehicles=1), Reports(Solution([(0, [1, 0, 2])])))
    table = pd.DataFrame(plan.visits)[["customer", "arrival", "load"]]
    assert table.to_numpy().tolist() == [[2, 2, 2], [1, 3, 3], [3, 5, 6]]
    assert (plan.latency, plan.mean_wait, plan.longest_wait) == (10, 10 / 3, 5)
    assert plan.open_depots == (1,)


def test_a_seed_and_a_number_of_generations_repeat_the_plan():
    plans = [solve(SITES, "greedy", generations=1, seed=seed) for seed in (0, *range(8))]
    assert plans[0] == plans[1]
    assert len({plan.latency for plan in plans}) > 1


def test_the_plan_is_no_worse_than_the_start():
    assert solve(SITES, Reports(WORSE), start=BEST).solution == BEST
    assert solve(SITES, Reports(BEST), start=WORSE).solution == BEST


def test_an_overloaded_plan_is_never_presented():
    with pytest.raises(NoPlanError, match="no feasible plan was found"):
        solve(SITES, Reports(OVERLOADED))
    with pytest.raises(InputError, match="not feasible"):
        solve(SITES, Reports(BEST), start=OVERLOADED)
    with pytest.raises(InputError, match="over the capacity"):
        Plan(instance=SITES, solution=OVERLOADED)


def test_a_fleet_that_cannot_take_the_heaviest_is_refused_at_once():
    with pytest.raises(InputError, match=r"no feasible plan exists: .* at least 3 vehicles"):
        solve(line([7] * 5 + [1], capacity=20, vehicles=2), "greedy")
    for demands in ([0.1] * 6, [0, 0]):
        assert solve(line(demands, capacity=0.3, vehicles=2), "greedy", generations=1).latency > 0


def test_ctrl_c_returns_the_best_so_far_even_through_compiled_code():
    wrapped = SystemError("returned a result with an exception set")
    wrapped.__context__ = KeyboardInterrupt()
    for error in (KeyboardInterrupt(), wrapped):
        plan = solve(SITES, Reports(BEST, then=error))
        assert (plan.solution, plan.interrupted) == (BEST, True)
    with pytest.raises(KeyboardInterrupt):
        solve(SITES, Reports(OVERLOADED, then=wrapped))
    with pytest.raises(ZeroDivisionError):
        solve(SITES, Reports(BEST, then=ZeroDivisionError()))


def test_warming_up_comes_before_the_clock_and_the_default_limit_is_short():
    class Watch:
        def warm_up(self):
            self.warm = True

        def solve(self, instance, run):
            assert self.warm and 9 < run.seconds_left <= 10
            run.report(BEST)

    assert solve(SITES, Watch()).solution == BEST


def test_a_solver_object_needs_no_hydra():
    script = (
        "import sys; from llrp_bench import generate_instance, solve;"
        "from llrp_algorithms.greedy import Greedy;"
        "solve(generate_instance(5), Greedy(), generations=1); print('hydra' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "False\n"


class Bounds:
    default_stop = Stop(seconds=77)

    def __init__(self, bound, solution=BEST):
        self.bound, self.solution = bound, solution

    def solve(self, instance, run):
        self.workers = run.workers
        run.report(self.solution)
        run.report_bound(self.bound)


def test_a_plan_keeps_its_bound():
    best = Plan(instance=SITES, solution=BEST)
    assert (best.lower_bound, best.gap, best.is_optimal) == (None, None, False)
    plan = solve(SITES, Bounds(best.objective / 1.02))
    assert plan.gap == pytest.approx(2) and not plan.is_optimal
    plan = solve(SITES, Bounds(best.objective * (1 + 1e-7)))
    assert (plan.lower_bound, plan.gap, plan.is_optimal) == (best.objective, 0, True)
    with pytest.raises(InputError, match="lies above the plan's objective"):
        Plan(instance=SITES, solution=BEST, lower_bound=best.objective + 1)


@pytest.mark.parametrize(
    ("gap", "shown"),
    [(0.4, "0.4"), (0.3001, "0.4"), (0.1, "0.10"), (0.0002, "0.01"), (12.01, "12.1")],
)
def test_a_gap_is_rounded_up(gap, shown):
    assert guarantee(gap) == f"at most {shown}% above the optimum"


def test_a_proof_that_there_is_no_plan_is_told():
    with pytest.raises(NoPlanError, match="proven infeasible") as caught:
        solve(SITES, Bounds(math.inf, OVERLOADED))
    assert caught.value.proven


def test_a_time_limit_brings_all_cores_and_generations_one():
    solver, used = Bounds(0), []
    for options in ({}, {"workers": 5}, {"workers": 5, "seconds": 1, "generations": 9}):
        solve(SITES, solver, **options)
        used.append(solver.workers)
    assert used == [core_count(), 5, 1]
    with pytest.raises(InputError, match="workers must be a whole number"):
        solve(SITES, solver, workers=0)


def test_only_the_exact_solver_keeps_its_own_limit():
    stops = [or_default(Stop(), name, Bounds(0)) for name in ("exact", "other")]
    assert stops == [Stop(seconds=77), Stop(seconds=10)]
    assert or_default(Stop(generations=3), "exact", Bounds(0)) == Stop(generations=3)


def test_a_solver_that_lacks_a_feature_is_refused():
    with pytest.raises(InputError, match="Reports does not handle priorities"):
        solve(replace(SITES, priorities=range(8)), Reports(BEST))


def test_priorities_and_idle_depots_show_in_the_plan():
    instance = Instance.from_coordinates(
        [[1, 0], [3, 0]],
        [[0, 0], [9, 9]],
        demands=[1, 1],
        capacity=2,
        vehicles=1,
        max_depots=2,
        priorities=[1, 3],
        opening_costs=[100, 20],
        must_open=[False, True],
    )
    plan = Plan(instance=instance, solution=Solution([(0, [0, 1])]))
    assert (plan.latency, plan.objective, plan.open_depots) == (4, 130, (1, 2))
    assert (plan.mean_wait, plan.weighted_mean_wait) == (2, 2.5)


@pytest.mark.parametrize(
    ("unit", "arrival", "clock"),
    [
        ("min", 29.4, "23:59"),
        ("min", 29.6, "00:00 +1d"),
        ("s", 600, "23:40"),
        ("h", 25, "00:30 +2d"),
    ],
)
def test_clock_times_follow_the_unit(unit, arrival, clock):
    assert solve(replace(SITES, unit=unit), Reports(BEST), depart="23:30").clock(arrival) == clock


def test_clock_times_need_a_time_of_day_and_travel_times():
    with pytest.raises(InputError, match="the distances are in km: give --speed"):
        solve(SITES, Reports(BEST), depart="7:00")
    for depart in ("24:00", "7", "07:60", 7):
        with pytest.raises(InputError, match="time of day such as 07:30"):
            solve(replace(SITES, unit="min"), Reports(BEST), depart=depart)
