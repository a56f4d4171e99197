"""routes.geojson: a line per route and a point per site."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from llrp_bench.planning.output.text_files import json_text, stop_details
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.visits import depot_uses
from llrp_bench.problem.distances import Floats

Line = list[list[float]]


def routes_geojson(plan: Plan) -> str | None:
    points = plan.instance.coordinates
    if points is None or not plan.instance.geographic:
        return None
    features = list(_features(plan, points))
    return json_text({"type": "FeatureCollection", "features": features}) + "\n"


def _features(plan: Plan, points: Floats) -> Iterator[dict[str, Any]]:
    depots = points[plan.instance.customer_count :].tolist()
    for each in plan.itineraries:
        depot, customers = each.route
        parts = _cut_at_antimeridian([depots[depot], *points[list(customers)].tolist()])
        shape = ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)
        yield _feature(*shape, kind="route", route=each.number, depot=each.depot, load=each.load)
    for point, use in zip(depots, depot_uses(plan.instance, plan.itineraries), strict=True):
        yield _feature("Point", point, kind="depot", id=use.name, open=use.is_open)
    for customer, details in stop_details(plan):
        point = points[customer].tolist()
        yield _feature("Point", point, kind="customer", id=details.pop("customer"), **details)


def _cut_at_antimeridian(line: Line) -> list[Line]:
    """As RFC 7946 asks. Uncut, a short leg across it would be drawn round the world."""
    parts = [[line[0]]]
    for (from_lon, from_lat), (to_lon, to_lat) in pairwise(line):
        if abs(to_lon - from_lon) > 180:
            edge = math.copysign(180, from_lon)
            span = to_lon + 2 * edge - from_lon
            lat = from_lat + (to_lat - from_lat) * ((edge - from_lon) / span if span else 0)
            parts[-1].append([edge, lat])
            parts.append([[-edge, lat]])
        parts[-1].append([to_lon, to_lat])
    return parts


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
