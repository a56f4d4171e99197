"""Tells formats apart by their content, and admits when it knows none of them."""

import re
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
from llrp_bench.formats.text.json_text import is_json
from llrp_bench.formats.text.numbers import is_number

Parser = Callable[[str, str, Notify], ParsedInstance]

_TOP_CHARACTERS = 5000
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
        return parse_schneider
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


def unknown_format(name: str, cause: str) -> InputError:
    return InputError(
        f"{name} is in a format that is not recognised: {cause}. The known formats are {_KNOWN}"
    )
