"""Depots, first routes and giant tours."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from llrp_algorithms.toolkit import (
    DEPOT_RULES,
    Split,
    choose_depots,
    greedy_routes,
    locate_routes,
    nearest_neighbour_tour,
    order_crossover,
    score,
)
from llrp_bench import InputError, Run, Solution, Stop, generate_instance, verify

INSTANCE = generate_instance(12, depots=6, max_depots=2, vehicles=3, fill=0.8)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def least_latency(instance, routes, depots, directions=(1,)):
    def latency(depot, stops):
        return np.cumsum(instance.travel_times[[12 + depot, *stops[:-1]], stops]).sum()

    return sum(min(latency(d, r[::way]) for d in depots for way in directions) for r in routes)


def test_every_rule_varies_and_the_informed_ones_shorten_the_trips(rng):
    instance, trips = generate_instance(60, depots=15, max_depots=3), {}
    for rule in DEPOT_RULES:
        sets = [choose_depots(instance, rng, rule) for _ in range(60)]
        assert len(set(sets)) > 1 and {len(set(depots)) for depots in sets} == {3}
        trips[rule] = np.mean([instance.depot_times[list(s)].min(axis=0).sum() for s in sets])
    assert trips["median"] < trips["greedy"] < trips["random"]
    with pytest.raises(InputError, match="rule must be one of median"):
        choose_depots(instance, rng, "best")


def test_greedy_routes_respect_capacity_while_anyone_fits(rng):
    uneven = replace(INSTANCE, demands=np.array([9.0, 9, *[1] * 10]), capacity=18)
    for _ in range(20):
        solution = greedy_routes(uneven, (1, 4), rng, noise=2)
        assert verify(uneven, solution).feasible and set(solution.open_depots) <= {1, 4}


def test_a_tour_always_goes_on_to_the_nearest(rng):
    tour = nearest_neighbour_tour(INSTANCE, rng)
    assert sorted(tour) == list(range(12))
    for place, (here, there) in enumerate(pairwise(tour), 1):
        assert there == min(tour[place:], key=INSTANCE.customer_times[here].__getitem__)


def test_a_child_is_a_tour_and_differs_from_its_parents(rng):
    first, second = (rng.permutation(12).tolist() for _ in range(2))
    children = {tuple(order_crossover(first, second, rng)) for _ in range(20)}
    assert len(children) > 10 and all(sorted(child) == sorted(first) for child in children)
    with pytest.raises(InputError, match="exactly once"):
        order_crossover(first, second[1:], rng)


def test_the_split_is_the_best_of_all_cuts(rng):
    loose, tour = replace(INSTANCE, capacity=1000), rng.permutation(12).tolist()
    cuts = ([tour[:a], tour[a:b], tour[b:]] for a, b in combinations(range(1, 12), 2))
    best = min(least_latency(loose, routes, (2, 5)) for routes in cuts)
    assert score(loose, Split(loose).routes(tour, (2, 5))).latency == pytest.approx(best)


@pytest.mark.parametrize("forbidden", [(), (0, 1, 2)])
def test_routes_get_the_best_of_all_depot_sets(rng, forbidden):
    routes = rng.permutation(12).reshape(3, 4).tolist()
    sets = combinations(set(range(6)).difference(forbidden), 2)
    best = min(least_latency(INSTANCE, routes, depots, (1, -1)) for depots in sets)
    found = locate_routes(INSTANCE, routes, Run(INSTANCE, Stop(generations=1)), forbidden)
    assert score(INSTANCE, found).latency == pytest.approx(best)
    assert not verify(INSTANCE, found).faults


def test_the_score_counts_the_overload():
    overload = score(INSTANCE, Solution([(0, range(12))])).overload
    assert overload == INSTANCE.demands.sum() - INSTANCE.capacity
