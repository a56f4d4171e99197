"""Members keep their distance, and the best always stays."""

from itertools import combinations

import numpy as np
import pytest

from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.hybrid.archive import DepotSetArchive
from llrp_algorithms.hybrid.population import SpacedPopulation, distance
from llrp_algorithms.search.individual import Individual


def member(origins, latency, overload=0.0):
    return Individual(None, latency, overload, np.array(origins))


def latencies(population):
    return [one.latency for one in population.individuals]


def test_a_newcomer_replaces_all_worse_members_near_it_and_yields_to_a_better_one():
    population = SpacedPopulation(3, spacing=2)
    assert population.add(member([0, 0, 0, 0], 10))
    assert population.add(member([1, 1, 0, 0], 12))
    assert population.add(member([2, 2, 2, 2], 30))
    assert population.spread == pytest.approx((2 + 4 + 4) / 3)
    assert not population.add(member([1, 0, 0, 0], 11))
    assert not population.add(member([3, 3, 3, 3], 1, overload=0.5))
    assert population.add(member([1, 0, 0, 0], 9))
    assert latencies(population) == [9, 30]


def test_a_copy_finds_no_place_even_without_a_spacing():
    population = SpacedPopulation(3, spacing=0)
    assert [population.add(member([0, 1], 5)) for _ in range(2)] == [True, False]


@pytest.mark.parametrize("seed", range(5))
def test_widening_thins_the_members_out_and_keeps_the_best(seed):
    rng, population = np.random.default_rng(seed), SpacedPopulation(8)
    offered = rng.uniform(1, 2, 60)
    for latency in offered:
        population.add(member(rng.integers(2, size=8), latency))
    assert len(population.individuals) == 8
    population.widen(5)
    assert all(distance(*pair) >= 5 for pair in combinations(population.individuals, 2))
    assert latencies(population)[0] == offered.min()


@pytest.mark.parametrize(("bred", "second"), [(99.9, (0,)), (98.0, (1,))])
def test_the_more_breeding_gains_the_sooner_other_depots_get_a_turn(bred, second):
    def on(depot, latency):
        return Individual(RouteArrays(None, None, np.array([depot])), latency, 0.0, None)

    archive = DepotSetArchive()
    archive.enter(on(0, 100))
    archive.enter(on(1, 100.85))
    assert archive.next_turn() == (0,)
    archive.enter(on(0, bred))
    assert archive.next_turn() == second
