"""A small copy of the figures' font.

Matplotlib cuts the font down afresh for every PDF, and with all 6,000 glyphs of DejaVu Sans that
takes as long as everything else in a report.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from fontTools import subset
from matplotlib import get_data_path
from matplotlib.font_manager import FontEntry, fontManager

_FAMILY = "DejaVu Sans"
_FILES = {"normal": "DejaVuSans.ttf", "bold": "DejaVuSans-Bold.ttf"}
_COMMON = "".join(map(chr, range(32, 127))) + "−…ρ×"


@contextmanager
def font_families() -> Iterator[list[str]]:
    """The small font, and then the whole one for whatever letters that lacks."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # A new name each time, because Matplotlib remembers where it found a family.
        family = Path(folder).name
        entries = [
            FontEntry(_cut_down(file, Path(folder)), name=family, weight=weight, size="scalable")
            for weight, file in _FILES.items()
        ]
        fontManager.ttflist += entries
        try:
            yield [family, _FAMILY]
        finally:
            fontManager.ttflist = [each for each in fontManager.ttflist if each not in entries]


def _cut_down(file: str, folder: Path) -> str:
    options = subset.Options(layout_features=[], legacy_kern=True, name_IDs=["*"], hinting=False)
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=_COMMON)
    with subset.load_font(Path(get_data_path(), "fonts", "ttf", file), options) as font:
        subsetter.subset(font)
        font.save(folder / file)
    return str(folder / file)
