"""Tables as people save them: finds the header, the columns and the decimal mark."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from pathlib import Path

from llrp_bench.errors import InputError, unknown_name
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Grid, Row, text_grids
from llrp_bench.formats.tables.workbook import is_workbook, workbook_grids
from llrp_bench.formats.text.decoding import decode, read_bytes
from llrp_bench.formats.text.numbers import (
    is_ambiguous,
    is_number,
    parse_number,
    proven_mark,
    shorten,
)

# For each column, the headers that it may have, as ``header_key`` spells them, best first.
Columns = Mapping[str, Sequence[str]]

_HEADER_SEARCH_ROWS = 50
_MOST_LISTED = 8
_UNIT = re.compile(r"(?<=\S)\s*[(\[][^(\[]*[)\]]")
_PLAIN_NUMBER = re.compile(r"\d{1,15}(?:\.(?:\d\d?|\d{4,}))?")


def read_table(path: Path, columns: Columns, dialect: ReadOptions | None = None) -> "Table":
    """A CSV, TSV or xlsx file. Iterate over it for the rows."""
    dialect = dialect or ReadOptions()
    content = load(path, dialect)
    grids = text_grids(content, str(path)) if isinstance(content, str) else content
    return find_table(grids, columns, dialect)


def load(path: Path, dialect: ReadOptions) -> str | list[Grid]:
    """A file's text, or a workbook's sheets. ``book.xlsx#Title`` is that sheet alone."""
    file, mark, title = str(path).rpartition(".xlsx#")
    if mark:
        path = Path(f"{file}.xlsx")
    data = read_bytes(path)
    if not (mark or is_workbook(data)):
        return decode(data, str(path), dialect)
    sheets = workbook_grids(data, str(path))
    chosen = [grid for grid in sheets if not mark or grid.sheet.casefold() == title.casefold()]
    if not chosen:
        raise unknown_name(f"sheet of {path}", title, [grid.sheet for grid in sheets])
    return chosen


def find_table(
    grids: Sequence[Grid], columns: Columns, dialect: ReadOptions, ranked: Sequence[str] = ()
) -> "Table":
    def known_columns(cells: list[str]) -> int:
        keys = set(map(header_key, cells))
        known = sum(not keys.isdisjoint(headers) for headers in columns.values())
        # One fitting word among numbers is a row of data.
        return 0 if known == 1 and any(map(is_number, cells)) else known

    if (found := find_header(grids, known_columns)) is None:
        raise InputError(
            f"{grids[0].name}: found no header row with any of the columns {', '.join(columns)}"
        )
    return Table(*found, columns, dialect, ranked)


def find_header(
    grids: Sequence[Grid], score: Callable[[list[str]], float]
) -> tuple[Grid, Row] | None:
    """The first of the best-scoring top rows, over all delimiters or sheets."""
    scored: list[tuple[float, Grid, Row]] = []
    for grid in grids:
        # A wrong delimiter may fail. With the right one, the error comes again on reading.
        with suppress(InputError):
            for row in islice(grid.rows(), _HEADER_SEARCH_ROWS):
                scored.append((score(row.cells), grid, row))
    # Spaces come last, or the words of a title or a header would pass for columns.
    if any(points and grid.delimiter != " " for points, grid, _ in scored):
        scored = [candidate for candidate in scored if candidate[1].delimiter != " "]
    most = max((points for points, _, _ in scored), default=0)
    if not most:
        return None
    best = [(grid, row) for points, grid, row in scored if points == most]
    if len(names := list(dict.fromkeys(grid.name for grid, _ in best))) > 1:
        raise InputError(f"more than one sheet fits; give one of {listing(names, paths=True)}")
    return best[0]


def header_key(header: str) -> str:
    """Lower-case letters and digits, less accents and any unit in brackets."""
    letters = unicodedata.normalize("NFKD", _UNIT.sub("", header[:200])).casefold()
    return "".join(filter(str.isalnum, letters))


def listing(items: Sequence[object], *, paths: bool = False) -> str:
    """The first few items. Long ones are cut, except paths, which differ at their ends."""
    hidden = len(items) - _MOST_LISTED
    texts = map(str, items[:_MOST_LISTED])
    shown = ", ".join(text if paths else shorten(text, 80) for text in texts)
    return shown + f" and {hidden:,} more" * (hidden > 0)


