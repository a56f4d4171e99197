"""The look that all figures share, and one colour per algorithm."""

import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from llrp_bench.analysis.data.result_set import ComparedAlgorithm
from llrp_bench.analysis.figures.charts import Scale
from llrp_bench.analysis.figures.fonts import font_families
from llrp_bench.problem.distances import Floats

INK = "#333333"
PIXELS_PER_INCH = 200

# Okabe and Ito's palette, then Paul Tol's muted one: both are made for colour-blind readers.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000"),
    *("#882255", "#999933", "#332288", "#44AA99", "#AA4499", "#117733", "#888888"),
    *("#CC6677", "#DDCC77", "#88CCEE"),
)
# Lines differ in more than colour, for print in grey and for when the colours run out.
_DASHES = ((), (5, 1.5), (1, 1), (5, 1.5, 1, 1.5))
_MARKERS = "os^DvPX"
_LINE_WIDTH, _MOST_LINES = 28, 3
_MOST_TICKS = 8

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


def dashes(algorithm: ComparedAlgorithm) -> tuple[float, ...]:
    return _DASHES[algorithm.place % len(_DASHES)]


def line(algorithm: ComparedAlgorithm) -> dict[str, Any]:
    pattern = (0, dashes(algorithm)) if dashes(algorithm) else "-"
    return {"color": colour(algorithm), "linestyle": pattern, "linewidth": 1.3}


def wrapped(text: str) -> str:
    """Long names lose their middle, since the end tells variants apart."""
    # A name such as rlhea[crossover=ox,granularity=9] may break after its commas.
    spaced = text.replace(",", ", ") if len(text) > _LINE_WIDTH else text
    lines = textwrap.wrap(spaced.replace(",  ", ", "), _LINE_WIDTH) or [""]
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


def set_scale(axes: Axes, name: Literal["x", "y"], scale: Scale, values: Floats) -> None:
    """The axis is logarithmic only where the values span enough for that to help."""
    axis = axes.xaxis if name == "x" else axes.yaxis
    axis.set_label_text(scale.label)
    set_limits, set_kind = getattr(axes, f"set_{name}lim"), getattr(axes, f"set_{name}scale")
    if not (scale.limits or len(values)):
        axis.set_ticks([])
        return
    lowest, highest = scale.limits or (values.min(), values.max())
    threshold = scale.threshold
    if scale.kind == "log" or (scale.kind == "symlog" and threshold < lowest < highest / 10):
        set_kind("log")
        set_limits(lowest / 1.2, highest * 1.2)
        _round_ticks(axis, lowest / 1.2, highest * 1.2)
    elif scale.kind == "symlog" and lowest <= threshold < max(highest, -lowest) / 10:
        set_kind("symlog", linthresh=threshold, linscale=0.5)
        highest = 1.2 * max(highest, threshold)
        set_limits(1.2 * min(lowest, 0) - threshold / 5, highest)
        axis.set_label_text(f"{scale.label}, logarithmic above {threshold:g}")
        below = [-tick for tick in threshold * 10.0 ** np.arange(4) if -tick >= lowest]
        _round_ticks(axis, threshold, highest, also=[*below, 0])
    else:
        lowest, highest = min(lowest, 0), max(highest, threshold / 10)
        air = 0.03 * (highest - lowest)
        set_limits(lowest - air, highest + air)
        # Neither instances nor generations come in halves.
        whole = threshold >= 1 or bool(scale.limits and highest > 1)
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole))


def _round_ticks(axis: Axis, first: float, last: float, also: Iterable[float] = ()) -> None:
    """Plain numbers, at the finest steps that leave room for them."""
    powers = 10.0 ** np.arange(np.floor(np.log10(first)), np.log10(last) + 1)
    for steps in ((1, 1.2, 1.5, 2, 3, 5, 7), (1, 2, 3, 5), (1, 2, 5), (1, 3), (1,)):
        ticks = [tick for tick in np.outer(powers, steps).flat if first <= tick <= last]
        if len(ticks) <= _MOST_TICKS:
            break
    axis.set_major_locator(FixedLocator([*also, *ticks]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.10g}"))
    axis.set_minor_locator(NullLocator())
