"""Rows of text cells, from delimited text or a DataFrame."""

import csv
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import time, timedelta
from functools import partial
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import Progress
from llrp_bench.formats.text.decoding import lines
from llrp_bench.formats.text.numbers import Typed, shorten

if TYPE_CHECKING:
    from pandas import DataFrame

_DELIMITERS = ",;\t| "
# Follows the last line, where only a quote that is never closed can swallow it.
_END = "\0"
_PADDING = " \t\n\v\f\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000"
# How a CSV file makes a spreadsheet keep leading zeros.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_LONG_ROW = 50
_CELLS_PER_REPORT = 50_000


class Formula(str):
    """A workbook's formula that was saved without its value."""


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Header(NamedTuple):
    """It takes the rows from ``number`` to ``last``, as when one of units follows the names."""

    number: int
    cells: list[str]
    last: int

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Grid:
    """``rows()`` goes through the rows that are not empty, anew each time and without keeping them.

    ``name`` and ``unit`` stand in messages. ``sheet`` is the title of a workbook's sheet, and
    ``text`` all of a delimited file.
    """

    name: str
    rows: Callable[[], Iterator[Row]]
    unit: str = "row"
    delimiter: str = ""
    sheet: str = ""
    text: str = field(default="", repr=False)
    height: int | None = None
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()

    def place(self, number: int) -> str:
        return f"{self.name}, {self.unit} {number}"

    def tracked(self, rows: Iterable[Row], progress: Progress | None) -> Iterator[Row]:
        """The rows, while ``progress`` hears how far they have come."""
        height, cells = (self.height or self.text.count("\n")) if progress else 0, 0
        for row in rows:
            cells += len(row.cells)
            if progress and height and cells > _CELLS_PER_REPORT:
                progress(self.name, min(row.number / height, 0.99))
                cells = 0
            yield row
        if progress:
            progress(self.name, 1.0)


def text_grids(text: str, name: str) -> list[Grid]:
    """One reading per delimiter. The header decides which is right."""
    return [
        Grid(
            name=name,
            rows=partial(split_rows, text, name, mark),
            unit="line",
            delimiter=mark,
            text=text,
        )
        for mark in _DELIMITERS
        if mark in text or mark == _DELIMITERS[0]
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

    return Grid(name=name, rows=lambda: filled_rows(values(), first=0), height=len(frame))


def filled_rows(rows: Iterable[Iterable[object]], first: int) -> Iterator[Row]:
    """Typed values as text."""
    for number, values in enumerate(rows, first):
        if any(cells := [cell_text(value) for value in values]):
            yield Row(number, cells)


def cell_text(value: object) -> str:
    if value is None or isinstance(value, Typed | Formula):
        return value or ""
    if type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool)):
        return Typed(str(value).removesuffix(".0"))
    if isinstance(value, time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    # JSON can spell half a character, which could not be written again.
    whole = str(value).encode(errors="replace").decode()
    return unicodedata.normalize("NFC", whole.strip(_PADDING))


def loose_id(name: str) -> str:
    """What is left of an id that a spreadsheet took for a number, or someone typed again."""
    name = unicodedata.normalize("NFKC", name)
    number = name.removesuffix(".0")
    return (number.lstrip("0") or "0") if number.isdecimal() else " ".join(name.casefold().split())


def formula_error(formula: Formula, what: str) -> InputError:
    return InputError(
        f"{what} is the formula {shorten(formula)}, which was saved without its value: "
        "open the workbook in a spreadsheet program and save it again"
    )


def split_rows(text: str, name: str, delimiter: str, first: int = 1) -> Iterator[Row]:
    """``first`` is the number of the text's first line."""
    ending = ["\n"] * (not text.endswith("\n")) + [_END]
    source = map(str.lstrip, lines(text)) if delimiter == " " else lines(text)
    reader = csv.reader(chain(source, ending), delimiter=delimiter, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                raise csv.Error
            if any(cells := _all_trimmed(cells)):
                yield Row(number, cells)
            number = reader.line_num + first
    except csv.Error:
        raise InputError(
            f"{name}, line {number}: a quoted cell does not end, or a cell is far too long"
        ) from None


def _all_trimmed(cells: list[str]) -> list[str]:
    # The numbers in a long row are looked at together.
    rest = "".join(cells[1:]) if len(cells) > _LONG_ROW else " "
    if rest.isascii() and not any(character in rest for character in " \t\n\v\f="):
        cells[0] = trimmed(cells[0])
        return cells
    return list(map(trimmed, cells))


def trimmed(cell: str) -> str:
    cell = cell.strip(_PADDING)
    return kept[1] if cell[:1] == "=" and (kept := _KEPT_AS_TEXT.fullmatch(cell)) else cell
