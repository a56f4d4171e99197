"""A solution in parts, each of routes that lie together, which can be annealed side by side."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.individual import Individual
from llrp_algorithms.search.model import SearchModel, usable_stocks


class Part(NamedTuple):
    """``stocks`` is what it ships from each depot now, plus a share of what nobody ships."""

    plan: RouteArrays
    origins: Indices
    stocks: Floats


def split(
    model: SearchModel, whole: Individual, count: int, rng: np.random.Generator
) -> list[Part]:
    """Into so many parts, of about as many routes each. The borders differ from call to call."""
    plan = whole.plan
    bounds = plan.bounds.astype(int)
    middles = plan.tour[np.minimum((bounds[:-1] + bounds[1:]) // 2, len(plan.tour) - 1)]
    groups = _bisect(model.problem.times, middles, np.arange(len(middles)), count, rng)
    routes = np.split(plan.tour, bounds[1:-1])
    plans = [_joined([routes[number] for number in group], plan.depots) for group in groups]
    loads = [_shipped(model, part, whole.origins) for part in plans]
    total = np.sum(loads, axis=0)
    # An opening cost is a matter for the whole: no part may start to use a depot that has one.
    unpaid = (model.opening_costs > 0) & (total == 0) & (model.problem.demands.sum() > 0)
    unpaid[list(model.required)] = False
    spare = np.where(unpaid, 0.0, model.stocks - total)
    stocks = [load + spare * _share(spare, load, total, count) for load in loads]
    return [
        Part(part, whole.origins, usable_stocks(stock, model.problem.demands))
        for part, stock in zip(plans, stocks, strict=True)
    ]


def merge(parts: Sequence[Individual]) -> tuple[RouteArrays, Indices]:
    """The routes of the whole, and their origins."""
    origins = parts[0].origins.copy()
    routes = []
    for part in parts:
        origins[part.plan.tour] = part.origins[part.plan.tour]
        routes += np.split(part.plan.tour, part.plan.bounds[1:-1])
    return _joined(routes, parts[0].plan.depots), origins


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
