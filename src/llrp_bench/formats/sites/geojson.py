"""GeoJSON points as a table of sites."""

import json
import re
from typing import Any

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.tables.cells import Grid, filled_rows
from llrp_bench.formats.tables.labels import read_label
from llrp_bench.formats.text.vocabulary import columns

_DEGREES = re.compile(r"CRS:?84|\b(4326|4258|4269|4674)\b")
_AXES = ("x", "y", "longitude", "latitude")


def is_geojson(content: Any) -> bool:
    return isinstance(content, dict) and isinstance(content.get("features"), list)


def geojson_grid(content: dict[str, Any], name: str, notify: Notify) -> Grid:
    """A row per feature: its point, then its properties."""
    features = list(enumerate(content["features"], 1))
    points = [_point(feature, f"{name}, feature {number}") for number, feature in features]
    properties = [_properties(feature) for _, feature in features]
    # The geometry decides, whatever the properties repeat of it.
    keys = [
        key for key in dict.fromkeys(k for each in properties for k in each) if not _is_axis(key)
    ]
    axes = ["longitude", "latitude"]
    if content.get("crs") and not _DEGREES.search(json.dumps(content["crs"])):
        notify(f"{name} names a reference system other than degrees, and is read as a plane")
        axes = ["x", "y"]
    values = [
        [*point, *map(each.get, keys)] for point, each in zip(points, properties, strict=True)
    ]
    rows = list(filled_rows([[*axes, *keys], *values], first=0))
    return Grid(name=name, rows=lambda: iter(rows), unit="feature")


def _point(feature: Any, place: str) -> list[Any]:
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    if not isinstance(geometry, dict):
        raise InputError(f"{place} has no geometry")
    kind, point = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(point, list) and len(point) == 1:
        kind, point = "Point", point[0]
    if kind != "Point" or not isinstance(point, list) or len(point) < 2:
        raise InputError(f"{place}: a site must be one Point with two coordinates, not a {kind}")
    return point[:2]


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    properties = feature.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    is_named = any(read_label(key).fit(columns("sites")["id"]) for key in properties)
    return properties if is_named or "id" not in feature else {"id": feature["id"], **properties}


def _is_axis(key: str) -> bool:
    return any(read_label(key).fit(columns("point")[axis]) for axis in _AXES)
