"""Draws depots and routes."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from llrp_bench.formats.text.safe_text import terminal_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart, less yellow and black.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MOST_LABELS = 40
_LONGEST_LABEL = 24


def draw_routes(
    axes: "Axes",
    customers: ArrayLike,
    depots: ArrayLike,
    routes: Sequence[tuple[int, Sequence[int]]],
    *,
    customer_names: Sequence[object] = (),
    depot_names: Sequence[object] = (),
    geographic: bool = False,
) -> None:
    """Sites are rows of ``x, y`` or ``longitude, latitude``; routes index them from 0.

    Names are drawn where few enough to read. Markers carry labels, for the caller's legend.
    """
    stops, bases = np.asarray(customers, dtype=float), np.asarray(depots, dtype=float)
    dot = min(5.0, max(1.5, 40 / math.sqrt(len(stops))))
    for (depot, visits), colour in zip(routes, cycle(_COLOURS)):
        path = np.vstack([bases[depot], stops[list(visits)]])
        axes.plot(*path.T, "-o", color=colour, linewidth=dot / 3.5, markersize=dot, zorder=2)
    is_open = np.isin(np.arange(len(bases)), [depot for depot, _ in routes])
    for chosen, label, fill, edge in (
        (~is_open, "closed depot", "white", "grey"),
        (is_open, "open depot", "black", "white"),
    ):
        if chosen.any():
            x, y = bases[chosen].T
            axes.scatter(x, y, s=60, marker="s", c=fill, edgecolors=edge, label=label, zorder=3)
    roomy = len(stops) + len(bases) <= _MOST_LABELS
    for name, point in zip(customer_names if roomy else (), stops, strict=False):
        _label(axes, name, point, rise=5, weight="normal")
    for name, point, opened in zip(depot_names, bases, is_open, strict=False):
        if roomy or (opened and is_open.sum() <= _MOST_LABELS):
            _label(axes, name, point, rise=-13, weight="bold" if opened else "normal")
    # A degree of longitude shrinks towards the poles.
    squeeze = math.cos(math.radians(stops[:, 1].mean())) if geographic else 1.0
    axes.set_aspect(1 / max(squeeze, 0.05), adjustable="datalim")
    axes.margins(0.1)


def _label(axes: "Axes", name: object, point: Sequence[float], rise: float, weight: str) -> None:
    text = terminal_text(name)
    axes.annotate(
        text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…",
        (point[0], point[1]),
        xytext=(0, rise),
        textcoords="offset points",
        horizontalalignment="center",
        fontsize=8,
        fontweight=weight,
        parse_math=False,
        bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
        zorder=4,
    )
