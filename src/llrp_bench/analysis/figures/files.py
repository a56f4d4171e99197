"""Turns a figure into PNG and PDF, at little cost: a report has hundreds."""

import textwrap
from collections.abc import Callable
from io import BytesIO
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from llrp_bench.analysis.figures.style import PIXELS_PER_INCH

_NEARLY_WHITE = 251
_TITLE_LINE_INCHES = 0.15
_MOST_LAYOUTS = 4


class Rendered(NamedTuple):
    png: bytes
    pdf: bytes
    inches: tuple[float, float]


def render(draw: Callable[[], Figure]) -> Rendered:
    """Call it within ``house_style``."""
    figure = draw()
    lay_out(figure)
    pdf = BytesIO()
    png = _png(figure)
    # Without a date, the same results give the same file.
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    width, height = figure.get_size_inches()
    return Rendered(png, pdf.getvalue(), (width, height))


def lay_out(figure: Figure) -> None:
    """Once for both formats. An engine set on the figure would draw each of them twice."""
    titles = {axes: title for axes in figure.axes if (title := axes.get_title("left"))}
    height, lines = figure.get_figheight(), None
    # A title's room is known only after a layout, which a title that is too wide would upset.
    for _ in range(_MOST_LAYOUTS):
        before, lines = lines, [_set_wrapped_title(axes, title) for axes, title in titles.items()]
        if lines == before:
            break
        figure.set_figheight(height + sum(lines) * _TITLE_LINE_INCHES)
        ConstrainedLayoutEngine().execute(figure)


def _set_wrapped_title(axes: Axes, whole: str) -> int:
    """Returns how many lines it has beyond the first."""
    figure: Any = axes.figure
    # A legend at the side must stay clear.
    right = min(
        (box.x0 for each in figure.legends if (box := each.get_window_extent()).x0 > axes.bbox.x1),
        default=figure.bbox.x1,
    )
    title, letters = axes.set_title(whole), len(whole)
    room = max(0.98 * right - axes.bbox.x0, axes.bbox.width)
    while (width := title.get_window_extent().width) > room and letters > 1:
        letters = max(1, min(letters - 1, int(letters * room / width)))
        title.set_text(textwrap.fill(whole, letters))
    return title.get_text().count("\n")


def _png(figure: Figure) -> bytes:
    """With a palette it is a third of the size, which keeps the page light."""
    canvas: Any = figure.canvas
    pixels, size = canvas.print_to_buffer()
    image = Image.frombytes("RGBA", size, pixels).convert("RGB")
    file = BytesIO()
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    # Quantising averages like colours, which would leave the background a faint grey.
    image.putpalette(
        [255 if level > _NEARLY_WHITE else level for level in image.getpalette() or ()]
    )
    image.save(file, "PNG", dpi=(PIXELS_PER_INCH, PIXELS_PER_INCH))
    return file.getvalue()
