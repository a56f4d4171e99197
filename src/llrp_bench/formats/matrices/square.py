"""A labelled square of travel times."""

from itertools import islice

import numpy as np

from llrp_bench.errors import InputError
from llrp_bench.formats.matrices.captions import (
    captions_of,
    reversing_caption,
    speaks_of_time,
    stated_unit,
)
from llrp_bench.formats.matrices.legs import Legs
from llrp_bench.formats.matrices.square_rows import SquareRows
from llrp_bench.formats.tables.cells import Row, loose_id
from llrp_bench.formats.tables.labels import read_label
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.tables.unused import hidden_remarks
from llrp_bench.formats.text.numbers import is_number


def fill_from_square(legs: Legs, table: Table) -> None:
    label_at = _label_column(table, legs)
    corner = table.header.cell(label_at)
    columns = _columns(table, legs, label_at)
    captions = [corner, *captions_of(table)]
    beside = [*table.header.cells[:label_at], *next(table.body()).cells[:label_at]]
    reversing = reversing_caption(corner, beside, captions[1:])
    label = read_label(" ".join(captions))._replace(unit=stated_unit(captions))
    reader = SquareRows(legs, table, columns, label, transposed=bool(reversing))
    for row in reader.unread(label_at):
        start = row.cell(label_at)
        if start not in legs.index:
            _pass_over(legs, table, row, start)
        elif legs.starts.setdefault(start, row.number) != row.number:
            raise InputError(
                f"{legs.name}: {start} is on {legs.row_word}s {legs.starts[start]} and {row.number}"
            )
        else:
            reader.read(table.checked(row), start)
    legs.unit = reader.numbers.unit
    legs.timed = legs.unit is None and any(map(speaks_of_time, captions))
    notes = list(hidden_remarks(table, list(columns.values())))
    if reversing:
        legs.times = np.ascontiguousarray(legs.times.T)
        notes.append(f"it says '{reversing}' of its rows, so times run from column to row")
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
