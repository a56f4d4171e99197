"""The promising sets of depots are the best by their estimate."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from llrp_algorithms.search.depot_selection import DepotSelector
from llrp_algorithms.search.model import build_model
from llrp_bench import generate_instance


def assert_finds(instance, every):
    selector = DepotSelector(build_model(instance, 5), np.random.default_rng(0))
    found, best = selector.promising(5, lambda: False), sorted(every)[:5]
    assert [one.depots for one in found] == [depots for _, depots in best]
    assert [one.estimate for one in found] == pytest.approx([estimate for estimate, _ in best])


@pytest.mark.parametrize("max_depots", [1, 3, 7, 8])
def test_they_are_the_best_p_medians(max_depots):
    instance = generate_instance(60, depots=8, max_depots=max_depots, seed=max_depots)
    sets = itertools.combinations(range(8), max_depots)
    assert_finds(instance, [(instance.depot_times[[*s]].min(axis=0).sum(), s) for s in sets])


def test_they_heed_priorities_costs_stocks_and_required_depots():
    rng, plain = np.random.default_rng(0), generate_instance(60, depots=8, max_depots=5)
    weights, costs = rng.uniform(1, 3, 60), rng.uniform(300, 900, 8)
    stocks = rng.uniform(0.2, 0.5, 8) * plain.demands.sum()
    instance = replace(
        plain,
        priorities=weights,
        opening_costs=costs,
        depot_capacities=stocks,
        must_open=np.arange(8) == 0,
    )
    sets = [[0, *s] for size in range(5) for s in itertools.combinations(range(1, 8), size)]
    every = [
        (instance.depot_times[s].min(axis=0) @ weights + costs[s].sum(), tuple(s))
        for s in sets
        if stocks[s].sum() >= plain.demands.sum()
    ]
    assert_finds(instance, every)
