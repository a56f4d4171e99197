"""Every move's predicted change equals a recomputation from scratch."""

import itertools
from functools import cache

import numpy as np
import pytest
from numba import njit

from llrp_algorithms.core.problem import prepare
from llrp_algorithms.core.rng import new_rng
from llrp_algorithms.core.route_arrays import RouteArrays, blank_plan
from llrp_algorithms.search.descent import moves
from llrp_algorithms.search.descent.exchange import (
    TAIL,
    Piece,
    exchange_between,
    exchange_within,
    is_whole,
    precedes,
    price_between,
    price_within,
)
from llrp_algorithms.search.descent.neighbourhoods import COUNT, explore, load, new_descent_state
from llrp_algorithms.search.descent.swap_star import (
    best_place,
    least_change,
    price_swap_star,
    swap_star,
)
from llrp_algorithms.search.linked_routes import refresh_all, write_plan
from llrp_algorithms.search.open_depots import best_depot_swap
from small_instances import KINDS, cost, random_instance, random_routes

pytestmark = pytest.mark.xdist_group("kernels")

SHAPES = {name: shape for name, shape in vars(moves).items() if isinstance(shape, moves.Shape)}
del SHAPES["_NONE"]
DEPOTS = [0, 2]


@njit
def compiled_load(search, plan):
    load(search, plan)


@njit
def compiled_read(linked, plan):
    refresh_all(linked)
    write_plan(linked, plan)
    return linked.totals.latency, linked.totals.overload


@njit
def make_exchange(linked, u, v, shape):
    ours, theirs = moves.pieces(linked, np.uint32(u), np.uint32(v), shape)
    a, b = linked.stops[u].route, linked.stops[v].route
    if not (is_whole(linked, ours) and is_whole(linked, theirs)):
        return None
    if a != b:
        change = price_between(linked, ours, theirs, linked.routes[a], linked.routes[b])
        exchange_between(linked.stops, ours, theirs)
        return change.latency, change.overload
    early, late = (ours, theirs) if precedes(linked, ours, theirs) else (theirs, ours)
    if shape.at_u == TAIL or not precedes(linked, early, late):
        return None
    latency = price_within(linked, early, late, linked.routes[a])
    exchange_within(linked.stops, early, late)
    return latency, 0.0


@njit
def make_reversal(linked, first, last):
    end = linked.stops[last].after
    piece, nothing = Piece(np.uint32(first), end, TAIL, True), Piece(end, end, 0, False)
    latency = price_within(linked, piece, nothing, linked.routes[linked.stops[first].route])
    exchange_within(linked.stops, piece, nothing)
    return latency


@njit
def make_swap_star(search, u, v):
    linked, u, v = search.linked, np.uint32(u), np.uint32(v)
    bound = least_change(linked, search.insertion_bounds, search.keys, u, v)
    bound += least_change(linked, search.insertion_bounds, search.keys, v, u)
    for_u, for_v = best_place(linked, u, v), best_place(linked, v, u)
    change = price_swap_star(linked, u, v, for_u, for_v)
    swap_star(linked.stops, u, v, for_u, for_v)
    return bound, change


@njit
def find_depot_swap(search):
    return best_depot_swap(search.depots, search.linked)


@njit
def compiled_explore(search, neighbourhood, beta):
    return explore(search, neighbourhood, beta)


