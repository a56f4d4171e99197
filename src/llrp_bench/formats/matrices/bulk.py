"""Reads a long from-to list a block at a time with pandas.

A block with anything unusual in it is left to the reader of single rows, which names the line.
"""

import math
import warnings
from collections.abc import Iterator
from io import BytesIO
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from llrp_bench.errors import InputError
from llrp_bench.formats.matrices.legs import NO_ROAD, Legs, leg_time
from llrp_bench.formats.tables.cells import Grid, trimmed
from llrp_bench.formats.tables.number_column import NumberColumn
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.text.decoding import lines
from llrp_bench.formats.text.numbers import LARGEST
from llrp_bench.problem.distances import Floats

if TYPE_CHECKING:
    from pandas import DataFrame, Series

# Below this many characters, reading row by row is quick enough.
LARGE = 1_000_000
BLOCK = 4_000_000
# The end is a small block of its own, since totals and footers stand there.
_TAIL = 2000
_NO_MARK = "\x01"


def is_large(grid: Grid) -> bool:
    return len(grid.text) > LARGE and grid.delimiter != " "


def blocks(table: Table) -> Iterator[tuple[int, str]]:
    """The number of the first line and the text of each block under the header."""
    text, number = table.grid.text, table.header.last + 1
    start = sum(map(len, islice(lines(text), table.header.last)))
    while start < len(text):
        tail = len(text) - _TAIL
        end = _line_end(text, min(start + BLOCK, tail) if start < tail else len(text))
        quotes = text.count('"', start, end)
        # A quoted cell may run over several lines.
        while quotes % 2 and end < len(text):
            further = _line_end(text, end)
            quotes, end = quotes + text.count('"', end, further), further
        yield number, (block := text[start:end])
        number, start = number + block.count("\n"), end
        if table.options.progress:
            table.options.progress(table.grid.name, start / len(text))


def fill_from_block(legs: Legs, table: Table, role: str, first: int, text: str) -> bool:
    """Whether the block was plain enough. If not, no time has been changed."""
    frame = _frame(table, role, text)
    if frame is None:
        return False
    ends = [frame[table.positions[end]] for end in ("from", "to")]
    names = [[trimmed(name) for name in end.cat.categories.tolist()] for end in ends]
    codes = [end.cat.codes.to_numpy() for end in ends]
    times = _times(frame[table.positions[role]], table.numbers(role))
    if times is None or any("" in each for each in names) or min(each.min() for each in codes) < 0:
        return False
    rows, columns = (
        np.array([legs.index.get(name, -1) for name in each], dtype=np.int32)[code]
        for each, code in zip(names, codes, strict=True)
    )
    is_new = any(
        not seen.keys() | legs.index.keys() >= set(each)
        for seen, each in zip((legs.starts, legs.ends), names, strict=True)
    )
    # An unknown id is reported by its line, which empty lines would shift.
    if is_new and len(frame) < text.rstrip("\n").count("\n") + 1:
        return False
    used = (rows >= 0) & (columns >= 0) & (rows != columns)
    if not _store(legs.times.reshape(-1), (rows * len(legs.index) + columns)[used], times[used]):
        return False
    for seen, each, code in zip((legs.starts, legs.ends), names, codes, strict=True):
        if not seen.keys() >= set(each):
            first_rows = np.empty(len(each), dtype=np.intp)
            first_rows[code[::-1]] = np.arange(len(code))[::-1]
            for at in first_rows.argsort():
                seen.setdefault(each[at], first + int(first_rows[at]))
    return True


def _line_end(text: str, at: int) -> int:
    return text.find("\n", at) + 1 or len(text)


def _frame(table: Table, role: str, text: str) -> "DataFrame | None":
    import pandas as pd

    numbers, at = table.numbers(role), table.positions[role]
    kinds = {table.positions[end]: "category" for end in ("from", "to")}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            frame = pd.read_csv(
                BytesIO(text.encode()),
                sep=table.grid.delimiter,
                header=None,
                dtype=kinds | ({at: "category"} if numbers.unit_is_in_cells else {}),
                decimal=numbers.plain_mark or _NO_MARK,
                na_values={at: ["", *NO_ROAD]},  # type: ignore[dict-item]  # The stubs lack positions.
                keep_default_na=False,
                skipinitialspace=True,
                low_memory=False,
            )
    except ValueError:
        return None
    width = len(table.header.cells)
    # pandas fills up a line that stops short.
    is_full = text.count(table.grid.delimiter) >= len(frame) * (width - 1)
    return frame if frame.shape[1] == width and is_full else None


def _times(cells: "Series", numbers: NumberColumn) -> Floats | None:
    if cells.dtype.kind in "iuf":
        times: Floats = cells.to_numpy(dtype=float, copy=True)
        times[np.isnan(times)] = math.inf
        is_usable = times.min() >= 0 and times.max(where=times < math.inf, initial=0) <= LARGEST
        return times if is_usable else None
    codes, texts = cells.factorize()
    try:
        values = [leg_time(numbers, trimmed(str(text)), "a travel time") for text in texts]
    except InputError:
        return None
    # A missing value has the code -1.
    return np.array([*values, math.inf], dtype=np.float64).take(codes)


def _store(times: Floats, at: NDArray[np.int32], values: Floats) -> bool:
    """False if a pair has two different times."""
    earlier = times[at]
    times[at] = values
    if (times[at] == values).all() and (np.isnan(earlier) | (earlier == values)).all():
        return True
    times[at] = earlier
    return False
