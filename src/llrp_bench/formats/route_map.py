"""Draws depots and routes."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.problem.distances import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart, less yellow and black.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_PEN_UP = np.full(2, np.nan)
_MOST_LABELS = 40
_LONGEST_LABEL = 24


def route_colour(number: int) -> str:
    """Routes count from 1."""
    return _COLOURS[(number - 1) % len(_COLOURS)]


def short_label(name: object) -> str:
    text = terminal_text(name)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def side_by_side(points: Floats) -> Floats:
    """Rows of ``longitude, latitude``, counting on past 180 where the sites lie across it."""
    longitudes = np.sort(points[:, 0])
    gaps = np.diff(longitudes, prepend=longitudes[-1] - 360)
    westernmost = longitudes[gaps.argmax()]
    return points + np.outer(points[:, 0] < westernmost, (360.0, 0.0))


def draw_routes(
    axes: "Axes",
    customers: ArrayLike,
    depots: ArrayLike,
    routes: Sequence[tuple[int, Sequence[int]]],
    *,
    depot_names: Sequence[object] = (),
    idle_depots: Sequence[int] = (),
    geographic: bool = False,
) -> None:
    """Sites are rows of ``x, y`` or ``longitude, latitude``; routes index them from 0.

    ``idle_depots`` are open even without a route. Names are drawn where few enough to read. Markers
    carry labels, for the caller's legend.
    """
    points = np.vstack([np.asarray(customers, dtype=float), np.asarray(depots, dtype=float)])
    stops, bases = np.split(
        side_by_side(points) if geographic else points, [np.shape(customers)[0]]
    )
    dot = min(5.0, max(1.5, 40 / math.sqrt(len(stops))))
    paths = [np.vstack([_PEN_UP, bases[depot], stops[list(visits)]]) for depot, visits in routes]
    # A line for each colour draws much faster than one for each route.
    for first, colour in enumerate(_COLOURS[: len(paths)]):
        path = np.vstack(paths[first :: len(_COLOURS)])[1:]
        axes.plot(*path.T, "-o", color=colour, linewidth=dot / 3.5, markersize=dot, zorder=2)
    is_open = np.isin(np.arange(len(bases)), [*idle_depots, *(depot for depot, _ in routes)])
    for chosen, label, fill, edge in (
        (~is_open, "closed depot", "white", "grey"),
        (is_open, "open depot", "black", "white"),
    ):
        if chosen.any():
            x, y = bases[chosen].T
            axes.scatter(x, y, s=60, marker="s", c=fill, edgecolors=edge, label=label, zorder=3)
    for name, point, opened in zip(depot_names, bases, is_open, strict=False):
        if len(points) <= _MOST_LABELS or (opened and is_open.sum() <= _MOST_LABELS):
            _label(axes, name, point, weight="bold" if opened else "normal")
    # A degree of longitude shrinks towards the poles.
    squeeze = math.cos(math.radians(stops[:, 1].mean())) if geographic else 1.0
    axes.set_aspect(1 / max(squeeze, 0.05), adjustable="datalim")
    axes.margins(0.1)
    if geographic:
        axes.xaxis.set_major_formatter(_longitude)


def _longitude(value: float, _position: object) -> str:
    return f"{round(180 - (180 - value) % 360, 8):.9g}".replace("-", "−")


def _label(axes: "Axes", name: object, point: Sequence[float], weight: str) -> None:
    axes.annotate(
        short_label(name),
        (point[0], point[1]),
        xytext=(0, -13),
        textcoords="offset points",
        horizontalalignment="center",
        fontsize=8,
        fontweight=weight,
        parse_math=False,
        bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
        zorder=4,
    )
