"""Finds a table's header among titles, over all delimiters or sheets."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice, zip_longest

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Grid, Header, Row
from llrp_bench.formats.tables.labels import read_label
from llrp_bench.formats.tables.rows import is_units_row
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.text.numbers import is_number
from llrp_bench.formats.text.units import unit_named
from llrp_bench.formats.text.vocabulary import Columns
from llrp_bench.formats.text.wording import listing

Score = Callable[[list[str]], float]

_HEADER_SEARCH_ROWS = 50
_MOST_COLUMNS = 500


class NoHeaderError(InputError):
    """No row names any column, so the file may not be a table at all."""


def find_table(
    grids: Sequence[Grid], columns: Columns, options: ReadOptions, undecided: Collection[str] = ()
) -> Table:
    def known_columns(cells: list[str]) -> int:
        known = len(roles_among(cells, columns, options))
        # One fitting word among numbers is a row of data.
        return 0 if known == 1 and any(map(is_number, cells)) else known

    if (found := find_header(grids, known_columns, stacked=True)) is None:
        raise NoHeaderError(
            f"{grids[0].name}: found no header row with any of the columns {', '.join(columns)}; "
            "--column ROLE=HEADER names one"
        )
    return Table(*found, columns, options, undecided)


def roles_among(cells: Sequence[str], columns: Columns, options: ReadOptions) -> set[str]:
    """The roles that these cells would name as a header. A cell counts for one role."""
    roles: set[str] = set()
    for label in map(read_label, filter(None, cells[:_MOST_COLUMNS])):
        named = (
            role for role in columns if any(map(label.is_called, options.columns.get(role, ())))
        )
        fitting = (role for role in columns if role not in roles and label.fit(columns[role]))
        if role := next(named, None) or next(fitting, None):
            roles.add(role)
    return roles


def find_header(
    grids: Sequence[Grid], score: Score, *, stacked: bool = False, perfect: float = math.inf
) -> tuple[Grid, Header] | None:
    """The first of the best-scoring top rows. A ``stacked`` header may take several rows.

    In delimited text, the search ends at a ``perfect`` score.
    """
    scored: list[tuple[float, Grid, Header]] = []
    for grid in grids:
        # Spaces come last, or the words of a title or a header would pass for columns.
        if grid.delimiter == " " and any(points for points, _, _ in scored):
            break
        for header in _headers(_top_rows(grid), score if stacked else None):
            scored.append((points := score(header.cells), grid, header))
            if points >= perfect and grid.delimiter:
                return grid, header
    most = max((points for points, _, _ in scored), default=0)
    if not most:
        return None
    best = [(grid, header) for points, grid, header in scored if points == most]
    if len(names := list(dict.fromkeys(grid.name for grid, _ in best))) > 1:
        raise InputError(f"more than one sheet fits; give one of {listing(names, paths=True)}")
    return best[0]


def _top_rows(grid: Grid) -> list[Row]:
    rows: list[Row] = []
    try:
        for row in islice(grid.rows(), _HEADER_SEARCH_ROWS):
            rows.append(row)
    except InputError:
        # A wrong delimiter may fail. With the right one, the error comes again on reading.
        if not grid.delimiter:
            raise
    return rows


def _headers(rows: list[Row], score: Score | None) -> Iterator[Header]:
    for at, row in enumerate(rows):
        header, below = Header(row.number, row.cells, row.number), rows[at + 1 : at + 3]
        if score and below and (both := _stacked(header, below[0], score)):
            header, below = both, below[1:]
        yield _with_units(header, below[0]) if score and below else header


def _stacked(upper: Header, lower: Row, score: Score) -> Header | None:
    """Two rows as one header, as where ``Coordinates`` is merged above ``X`` and ``Y``."""
    if lower.number != upper.last + 1 or len(upper.cells) - upper.cells.count("") < 2:
        return None
    cells = []
    for at, (top, bottom) in enumerate(zip_longest(upper.cells, lower.cells, fillvalue="")):
        if is_number(bottom):
            return None
        if not (top and bottom) or top == bottom:
            cells.append(top or bottom)
        elif not upper.cell(at + 1) and lower.cell(at + 1) and score([bottom]):
            cells.append(bottom)
        elif unit_named(bottom):
            cells.append(f"{top} ({bottom.strip('()[]')})")
        elif not upper.cell(at + 1) and lower.cell(at + 1):
            cells.append(f"{top} {bottom}")
        else:
            return None
    better = score(cells) > max(score(upper.cells), score(lower.cells))
    return Header(upper.number, cells, lower.number) if better else None


def _with_units(header: Header, below: Row) -> Header:
    if not is_units_row(below, header):
        return header
    cells = [
        f"{text} ({unit})"
        if text and (unit := below.cell(at).strip("()[]-")) not in ("", text)
        else text
        for at, text in enumerate(header.cells)
    ]
    return Header(header.number, cells, below.number)
