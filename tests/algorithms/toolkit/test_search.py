"""The descent and the annealing, against the verifier and against moves made by hand."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from brute_force import awkward_instance, optimum
from llrp_algorithms.toolkit import (
    ALL_MOVES,
    Annealing,
    ChangeDepot,
    Descent,
    Relocate,
    Swap,
    SwapStar,
    TwoOpt,
    choose_depots,
    greedy_routes,
    random_routes,
    score,
)
from llrp_bench import InputError, Run, Solution, Stop, generate_instance, verify

LOOSE = replace(generate_instance(14, depots=5, max_depots=2, vehicles=3), capacity=1000)


def scrambled(instance=LOOSE, depots=(0, 1)):
    return random_routes(instance, depots, np.random.default_rng(0))


def sizes(solution):
    return sorted(len(route.customers) for route in solution.routes)


def latency_from_nearest(routes, depots):
    nearest = [min(depots, key=lambda d: LOOSE.depot_times[d, route[0]]) for route in routes]
    return verify(LOOSE, Solution(zip(nearest, routes, strict=True))).latency


@pytest.mark.parametrize(("exhaust", "restart"), list(product((False, True), repeat=2)))
def test_no_swap_improves_a_local_optimum(exhaust, restart):
    descent = Descent(LOOSE, (Swap, Relocate, TwoOpt), exhaust=exhaust, restart=restart)
    found = descent.improve(scrambled())
    for a, b in combinations(range(LOOSE.customer_count), 2):
        swapped = [[{a: b, b: a}.get(c, c) for c in route.customers] for route in found.routes]
        assert latency_from_nearest(swapped, (0, 1)) >= score(LOOSE, found).latency - 1e-6


@pytest.mark.parametrize("part", [Descent, Annealing])
def test_only_the_chosen_moves_are_made(part):
    start = scrambled()
    swapped, moved = (part(LOOSE, [move]).improve(start) for move in (Swap, ChangeDepot))
    assert sizes(swapped) == sizes(start) and set(swapped.open_depots) <= {0, 1}
    assert [route.customers for route in moved.routes] == [r.customers for r in start.routes]
    assert not set(moved.open_depots) <= {0, 1}
    assert max(score(LOOSE, swapped), score(LOOSE, moved)) < score(LOOSE, start)


def test_within_routes_no_customer_changes_route():
    start = scrambled()
    found = Descent(LOOSE, within_routes=True).improve(start)
    assert [set(r.customers) for r in found.routes] == [set(r.customers) for r in start.routes]
    assert score(LOOSE, found).latency < 0.9 * score(LOOSE, start).latency


def test_given_depots_replace_the_solutions_own():
    found = Descent(LOOSE, [Relocate]).improve(scrambled(), depots=(3, 4))
    assert set(found.open_depots) <= {3, 4}


@pytest.mark.parametrize("seed", range(20))
def test_awkward_instances_stay_whole_and_never_get_worse(seed):
    instance, rng = awkward_instance(seed), np.random.default_rng(seed)
    start = greedy_routes(instance, choose_depots(instance, rng), rng)
    parts = [Descent(instance, [move]) for move in ALL_MOVES]
    parts += [Annealing(instance, [move]) for move in ALL_MOVES if move is not SwapStar]
    for part in parts:
        found = part.improve(start)
        verdict, ours = verify(instance, found), score(instance, found)
        assert not verdict.faults and bool(verdict.overloads) == bool(ours.overload)
        assert ours.latency == pytest.approx(verdict.latency)
        assert tuple(np.round(ours, 6)) <= tuple(np.round(score(instance, start), 6))


@pytest.mark.parametrize("seed", range(3))
def test_annealing_finds_a_small_optimum(seed):
    instance = generate_instance(9, depots=4, max_depots=2, vehicles=3, seed=seed)
    found = Annealing(instance).improve(scrambled(instance), rounds=20_000, hot=1)
    assert score(instance, found) == (0, pytest.approx(optimum(instance)))


def test_a_walk_climbs_when_hot_and_not_when_frozen():
    start, annealing = Descent(LOOSE).improve(scrambled()), Annealing(LOOSE)
    before = score(LOOSE, start).latency
    assert score(LOOSE, annealing.walk(start, 200, 0)).latency <= before + 1e-6
    assert score(LOOSE, annealing.walk(start, 200, 10)).latency > 1.2 * before


def test_an_annealing_ends_with_the_runs_time():
    run = Run(LOOSE, Stop(seconds=0.05))
    assert verify(LOOSE, Annealing(LOOSE, run=run).improve(scrambled(), rounds=10**12)).feasible


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([(0, range(13))], "13 is not visited"),
        ([(0, [-1, *range(13)])], "13 is not visited"),
        ([(0, [3, *range(14)])], "there are 15 visits"),
        ([], "0 is not visited"),
        ([(5, range(14))], "there is no depot 5"),
        ([(0, [0]), (1, [1]), (2, range(2, 14))], "from 1 to 2 depots may open, not 3"),
        ([(0, [customer]) for customer in range(14)], "14 routes for 3 vehicles"),
    ],
)
@pytest.mark.parametrize("part", [Descent, Annealing])
def test_broken_routes_never_reach_compiled_code(part, routes, message):
    with pytest.raises(InputError, match=message):
        part(LOOSE).improve(Solution(routes))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Descent(LOOSE, []), "moves must list"),
        (lambda: Descent(LOOSE, Swap), "moves must list"),
        (lambda: Descent(LOOSE, ["swap"]), "moves must list"),
        (lambda: Annealing(LOOSE, ALL_MOVES), "only a Descent"),
        (lambda: Annealing(LOOSE).improve(scrambled(), hot=0.1, cold=0.2), "cold must be"),
        (lambda: Descent(replace(LOOSE, priorities=np.arange(14))), "has priority"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
