"""The contract test catches each kind of breach."""

import itertools
import time
from dataclasses import replace

import numpy as np
import pytest

import brute_force
from llrp_algorithms.greedy import Greedy
from llrp_bench import FEATURES, InputError, Run, Solution, Stop, check_solver, verify
from llrp_bench.testing import contract
from llrp_bench.testing.optimum import optimum

UNTIMED = ("time_limit_small", "time_limit_large")
BRIEF = Stop(generations=3)


class Solver:
    def __init__(self, solve):
        self.solve = solve


def silent(instance, run):
    pass


def forgets_a_customer(instance, run):
    run.report([(0, range(1, instance.customer_count))])


def unseeded(instance, run):
    run.rng = np.random.default_rng()
    Greedy().solve(instance, run)


def remembers(instance, run, calls=itertools.count()):  # noqa: B008
    Greedy(noise=next(calls) % 2).solve(instance, run)


def scribbles(instance, run):
    Greedy().solve(instance, run)
    instance.travel_times.flags.writeable = True
    instance.travel_times[0, 0] += 1


def assumes_symmetry(instance, run):
    inner = Run(instance, BRIEF)
    Greedy().solve(instance, inner)
    latency = 0
    for depot, customers in inner.best.routes:
        sites = [instance.customer_count + depot, *customers]
        latency += instance.travel_times[sites[1:], sites[:-1]].cumsum().sum()
    run.report(inner.best, latency)


@pytest.mark.parametrize(
    ("solve", "breach"),
    [
        (silent, "uniform: it reported no feasible solution"),
        (forgets_a_customer, "uniform: InvalidSolutionError: customer 1 is not visited"),
        (unseeded, "uniform: the same seed gave another result"),
        (remembers, "uniform: the same seed gave another result"),
        (scribbles, "uniform: it changed the instance"),
        (assumes_symmetry, "asymmetric: InvalidSolutionError: the stated latency"),
    ],
)
def test_names_the_breach(solve, breach):
    with pytest.raises(AssertionError, match=breach):
        check_solver(Solver(solve), stop=BRIEF, skip=UNTIMED)


def test_interrupts_a_solver_that_ignores_the_clock_while_constructing():
    def slow(instance, run):
        time.sleep(1000 * (instance.customer_count > 1000))
        Greedy().solve(instance, run)

    with pytest.raises(AssertionError, match="time_limit_large: it was still running"):
        check_solver(Solver(slow), stop=BRIEF)


def test_interrupts_a_solver_that_ignores_the_generations(monkeypatch):
    monkeypatch.setattr(contract, "_HUNG_SECONDS", 0.02)
    with pytest.raises(AssertionError, match="with a limit of 3 generations"):
        check_solver(Solver(lambda *_: time.sleep(1000)), stop=BRIEF, skip=UNTIMED)


def test_cases_can_be_skipped():
    check_solver(Solver(assumes_symmetry), skip=["asymmetric", *UNTIMED])
    with pytest.raises(InputError, match="did you mean 'asymmetric'"):
        check_solver(Greedy(), skip=["asymetric"])


def test_a_time_budget_need_not_repeat():
    check_solver(Solver(unseeded), stop=Stop(generations=5, seconds=60), skip=UNTIMED)


def test_takes_the_name_of_an_algorithm():
    with pytest.raises(InputError, match="did you mean 'greedy'"):
        check_solver("gredy")


class Sampler:
    """Tries random solutions of the problem as it ``sees`` it, and reports the best of them."""

    def __init__(self, handles, sees=lambda instance: instance):
        self.handles, self.sees = handles, sees

    def solve(self, instance, run):
        seen, inner = self.sees(instance), Run(self.sees(instance), BRIEF)
        for attempt in itertools.count():
            if attempt > 30 and inner.best is not None:
                break
            depots = run.rng.permutation(seen.depot_count)[: seen.max_depots]
            parts = np.array_split(run.rng.permutation(seen.customer_count), seen.vehicles)
            solution = Solution((run.rng.choice(depots), part) for part in parts)
            if verify(seen, solution).feasible:
                inner.report(solution)
        run.report(inner.best)
        run.report_bound(0)


def without_features(instance):
    extras = dict.fromkeys(("priorities", "depot_capacities", "opening_costs", "must_open"))
    times = np.nan_to_num(instance.travel_times, posinf=0)
    return replace(instance, travel_times=times, **extras)


# Random solutions rarely fit these.
HARD = (*UNTIMED, "uniform", "clustered", "tight_capacity", "fractional_demands", "bounds")


def test_a_solver_that_heeds_all_features_passes():
    check_solver(Sampler(FEATURES), skip=HARD)


@pytest.mark.parametrize("feature", sorted(FEATURES))
def test_a_declared_feature_must_be_heeded(feature):
    with pytest.raises(AssertionError, match=rf"\n  {feature}(_decides)?: "):
        check_solver(Sampler({feature}, without_features), skip=HARD)


def test_bounds_are_held_against_the_optimum():
    def claims(bound):
        def solve(instance, run):
            Greedy().solve(instance, run)
            run.report_bound(bound(instance, run))

        return Solver(solve)

    check_solver(claims(lambda instance, _: instance.travel_times.min()), skip=UNTIMED)
    with pytest.raises(AssertionError, match=r"bounds: its bound of .* above the optimum"):
        check_solver(claims(lambda _, run: run.best_objective), skip=UNTIMED)


@pytest.mark.parametrize("seed", range(20))
def test_the_optimum_agrees_with_dynamic_programming(seed):
    instance = brute_force.awkward_instance(seed, 5, sorted(FEATURES)[seed % 5 :])
    assert optimum(instance) == pytest.approx(brute_force.optimum(instance))
