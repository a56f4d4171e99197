"""First solutions. They may be overloaded, which a descent or an annealing mends."""

from collections.abc import Iterable

import numpy as np

from llrp_algorithms.core.arrays import Indices, records
from llrp_algorithms.core.rng import new_rng
from llrp_algorithms.toolkit.checks import check_plain, checked_depots
from llrp_algorithms.toolkit.kernels import extending
from llrp_bench import Instance, Solution, check_number

# Longer, and a leg could overflow to infinity and never be chosen.
_MOST_NOISE = 1e6


def greedy_routes(
    instance: Instance, depots: Iterable[int], rng: np.random.Generator, noise: float = 0.2
) -> Solution:
    """The vehicles take turns to go on to the nearest customer who fits.

    Each leg seems longer by a random share of up to ``noise``. Depots get vehicles in proportion to
    the customers nearest to them, rounded at random.
    """
    check_number("noise", noise, most=_MOST_NOISE)
    homes = _share_vehicles(instance, depots, rng)
    sites = instance.customer_count + homes
    routes = grow_routes(instance, sites, instance.capacity, noise, rng)
    return Solution(zip(homes.tolist(), routes, strict=True))


def random_routes(instance: Instance, depots: Iterable[int], rng: np.random.Generator) -> Solution:
    """The customers are shuffled and dealt to the vehicles in turn."""
    homes = _share_vehicles(instance, depots, rng).tolist()
    order = rng.permutation(instance.customer_count).tolist()
    return Solution((home, order[turn :: len(homes)]) for turn, home in enumerate(homes))


def grow_routes(
    instance: Instance,
    sites: Iterable[int],
    capacity: float,
    noise: float,
    rng: np.random.Generator,
) -> list[list[int]]:
    """The customers of a vehicle from each of these sites."""
    starts = list(sites)
    vehicles = records(extending.VEHICLE, len(starts))
    vehicles["site"], vehicles["room"] = starts, capacity
    # Any other layout would be compiled anew, on the clock.
    times, demands = (
        np.ascontiguousarray(array).view() for array in (instance.travel_times, instance.demands)
    )
    times.flags.writeable = demands.flags.writeable = False
    order, owners = np.full((2, len(demands)), extending.WAITING)
    extending.extend(times, demands, vehicles, float(noise), new_rng(rng), order, owners)
    routes: list[list[int]] = [[] for _ in starts]
    for customer, owner in zip(order.tolist(), owners[order].tolist(), strict=True):
        routes[owner].append(customer)
    return routes


def _share_vehicles(instance: Instance, depots: Iterable[int], rng: np.random.Generator) -> Indices:
    """Each vehicle's depot, by a systematic sample of the customers."""
    check_plain(instance)
    opened = np.array(checked_depots(instance, depots))
    nearest = np.sort(opened[instance.depot_times[opened].argmin(axis=0)])
    vehicles = min(instance.vehicles, len(nearest))
    places = (np.arange(vehicles) * len(nearest) + rng.integers(len(nearest))) // vehicles
    return np.asarray(nearest[places])
