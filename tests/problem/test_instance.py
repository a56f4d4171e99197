import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from llrp_bench import InputError, Instance

FLEET = {"capacity": 5, "vehicles": 2, "max_depots": 1}
CUSTOMERS = pd.DataFrame({"id": ["a", "b"], "x": [3, 6], "y": [4, 8], "demand": [2, 4]})
DEPOTS = pd.DataFrame({"x": [0], "y": [0]}, index=["d"])


def small(**changes):
    arguments = {"demands": [2, 4], "customer_ids": ["a", "b"], "depot_ids": ["d"], **FLEET}
    return Instance.from_coordinates([[3, 4], [6, 8]], [[0, 0]], **arguments | changes)


def test_sites_are_the_customers_then_the_depots():
    instance = small(max_depots=9)
    assert instance.customer_times.tolist() == [[0, 5], [5, 0]]
    assert instance.depot_times.tolist() == [[5, 10]]
    assert (instance.customer_count, instance.depot_count, instance.max_depots) == (2, 1, 1)
    assert small(customer_ids=()).customer_ids == (1, 2)


def test_great_circles():
    instance = Instance.from_coordinates(
        [[0, 90], [-179.5, 0]], [[179.5, 0]], demands=[1, 1], geographic=True, **FLEET
    )
    assert instance.depot_times[0] == pytest.approx(6371.0088 * np.radians([90, 1]))


def test_the_arrays_are_the_instances_own_and_read_only():
    times = np.ones((2, 2))
    instance = Instance(travel_times=times, demands=[1], **FLEET)
    times[1, 0] = 7
    for copy in (instance, pickle.loads(pickle.dumps(instance))):
        assert copy.depot_times[0, 0] == 1
        with pytest.raises(ValueError, match="read-only"):
            copy.travel_times[1, 0] = 7


def test_the_fingerprint_follows_all_that_decides_a_solution():
    others = [small(capacity=6), small(vehicles=3), small(demands=[2, 3]), small(depot_ids=["e"])]
    others.append(replace(small(), travel_times=small().travel_times + 1))
    assert small() == small() and small().fingerprint == small(capacity=5.0).fingerprint
    assert small() not in others
    assert len({instance.fingerprint for instance in (small(), *others)}) == 6


def test_fractional_demands_may_fill_a_vehicle_exactly():
    assert small(demands=[0.1, 0.2], capacity=0.3, vehicles=1).vehicles == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demands": [2, 6]}, "b needs 6 and a vehicle carries 5"),
        ({"demands": [2, -1]}, "the demand of b is -1"),
        ({"demands": [np.nan, 1]}, "the demand of a is nan"),
        ({"demands": ["two", 1]}, "array of numbers"),
        ({"demands": [1, 1, 1]}, "there is no depot"),
        ({"vehicles": 1}, "the demand of 6 needs at least 2 vehicles"),
        ({"vehicles": 2.5}, "vehicles must be a whole number"),
        ({"max_depots": 0}, "max_depots must be a whole number"),
        ({"capacity": 0}, "capacity must be a positive number"),
        ({"capacity": "5"}, "capacity must be a positive number"),
        ({"customer_ids": [7, "7"]}, "the customer id 7 is used 2 times"),
        ({"customer_ids": ["a"]}, "1 customer ids for 2 customers"),
        ({"travel_times": np.zeros((3, 2))}, "square matrix"),
        ({"travel_times": [[0, np.nan, 1]] * 3}, "the travel time from a to b is nan"),
        ({"travel_times": [[0, -np.inf, 1]] * 3}, "the travel time from a to b is -inf"),
        ({"priorities": [1]}, "priorities must have 2 values"),
        ({"priorities": [1, -2]}, "priorities cannot be -2, as it is for b"),
        ({"priorities": [np.inf, 1]}, "priorities cannot be inf, as it is for a"),
        ({"depot_capacities": [np.nan]}, "depot_capacities cannot be nan, as it is for d"),
        ({"opening_costs": [np.inf]}, "opening_costs cannot be inf"),
        ({"must_open": [2]}, "must_open must be true or false, and is 2 for d"),
        ({"must_open": ["no"]}, "must_open must be an array of numbers"),
        ({"unit": 60}, "unit must be a word"),
    ],
)
def test_bad_values_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        replace(small(), **changes)


def test_too_many_sites_are_refused():
    with pytest.raises(InputError, match="200,001 sites, and the limit is 10,000"):
        Instance.from_coordinates(np.zeros((200_000, 2)), [[0, 0]], demands=[], **FLEET)


def test_from_frames_with_coordinates():
    assert Instance.from_frames(CUSTOMERS, DEPOTS, **FLEET) == small()
    globe = {"x": "longitude", "y": "latitude"}
    frames = CUSTOMERS.rename(columns=globe), DEPOTS.rename(columns=globe)
    assert Instance.from_frames(*frames, **FLEET) == small(geographic=True)
    with pytest.raises(InputError, match="the depots have no column 'longitude'"):
        Instance.from_frames(frames[0], DEPOTS, **FLEET)


def test_from_frames_aligns_travel_times_by_id():
    times = pd.DataFrame([[0, 1, 2], [3, 0, 4], [5, 6, 0]], list("dba"), list("dba"))
    instance = Instance.from_frames(CUSTOMERS, DEPOTS, travel_times=times, **FLEET)
    assert instance.travel_times.tolist() == [[0, 6, 5], [4, 0, 3], [2, 1, 0]]
    with pytest.raises(InputError, match="travel_times has no row 'b'"):
        Instance.from_frames(CUSTOMERS, DEPOTS, travel_times=times.drop("b"), **FLEET)
