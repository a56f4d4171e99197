"""The annealing knows the cost of what it finds, with every feature."""

import math
from dataclasses import replace

import numpy as np
import pytest

from brute_force import awkward_instance
from llrp_algorithms.core.arrays import Index
from llrp_algorithms.search.annealing.annealer import Annealer, Schedule
from llrp_algorithms.search.annealing.budget import STEPS_PER_GENERATION, Budget
from llrp_algorithms.search.construction import greedy_routes
from llrp_algorithms.search.model import build_model
from llrp_bench import FEATURES, Run, Solution, Stop, generate_instance, verify


def loaded(instance, generations):
    """An annealer with greedy routes, its model, its run and all customers."""
    model, run = build_model(instance, 10), Run(instance, Stop(generations=generations))
    annealer = Annealer(model, 8, Budget(run), run.rng)
    depots = list(dict.fromkeys([*model.required, *range(instance.depot_count)]))
    plan = greedy_routes(model.problem, np.array(depots[: instance.max_depots], Index))
    annealer.load(plan, np.zeros(model.customers, Index))
    return annealer, model, run, np.arange(model.customers, dtype=Index)


@pytest.mark.parametrize("features", [(), FEATURES - {"closed_leg"}, FEATURES], ids=len)
@pytest.mark.parametrize("seed", range(20))
def test_annealing_and_descent_know_the_cost_and_the_overload(features, seed):
    instance = awkward_instance(seed, customers=(2, 9, 70)[seed % 3], features=features)
    annealer, model, _, everyone = loaded(instance, 3)
    start = annealer.best
    annealer.descend(everyone)
    found = [annealer.best for _ in annealer.anneal(Schedule(3000, 50.0, 0.5), everyone)]
    for best in (start, *found):
        verdict = verify(instance, model.to_solution(best))
        assert sorted(best.plan.tour) == list(everyone)
        assert bool(best.overload) == bool(verdict.overloads)
        assert model.is_feasible(best) == verdict.feasible
        if math.isfinite(verdict.objective):
            assert best.latency == pytest.approx(verdict.objective, rel=1e-6, abs=1e-4)
        assert (best.overload, best.latency) <= (start.overload, start.latency)


@pytest.mark.parametrize("seed", range(15, 20))
def test_on_few_customers_no_reversal_or_moved_piece_improves_on_the_descent(seed):
    instance = replace(awkward_instance(seed, 8, ["priority"]), max_depots=1)
    annealer, model, _, everyone = loaded(instance, 0)
    for _ in everyone:
        annealer.descend(everyone)
    [(depot, tour)] = model.to_solution(annealer.best).routes
    others = []
    for start in range(len(tour)):
        for end in range(start + 1, len(tour) + 1):
            rest = tour[:start] + tour[end:]
            for piece in (tour[start:end], tour[start:end][::-1]):
                others += [rest[:to] + piece + rest[to:] for to in range(len(rest) + 1)]
    least = min(verify(instance, Solution([(depot, other)])).objective for other in others)
    assert annealer.best.latency == pytest.approx(least, abs=1e-3)


@pytest.mark.parametrize(("fill", "is_tight"), [(0.1, False), (0.99, True)])
def test_routes_are_marked_up_only_after_overloads_and_the_total_keeps_track(fill, is_tight):
    annealer, model, _, everyone = loaded(generate_instance(40, vehicles=8, fill=fill), 10)
    routes, totals, most = annealer._routing.routes, annealer._routing.totals, 1
    for _ in annealer.anneal(Schedule(10_000, 50.0, 5.0), everyone):
        excess = routes["load"] - model.problem.capacity
        overloads = np.where(excess > 0, excess + totals["surcharge"], 0)
        assert totals["marked_up"] == pytest.approx((routes["markup"] - 1) @ overloads, abs=1e-6)
        most = max(most, routes["markup"].max())
    assert (most > 1) == is_tight


def test_an_endless_annealing_takes_the_whole_budget_and_no_more():
    annealer, _, run, everyone = loaded(generate_instance(30), 7)
    assert len(list(annealer.anneal(Schedule(math.inf, 20.0, 0.5), everyone))) == 7
    assert run.generations == 7


def test_free_steps_count_as_no_generation():
    run = Run(generate_instance(5), Stop(generations=1))
    budget = Budget(run, free=10)
    assert [budget.take(5000) for _ in range(3)] == [10, STEPS_PER_GENERATION, 0]
