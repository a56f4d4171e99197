"""The page's pictures other than the map: the share reached over time, and a route's sketch."""

import math
from typing import NamedTuple

import numpy as np

from llrp_bench.formats.route_map import route_colour
from llrp_bench.planning import units
from llrp_bench.planning.output.picture import image_bytes
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.visits import Itinerary
from llrp_bench.problem.distances import Floats

_SKETCH_SIZE, _SKETCH_MARGIN = np.array([300, 240]), 14


class Reach(NamedTuple):
    """By each of the rising ``arrivals``, that one of the ``shares`` is reached, in percent."""

    arrivals: Floats
    shares: Floats
    weighted: bool

    def arrival_for(self, share: float) -> float:
        return float(self.arrivals[np.searchsorted(self.shares, share - 1e-9)])


def reach(plan: Plan) -> Reach:
    priorities = plan.instance.priorities
    customers = [customer for route in plan.solution.routes for customer in route.customers]
    arrivals = np.array([visit.arrival for visit in plan.visits])
    weighted = priorities is not None and bool(priorities.any())
    weights = np.asarray(priorities)[customers] if weighted else np.ones(len(customers))
    order = arrivals.argsort()
    reached = weights[order].cumsum()
    return Reach(arrivals[order], 100 * reached / reached[-1], weighted)


def reach_chart(plan: Plan, curve: Reach) -> bytes:
    from matplotlib.figure import Figure

    instance = plan.instance
    figure = Figure(figsize=(4.8, 2.9), layout="constrained")
    axes = figure.subplots()
    arrivals, shares = np.append(0, curve.arrivals), np.append(0, curve.shares)
    axes.step(arrivals, shares, where="post", color=route_colour(1), clip_on=False)
    start = plan.clock(0)
    title = f"Time since {start or 'leaving'}"
    title = title if units.noun(instance) == "wait" else "Distance along the route"
    axes.set_xlabel(units.heading(title, instance.unit), parse_math=False)
    axes.set(ylabel="Reached (%)", ylim=(0, 100), xlim=(0, None))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="gainsboro")
    return image_bytes(figure, "svg")


def sketch(plan: Plan, points: Floats, itinerary: Itinerary) -> list[list[float]]:
    """Where the depot and then the stops lie in a small picture with north at the top."""
    depot, customers = itinerary.route
    path = points[[plan.instance.customer_count + depot, *customers]]
    squeeze = math.cos(math.radians(path[:, 1].mean())) if plan.instance.geographic else 1.0
    path = path * (squeeze, -1)
    centred = path - (path.min(axis=0) + path.max(axis=0)) / 2
    per_pixel = (np.ptp(path, axis=0) / (_SKETCH_SIZE - 2 * _SKETCH_MARGIN)).max() or 1.0
    return list((centred / per_pixel + _SKETCH_SIZE / 2).round(1).tolist())
