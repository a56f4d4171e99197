"""Notes on what a table holds that is not used, or is used though hidden."""

from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

from llrp_bench.formats.tables.cells import Row
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.text.numbers import is_number
from llrp_bench.formats.text.wording import listing


def note_unused(table: Table, rows: Sequence[Row], known: Collection[str] = ()) -> None:
    """Mention what the table holds beyond its roles and the ``known`` headers."""
    for note in _unused(table, rows, known):
        table.options.notify(f"{table.grid.name}: {note}")


def titles(table: Table) -> list[Row]:
    return list(takewhile(lambda row: row.number < table.header.number, table.grid.rows()))


def hidden_remarks(table: Table, positions: Collection[int]) -> Iterator[str]:
    grid = table.grid
    if grid.hidden_rows and (hidden := [r.number for r in table if r.number in grid.hidden_rows]):
        yield (
            f"row {listing(hidden)} is hidden or filtered out, and is read like the others; "
            "delete what should not count"
        )
    if hidden_columns := [table.header.cell(at) for at in positions if at in grid.hidden_columns]:
        yield f"the column {listing(hidden_columns)} is hidden, and is used all the same"


def _unused(table: Table, rows: Sequence[Row], known: Collection[str]) -> Iterator[str]:
    used = set(table.positions.values())
    headers = [text for at, text in enumerate(table.header.cells) if text and at not in used]
    if unused := [f"'{text}'" for text in headers if text not in known]:
        names = listing(unused)
        yield (
            f"the columns {names} are not used" if unused[1:] else f"the column {names} is not used"
        )
    if numeric := [row.number for row in titles(table) if sum(map(is_number, row.cells)) > 1]:
        yield f"{table.grid.unit} {listing(numeric)}, above the header, is not used"
    filled = {at for row in rows for at, cell in enumerate(row.cells) if cell} - used
    if nameless := [at + 1 for at in sorted(filled) if not table.header.cell(at)]:
        yield f"column {listing(nameless)} has no header and is not used"
    yield from hidden_remarks(table, sorted(used))
