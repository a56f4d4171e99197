"""Priorities, depot capacities, opening costs, required depots and legs without a road."""

import itertools
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from llrp_bench import FEATURES, InputError, Instance, Solution, verify
from llrp_bench.problem.features import check_handled

PLAIN = Instance(
    travel_times=[[10 * start + end for end in range(6)] for start in range(6)],
    demands=[2, 3, 4],
    capacity=6,
    vehicles=2,
    max_depots=2,
    customer_ids=("a", "b", "c"),
    depot_ids=("X", "Y", "Z"),
)
# It reaches c at 42, a at 62 and b at 41.
FROM_Y = Solution([(1, [2, 0]), (1, [1])])


def closed(*legs):
    times = PLAIN.travel_times.copy()
    for start, end in legs:
        times["abcXYZ".index(start), "abcXYZ".index(end)] = np.inf
    return {"travel_times": times}


CHANGES = {
    "priority": {"priorities": [10, 0, 1]},
    "depot_capacity": {"depot_capacities": [np.inf, 8, 5]},
    "opening_cost": {"opening_costs": [1000, 200, 30]},
    "must_open": {"must_open": [False, False, True]},
    "closed_leg": closed("ca"),
}


def test_each_feature_is_told_and_changes_the_key():
    instances = {name: replace(PLAIN, **changes) for name, changes in CHANGES.items()}
    assert {name: each.features for name, each in instances.items()} == {f: {f} for f in FEATURES}
    assert len({each.fingerprint for each in (PLAIN, *instances.values())}) == 6
    assert PLAIN not in instances.values()
    assert all(pickle.loads(pickle.dumps(each)) == each for each in instances.values())


def test_the_plain_problem_keeps_its_released_key():
    neutral = replace(
        PLAIN,
        unit="min",
        priorities=[1] * 3,
        depot_capacities=[np.inf] * 3,
        opening_costs=[0] * 3,
        must_open=[False] * 3,
    )
    assert neutral.features == PLAIN.features == set()
    assert neutral.fingerprint == PLAIN.fingerprint == "f345a4136bd2a627"


def test_a_missing_road_that_no_route_could_use_is_no_feature():
    instance = replace(PLAIN, **closed("aa", "aX", "XY"))
    assert not instance.features and np.isfinite(instance.travel_times).all()
    assert verify(instance, FROM_Y).latency == 145


def test_the_constructors_take_the_features():
    fleet = {"capacity": 5, "vehicles": 1, "max_depots": 1, "unit": "km"}
    values = {"priorities": [7], "depot_capacities": [3], "opening_costs": [9], "must_open": [True]}
    made = Instance.from_coordinates([[3, 4]], [[0, 0]], demands=[2], **fleet, **values)
    assert verify(made, Solution([(0, [0])])).objective == 7 * 5 + 9
    assert made.features == FEATURES - {"closed_leg"} and made.unit == "km"
    customers = pd.DataFrame({"x": 3, "y": 4, "demand": 2, "people": 7}, [1])
    depots = pd.DataFrame({"x": 0, "y": 0, "stock": 3, "used": True}, [1])
    named = {"priorities": "people", "depot_capacities": "stock", "must_open": "used"}
    assert Instance.from_frames(customers, depots, **fleet, **values | named) == made
    with pytest.raises(InputError, match="the depots have no column 'rent'"):
        Instance.from_frames(customers, depots, **fleet, opening_costs="rent")
    with pytest.raises(InputError, match="give distances in km, not in min"):
        on_globe = fleet | {"geographic": True, "unit": "min"}
        Instance.from_coordinates([[3, 4]], [[0, 0]], demands=[2], **on_globe)


def test_the_objective_weighs_arrivals_and_pays_for_idle_required_depots():
    changes = CHANGES["priority"] | CHANGES["opening_cost"] | CHANGES["must_open"]
    verdict = verify(replace(PLAIN, **changes), FROM_Y, latency=145)
    assert (verdict.latency, verdict.objective) == (145, 10 * 62 + 42 + 200 + 30)
    assert verdict.feasible and verify(PLAIN, FROM_Y).objective == 145


@pytest.mark.parametrize(
    ("changes", "violation"),
    [
        (CHANGES["depot_capacity"], "depot Y ships 9, over its capacity 8"),
        (closed("ca"), "route 1 goes from c to a, where there is no road"),
        (closed("Yb") | CHANGES["priority"], "route 2 goes from Y to b, where there is no road"),
        ({"must_open": [True, False, True]}, "3 depots are open, and the limit is 2"),
    ],
)
def test_each_new_violation(changes, violation):
    assert verify(replace(PLAIN, **changes), FROM_Y).violations == (violation,)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"must_open": [1, 1, 1]}, r"3 depots must open \(X, Y, Z\), and at most 2 may"),
        ({"depot_capacities": [4, 4, 4]}, "demand is 9, and with 2 of the 3 depots .* at most 8"),
        ({"depot_capacities": [4, 4, 4], "max_depots": 3}, "a fleet of 2 can draw on at most 8"),
        ({"depot_capacities": [4, 2, 2], "max_depots": 3, "vehicles": 3}, "together hold 8"),
        ({"depot_capacities": [6, 6, 1], "must_open": [0, 0, 1]}, "at most 7"),
        ({"depot_capacities": [3, 3, 3], "max_depots": 3, "vehicles": 3}, "c needs 4, and no"),
        (closed("ab", "cb", "Xb", "Yb", "Zb"), "no road reaches b from any depot"),
        (closed(*itertools.product("cXYZ", "ab")), "no road reaches a, b from any depot"),
        (closed("ab", "cb", "Xb", "Yb") | {"must_open": [1, 1, 0]}, "b from the depots that must"),
    ],
)
def test_a_problem_without_a_solution_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        replace(PLAIN, **changes)


def test_no_problem_with_a_solution_is_refused():
    """Each is built around a solution, with no stock or road to spare."""
    rng = np.random.default_rng(0)
    for _ in range(200):
        order, cut = rng.permutation(3).tolist(), int(rng.integers(3))
        solution = Solution(zip(rng.integers(3, size=2), (order[:cut], order[cut:]), strict=True))
        demands, stocks, times = rng.random(3), np.zeros(3), np.full((6, 6), np.inf)
        for depot, stops in solution.routes:
            stocks[depot] += demands[list(stops)].sum()
            times[[3 + depot, *stops[:-1]], stops] = 1
        required = rng.random(3) < 0.3
        instance = replace(
            PLAIN,
            travel_times=times,
            demands=demands,
            depot_capacities=stocks,
            must_open=required,
            vehicles=len(solution.routes),
            max_depots=len({*solution.open_depots, *np.flatnonzero(required)}),
        )
        assert verify(instance, solution).feasible


def test_a_solver_is_refused_what_it_does_not_declare():
    class Weighted:
        handles = ("priority",)

    check_handled(Weighted(), {"priority"})
    with pytest.raises(InputError, match="Weighted does not handle legs without a road, which"):
        check_handled(Weighted(), {"priority", "closed_leg"})
