"""Seeded random instances."""

import math

import numpy as np

from llrp_bench.errors import check_count, check_number, unknown_name
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.instance import Instance, check_size

LAYOUTS = ("uniform", "clustered")
_SIDE = 100.0
_CLUSTER_SPREAD = 6.0
_LIGHTEST, _HEAVIEST = 10, 20


def generate_instance(
    customers: int,
    *,
    depots: int = 10,
    max_depots: int = 3,
    vehicles: int | None = None,
    layout: str = "uniform",
    fill: float = 0.9,
    seed: int = 0,
) -> Instance:
    """Sites on a 100 × 100 square, with demands from 10 to 20.

    The fleet defaults to one vehicle per ten customers. The capacity lets the demand take up the
    share ``fill`` of the fleet, or less if an even deal of the customers would not fit in that.
    """
    check_count("customers", customers)
    check_count("depots", depots)
    check_count("seed", seed, least=0)
    check_number("fill", fill, least=0.01, most=1)
    check_size(customers + depots)
    if layout not in LAYOUTS:
        raise unknown_name("layout", layout, LAYOUTS)
    vehicles = math.ceil(customers / 10) if vehicles is None else vehicles
    check_count("vehicles", vehicles)
    rng = np.random.default_rng(seed)
    points = _uniform(customers, rng) if layout == "uniform" else _clustered(customers, rng)
    demands = rng.integers(_LIGHTEST, _HEAVIEST, customers, endpoint=True)
    return Instance.from_coordinates(
        points.round(2),
        _uniform(depots, rng).round(2),
        demands=demands,
        capacity=max(math.ceil(demands.sum() / vehicles / fill), _packed(demands, vehicles)),
        vehicles=vehicles,
        max_depots=max_depots,
    )


def _uniform(count: int, rng: np.random.Generator) -> Floats:
    return rng.uniform(0, _SIDE, (count, 2))


def _clustered(count: int, rng: np.random.Generator) -> Floats:
    centres = _uniform(int(rng.integers(3, 7)), rng)
    points = rng.choice(centres, count) + rng.normal(0, _CLUSTER_SPREAD, (count, 2))
    return np.asarray(np.clip(points, 0, _SIDE))


def _packed(demands: np.typing.NDArray[np.int64], vehicles: int) -> int:
    """A capacity that is sure to suffice: the heaviest go first, each to the emptiest vehicle."""
    loads = np.zeros(min(vehicles, len(demands)), dtype=np.int64)
    for demand in np.sort(demands)[::-1]:
        loads[loads.argmin()] += demand
    return int(loads.max())
