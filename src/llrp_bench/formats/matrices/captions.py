"""What the corner, the titles and the name of a matrix say about its direction and unit."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import PurePath

from llrp_bench.formats.tables.labels import read_label
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.tables.unused import titles
from llrp_bench.formats.text.units import is_time, kind_of, unit_named
from llrp_bench.formats.text.vocabulary import columns, group, split_words, word_key, words

_DOWN, _ACROSS = "↓▼⬇", "→►▶➡>"
_LONGEST = 200


def _rows_are_destinations(corner: str) -> bool:
    """The first word of ``To \\ From`` names the rows, unless arrows say otherwise."""
    tokens = re.findall(rf"[{_DOWN}{_ACROSS}]|[^{_DOWN}{_ACROSS}]+", corner[:_LONGEST])
    parts = [part for token in tokens for part in split_words(token) or [token.strip()]]
    sides = [side for part in parts if (side := _side(part))]
    arrows = [part for part in parts if part and part in _DOWN + _ACROSS]
    if not sides or (len(sides) == 1 and parts in (["a"], ["end"], ["target"])):
        return False
    if len(arrows) == len(sides):
        return (sides[0] == "to") == (arrows[0] in _DOWN)
    # A lone word among others, as in "Minutes to drive", names no side.
    is_alone = len([part for part in parts if part and part not in group("number")]) == 1
    return sides[0] == "to" and ("from" in sides or is_alone)


def reversing_caption(corner: str, beside: Iterable[str], above: Iterable[str]) -> str | None:
    """The caption that makes rows destinations: in the corner, beside the rows or above them."""
    if _rows_are_destinations(corner):
        return corner
    found = [text for text in beside if len(text) > 1 and _side(word_key(text)) == "to"]
    for text in above:
        spelled = [word for word in split_words(text) if word not in words("are")]
        after_rows = (word for before, word in pairwise(spelled) if before in words("rows"))
        if "to" in map(_side, after_rows):
            found.append(text)
    return next(iter(found), None)


def speaks_of_time(text: str) -> bool:
    if not words("time_of_day").isdisjoint(split_words(text)):
        return False
    label = read_label(text)
    spelled = {form for word in split_words(text) for form in (word, word[:-1], word[:-2])}
    times = {key for rank in columns("pairs")["time"] for key in rank.split()} - {"min"}
    return (is_time(label.unit) and label.unit != "d") or not times.isdisjoint(spelled)


def captions_of(table: Table) -> list[str]:
    return [*(cell for row in titles(table) for cell in row.cells if cell), table.grid.sheet]


def stated_unit(captions: Iterable[str]) -> str | None:
    """As in ``Time (s)``, ``km`` or ``Minutes by van``, but not ``40 km/h`` or ``rush hour``."""
    for caption in captions:
        spelled = split_words(re.sub(r"(?i)km\s*/\s*h", "", caption[:_LONGEST]))
        bracketed = read_label(caption).unit if caption.endswith((")", "]")) else None
        plain = (
            unit_named(word)
            for before, word in pairwise(["", *spelled])
            if word in words("plain_units") and not before.isdecimal()
        )
        for unit in (bracketed, *plain):
            if kind_of(unit) in ("time", "length"):
                return unit
    return None


def unit_in_file_name(name: str) -> str | None:
    """Only a unit that is spelled out, as in ``minutes.csv``."""
    spelled = split_words(PurePath(name.partition("#")[0]).stem)
    return stated_unit([" ".join(word for word in spelled if word not in ("min", "sec"))])


def _side(word: str) -> str | None:
    forms = {word, word.removesuffix("s")}
    return next((side for side in ("from", "to") if not forms.isdisjoint(group(side))), None)
