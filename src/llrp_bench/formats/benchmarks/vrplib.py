"""VRPLIB instances. Each line is checked here, and the vrplib package reads the checked text."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from vrplib.parse import parse_vrplib as parse_checked

from llrp_bench.errors import InputError
from llrp_bench.formats.benchmarks.vrplib_outline import Line, Outline, outline_vrplib
from llrp_bench.formats.parsed_instance import ParsedInstance, Site
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.tables.header import listing
from llrp_bench.formats.text.numbers import LARGEST, bare_number
from llrp_bench.problem.distances import Floats

_EUCLIDEAN = ("EUC_2D", "FLOOR_2D", "CEIL_2D", "EXACT_2D")
_DESCRIPTIVE = {"NAME", "COMMENT", "TYPE", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_USED = {"DIMENSION", "CAPACITY", "VEHICLES", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}

# The columns that each row has. The vrplib package knows neither most of these nor wrapped rows.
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


def parse_vrplib(text: str, name: str, notify: Notify) -> ParsedInstance:
    outline = outline_vrplib(text, name)
    size = outline.count("DIMENSION")
    explicit = _is_explicit(outline)
    located = "DISPLAY_DATA" if explicit and "NODE_COORD" not in outline.sections else "NODE_COORD"
    rows = {"DEMAND": _node_rows(outline, "DEMAND", ("the demand",), size)}
    if located in outline.sections or not explicit:
        rows[located] = _node_rows(outline, located, ("x", "y"), size)
    data = parse_checked(_checked_text(outline, rows, size), compute_edge_weights=False)
    points = data.get(located.lower())
    sites = [
        Site(
            id=node + 1,
            place=line.place,
            point=None if points is None else (points[node][0], points[node][1]),
            demand=float(data["demand"][node]),
        )
        for node, line in enumerate(rows["DEMAND"])
    ]
    depots = data["depot"].tolist()
    customers = sorted(set(range(size)).difference(depots))
    order = np.ix_(customers + depots, customers + depots)
    unused = list(_unused(outline, {*rows, "DEPOT", *["EDGE_WEIGHT"] * explicit}))
    if unused := unused + ["the demand of depots"] * any(sites[node].demand for node in depots):
        notify(f"{name}: not used: {listing(unused)}")
    return ParsedInstance(
        name=name,
        customers=[sites[node] for node in customers],
        depots=[sites[node] for node in depots],
        travel_times=_edge_weights(outline, size)[order] if explicit else None,
        capacity=data.get("capacity"),
        vehicles=data.get("vehicles"),
    )


def _is_explicit(outline: Outline) -> bool:
    kind = outline.word("EDGE_WEIGHT_TYPE")
    if kind not in ("", "EXPLICIT", *_EUCLIDEAN):
        raise InputError(
            f"{outline.specifications['EDGE_WEIGHT_TYPE'].place}: EDGE_WEIGHT_TYPE {kind} cannot "
            f"be read; it must be EXPLICIT or one of {listing(_EUCLIDEAN)}"
        )
    return kind == "EXPLICIT" or (not kind and "EDGE_WEIGHT" in outline.sections)


def _node_rows(outline: Outline, key: str, values: tuple[str, ...], size: int) -> list[Line]:
    """In the order of the nodes, which the vrplib package takes for granted."""
    section = outline.section(key)
    rows: dict[int, Line] = {}
    for place, text in section[1:]:
        first, *words = text.split()
        node = _node(first, place, size)
        if node in rows:
            raise InputError(f"{place}: node {node} is there already ({rows[node].place})")
        if len(words) != len(values):
            raise InputError(f"{place}: node {node} needs {' and '.join(values)}, and no more")
        numbers = (
            bare_number(word, f"{place}: {value} of node {node}", negative=key != "DEMAND")
            for word, value in zip(words, values, strict=True)
        )
        rows[node] = Line(place, " ".join(map(repr, (node, *numbers))))
    if missing := [node for node in range(1, size + 1) if node not in rows]:
        raise InputError(f"{section[-1].place}: {key}_SECTION ends without node {listing(missing)}")
    return [rows[node] for node in sorted(rows)]


def _node(word: str, place: str, size: int) -> int:
    node = bare_number(word, f"{place}: the node")
    if not (node.is_integer() and 1 <= node <= size):
        raise InputError(f"{place}: unknown node {word}; DIMENSION says that they are 1 to {size}")
    return int(node)


def _depots(outline: Outline, size: int) -> list[int]:
    heading, *rows = outline.section("DEPOT")
    depots: dict[int, None] = {}
    for place, word in ((row.place, word) for row in rows for word in row.text.split()):
        if word != "-1":
            if (node := _node(word, place, size)) in depots:
                raise InputError(f"{place}: the depot {node} comes twice")
            depots[node] = None
    if not 0 < len(depots) < size:
        raise InputError(f"{heading.place}: some nodes must be depots, and some customers")
    return list(depots)


def _checked_text(outline: Outline, rows: dict[str, list[Line]], size: int) -> str:
    parts = []
    if line := outline.specifications.get("CAPACITY"):
        parts.append(f"CAPACITY: {bare_number(line.text, f'{line.place}: CAPACITY')}")
    if "VEHICLES" in outline.specifications:
        parts.append(f"VEHICLES: {outline.count('VEHICLES')}")
    for key, section in rows.items():
        parts += [f"{key}_SECTION", *(row.text for row in section)]
    return "\n".join([*parts, "DEPOT_SECTION", *map(str, _depots(outline, size))])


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
    if (kind := outline.word("EDGE_WEIGHT_TYPE")) in _EUCLIDEAN[1:]:
        yield f"the rounding of {kind}"
