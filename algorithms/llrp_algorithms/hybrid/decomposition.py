"""A solution in parts, each of routes that lie together, which can be annealed side by side."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.individual import Individual
from llrp_algorithms.search.model import SearchModel, usable_stocks

# Fewer routes than these seldom find a better way to share their customers.
LEAST_ROUTES = 3
# This share of local groups lies around two customers, so that a vehicle can move far.
_TWO_CENTRES = 0.15


class Part(NamedTuple):
    """``stocks`` is what it ships from each depot now, plus a share of what nobody ships."""

    plan: RouteArrays
    origins: Indices
    stocks: Floats


def even_groups(
    model: SearchModel, plan: RouteArrays, count: int, rng: np.random.Generator
) -> list[Indices]:
    """All routes, in so many groups of about one size. The borders differ from call to call."""
    bounds = plan.bounds.astype(int)
    middles = plan.tour[np.minimum((bounds[:-1] + bounds[1:]) // 2, len(plan.tour) - 1)]
    return _bisect(model.problem.times, middles, np.arange(len(middles)), count, rng)


def local_groups(
    model: SearchModel, plan: RouteArrays, count: int, size: float, rng: np.random.Generator
) -> list[Indices]:
    """At most so many groups of the routes near a random customer, of about ``size`` customers."""
    sizes = np.diff(plan.bounds.astype(int))
    owners, free = _owners(plan), np.ones(len(sizes), np.bool_)
    groups: list[Indices] = []
    while len(groups) < count and (not groups or free.sum() >= LEAST_ROUTES):
        centres = rng.choice(plan.tour, 1 + (rng.random() < _TWO_CENTRES))
        # Empty routes come first: a spare vehicle may serve anywhere.
        distances = np.where(sizes > 0, np.inf, -1)
        np.minimum.at(distances, owners, model.problem.times[centres][:, plan.tour].min(axis=0))
        ranked = np.flatnonzero(free)[np.argsort(distances[free], kind="stable")]
        enough = 1 + int(np.searchsorted(sizes[ranked].cumsum(), size))
        groups.append(ranked[: max(enough, LEAST_ROUTES)])
        free[groups[-1]] = False
    return groups


def routes_of(plan: RouteArrays, flagged: Indices) -> Indices:
    """Those with a flagged customer."""
    return np.unique(_owners(plan)[flagged[plan.tour]])


def split(model: SearchModel, whole: Individual, groups: Sequence[Indices]) -> list[Part]:
    """A part for each group of routes, and a last one for the routes in none, if there are any."""
    plan, count = whole.plan, len(groups)
    routes = np.split(plan.tour, plan.bounds[1:-1])
    rest = np.delete(np.arange(len(routes)), np.concatenate(groups))
    plans = [
        _joined([routes[number] for number in group], plan.depots)
        for group in (*groups, rest)
        if len(group)
    ]
    loads = [_shipped(model, part, whole.origins) for part in plans]
    total = np.sum(loads, axis=0)
    # An opening cost is a matter for the whole: no part may start to use a depot that has one.
    unpaid = (model.opening_costs > 0) & (total == 0) & (model.problem.demands.sum() > 0)
    unpaid[list(model.required)] = False
    spare = np.where(unpaid, 0.0, model.stocks - total)
    stocks = [load + spare * _share(spare, load, total, count) for load in loads[:count]]
    return [
        Part(part, whole.origins, usable_stocks(stock, model.problem.demands))
        for part, stock in zip(plans, stocks + loads[count:], strict=True)
    ]


def merge(parts: Sequence[Individual | Part]) -> tuple[RouteArrays, Indices]:
    """The routes of the whole, and their origins."""
    origins = parts[0].origins.copy()
    routes = []
    for part in parts:
        origins[part.plan.tour] = part.origins[part.plan.tour]
        routes += np.split(part.plan.tour, part.plan.bounds[1:-1])
    return _joined(routes, parts[0].plan.depots), origins


def _owners(plan: RouteArrays) -> Indices:
    """The route of each place in the tour."""
    return np.repeat(np.arange(len(plan.bounds) - 1), np.diff(plan.bounds.astype(int)))


def _share(spare: Floats, load: Floats, total: Floats, count: int) -> Floats:
    """Spare stock is shared equally, and a shortage in proportion to the loads."""
    return np.where(spare < 0, load / np.where(total > 0, total, 1), 1 / count)


def _bisect(
    times: Floats, middles: Indices, routes: Indices, count: int, rng: np.random.Generator
) -> list[Indices]:
    if count == 1:
        return [routes]
    one, other = middles[rng.choice(routes, 2, replace=False)]
    leaning = times[one, middles[routes]] - times[other, middles[routes]]
    routes, half = routes[np.argsort(leaning, kind="stable")], count // 2
    cut = len(routes) * half // count
    first = _bisect(times, middles, routes[:cut], half, rng)
    return first + _bisect(times, middles, routes[cut:], count - half, rng)


def _joined(routes: Sequence[Indices], depots: Indices) -> RouteArrays:
    bounds = np.cumsum([0, *map(len, routes)]).astype(Index)
    return RouteArrays(np.concatenate(routes), bounds, depots)


def _shipped(model: SearchModel, plan: RouteArrays, origins: Indices) -> Floats:
    sizes = np.diff(plan.bounds.astype(int))
    depots = origins[plan.tour[np.repeat(plan.bounds[:-1], sizes)]] - model.customers
    return np.bincount(depots, model.problem.demands[plan.tour], len(model.stocks)).astype(float)
