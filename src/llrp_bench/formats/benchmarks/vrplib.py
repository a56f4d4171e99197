"""VRPLIB instances, and TSPLIB's as minimum latency problems."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from llrp_bench.errors import InputError
from llrp_bench.formats.benchmarks.tsplib_distances import geo_degrees
from llrp_bench.formats.benchmarks.vrplib_outline import Line, Outline, outline_vrplib
from llrp_bench.formats.parsed_instance import Metric, ParsedInstance, Site
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.numbers import LARGEST, bare_number
from llrp_bench.formats.text.wording import listing
from llrp_bench.problem.distances import Floats

_ROUNDINGS = {"EUC_2D": "nearest", "FLOOR_2D": "down", "CEIL_2D": "up"}
_METRICS: dict[str, Metric] = {
    **dict.fromkeys((*_ROUNDINGS, "EXACT_2D"), "euclidean"),
    "ATT": "att",
    "GEO": "geo",
}
_DESCRIPTIVE = {"NAME", "COMMENT", "TYPE", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_USED = {"DIMENSION", "CAPACITY", "VEHICLES", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}

# The columns that each row has.
_LAYOUTS: dict[str, Callable[[int], slice]] = {
    "FULL_MATRIX": lambda row: slice(None),
    "LOWER_ROW": lambda row: slice(row),
    "UPPER_COL": lambda row: slice(row),
    "LOWER_DIAG_ROW": lambda row: slice(row + 1),
    "UPPER_DIAG_COL": lambda row: slice(row + 1),
    "UPPER_ROW": lambda row: slice(row + 1, None),
    "LOWER_COL": lambda row: slice(row + 1, None),
    "UPPER_DIAG_ROW": lambda row: slice(row, None),
    "LOWER_DIAG_COL": lambda row: slice(row, None),
}


class _NodeRow(NamedTuple):
    place: str
    values: list[float]


def parse_vrplib(text: str, name: str, notify: Notify) -> ParsedInstance:
    outline = outline_vrplib(text, name)
    size = outline.count("DIMENSION")
    explicit = _is_explicit(outline)
    metric = _METRICS.get(kind := outline.word("EDGE_WEIGHT_TYPE"), "euclidean")
    located = "DISPLAY_DATA" if explicit and "NODE_COORD" not in outline.sections else "NODE_COORD"
    demands = (
        [_NodeRow(name, [1])] * size
        if outline.is_tsp
        else _node_rows(outline, "DEMAND", ("the demand",), size)
    )
    points = _points(outline, located, size) if located in outline.sections or not explicit else []
    sites = [
        Site(id=node + 1, place=place, point=points[node] if points else None, demand=demand)
        for node, (place, [demand]) in enumerate(demands)
    ]
    depots = _depots(outline, size)
    customers = sorted(set(range(size)).difference(depots))
    order = np.ix_(customers + depots, customers + depots)
    unused = list(_unused(outline, {"DEMAND", located, "DEPOT", *["EDGE_WEIGHT"] * explicit}))
    if outline.is_tsp:
        notify(f"{name} is read as a minimum latency problem from node {depots[0] + 1}")
    elif any(sites[node].demand for node in depots):
        unused.append("the demand of depots")
    if unused:
        notify(f"{name}: not used: {listing(unused)}")
    if kind in _ROUNDINGS:
        notify(
            f"{name}: the rounding of {kind}, the format's own rule, "
            f"applies only with --rounding {_ROUNDINGS[kind]}"
        )
    capacity, vehicles = _fleet(outline, len(customers))
    return ParsedInstance(
        name=name,
        customers=[sites[node] for node in customers],
        depots=[sites[node] for node in depots],
        metric=metric,
        travel_times=_edge_weights(outline, size)[order] if explicit else None,
        capacity=capacity,
        vehicles=vehicles,
    )


def _fleet(outline: Outline, customer_count: int) -> tuple[float | None, int | None]:
    capacity: float | None = customer_count if outline.is_tsp else None
    if line := outline.specifications.get("CAPACITY"):
        capacity = bare_number(line.text, f"{line.place}: CAPACITY")
    if "VEHICLES" in outline.specifications:
        return capacity, outline.count("VEHICLES")
    return capacity, 1 if outline.is_tsp else None


def _is_explicit(outline: Outline) -> bool:
    kind = outline.word("EDGE_WEIGHT_TYPE")
    if kind not in ("", "EXPLICIT", *_METRICS):
        raise InputError(
            f"{outline.specifications['EDGE_WEIGHT_TYPE'].place}: EDGE_WEIGHT_TYPE {kind} cannot "
            f"be read; it must be EXPLICIT or one of {', '.join(_METRICS)}"
        )
    return kind == "EXPLICIT" or (not kind and "EDGE_WEIGHT" in outline.sections)


def _points(outline: Outline, key: str, size: int) -> list[tuple[float, float]]:
    rows = _node_rows(outline, key, ("x", "y"), size)
    if outline.word("EDGE_WEIGHT_TYPE") == "GEO":
        return [(geo_degrees(east), geo_degrees(north)) for _, (north, east) in rows]
    return [(x, y) for _, (x, y) in rows]


def _node_rows(outline: Outline, key: str, values: tuple[str, ...], size: int) -> list[_NodeRow]:
    """In the order of the nodes."""
    section = outline.section(key)
    rows: dict[int, _NodeRow] = {}
    for place, text in section[1:]:
        first, *words = text.split()
        node = _node(first, place, size)
        if node in rows:
            raise InputError(f"{place}: node {node} is there already ({rows[node].place})")
        if len(words) != len(values):
            raise InputError(f"{place}: node {node} needs {' and '.join(values)}, and no more")
        numbers = [
            bare_number(word, f"{place}: {value} of node {node}", negative=key != "DEMAND")
            for word, value in zip(words, values, strict=True)
        ]
        rows[node] = _NodeRow(place, numbers)
    if missing := [node for node in range(1, size + 1) if node not in rows]:
        raise InputError(f"{section[-1].place}: {key}_SECTION ends without node {listing(missing)}")
    return [rows[node] for node in sorted(rows)]


def _node(word: str, place: str, size: int) -> int:
    node = bare_number(word, f"{place}: the node")
    if not (node.is_integer() and 1 <= node <= size):
        raise InputError(f"{place}: unknown node {word}; DIMENSION says that they are 1 to {size}")
    return int(node)


def _depots(outline: Outline, size: int) -> list[int]:
    """Counted from 0."""
    if outline.is_tsp and "DEPOT" not in outline.sections:
        return [0]
    heading, *rows = outline.section("DEPOT")
    depots: dict[int, None] = {}
    for place, word in ((row.place, word) for row in rows for word in row.text.split()):
        if word != "-1":
            if (node := _node(word, place, size)) in depots:
                raise InputError(f"{place}: the depot {node} comes twice")
            depots[node] = None
    if not 0 < len(depots) < size:
        raise InputError(f"{heading.place}: some nodes must be depots, and some customers")
    return [node - 1 for node in depots]


def _edge_weights(outline: Outline, size: int) -> Floats:
    layout = outline.word("EDGE_WEIGHT_FORMAT")
    if layout not in _LAYOUTS:
        raise InputError(f"{outline.name}: EDGE_WEIGHT_FORMAT must be one of {', '.join(_LAYOUTS)}")
    section = outline.section("EDGE_WEIGHT")
    weights = np.concatenate([[], *map(_weights, section[1:])])
    spans = [_LAYOUTS[layout](row) for row in range(size)]
    ends = np.cumsum([len(range(size)[span]) for span in spans])
    if len(weights) != ends[-1]:
        raise InputError(
            f"{section[-1].place}: EDGE_WEIGHT_SECTION has {len(weights):,} numbers, "
            f"and a {layout} of {size} nodes has {ends[-1]:,}"
        )
    times = np.zeros((size, size))
    for row, values in enumerate(np.split(weights, ends[:-1])):
        times[row, spans[row]] = values
        if layout != "FULL_MATRIX":
            times[spans[row], row] = values
    return times


def _weights(line: Line) -> Floats:
    words = line.text.split()
    with suppress(ValueError):
        if (weights := np.array(words, dtype=float)).min() >= 0 and weights.max() <= LARGEST:
            return weights
    return np.array([bare_number(word, f"{line.place}: an edge weight") for word in words])


def _unused(outline: Outline, used_sections: set[str]) -> Iterator[str]:
    yield from (key for key in outline.specifications if key not in _USED | _DESCRIPTIVE)
    yield from (f"{key}_SECTION" for key in outline.sections if key not in used_sections)
