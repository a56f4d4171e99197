"""The look that all figures share, and one colour per algorithm."""

import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from llrp_bench.analysis.data.result_set import ComparedAlgorithm
from llrp_bench.analysis.figures.fonts import font_families

INK = "#333333"
PIXELS_PER_INCH = 200

# Okabe and Ito's palette, then Paul Tol's muted one: both are made for colour-blind readers.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000"),
    *("#882255", "#999933", "#332288", "#44AA99", "#AA4499", "#117733", "#888888"),
    *("#CC6677", "#DDCC77", "#88CCEE"),
)
# Lines differ in more than colour, for print in grey and for when the colours run out.
_DASHES = ("-", (0, (5, 1.5)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)))
_MARKERS = "os^DvPX"
_LINE_WIDTH, _MOST_LINES = 28, 3
# Gaps up to this are on a linear scale, and larger ones on a logarithmic one.
_LINEAR_GAP = 0.1
_MOST_TICKS = 8
_GAP_LABEL = "Gap (%)"

_SETTINGS = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.edgecolor": "#999999",
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.solid_capstyle": "butt",
    # A name with dollar signs is not a formula.
    "text.parse_math": False,
    # Publishers refuse the default, Type 3.
    "pdf.fonttype": 42,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Figures must be both made and saved within it. The caller's own settings stay as they are."""
    with mpl.rc_context(), warnings.catch_warnings(), font_families() as families:
        mpl.rcdefaults()
        mpl.rcParams.update(sns.axes_style("whitegrid") | _SETTINGS | {"font.family": families})
        # A letter that the font lacks shows as a box, which says as much.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_figure(width: float, height: float) -> Figure:
    """In inches. It is no pyplot figure, so it needs no display and no closing."""
    figure = Figure(figsize=(width, height), dpi=PIXELS_PER_INCH)
    FigureCanvasAgg(figure)
    return figure


def colour(algorithm: ComparedAlgorithm) -> str:
    return _COLOURS[algorithm.place % len(_COLOURS)]


def marker(algorithm: ComparedAlgorithm) -> str:
    return _MARKERS[algorithm.place % len(_MARKERS)]


def line(algorithm: ComparedAlgorithm) -> dict[str, Any]:
    dashes = _DASHES[algorithm.place % len(_DASHES)]
    return {"color": colour(algorithm), "linestyle": dashes, "linewidth": 1.3}


def wrapped(text: str) -> str:
    """Long names lose their middle, since the end tells variants apart."""
    lines = textwrap.wrap(text, _LINE_WIDTH) or [""]
    if len(lines) > _MOST_LINES:
        lines[1:-1] = [lines[1][:-1] + "…"]
    return "\n".join(lines)


def text_height(texts: Iterable[str]) -> float:
    """Inches for the tallest of the texts once wrapped, with some air."""
    return 0.14 * max(wrapped(text).count("\n") + 2 for text in texts)


def legend(figure: Figure, handles: dict[ComparedAlgorithm, Any]) -> None:
    """Beside the plot, where it hides nothing. The figure grows to hold it."""
    # Explicit labels, or a name that starts with an underscore would be dropped.
    labels = [wrapped(algorithm.title) for algorithm in handles]
    figure.legend(handles.values(), labels, loc="outside right center", handlelength=2.6)
    lines = [each for text in labels for each in text.splitlines()]
    width, height = figure.get_size_inches()
    figure.set_size_inches(
        width + 0.6 + 0.065 * max(map(len, lines), default=0), max(height, 0.2 * len(lines) + 0.3)
    )


def time_axis(axes: Axes, first: float, last: float) -> None:
    axes.set(xscale="log", xlim=(first, last), xlabel="Time (s)")
    _round_ticks(axes.xaxis, first, last)


def gap_axis(axes: Axes, axis: Axis, lowest: float, highest: float) -> None:
    """Hundredths of a percent stay visible beside whole ones."""
    name = "x" if axis is axes.xaxis else "y"
    if lowest > _LINEAR_GAP and highest > 10 * lowest:
        limits = (lowest / 1.3, highest * 1.3)
        axes.set(**{f"{name}scale": "log", f"{name}lim": limits, f"{name}label": _GAP_LABEL})
        _round_ticks(axis, *limits)
        return
    linear = lowest > _LINEAR_GAP
    lowest, highest = min(lowest, 0), max(highest, _LINEAR_GAP / 10)
    if linear or max(highest, -lowest) <= 10 * _LINEAR_GAP:
        air = 0.04 * (highest - lowest)
        axes.set(**{f"{name}lim": (lowest - air, highest + air), f"{name}label": _GAP_LABEL})
        return
    getattr(axes, f"set_{name}scale")("symlog", linthresh=_LINEAR_GAP, linscale=0.5)
    limits = (1.2 * lowest - _LINEAR_GAP / 5, 1.2 * highest)
    text = f"Gap (%), logarithmic above {_LINEAR_GAP:g}"
    axes.set(**{f"{name}lim": limits, f"{name}label": text})
    below = [-tick for tick in 10.0 ** np.arange(-1, 3) if -tick >= lowest]
    _round_ticks(axis, _LINEAR_GAP, limits[1], also=[*below, 0])


def _round_ticks(axis: Axis, first: float, last: float, also: Iterable[float] = ()) -> None:
    """Plain numbers, at the finest steps that leave room for them."""
    powers = 10.0 ** np.arange(np.floor(np.log10(first)), np.log10(last) + 1)
    for steps in (range(1, 10), (1, 2, 5), (1, 3), (1,)):
        ticks = [tick for tick in np.outer(powers, steps).flat if first <= tick <= last]
        if len(ticks) <= _MOST_TICKS:
            break
    axis.set_major_locator(FixedLocator([*also, *ticks]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())
