"""Tells formats apart by their content, and admits when it knows none of them."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

from llrp_bench.errors import InputError
from llrp_bench.formats.benchmarks.akca import parse_akca
from llrp_bench.formats.benchmarks.cordeau import parse_cordeau
from llrp_bench.formats.benchmarks.lalla_ruiz import parse_lalla_ruiz
from llrp_bench.formats.benchmarks.number_lines import worded_lines
from llrp_bench.formats.benchmarks.prodhon import parse_prodhon
from llrp_bench.formats.benchmarks.schneider import parse_schneider
from llrp_bench.formats.benchmarks.solomon import is_solomon, parse_solomon
from llrp_bench.formats.benchmarks.vrplib import parse_vrplib
from llrp_bench.formats.benchmarks.vrplib_outline import is_vrplib
from llrp_bench.formats.parsed_instance import ParsedInstance
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.sites.geojson import geojson_grid, is_geojson
from llrp_bench.formats.tables.cells import Grid
from llrp_bench.formats.tables.loading import Content, as_grids
from llrp_bench.formats.text.json_text import is_json, parse_json
from llrp_bench.formats.text.numbers import is_number

Parser = Callable[[str, str, Notify], ParsedInstance]

_TOP_CHARACTERS = 5000
_FEATURES = re.compile(r'"features"\s*:\s*\[')
_SCHNEIDER = re.compile(r'"\s*(customers|depots)\s*"', re.IGNORECASE)
# Markup, and the settings and comments of programs' own data files.
_NO_TABLE = re.compile(r"\A\s*(?:<[?!\w]|%PDF)|^(?:\w+ ?:?= ?\S.*\n\s*){2}", re.MULTILINE)
_KNOWN = (
    "tables of sites (CSV, TSV, xlsx, xls, ods), GeoJSON points, VRPLIB, TSPLIB, "
    "and the layouts of Prodhon, Schneider, Cordeau, Lalla-Ruiz, Akca and Solomon"
)
# A file of numbers is known by how many stand on each of its first three lines.
_SHAPES: dict[str, Parser] = {
    r"1 1 1": parse_lalla_ruiz,
    r"1( 1( \d+)?)?|2( [2-9]){0,2}": parse_prodhon,
    r"4( [12]( \d+)?)?": parse_cordeau,
    r"5( 3( \d+)?)?": parse_akca,
}


def benchmark_parser(text: str, name: str) -> Parser | None:
    """None for what may be a table."""
    top = text[:_TOP_CHARACTERS]
    if is_json(top):
        return None if _FEATURES.search(text) or not _SCHNEIDER.search(text) else parse_schneider
    if is_vrplib(top):
        return parse_vrplib
    if is_solomon(top):
        return parse_solomon
    first = [words for _, words in islice(worded_lines(top), 3)]
    # Two lines, because a table's title may be a year.
    if not first or not all(is_number(word) for words in first[:2] for word in words):
        return None
    shape = " ".join(str(len(words)) for words in first)
    for pattern, parser in _SHAPES.items():
        if re.fullmatch(pattern, shape):
            return parser
    raise unknown_format(name, "it starts with numbers in a layout of its own, and no header")


def site_grids(name: str, content: Content, notify: Notify) -> list[Grid]:
    """The ways to read it as a table of sites."""
    if isinstance(content, str) and is_json(content):
        if not is_geojson(parsed := parse_json(content, name)):
            raise unknown_format(name, "it is JSON with neither 'features' nor 'customers'")
        return [geojson_grid(parsed, name, notify)]
    return as_grids(content, name)


def is_tabular(text: str) -> bool:
    """Whether it could be a table, so that a complaint about its columns makes sense."""
    top = text[:_TOP_CHARACTERS]
    if _NO_TABLE.search(top):
        return False
    filled = [line for line in top.splitlines() if line.strip()]
    if len(filled) < 3 or any(
        sum(mark in line for line in filled) > len(filled) / 2 for mark in ",;\t|"
    ):
        return True
    widths = Counter(len(line.split()) for line in filled)
    # The header, too, is about as wide as the rows.
    return widths.most_common(1)[0][1] > len(filled) / 2


def unknown_format(name: str, cause: str) -> InputError:
    return InputError(
        f"{name} is in a format that is not recognised: {cause}. The known formats are {_KNOWN}"
    )
