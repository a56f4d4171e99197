"""Turns a figure into PNG and PDF, at little cost: a report has hundreds."""

from collections.abc import Callable
from io import BytesIO
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from llrp_bench.analysis.figures.style import PIXELS_PER_INCH

_NEARLY_WHITE = 251


class Rendered(NamedTuple):
    png: bytes
    pdf: bytes
    inches: tuple[float, float]


def render(draw: Callable[[], Figure]) -> Rendered:
    """Call it within ``house_style``."""
    figure = draw()
    # Once for both formats. An engine set on the figure would draw each of them twice.
    ConstrainedLayoutEngine().execute(figure)
    pdf = BytesIO()
    png = _png(figure)
    # Without a date, the same results give the same file.
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    width, height = figure.get_size_inches()
    return Rendered(png, pdf.getvalue(), (width, height))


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
