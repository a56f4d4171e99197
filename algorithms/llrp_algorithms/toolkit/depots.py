"""Which depots to open."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.highs.integer_programme import IntegerProgramme
from llrp_algorithms.highs.solving import new_model, run_mip
from llrp_algorithms.toolkit.checks import check_plain, checked_tour
from llrp_bench import InputError, Instance, Run, Solution

DEPOT_RULES = ("median", "greedy", "popular", "random")

# The share by which each customer's weight is shaken, and how many best depots "greedy" draws from.
_NOISE, _CHOICES = 0.9, 3


def choose_depots(
    instance: Instance, rng: np.random.Generator, rule: str = "median"
) -> tuple[int, ...]:
    """As many depots as may open. Every rule is random, so that calls differ.

    - ``median``: random depots are exchanged while that shortens the direct trips to the customers,
      who are weighted at random.
    - ``greedy``: one after another, one of the three that shorten the direct trips most.
    - ``popular``: drawn in proportion to the customers to whom each is the nearest, plus one.
    - ``random``: any.
    """
    check_plain(instance)
    if rule not in DEPOT_RULES:
        raise InputError(f"rule must be one of {', '.join(DEPOT_RULES)}, not {rule!r}")
    trips, count = instance.depot_times, instance.max_depots
    appeal = np.ones(len(trips))
    if rule == "popular":
        appeal += np.bincount(trips.argmin(axis=0), minlength=len(trips))
    depots = rng.choice(len(trips), count, replace=False, p=appeal / appeal.sum()).tolist()
    if rule == "median":
        _exchange(trips * rng.uniform(1 - _NOISE, 1 + _NOISE, trips.shape[1]), depots)
    if rule == "greedy":
        depots = []
        for left in range(len(trips), len(trips) - count, -1):
            ranked = _totals(trips, depots).argsort(kind="stable")
            depots.append(int(ranked[rng.integers(min(_CHOICES, left))]))
    return tuple(sorted(depots))


def locate_routes(
    instance: Instance, routes: Iterable[Sequence[int]], run: Run, forbidden: Collection[int] = ()
) -> Solution:
    """The depots, and each route's direction, that give these routes the least latency.

    It is a p-median programme, which HiGHS solves. If time runs out, the choice may be poorer.
    """
    check_plain(instance)
    forwards = [list(route) for route in routes if len(route)]
    checked_tour(instance.customer_count, [customer for route in forwards for customer in route])
    allowed = np.setdiff1d(np.arange(instance.depot_count), list(forbidden))
    if not len(allowed):
        raise InputError("every depot is forbidden")
    ways = [(route, route[::-1]) for route in forwards]
    costs = np.array([[_latencies(instance, way)[allowed] for way in both] for both in ways])
    opened = _p_median(costs.min(axis=1), instance.max_depots, run)
    choices = (divmod(int(cost[:, opened].argmin()), len(opened)) for cost in costs)
    return Solution(
        (allowed[opened[slot]], both[way]) for both, (way, slot) in zip(ways, choices, strict=True)
    )


def _totals(trips: Floats, depots: list[int]) -> Floats:
    """The sum of the direct trips if each other depot opens besides these."""
    totals: Floats = np.minimum(trips, trips[depots].min(axis=0, initial=np.inf)).sum(axis=1)
    totals[depots] = np.inf
    return totals


def _exchange(trips: Floats, depots: list[int]) -> None:
    """The oldest depot gives way to the best, until all have stayed in turn."""
    stayed = 0
    while stayed < len(depots):
        oldest = depots.pop(0)
        totals = _totals(trips, depots)
        stays = totals[oldest] <= totals.min()
        depots.append(oldest if stays else int(totals.argmin()))
        stayed = stayed + 1 if stays else 1


def _latencies(instance: Instance, route: list[int]) -> Floats:
    """From each depot."""
    onward = instance.customer_times[route[:-1], route[1:]].cumsum().sum()
    return np.asarray(len(route) * instance.depot_times[:, route[0]] + onward)


def _p_median(costs: Floats, count: int, run: Run) -> list[int]:
    """The columns to open, if each row takes its cheapest open one."""
    programme = IntegerProgramme()
    opens = programme.columns(np.zeros(costs.shape[1]))
    serves = programme.columns(costs / (costs.mean() or 1.0), whole=False)
    programme.add(programme.rows(len(costs), 1, least=1, most=1), serves)
    programme.add(programme.rows(1, least=1, most=count), opens)
    links = programme.rows(*costs.shape, most=0)
    programme.add(links, serves)
    programme.add(links, opens, -1.0)
    model = new_model(mip_rel_gap=0.0)
    programme.write_to(model)
    run_mip(model, run)
    if not (found := model.getSolution()).value_valid:
        return list(costs.sum(axis=0).argsort(kind="stable")[:count].tolist())
    return list(np.flatnonzero(np.array(found.col_value)[opens] > 0.5).tolist())
