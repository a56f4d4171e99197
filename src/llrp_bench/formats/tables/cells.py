"""Rows of text cells, from delimited text or a DataFrame."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

from llrp_bench.errors import InputError
from llrp_bench.formats.text.decoding import lines
from llrp_bench.formats.text.numbers import Typed

if TYPE_CHECKING:
    from pandas import DataFrame

_DELIMITERS = ",;\t| "
# Follows the last line, where only a quote that is never closed can swallow it.
_END = "\0"
_PADDING = " \t\n\v\f\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000"
# How a CSV file makes a spreadsheet keep leading zeros.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True, kw_only=True)
class Grid:
    """``rows()`` goes through the rows that are not empty, anew each time and without keeping them.

    ``name`` and ``unit`` stand in messages. ``sheet`` is the title of a workbook's sheet.
    """

    name: str
    rows: Callable[[], Iterator[Row]]
    unit: str = "row"
    delimiter: str = ""
    sheet: str = ""

    def place(self, number: int) -> str:
        return f"{self.name}, {self.unit} {number}"


def text_grids(text: str, name: str) -> list[Grid]:
    """One reading per delimiter. The header decides which is right."""
    return [
        Grid(name=name, rows=partial(_split, text, name, mark), unit="line", delimiter=mark)
        for mark in _DELIMITERS
    ]


def frame_grid(frame: "DataFrame", name: str, *, labelled: bool = False) -> Grid:
    """The index is a column if it is named, holds text, or ``labelled`` says so."""
    index = frame.index
    keep_index = labelled or any(index.names) or index.inferred_type != "integer"
    titles = [title or "index" for title in index.names] if keep_index else []

    def values() -> Iterator[Iterable[object]]:
        yield [*titles, *frame.columns]
        for label, *row in frame.astype(object).where(frame.notna(), None).itertuples(name=None):
            yield [*(label if index.nlevels > 1 else [label])[: len(titles)], *row]

    return Grid(name=name, rows=lambda: filled_rows(values(), first=0))


def filled_rows(rows: Iterable[Iterable[object]], first: int) -> Iterator[Row]:
    """Typed values as text."""
    for number, values in enumerate(rows, first):
        if any(cells := [cell_text(value) for value in values]):
            yield Row(number, cells)


def cell_text(value: object) -> str:
    if value is None or isinstance(value, Typed):
        return value or ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return Typed(str(value).removesuffix(".0"))
    return unicodedata.normalize("NFC", str(value).strip(_PADDING))


def _split(text: str, name: str, delimiter: str) -> Iterator[Row]:
    ending = ["\n"] * (not text.endswith("\n")) + [_END]
    source = map(str.lstrip, lines(text)) if delimiter == " " else lines(text)
    reader = csv.reader(chain(source, ending), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise csv.Error
            if any(trimmed := [_trim(cell) for cell in cells]):
                yield Row(number, trimmed)
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{name}, line {number}: a quoted cell does not end, or a cell is far too long"
        ) from None


def _trim(cell: str) -> str:
    cell = cell.strip(_PADDING)
    return kept[1] if cell[:1] == "=" and (kept := _KEPT_AS_TEXT.fullmatch(cell)) else cell
