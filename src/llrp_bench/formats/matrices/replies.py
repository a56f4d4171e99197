"""The JSON replies of OSRM, openrouteservice and Valhalla, which know sites by their order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from llrp_bench.errors import InputError
from llrp_bench.formats.matrices.legs import Legs
from llrp_bench.formats.parsed_instance import Site
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.numbers import LARGEST, shorten
from llrp_bench.formats.text.units import kind_of, unit_named
from llrp_bench.problem.distances import EARTH_RADIUS_KM, Floats

# A router moves a site to the nearest road, but hardly farther than this.
_SNAP_KM = 10
# A location belongs to the site at its place in the order unless another is nearer by this much.
_MARGIN_KM = 1


@dataclass(frozen=True)
class Reply:
    name: str
    content: Any


def fill_from_reply(
    legs: Legs, reply: Reply, sites: Sequence[Site], geographic: bool, notify: Notify
) -> None:
    """``sites`` are in the order of their tables."""
    content = reply.content if isinstance(reply.content, dict) else {"matrix": reply.content}
    rows, legs.unit = _values(content, reply.name)
    times = _array(rows, reply.name)
    names = [site.at_customer or str(site.id) for site in sites]
    found = (content.get("sources"), content.get("destinations", content.get("targets")))
    starts, ends = (
        _positions(reply.name, count, _locations(points, count) if geographic else None, sites)
        for count, points in zip(times.shape, found, strict=True)
    )
    if times.shape[0] == times.shape[1] and starts == ends == _in_order(len(times), sites):
        notify(
            f"{reply.name} has no ids, and is read in the order of the sites, from {names[0]} on"
        )
    else:
        notify(f"{reply.name} has no ids, and its locations are matched to the nearest sites")
    places = [legs.index[name] for name in names]
    legs.times[np.ix_(places, places)] = times[np.ix_(starts, ends)]
    legs.starts = legs.ends = dict.fromkeys(legs.index, 1)
    needed = legs.times[:, : legs.customer_count]
    np.fill_diagonal(needed, 0)
    if (wrong := (needed < 0) | ((needed > LARGEST) & (needed < math.inf))).any():
        start, end = (list(legs.index)[at] for at in np.argwhere(wrong)[0])
        raise InputError(f"{reply.name}: the time from {start} to {end} is negative or too large")
    legs.times[legs.times < 0] = math.nan


def _values(content: dict[str, Any], name: str) -> tuple[Any, str | None]:
    """Durations come before distances."""
    table = content.get("sources_to_targets", content)
    if isinstance(table, list):
        return _from_valhalla_pairs(table, name), "s"
    table = table if isinstance(table, dict) else {}
    if table.get("durations") is not None:
        return table["durations"], "s"
    if table.get("distances") is not None:
        query = _entry(_entry(content, "metadata"), "query")
        unit = unit_named(str(content.get("units") or _entry(query, "units") or ""))
        usual = "km" if "sources_to_targets" in content else "m"
        return table["distances"], unit if kind_of(unit) == "length" else usual
    if "matrix" in content:
        return content["matrix"], None
    if problem := content.get("message") or content.get("error"):
        raise InputError(
            f"{name} is a router's error and holds no times: {shorten(str(problem), 200)}"
        )
    raise InputError(
        f"{name} is JSON of a form that is not recognised: it has neither 'durations', as from "
        "OSRM and openrouteservice, nor 'sources_to_targets', as from Valhalla"
    )


def _entry(content: Any, key: str) -> Any:
    return content.get(key) if isinstance(content, dict) else None


def _from_valhalla_pairs(table: list[Any], name: str) -> list[list[Any]]:
    pairs = [pair for row in table for pair in (row if isinstance(row, list) else [row])]
    rows: dict[Any, dict[Any, Any]] = {}
    try:
        for pair in pairs:
            rows.setdefault(pair["from_index"], {})[pair["to_index"]] = pair["time"]
        return [[rows[i][j] for j in range(len(rows[i]))] for i in range(len(rows))]
    except (KeyError, TypeError):
        raise InputError(
            f"{name}: 'sources_to_targets' needs from_index, to_index and time for every pair"
        ) from None


def _array(rows: Any, name: str) -> Floats:
    try:
        times = np.array(rows, dtype=float)
    except (ValueError, TypeError, OverflowError):
        times = np.empty(0)
    if times.ndim != 2 or not times.size:
        raise InputError(f"{name}: the times must be rows of equal length, of numbers or null")
    times[np.isnan(times)] = math.inf
    return times


def _locations(points: Any, count: int) -> Floats | None:
    """Rows of ``longitude, latitude``, if the reply has them."""
    try:
        # Older versions of Valhalla wrap the list in another.
        points = points[0] if isinstance(points[0], list) else points
        rows = [point.get("location") or (point["lon"], point["lat"]) for point in points]
        located = np.array(rows, dtype=float)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        return None
    return located if located.shape == (count, 2) and (np.abs(located) <= 360).all() else None


def _in_order(count: int, sites: Sequence[Site]) -> list[int] | None:
    """A depot that stands at a customer may or may not have a row of its own."""
    names = [site.at_customer or str(site.id) for site in sites]
    places = {name: at for at, name in enumerate(dict.fromkeys(names))}
    if count == len(sites):
        return [names.index(name) for name in names] if len(places) < count else list(range(count))
    return [places[name] for name in names] if count == len(places) else None


def _positions(name: str, count: int, locations: Floats | None, sites: Sequence[Site]) -> list[int]:
    """For each site, its row or column in the reply."""
    order = _in_order(count, sites)
    if locations is None or not all(site.point for site in sites):
        if order is None:
            raise InputError(
                f"{name} has times for {count:,} places, and there are {len(sites):,} sites; "
                "it needs a row and a column for each, in their order"
            )
        return order
    positions = []
    for at, site in enumerate(sites):
        away = _kilometres(np.array(site.point), locations)
        if order is not None and away[order[at]] <= away.min() + _MARGIN_KM:
            positions.append(order[at])
        elif away.min() <= _SNAP_KM:
            positions.append(int(away.argmin()))
        else:
            raise InputError(
                f"{site.place}: no location in {name} is within {_SNAP_KM} km of {site.id}"
            )
    if len(set(positions)) < min(len({site.point for site in sites}), len(set(order or positions))):
        raise InputError(f"{name}: its locations are not the sites', in their order or any other")
    return positions


def _kilometres(point: Floats, others: Floats) -> Floats:
    """Good for short distances."""
    east, north = np.radians((others - point + 180) % 360 - 180).T
    distances: Floats = EARTH_RADIUS_KM * np.hypot(east * math.cos(math.radians(point[1])), north)
    return distances
