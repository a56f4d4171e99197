"""Construction, crossovers, repairs and mutations."""

import itertools

import numpy as np
import pytest

from llrp_algorithms.core.arrays import Index
from llrp_algorithms.core.problem import prepare
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.genetic.mutation import eject_chain, mutate, swap_depot
from llrp_algorithms.genetic.order_crossover import order_crossover, split
from llrp_algorithms.rlhea import EAX, MPEAX, OX, FixedOrder, FixedPenalty
from llrp_algorithms.search.construction import greedy_plan, random_plan
from llrp_algorithms.search.depot_repair import DepotRepair
from llrp_algorithms.search.descent.descent import GuidedDescent
from llrp_bench import Instance
from small_instances import KINDS, cost, random_instance, random_routes

SIZES = [(1, 1), (2, 5), (6, 1), (7, 6), (30, 4)]


def assert_whole(problem, plan):
    assert sorted(c for route in plan.routes for c in route) == list(range(len(problem.demands)))
    assert len(plan.bounds) == problem.vehicles + 1
    assert 0 < len(plan.depots) == len(set(plan.depots))
    assert max(plan.depots) < problem.depot_times.shape[1]


def any_plan(instance, problem, rng):
    return RouteArrays.from_routes(problem, random_routes(instance, rng), rng.permutation(4)[:2])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("customers", "vehicles"), SIZES)
@pytest.mark.parametrize("crossover", [MPEAX(), EAX(), OX()], ids=repr)
def test_every_operator_keeps_each_customer_once(crossover, customers, vehicles, kind):
    rng = np.random.default_rng(customers)
    instance = random_instance(customers, kind, customers, vehicles)
    problem = prepare(instance, 3)
    descent = GuidedDescent(problem, FixedOrder(), FixedPenalty(), rng, lambda: False)
    for _ in range(60):
        parents = [any_plan(instance, problem, rng) for _ in range(crossover.parent_count)]
        before = [(parent.routes, parent.depots.tolist()) for parent in parents]
        child = crossover(problem, parents, rng)
        assert set(child.depots) <= {depot for parent in parents for depot in parent.depots}
        limited = DepotRepair(problem)(child, rng)
        repaired = descent.repair(limited)
        mutant = mutate(problem, repaired, 2, rng)
        optimum = descent.improve(mutant)
        assert_whole(problem, child)
        built = greedy_plan(problem, rng), random_plan(problem, rng)
        for plan in (limited, repaired, mutant, optimum.plan, *built):
            assert_whole(problem, plan)
            assert len(plan.depots) == 2
        overloads = [cost(instance, plan.routes, plan.depots)[1] for plan in (limited, repaired)]
        assert overloads[1] <= overloads[0] + 1e-9
        assert cost(instance, optimum.plan.routes, optimum.plan.depots) == pytest.approx(
            [optimum.latency, optimum.overload], abs=1e-6
        )
        assert before == [(parent.routes, parent.depots.tolist()) for parent in parents]


def on_a_line(customers, vehicles, depots=(-1,), capacity=99):
    instance = Instance.from_coordinates(
        [(x, 0) for x in range(customers)],
        [(x, 0) for x in depots],
        demands=[1] * customers,
        capacity=capacity,
        vehicles=vehicles,
        max_depots=1,
    )
    return prepare(instance, 20)


def children(problem, crossover, *parents):
    plans = [RouteArrays.from_routes(problem, routes, [0]) for routes in parents]
    rng = np.random.default_rng(0)
    made = (crossover(problem, plans, rng).routes for _ in range(200))
    return {" ".join(sorted("".join(map(str, route)) for route in routes)) for routes in made}


def test_sequences_without_a_common_customer_are_taken_one_at_a_time():
    # {0→1, 1→2, 2→3} against {0→2, 2→1, 1→3}, and the same in the second route.
    a, b = [[0, 1, 2, 3], [4, 5, 6, 7]], [[0, 2, 1, 3], [4, 6, 5, 7]]
    assert children(on_a_line(8, 2), EAX(), a, b) == {"0213 4567", "0123 4657"}


def test_sequences_that_share_a_customer_form_one_e_set():
    # {0→1, 3→4} and {1→2, 4→5} are two sequences, and both pass through 1 and 4.
    a, b = [[0, 1, 2], [3, 4, 5]], [[0, 4, 2], [3, 1, 5]]
    assert children(on_a_line(6, 2), EAX(), a, b) == {"042 315"}


