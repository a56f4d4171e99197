"""The instances of the contract test."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from llrp_bench.problem.generator import generate_instance
from llrp_bench.problem.instance import Instance

_TINY_CUSTOMERS = 7


def corner_cases() -> dict[str, Instance]:
    plain = generate_instance(12, depots=4, max_depots=2, vehicles=3, fill=0.8)
    rng = np.random.default_rng(0)
    one_way = rng.uniform(1, 100, plain.travel_times.shape)
    np.fill_diagonal(one_way, 0)
    sites = len(one_way)
    return {
        "uniform": generate_instance(30),
        "clustered": generate_instance(30, layout="clustered"),
        "tight_capacity": generate_instance(24, vehicles=4, fill=0.98),
        "one_customer": generate_instance(1),
        "two_customers": generate_instance(2, vehicles=2),
        "one_vehicle": generate_instance(8, vehicles=1),
        "one_depot": generate_instance(12, depots=1),
        "all_depots_open": replace(plain, max_depots=plain.depot_count, vehicles=5),
        "more_vehicles_than_customers": replace(plain, vehicles=15),
        "one_customer_per_vehicle": replace(plain, demands=np.ones(12), capacity=1, vehicles=12),
        "same_place": replace(
            plain, travel_times=np.zeros((sites, sites)), coordinates=np.zeros((sites, 2))
        ),
        "zero_demands": replace(plain, demands=np.zeros(12)),
        "fractional_demands": replace(plain, demands=rng.uniform(0.1, 0.3, 12), capacity=0.95),
        # In floating point, 0.1 + 0.1 + 0.1 is above 0.3.
        "rounded_loads": replace(plain, demands=np.full(12, 0.1), capacity=0.3, vehicles=4),
        "no_capacity": replace(plain, capacity=math.inf),
        "asymmetric": replace(plain, travel_times=one_way, coordinates=None),
    }


def feature_cases(features: Collection[str]) -> dict[str, Instance]:
    """Each feature alone, and all together. A solver that ignores a rule breaks it here."""
    plain = generate_instance(12, depots=4, max_depots=2, vehicles=3, fill=0.7)
    return {name: _with(plain, chosen) for name, chosen in _mixes(features).items()}


def choice_cases(features: Collection[str]) -> dict[str, Instance]:
    """There are two solutions. A solver that ignores the feature takes the far worse one."""

    def line(customers: list[int], depots: list[int], **extra: Any) -> Instance:
        points = ([(x, 0) for x in customers], [(x, 0) for x in depots])
        fleet: dict[str, Any] = {"capacity": 2, "vehicles": 1, "max_depots": 1}
        demands = np.ones(len(customers))
        return replace(Instance.from_coordinates(*points, demands=demands, **fleet), **extra)

    cases = {
        "priority": line([-10, 12], [0], priorities=[1, 1000]),
        "opening_cost": line([0], [10, -12], opening_costs=[1000, 1]),
    }
    return {f"{name}_decides": case for name, case in cases.items() if name in features}


def bound_cases(features: Collection[str]) -> dict[str, list[Instance]]:
    """Instances whose optima can be found by trying everything."""
    tiny = [
        generate_instance(_TINY_CUSTOMERS, depots=3, max_depots=2, vehicles=3, fill=fill, seed=seed)
        for seed, fill in enumerate((0.5, 0.6, 0.7))
    ]
    one_way = np.random.default_rng(0).uniform(0, 10, tiny[0].travel_times.shape) ** 2
    np.fill_diagonal(one_way, 0)
    plain = [
        *tiny,
        generate_instance(_TINY_CUSTOMERS, depots=3, max_depots=1, vehicles=2, fill=0.98),
        generate_instance(_TINY_CUSTOMERS, depots=2, vehicles=1),
        replace(tiny[0], travel_times=one_way, coordinates=None),
        replace(tiny[1], demands=np.zeros(_TINY_CUSTOMERS)),
    ]
    mixes = _mixes(features).items()
    return {"bounds": plain} | {
        f"bounds_{name}": [_with(each, chosen) for each in tiny] for name, chosen in mixes
    }


def _mixes(features: Collection[str]) -> dict[str, Collection[str]]:
    alone: dict[str, Collection[str]] = {name: [name] for name in sorted(features)}
    return alone | {"all_features": features} if len(features) > 1 else alone


def _with(plain: Instance, features: Collection[str]) -> Instance:
    rng, customers = np.random.default_rng(0), plain.customer_count
    central_first = plain.depot_times.sum(axis=1).argsort()
    stocks = np.full(plain.depot_count, 0.8 * plain.demands.sum())
    stocks[central_first[:-2]] /= 8
    times = plain.travel_times.copy()
    # The road from each site to its nearest customer.
    apart = times[:, :customers] + np.diag(np.full(len(times), np.inf))[:, :customers]
    times[np.arange(len(times)), apart.argmin(axis=1)] = np.inf
    changes: dict[str, dict[str, Any]] = {
        "priority": {"priorities": rng.uniform(0, 3, customers) ** 2},
        "depot_capacity": {"depot_capacities": stocks},
        "opening_cost": {"opening_costs": rng.uniform(0, 200, plain.depot_count)},
        "must_open": {"must_open": np.arange(plain.depot_count) == central_first[-1]},
        "closed_leg": {"travel_times": times},
    }
    return replace(plain, **{key: new for name in features for key, new in changes[name].items()})
