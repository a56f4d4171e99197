"""A labelled square of travel times."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from llrp_bench.errors import InputError
from llrp_bench.formats.matrices.captions import (
    captions_of,
    rows_are_destinations,
    speaks_of_time,
    stated_unit,
)
from llrp_bench.formats.matrices.legs import BLANK, Legs, leg_time
from llrp_bench.formats.tables.cells import Row, loose_id
from llrp_bench.formats.tables.labels import read_label
from llrp_bench.formats.tables.number_column import NumberColumn
from llrp_bench.formats.tables.rows import hidden_remarks
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.text.numbers import LARGEST, is_number
from llrp_bench.problem.distances import Floats

_SAMPLE_CELLS = 10_000
_MOST_REMEMBERED = 200_000


def fill_from_square(legs: Legs, table: Table) -> None:
    label_at = _label_column(table, legs)
    corner = table.header.cell(label_at)
    columns = _columns(table, legs, label_at)
    captions = [corner, *captions_of(table)]
    reader = _RowReader(legs, table, columns, captions, rows_are_destinations(corner))
    for row in table.grid.tracked(table.body(), table.options.progress):
        start = row.cell(label_at)
        if start not in legs.index:
            _pass_over(legs, table, row, start)
        elif legs.starts.setdefault(start, row.number) != row.number:
            raise InputError(
                f"{legs.name}: {start} is on {legs.row_word}s {legs.starts[start]} and {row.number}"
            )
        else:
            reader.read(table.checked(row), start)
    legs.unit, legs.timed = reader.numbers.unit, any(map(speaks_of_time, captions))
    notes = list(hidden_remarks(table, list(columns.values())))
    if reader.transposed:
        legs.times = np.ascontiguousarray(legs.times.T)
        notes.append(f"the corner says '{corner}', so times run from column to row")
    for note in notes:
        table.options.notify(f"{legs.name}: {note}")


def _pass_over(legs: Legs, table: Table, row: Row, start: str) -> None:
    if start:
        legs.starts.setdefault(start, row.number)
    elif any(map(is_number, row.cells)) and not legs.starts.keys() >= legs.index.keys():
        raise InputError(f"{table.place(row)} has no id")
    else:
        table.options.notify(f"{table.place(row)} has no id and is not used")


def _label_column(table: Table, legs: Legs) -> int:
    top = list(islice(table.body(), 3))
    if not top:
        raise InputError(f"{table.place(table.header)}: no rows follow the header")
    ids = set(map(loose_id, legs.index))
    cells = table.header.cells
    if loose_id(cells[0]) in ids and any(top[0].cells[len(cells) :]):
        # R leaves the corner cell out.
        table.header = table.header._replace(cells=(cells := ["", *cells]))
    others = [at for at, cell in enumerate(cells) if not cell or loose_id(cell) not in ids]
    if not others and loose_id(cells[0]) in map(loose_id, cells[1:]):
        return 0
    if not others:
        raise InputError(f"{table.place(top[0])}: each row must start with a site's id")
    return next((at for at in others if any(loose_id(r.cell(at)) in ids for r in top)), others[0])


def _columns(table: Table, legs: Legs, label_at: int) -> dict[str, int]:
    """The position of each site's column."""
    columns: dict[str, int] = {}
    for at, end in enumerate(table.header.cells):
        if end and at != label_at:
            legs.ends[end] = table.header.number
            if end in legs.index and columns.setdefault(end, at) != at:
                raise InputError(f"{table.place(table.header)}: there are two columns for {end}")
    return columns


class _RowReader:
    """Converts a row at once where it can, since there may be millions of cells."""

    def __init__(
        self,
        legs: Legs,
        table: Table,
        columns: dict[str, int],
        captions: list[str],
        transposed: bool,
    ) -> None:
        self._legs, self._table, self._ends = legs, table, list(columns)
        self._positions = list(columns.values())
        self._offsets = {end: offset for offset, end in enumerate(columns)}
        self._targets = np.array([legs.index[end] for end in columns], dtype=np.intp)
        # The values of cells that are more than a bare number, such as null or 0:38:00.
        self._known: dict[str, float] = {"": BLANK}
        self.transposed = transposed
        rows = (row for row in table.body() if not legs.index.keys().isdisjoint(row.cells))
        top = islice(rows, 1 + _SAMPLE_CELLS // max(len(columns), 1)) if columns else ()
        label = read_label(" ".join(captions))._replace(unit=stated_unit(captions))
        cells = [cell for row in top for cell in self._cells(row)]
        self.numbers = NumberColumn("distance", label, cells, table.grid.delimiter, table.options)

    def read(self, row: Row, start: str) -> None:
        cells = self._cells(row)
        if start in self._offsets:
            cells[self._offsets[start]] = ""
        times = self._at_once(cells)
        if times is None:
            times = np.array(
                [self._one(row, start, *each) for each in zip(self._ends, cells, strict=True)]
            )
        if self._table.grid.delimiter and len(row.cells) < len(self._table.header.cells):
            # A line that stops short may be cut off, so it does not say that there is no road.
            times[np.array(self._positions) >= len(row.cells)] = math.nan
        self._legs.times[self._legs.index[start], self._targets] = times

    def _cells(self, row: Row) -> list[str]:
        if not (positions := self._positions):
            return []
        cells = row.cells + [""] * (positions[-1] + 1 - len(row.cells))
        if positions[-1] - positions[0] + 1 == len(positions):
            return cells[positions[0] : positions[-1] + 1]
        return list(map(cells.__getitem__, positions))

    def _at_once(self, cells: Sequence[str]) -> Floats | None:
        mark, joined = self.numbers.plain_mark, "\0".join(cells)
        if mark is None and not self._known.keys() >= set(cells):
            if self.numbers.unit_is_in_cells or "." in joined:
                return None
        elif mark == ",":
            if "." in joined:
                return None
            cells = joined.replace(",", ".").split("\0")
        if "_" in joined:
            return None
        try:
            times = np.fromiter(map(float, map(self._known.get, cells, cells)), float, len(cells))
        except ValueError:
            return None
        times[np.isnan(times)] = math.inf
        return times if (np.isinf(times) | ((times >= 0) & (times <= LARGEST))).all() else None

    def _one(self, row: Row, start: str, end: str, cell: str) -> float:
        if cell in self._known:
            return self._known[cell]
        start, end = (end, start) if self.transposed else (start, end)
        needed = self._legs.index[end] < self._legs.customer_count
        what = f"{self._table.place(row)}: the time from {start} to {end}"
        time = leg_time(self.numbers, cell, what, needed=needed)
        is_bare = cell.replace(".", "").replace(",", "").isdecimal()
        if not (is_bare or math.isnan(time)) and len(self._known) < _MOST_REMEMBERED:
            self._known[cell] = time
        return time
