"""A list of travel times with a row per pair, as GIS programs and routers write it."""

import math
from collections.abc import Iterable, Mapping, Sequence

from llrp_bench.errors import InputError
from llrp_bench.formats.matrices.bulk import blocks, fill_from_block, is_large
from llrp_bench.formats.matrices.captions import captions_of, speaks_of_time, stated_unit
from llrp_bench.formats.matrices.legs import Legs, leg_time
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Grid, Header, Row, loose_id, split_rows
from llrp_bench.formats.tables.header import find_header, roles_among
from llrp_bench.formats.tables.rows import is_remark
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.tables.unused import note_unused
from llrp_bench.formats.text.units import kind_of
from llrp_bench.formats.text.vocabulary import columns

# In the order of preference: a duration comes before the distance beside it.
_MEASURES = ("time", "distance", "cost")
_MOST_COLUMNS = 100
_ARCGIS = {"destinationrank"}
# These programs leave out a pair that they cannot connect: ArcGIS, r5r, and r5 under older names.
_OMITTING = (_ARCGIS, {"traveltimep50"}, {"fromid", "toid", "traveltime"})


def find_pair_header(
    grids: Sequence[Grid], index: Mapping[str, int], options: ReadOptions
) -> tuple[Grid, Header] | None:
    def score(cells: list[str]) -> int:
        # Sites may be called A or I, but they are most of a square's header and none of a list's.
        others = (
            [cell for cell in cells if cell not in index] if len(cells) <= _MOST_COLUMNS else []
        )
        roles = roles_among(others, columns("pairs"), options)
        return len(roles) if {"from", "to"} <= roles and len(others) >= len(cells) / 2 else 0

    return find_header(grids, score, stacked=True)


def pair_table(grid: Grid, header: Header, options: ReadOptions) -> Table:
    return Table(grid, header, columns("pairs"), options, undecided=tuple(columns("pairs")))


def fill_from_list(legs: Legs, table: Table) -> None:
    keys = {label.keys[0] for label in table.labels}
    legs.is_list, legs.omits_closed = True, any(marks <= keys for marks in _OMITTING)
    _choose_ends(table, legs, is_arcgis=keys >= _ARCGIS)
    role = _choose_measure(table)
    if is_large(table.grid) and "ends" not in table:
        for first, text in blocks(table):
            if not fill_from_block(legs, table, role, first, text):
                rows = split_rows(text, table.grid.name, table.grid.delimiter, first)
                _fill_from_rows(legs, table, role, table.body(rows))
    else:
        _fill_from_rows(legs, table, role, table.grid.tracked(table.body(), table.options.progress))
    captioned = stated_unit(captions_of(table))
    fits = kind_of(captioned) == {"time": "time", "distance": "length"}.get(
        role, kind_of(captioned)
    )
    legs.unit = table.unit(role) or (
        "min" if "traveltimep50" in keys else captioned if fits else None
    )
    legs.timed = legs.unit is None and speaks_of_time(table.heading(role))
    if any(
        text and at not in table.positions.values() for at, text in enumerate(table.header.cells)
    ):
        table.options.notify(
            f"{legs.name}: '{table.heading(role)}' is used; --column time=HEADER chooses another"
        )
    note_unused(table, table.sample)


def _choose_ends(table: Table, legs: Legs, *, is_arcgis: bool) -> None:
    """Of several columns for an end, the one that holds the sites' ids."""
    ids = set(map(loose_id, legs.index))

    def holds_ids(at: int) -> bool:
        return any(loose_id(row.cell(at)) in ids for row in table.sample)

    def holds_names(at: int) -> bool:
        return table.labels[at].keys[0].endswith("name") and holds_ids(at)

    if is_arcgis:
        # Its ids number the rows of its own tables. The sites' are in "Name", as "A - B".
        for role in ("from", "to"):
            table.choose(role, holds_names)
        joined = (at for at, label in enumerate(table.labels) if label.keys[0] == "name")
        at = next(joined, None)
        if "from" not in table and at is not None:
            halves = (_halves(row.cell(at), legs.index) for row in table.sample)
            if any(start in legs.index for start, _ in halves):
                table.positions["ends"] = at
                return
    for role in ("from", "to"):
        table.choose(role, holds_ids)
        table.choose(role)
    table.require("from", "to")


def _choose_measure(table: Table) -> str:
    """The role of the column that holds the travel times."""
    if "time" in table.named:
        if not speaks_of_time(table.heading("time")):
            table.positions["distance"] = table.positions.pop("time")
    else:
        filled = [at for at in _free(table) if any(row.cell(at) for row in table.sample)]
        table.choose("time", filled.__contains__)
        # A header such as "By van (min)" names no role, but its unit does.
        timed = [at for at in filled if speaks_of_time(table.labels[at].text)]
        if timed and "time" not in table:
            _take_only(table, "time", timed)
            table.require("time")
        for role in _MEASURES:
            if not any(measure in table for measure in _MEASURES):
                table.choose(role, filled.__contains__)
    if not any(measure in table for measure in _MEASURES):
        _take_only(table, "cost", _free(table))
    role = next((measure for measure in _MEASURES if measure in table), "time")
    table.require(role)
    return role


def _free(table: Table) -> list[int]:
    used = table.positions.values()
    return [at for at, text in enumerate(table.header.cells) if text and at not in used]


def _take_only(table: Table, role: str, positions: list[int]) -> None:
    if len(positions) == 1:
        table.positions[role] = positions[0]


def _halves(name: str, index: Mapping[str, int]) -> tuple[str, str]:
    """The two ids in ``A - B``, which may hold such a dash themselves."""
    parts = name.split(" - ", 20)
    ways = [(" - ".join(parts[:at]), " - ".join(parts[at:])) for at in range(1, len(parts))]
    return max(ways, key=lambda way: (way[0] in index) + (way[1] in index), default=(name, ""))


def _fill_from_rows(legs: Legs, table: Table, role: str, rows: Iterable[Row]) -> None:
    index, numbers, at = legs.index, table.numbers(role), table.positions[role]
    for row in rows:
        start, end = table.cell(row, "from"), table.cell(row, "to")
        if "ends" in table:
            start, end = _halves(table.cell(row, "ends"), index)
        if start not in index and end not in index and _is_no_pair(row, start, end):
            table.options.notify(
                f"{table.place(row)} is taken for a total or a footer and not used"
            )
            continue
        if not (start and end):
            raise InputError(f"{table.place(row)} has no '{'to' if start else 'from'}'")
        table.checked(row)
        legs.starts.setdefault(start, row.number)
        legs.ends.setdefault(end, row.number)
        is_cut_off = table.grid.delimiter and at >= len(row.cells)
        if start != end and start in index and end in index and not is_cut_off:
            what = f"{table.place(row)}: the time from {start} to {end}"
            pair, needed = (index[start], index[end]), index[end] < legs.customer_count
            time = leg_time(numbers, row.cell(at), what, needed=needed)
            earlier = legs.times.item(pair)
            if needed and not math.isnan(earlier) and abs(earlier) != abs(time):
                raise InputError(f"{what} is {abs(time):g}, and was {abs(earlier):g} further up")
            legs.times[pair] = time


def _is_no_pair(row: Row, start: str, end: str) -> bool:
    first = next(filter(None, row.cells))
    return not (start and end) or is_remark(first)