class Table:
    """The rows under a header. Errors name the file, the line and the column.

    Of two headers that fit one column, only the column's first choice is taken, unless the column
    is ``ranked``: then the better one is.
    """

    def __init__(
        self,
        grid: Grid,
        header: Row,
        columns: Columns,
        dialect: ReadOptions,
        ranked: Sequence[str] = (),
    ) -> None:
        self.grid = grid
        self.header = header
        self.dialect = dialect
        self.positions = {
            column: position
            for column, headers in columns.items()
            if (position := self._position(column, headers, column in ranked)) is not None
        }
        # Where the decimal mark is looked for. Narrow it if other columns hold ids like 1.2.
        self.number_positions: Sequence[int] = list(self.positions.values())
        self._told_of_mark = False

    def __iter__(self) -> Iterator[Row]:
        """Comments and repeats of the header are passed over."""
        width = len(self.header.cells)
        for row in self.grid.rows():
            if row.number <= self.header.number or self._is_aside(row):
                continue
            if self.grid.delimiter and any(row.cells[width:]):
                raise InputError(
                    f"{self.place(row)}: there are {len(row.cells)} cells and the header has "
                    f"{width}; a cell that holds {self.grid.delimiter!r} needs quotes"
                )
            yield row

    def __contains__(self, column: object) -> bool:
        return column in self.positions

    @property
    def unused(self) -> list[str]:
        """The headers of the columns that were not asked for."""
        used = set(self.positions.values())
        return [text for at, text in enumerate(self.header.cells) if text and at not in used]

    @cached_property
    def decimal(self) -> str | None:
        """The mark that the user gave or a cell proves."""
        cells = (row.cell(at) for row in self for at in self.number_positions)
        return self.dialect.decimal or proven_mark(cells)

    def place(self, row: Row) -> str:
        return self.grid.place(row.number)

    def require(self, *columns: str) -> None:
        for column in columns:
            if column not in self:
                raise InputError(
                    f"{self.place(self.header)}: there is no column '{column}' among "
                    f"{listing([text for text in self.header.cells if text])}"
                )

    def text(self, row: Row, column: str) -> str:
        """Empty if the cell or the whole column is missing."""
        return row.cell(self.positions[column]) if column in self.positions else ""

    def filled(self, row: Row, column: str) -> str:
        if not (text := self.text(row, column)):
            raise InputError(f"{self.place(row)} has no {column}")
        return text

    def number(self, row: Row, column: str, *, negative: bool = False) -> float:
        text = self.filled(row, column)
        return self.parse(text, f"{self.place(row)}: {column}", negative=negative)

    def parse(self, text: str, what: str, *, negative: bool = False) -> float:
        if _PLAIN_NUMBER.fullmatch(text):
            return float(text)
        if not is_ambiguous(text):
            return parse_number(text, what, negative=negative)
        # Semicolons are the sign of a country where 1.234 may be a thousand and more.
        usual = "." if "." in text and self.grid.delimiter != ";" else None
        number = parse_number(text, what, decimal=self.decimal or usual, negative=negative)
        plain = self.decimal in text if self.decimal else self.grid.delimiter == ","
        if not (plain or self.dialect.decimal or self._told_of_mark):
            self._told_of_mark = True
            self.dialect.notify(f"{what} {text} is read as {number:g}; --decimal sets the mark")
        return number

    def _is_aside(self, row: Row) -> bool:
        if row.cell(0).startswith("#") and not any(row.cells[1:]):
            return len(self.header.cells) > 1 or row.cell(0).startswith("# ")
        return row.cells == self.header.cells and len(self.positions) > 1

    def _position(self, column: str, headers: Sequence[str], ranked: bool) -> int | None:
        keys = map(header_key, self.header.cells)
        fits = sorted((headers.index(key), at) for at, key in enumerate(keys) if key in headers)
        if len(fits) > 1 and (fits[0][0] == fits[1][0] or (fits[0][0] and not ranked)):
            first, second = (self.header.cells[at] for _, at in fits[:2])
            raise InputError(
                f"{self.place(self.header)}: both '{first}' and '{second}' could be the {column}; "
                "rename or remove one"
            )
        return fits[0][1] if fits else None
