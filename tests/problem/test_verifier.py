import json
import math

import pytest

from llrp_bench import Instance, Solution, read_instance, verify
from llrp_bench.datasets.catalogue import entries
from support import third_party

INSTANCE = Instance(
    travel_times=[[10 * start + end for end in range(5)] for start in range(5)],
    demands=[2, 3, 4],
    capacity=6,
    vehicles=2,
    max_depots=1,
    customer_ids=("a", "b", "c"),
)


def test_the_latency_sums_arrivals_with_no_way_back():
    verdict = verify(INSTANCE, Solution([(1, [2, 0]), (1, [1]), (0, [])]), latency=145.009)
    assert verdict.latency == 42 + (42 + 20) + 41
    assert verdict.feasible


def test_all_published_solutions_have_their_stored_latency():
    published = json.loads(third_party("published_solutions.json").read_text())
    assert len(published) == 73
    for name, stored in published.items():
        entry = entries()[name]
        path = third_party(f"lrp-instances/{entry.path}")
        fleet = {"vehicles": entry.vehicles, "max_depots": entry.max_depots}
        routes = [(r["depot"] - 1, [c - 1 for c in r["customers"]]) for r in stored["routes"]]
        verdict = verify(read_instance(path, **fleet, notify=len), Solution(routes))
        assert verdict.violations == (), name
        assert verdict.latency == pytest.approx(stored["latency"], abs=1e-5), name


@pytest.mark.parametrize(
    ("routes", "violation"),
    [
        ([(0, [0, 1])], "customer c is not visited"),
        ([(0, [0, 1]), (0, [2, 0])], "customer a is visited 2 times"),
        ([(0, [0]), (0, [1, 2])], "route 2 carries 7, over the capacity 6"),
        ([(0, [0]), (0, [1]), (0, [2])], "there are 3 routes, and the fleet has 2"),
        ([(0, [0, 1]), (1, [2])], "2 depots are open, and the limit is 1"),
        ([(0, [0, 1]), (2, [2])], "route 2 starts at depot index 2, which does not exist"),
        ([(0, [0, 1]), (-1, [2])], "route 2 starts at depot index -1, which does not exist"),
        ([(0, [0, 1]), (0, [2, 3])], "route 2 visits customer index 3, which does not exist"),
        ([(0, [0, 1, -1]), (0, [2])], "route 1 visits customer index -1, which does not exist"),
    ],
)
def test_each_kind_of_broken_solution(routes, violation):
    verdict = verify(INSTANCE, Solution(routes))
    assert verdict.violations == (violation,)
    assert not verdict.feasible
    assert math.isnan(verdict.latency) == ("not exist" in violation)


@pytest.mark.parametrize("stated", [145.02, 144.98, math.nan, math.inf])
def test_a_wrong_latency(stated):
    [violation] = verify(INSTANCE, Solution([(1, [2, 0]), (1, [1])]), stated).violations
    assert violation.endswith("but the routes give 145.0000")


def test_every_violation_is_named():
    verdict = verify(INSTANCE, Solution([(0, [1, 2]), (1, [1]), (0, [2])]), latency=0)
    assert (len(verdict.faults), len(verdict.overloads)) == (6, 1)