def test_a_subtour_is_merged_where_it_adds_least():
    # B is a double bridge of A, made of the sequences {1→2, 5→6} and {3→4, 7→8}. The first alone
    # gives 0 1 6 7 8 9 and the subtour 2 3 4 5; the second gives 0 1 2 3 8 9 and 4 5 6 7. On a
    # line each is cheapest where it was cut out, which restores A.
    a, b = [list(range(10))], [[0, 1, 6, 7, 4, 5, 2, 3, 8, 9]]
    assert children(on_a_line(10, 1), EAX(), a, b) == {"0123456789"}


def test_mpeax_crosses_the_first_child_with_the_third_parent():
    a = [[0, 1, 2, 3], [4, 5, 6, 7]]
    b = [[0, 2, 1, 3], [4, 5, 6, 7]]
    c = [[0, 1, 2, 3], [4, 6, 5, 7]]
    # A with B can only give B, which differs from C by one sequence in each route.
    assert children(on_a_line(8, 2), MPEAX(), a, b, c) == {"0123 4567", "0213 4657"}


def test_order_crossover():
    a, b = np.array([0, 1, 2, 3, 4, 5, 6, 7]), np.array([7, 3, 0, 6, 2, 5, 1, 4])
    assert order_crossover(a, b, 2, 5).tolist() == [0, 6, 2, 3, 4, 5, 1, 7]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(5))
def test_the_split_is_optimal(seed, kind):
    instance = random_instance(seed, kind, 9, 3)
    tour, depots = np.random.default_rng(seed).permutation(9).astype(Index), np.array([1, 2], Index)

    def penalised(cuts):
        return cost(instance, [part.tolist() for part in np.split(tour, cuts)], depots) @ [1, 200]

    least = min(map(penalised, itertools.combinations_with_replacement(range(10), 2)))
    assert penalised(split(prepare(instance, 5), tour, depots, 200.0)[1:-1]) == pytest.approx(least)


def test_greedy_construction_deals_the_shortest_edges_in_turn():
    assert greedy_plan(on_a_line(5, 2), np.random.default_rng(0)).routes == [[0, 2, 4], [1, 3]]


def test_depot_repair_keeps_the_most_frequent_or_any():
    problem, rng = on_a_line(3, 3, depots=(0, 1, 2, 3)), np.random.default_rng(0)
    repair = DepotRepair(problem)
    repair.count(RouteArrays.from_routes(problem, [[0, 1, 2]], [2]))
    child = RouteArrays.from_routes(problem, [[0], [1], [2]], [0, 2])
    kept = [repair(child, rng).depots.item() for _ in range(1000)]
    assert set(kept) == {0, 2}
    assert kept.count(2) == pytest.approx(750, abs=50)


def test_capacity_repair_reaches_a_feasible_plan():
    problem = on_a_line(6, 2, capacity=3)
    descent = GuidedDescent(
        problem, FixedOrder(), FixedPenalty(), np.random.default_rng(0), lambda: False
    )
    repaired = descent.repair(RouteArrays.from_routes(problem, [[0, 1, 2, 3, 4], [5]], [0]))
    assert [len(route) for route in repaired.routes] == [3, 3]


@pytest.mark.parametrize("seed", range(10))
def test_each_mutation_changes_what_it_should(seed):
    problem, rng = on_a_line(8, 4, depots=(0, 1)), np.random.default_rng(seed)
    plan = RouteArrays.from_routes(problem, [[0, 1], [2, 3], [4, 5], [6, 7]], [0])
    assert swap_depot(problem, plan, rng).depots.tolist() == [1]
    moved = np.flatnonzero(eject_chain(plan, rng).tour != plan.tour)
    assert len(moved) == len(set(moved // 2)) == 3


@pytest.mark.parametrize(
    ("routes", "depots", "cause"),
    [
        ([[0, 1]], [0], "exactly once"),
        ([[0], [1], [2]], [0], "3 routes"),
        ([[0, 1, 2]], [1], "depots"),
    ],
)
def test_a_broken_plan_is_refused(routes, depots, cause):
    with pytest.raises(ValueError, match=cause):
        RouteArrays.from_routes(on_a_line(3, 2), routes, depots)
