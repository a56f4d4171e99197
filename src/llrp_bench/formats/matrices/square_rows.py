"""A square's rows, each converted at once where it can be: there may be millions of cells."""

import math
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from llrp_bench.formats.matrices.bulk import is_large
from llrp_bench.formats.matrices.legs import BLANK, NO_ROAD, Legs, leg_time
from llrp_bench.formats.tables.cells import Row, split_rows, trimmed
from llrp_bench.formats.tables.labels import Label
from llrp_bench.formats.tables.number_column import NumberColumn
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.text.decoding import lines
from llrp_bench.formats.text.numbers import LARGEST
from llrp_bench.problem.distances import Floats

_SAMPLE_CELLS = 5000
_MOST_REMEMBERED = 200_000
_LINES_PER_REPORT = 50
_GAPS = {"": BLANK} | dict.fromkeys(NO_ROAD, math.inf)


class SquareRows:
    """``columns`` has the position of each site's column, and ``label`` what the captions say."""

    def __init__(
        self, legs: Legs, table: Table, columns: dict[str, int], label: Label, *, transposed: bool
    ) -> None:
        self._legs, self._table, self._transposed = legs, table, transposed
        self._offsets = {end: offset for offset, end in enumerate(columns)}
        self._positions = np.array(list(columns.values()), dtype=np.intp)
        self._targets = np.array([legs.index[end] for end in columns], dtype=np.intp)
        # Cells such as 0:38:00 are slow to parse, and come again and again.
        self._known = dict(_GAPS)
        # The ways in which this file has so far written a gap.
        self._gaps: list[str] = []
        rows = (row for row in table.body() if not legs.index.keys().isdisjoint(row.cells))
        top = islice(rows, 1 + _SAMPLE_CELLS // len(columns)) if columns else ()
        cells = [cell for row in top for cell in self._cells(row)]
        self.numbers = NumberColumn("distance", label, cells, table.grid.delimiter, table.options)

    def unread(self, label_at: int) -> Iterator[Row]:
        """Reads the plain lines of a large file without splitting them, and gives the rest."""
        table, grid = self._table, self._table.grid
        has_open_quotes = '"' in grid.text and any(line.count('"') % 2 for line in lines(grid.text))
        if label_at or not is_large(grid) or has_open_quotes:
            yield from grid.tracked(table.body(), table.options.progress)
            return
        done = 0
        for number, line in enumerate(lines(grid.text), 1):
            if number > table.header.last and not self._read_line(number, line):
                yield from table.body(split_rows(line, grid.name, grid.delimiter, number))
            done += len(line)
            if table.options.progress and (
                done == len(grid.text) or not number % _LINES_PER_REPORT
            ):
                table.options.progress(grid.name, done / len(grid.text))

    def read(self, row: Row, start: str) -> None:
        cells = self._cells(row)
        if start in self._offsets:
            cells[self._offsets[start]] = ""
        if all(map(self._known.__contains__, cells)):
            times = np.fromiter(map(self._known.__getitem__, cells), float, len(cells))
        elif (plain := self._plain_numbers("\t".join(cells), "\t", len(cells))) is not None:
            times = plain
        else:
            pairs = zip(self._offsets, cells, strict=True)
            times = np.array([self._one(row, start, end, cell) for end, cell in pairs])
        if self._table.grid.delimiter:
            # A line that stops short may be cut off, so it does not say that there is no road.
            times[self._positions >= len(row.cells)] = math.nan
        self._legs.times[self._legs.index[start], self._targets] = times

    def _read_line(self, number: int, line: str) -> bool:
        legs, delimiter = self._legs, self._table.grid.delimiter
        first, _, rest = line.partition(delimiter)
        start = trimmed(quoted[1] if (quoted := re.fullmatch('"([^"]*)"', first)) else first)
        if start not in legs.index or start in legs.starts:
            return False
        times = self._plain_numbers(rest.rstrip("\n"), delimiter, len(self._table.header.cells) - 1)
        if times is not None:
            legs.starts[start] = number
            legs.times[legs.index[start], self._targets] = times[self._positions - 1]
        return times is not None

    def _cells(self, row: Row) -> list[str]:
        cells = row.cells + [""] * (len(self._table.header.cells) - len(row.cells))
        return list(map(cells.__getitem__, self._positions.tolist()))

    def _plain_numbers(self, text: str, delimiter: str, count: int) -> Floats | None:
        """None unless there are ``count`` cells, each a gap or a number that needs no remark."""
        mark = self.numbers.plain_mark
        if self.numbers.unit_is_in_cells or (mark != "." and "." in text) or not text.strip():
            return None
        if mark == "," != delimiter:
            text = text.replace(",", ".")
        times = _loaded(_with_gaps_as_numbers(text, delimiter, self._gaps), delimiter)
        if times is None and (gaps := _GAPS.keys() & text.split(delimiter)):
            self._gaps = sorted(gaps.union(self._gaps))
            times = _loaded(_with_gaps_as_numbers(text, delimiter, self._gaps), delimiter)
        if times is None or len(times) != count:
            return None
        times[np.isnan(times)] = math.inf
        return times if (np.isinf(times) | ((times >= 0) & (times <= LARGEST))).all() else None

    def _one(self, row: Row, start: str, end: str, cell: str) -> float:
        if cell in self._known:
            return self._known[cell]
        start, end = (end, start) if self._transposed else (start, end)
        needed = self._legs.index[end] < self._legs.customer_count
        what = f"{self._table.place(row)}: the time from {start} to {end}"
        time = leg_time(self.numbers, cell, what, needed=needed)
        if not math.isnan(time) and len(self._known) < _MOST_REMEMBERED:
            self._known[cell] = time
        return time


def _loaded(text: str, delimiter: str) -> Floats | None:
    try:
        return np.loadtxt([text], delimiter=delimiter, comments=None, ndmin=1)
    except ValueError:
        return None


def _with_gaps_as_numbers(text: str, delimiter: str, gaps: list[str]) -> str:
    for gap in gaps:
        number = str(_GAPS[gap])
        if gap.isalpha():
            # Within a longer cell this makes no number either.
            text = text.replace(gap, f" {number}")
        else:
            # Neighbours share a delimiter, so one pass may leave every second of them.
            cell, filled = (delimiter + each + delimiter for each in (gap, number))
            text = f"{delimiter}{text}{delimiter}".replace(cell, filled).replace(cell, filled)[1:-1]
    return text