class Bench:
    def __init__(self, seed, kind, customers=12, vehicles=3, granularity=99):
        self.rng = np.random.default_rng(seed)
        self.instance = random_instance(seed, kind, customers, vehicles)
        self.problem = prepare(self.instance, granularity)
        self.search = new_descent_state(self.problem, new_rng(self.rng))
        self.routes = random_routes(self.instance, self.rng)
        self.before = cost(self.instance, self.routes, DEPOTS)

    def reset(self):
        compiled_load(self.search, RouteArrays.from_routes(self.problem, self.routes, DEPOTS))

    def read(self):
        """The routes now, and their cost, which the running totals must agree with."""
        plan = blank_plan(self.problem)
        totals = compiled_read(self.search.linked, plan)
        assert sorted(plan.tour) == list(range(self.instance.customer_count))
        actual = cost(self.instance, plan.routes, self.search.depots.opened)
        assert totals == pytest.approx(actual, abs=1e-6)
        return [plan.tour[a:b].tolist() for a, b in itertools.pairwise(plan.bounds)], actual

    def change(self):
        return pytest.approx(self.read()[1] - self.before, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", SHAPES)
def test_an_exchange_changes_the_cost_as_predicted(name, kind):
    made = 0
    for seed in range(4):
        bench = Bench(seed, kind)
        for u, v in itertools.permutations(range(12), 2):
            bench.reset()
            if (predicted := make_exchange(bench.search.linked, u, v, SHAPES[name])) is not None:
                assert predicted == bench.change()
                made += 1
    assert made > 150


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_a_reversal_changes_the_cost_as_predicted(seed, kind):
    bench = Bench(seed, kind, vehicles=2)
    for number, route in enumerate(bench.routes):
        for i, j in itertools.combinations(range(len(route)), 2):
            bench.reset()
            assert (make_reversal(bench.search.linked, route[i], route[j]), 0) == bench.change()
            assert bench.read()[0][number] == route[:i] + route[i : j + 1][::-1] + route[j + 1 :]


def insertions(route, leaver, customer):
    rest = [stop for stop in route if stop != leaver]
    return [[*rest[:place], customer, *rest[place:]] for place in range(len(rest) + 1)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_swap_star_finds_the_best_places_and_its_bound_holds(seed, kind):
    bench = Bench(seed, kind)
    for a, b in itertools.combinations(bench.routes, 2):
        for u, v in itertools.product(a, b):
            bench.reset()
            bound, predicted = make_swap_star(bench.search, u, v)
            assert tuple(predicted) == bench.change()
            best = sum(
                min(cost(bench.instance, [route], DEPOTS)[0] for route in options)
                for options in (insertions(a, u, v), insertions(b, v, u))
            )
            assert predicted.latency == pytest.approx(
                best - cost(bench.instance, [a, b], DEPOTS)[0], abs=1e-6
            )
            assert bound <= predicted.latency + 1e-6


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(10))
def test_the_depot_swap_is_the_best_one_and_saves_what_it_predicts(seed, kind):
    bench = Bench(seed, kind)
    bench.reset()
    swap = find_depot_swap(bench.search)
    changes = {
        (slot, depot): cost(bench.instance, bench.routes, [DEPOTS[1 - slot], depot])[0]
        - bench.before[0]
        for slot in range(2)
        for depot in range(4)
    }
    assert swap.change == pytest.approx(min(changes.values()), abs=1e-6)
    if swap.change:
        assert changes[swap.slot, swap.depot] == pytest.approx(swap.change)


def swapped(routes, first, second):
    """With two stretches ``(route, start, end)`` exchanged, or None if that is not possible."""
    (a, i, i_end), (b, j, j_end) = sorted((first, second))
    if i_end > len(routes[a]) or j_end > len(routes[b]) or (a == b and i_end > j):
        return None
    result = [list(route) for route in routes]
    result[b][j:j_end], result[a][i:i_end] = routes[a][i:i_end], routes[b][j:j_end]
    return result


def neighbours(routes, neighbourhood, near):
    """The solutions that the neighbourhood reaches, written out with lists."""
    where = {c: (r, place) for r, route in enumerate(routes) for place, c in enumerate(route)}
    idle = [r for r, route in enumerate(routes) if not route]
    for u, (a, i) in where.items():
        moved = {moves.RELOCATE: 1, moves.TWO_OPT: len(routes[a]) - i, moves.TWO_RELOCATE: 2}
        if neighbourhood in moved and idle and (neighbourhood != moves.TWO_OPT or i):
            yield swapped(routes, (a, i, i + moved[neighbourhood]), (idle[0], 0, 0))
        for v in near[u]:
            yield from neighbours_at(routes, neighbourhood, where[u], where[v])


def neighbours_at(routes, neighbourhood, at_u, at_v):
    (a, i), (b, j) = at_u, at_v
    lengths = {moves.SWAP: (1, 1), moves.NODE_ARC_SWAP: (2, 1), moves.ARC_ARC_SWAP: (2, 2)}
    if neighbourhood in lengths:
        ours, theirs = lengths[neighbourhood]
        yield swapped(routes, (a, i, i + ours), (b, j, j + theirs))
    elif neighbourhood == moves.RELOCATE:
        yield from (swapped(routes, (a, i, i + 1), (b, place, place)) for place in (j, j + 1))
    elif neighbourhood == moves.TWO_RELOCATE:
        yield swapped(routes, (a, i, i + 2), (b, j + 1, j + 1))
    elif neighbourhood == moves.TWO_OPT and a != b:
        for place in (j, j + 1):
            yield swapped(routes, (a, i + 1, len(routes[a])), (b, place, len(routes[b])))
    elif neighbourhood == moves.TWO_OPT and i < j:
        route = routes[a]
        turned = route[: i + 1] + route[i + 1 : j + 1][::-1] + route[j + 1 :]
        yield [*routes[:a], turned, *routes[a + 1 :]]
    elif neighbourhood == moves.SWAP_STAR and a != b:
        u, v = routes[a][i], routes[b][j]
        others = [route for r, route in enumerate(routes) if r not in (a, b)]
        for pair in itertools.product(insertions(routes[a], u, v), insertions(routes[b], v, u)):
            yield [*others, *pair]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("customers", "vehicles", "granularity"), [(9, 5, 3), (16, 4, 5), (36, 12, 35)]
)
def test_remembered_scans_never_hide_an_improving_move(customers, vehicles, granularity, kind):
    """While β jumps about, a move always improves, and a failure means that there is none."""
    bench = Bench(customers, kind, customers, vehicles, granularity)
    failures = 0

    @cache
    def priced(route, depots, beta):
        return float(cost(bench.instance, [list(route)], list(depots)) @ [1, beta])

    for step in range(900):
        if step % 300 == 0:
            bench.reset()
            now = bench.before
        if step % 10 == 0:
            weights = np.array([1, bench.rng.choice([0.3, 3, 10, 30, 1000])])
        neighbourhood, before = int(bench.rng.integers(COUNT)), now
        moved = compiled_explore(bench.search, neighbourhood, weights[1])
        routes, now = bench.read()
        if moved:
            assert now @ weights < before @ weights
        elif step % max(1, granularity // 2) == 0:
            failures += 1
            depots = tuple(bench.search.depots.opened)
            for other in filter(None, neighbours(routes, neighbourhood, bench.problem.near)):
                total = sum(priced(tuple(route), depots, weights[1]) for route in other)
                assert total > now @ weights - 1e-4
    assert failures > 15
