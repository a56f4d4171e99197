"""The travel times that a file gives, before they are checked and completed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from llrp_bench.errors import InputError
from llrp_bench.formats.tables.cells import Formula
from llrp_bench.formats.tables.number_column import NumberColumn
from llrp_bench.formats.text.vocabulary import is_blank, word_key, words
from llrp_bench.problem.distances import Floats

# An empty cell: no road, unless it is in the empty half of a triangle.
BLANK = -math.inf
# The commonest ways to write that there is no road, which are known without being parsed.
NO_ROAD = ("-", "NA", "N/A", "#N/A", "NaN", "nan", "null", "NULL", "None")


@dataclass(kw_only=True)
class Legs:
    """``index`` numbers the places, customers first. ``times`` is NaN where nothing is given.

    ``starts`` and ``ends`` have the first row that names each id. ``timed`` says that the values
    are times, though no ``unit`` is stated.
    """

    name: str
    index: Mapping[str, int]
    customer_count: int
    times: Floats = field(init=False)
    starts: dict[str, int] = field(default_factory=dict)
    ends: dict[str, int] = field(default_factory=dict)
    row_word: str = "row"
    is_list: bool = False
    # The program that wrote the list leaves out the pairs that it could not connect.
    omits_closed: bool = False
    unit: str | None = None
    timed: bool = False

    def __post_init__(self) -> None:
        self.times = np.full((len(self.index), len(self.index)), np.nan)

    def place(self, number: int) -> str:
        return f"{self.name}, {self.row_word} {number}"


def leg_time(column: NumberColumn, text: str, what: str, *, needed: bool = True) -> float:
    """Infinity where there is no road. A cell that is not ``needed`` may hold anything."""
    if not text:
        return BLANK
    if not text[-1].isdigit() and (
        is_blank(text) or word_key(text) in words("no_road") or text == "∞"
    ):
        return math.inf
    try:
        return column.parse(text, what)
    except InputError as error:
        if not needed:
            return math.nan
        hint = "; a leg without a road is empty, null or inf" * (not isinstance(text, Formula))
        raise InputError(f"{error}{hint}") from None
