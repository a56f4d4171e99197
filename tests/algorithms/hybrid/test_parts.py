"""Groups of routes are reheated apart, and put together again."""

from dataclasses import replace

import numpy as np
import pytest

from llrp_algorithms.hybrid.decomposition import LEAST_ROUTES, local_groups, merge, split
from llrp_algorithms.hybrid.offspring import OffspringFactory
from llrp_algorithms.hybrid.phases import HybridSearch
from llrp_algorithms.hybrid.temperatures import temperatures_for
from llrp_algorithms.search.annealing.annealer import Annealer
from llrp_algorithms.search.annealing.budget import Budget
from llrp_algorithms.search.depot_selection import DepotSelector
from llrp_algorithms.search.model import build_model
from llrp_bench import Run, Stop, generate_instance, verify


def after_a_trial(instance, generations):
    model, run = build_model(instance, 24), Run(instance, Stop(generations=generations))
    search = HybridSearch(model, run, population_size=4, mean_removed=9)
    search.candidate_depot_sets(1)
    return model, run, search


@pytest.mark.parametrize(("vehicles", "count"), [(1, 2), (4, 2), (12, 1), (12, 3), (150, 4)])
def test_local_groups_share_no_route_and_no_stock(vehicles, count):
    instance = generate_instance(120, vehicles=vehicles, layout="clustered")
    stocks = np.full(10, instance.demands.sum() * (0.5 if vehicles > 1 else 1))
    model, run, search = after_a_trial(replace(instance, depot_capacities=stocks), 0)
    [whole] = search.populations.elite.individuals
    for _ in range(20):
        groups = local_groups(model, whole.plan, count, 30, run.rng)
        assert 1 <= len(groups) <= count
        assert min(map(len, groups)) >= min(LEAST_ROUTES, vehicles)
        parts = split(model, whole, groups)
        assert len(parts[0].plan.tour) >= 30
        plan, origins = merge(parts)
        assert sorted(plan.routes) == sorted(whole.plan.routes)
        assert np.array_equal(origins, whole.origins)
        assert (sum(part.stocks for part in parts) <= model.stocks * (1 + 1e-9)).all()


@pytest.mark.parametrize(("customers", "reheats"), [(300, False), (1500, True)])
def test_sweeps_that_suffice_for_populations_do_not_on_a_larger_instance(customers, reheats):
    instance = generate_instance(customers, vehicles=customers // 10)
    *_, search = after_a_trial(instance, generations=6 * customers)
    assert search.is_short == reheats


def test_reheating_improves_a_short_annealing_on_a_nearly_full_fleet():
    instance = generate_instance(300, fill=0.98)
    _, run, search = after_a_trial(instance, 60)
    before = run.best_objective
    search.reheat_the_best()
    assert verify(instance, run.best).feasible
    assert run.best_objective < before


def test_poor_depots_are_exchanged_without_a_population():
    instance = generate_instance(150, depots=20, max_depots=4)
    corner = np.argsort(np.sum(instance.coordinates[150:], axis=1))[:4]
    poor = after_a_trial(replace(instance, must_open=np.isin(np.arange(20), corner)), 0)[1].best
    model, run = build_model(instance, 24), Run(instance, Stop(generations=100))
    annealer, selector = Annealer(model, 9, Budget(run), run.rng), DepotSelector(model, run.rng)
    factory = OffspringFactory(model, annealer, selector, lambda _: None, run.rng)
    base = factory.evaluate(*model.from_solution(poor))
    child = factory.resite(base, temperatures_for(model, base.plan))
    solution = model.to_solution(child)
    assert set(solution.open_depots) - set(poor.open_depots)
    assert verify(instance, solution).objective == pytest.approx(child.latency)
    assert child.latency < base.latency
