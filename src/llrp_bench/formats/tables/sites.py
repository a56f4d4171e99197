"""The customers and depots in one table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile

from llrp_bench.errors import InputError
from llrp_bench.formats.parsed_instance import Site
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Grid, Row
from llrp_bench.formats.tables.header import Columns, Table, find_table, header_key, listing
from llrp_bench.formats.tables.vocabulary import FLAGS, TOTALS, TYPES
from llrp_bench.formats.text.numbers import is_number, shorten
from llrp_bench.problem.instance import MAX_SITES

_PLANE, _GLOBE = ("x", "y"), ("longitude", "latitude")
_BOUNDS = {"longitude": 180, "latitude": 90}
_NUMERIC = (*_PLANE, *_GLOBE, "demand", "service_time")


@dataclass(kw_only=True)
class SiteTable:
    """``axes`` names the two coordinates, if the table has any."""

    table: Table
    axes: tuple[str, ...]
    customers: list[Site] = field(default_factory=list)
    depots: list[Site] = field(default_factory=list)

    @property
    def geographic(self) -> bool:
        return self.axes == _GLOBE


def read_sites(
    grids: Sequence[Grid], columns: Columns, kind: str, dialect: ReadOptions
) -> SiteTable:
    """Rows are of the given ``kind`` unless a column says otherwise."""
    table = find_table(grids, columns, dialect, ranked=["id"])
    table.number_positions = [table.positions[name] for name in _NUMERIC if name in table]
    rows = _rows(table)
    _settle_columns(table, rows)
    sites = SiteTable(table=table, axes=_axes(table))
    seen: dict[str, list[tuple[Row, str, Site]]] = {}
    for row in rows:
        row_kind = _kind(table, row, kind)
        group = sites.customers if row_kind == "customer" else sites.depots
        site = _site(sites, row, row_kind, number=len(group) + 1)
        namesakes = seen.setdefault(str(site.id), [])
        for earlier, other_kind, other in namesakes if "id" in table else ():
            # A depot may share the name of the customer at which it stands.
            if other_kind == row_kind or other.point != site.point:
                raise InputError(
                    f"{table.grid.name}: {site.id} is on {table.grid.unit}s "
                    f"{earlier.number} and {row.number}; each site needs an id of its own"
                )
        namesakes.append((row, row_kind, site))
        group.append(site)
    for note in _remarks(table, rows, kind):
        dialect.notify(f"{table.grid.name}: {note}")
    return sites


def _rows(table: Table) -> list[Row]:
    rows = list(islice(table, MAX_SITES + 1))
    if len(rows) > MAX_SITES:
        raise InputError(
            f"{table.place(rows[-1])}: there are more sites than the limit of {MAX_SITES:,}"
        )
    if rows and _ends_in_total(table, rows):
        table.dialect.notify(f"{table.place(rows.pop())} is taken for a total and not used")
    if not rows:
        raise InputError(f"{table.place(table.header)}: no rows follow the header")
    return rows


def _ends_in_total(table: Table, rows: list[Row]) -> bool:
    """A site may be called Total, so the demand must add up too."""
    last = rows[-1]
    if header_key(next(filter(None, last.cells))) not in TOTALS:
        return False
    if header_key(table.text(last, "type")) not in ("", *TOTALS):
        return False
    if not table.text(last, "demand"):
        return not any(table.text(last, axis) for axis in (*_PLANE, *_GLOBE))
    demands = [table.number(row, "demand") for row in rows if is_number(table.text(row, "demand"))]
    return math.isclose(sum(demands), 2 * table.number(last, "demand"))


def _settle_columns(table: Table, rows: list[Row]) -> None:
    if "type" in table:
        table.positions.pop("is_depot", None)
    if "id" in table:
        return
    first = min(at for row in (table.header, *rows) for at, cell in enumerate(row.cells) if cell)
    labels = {row.cell(first) for row in rows} - {""}
    if first not in table.positions.values() and len(labels) == len(rows):
        table.positions["id"] = first
        table.dialect.notify(f"{table.grid.name}: the ids are taken from the first column")
    else:
        table.dialect.notify(f"{table.grid.name} has no id column, so sites count from 1")


def _axes(table: Table) -> tuple[str, ...]:
    named = [axes for axes in (_PLANE, _GLOBE) if any(axis in table for axis in axes)]
    whole = [axes for axes in named if all(axis in table for axis in axes)]
    if len(whole) > 1:
        raise InputError(
            f"{table.place(table.header)}: there are both x and y and latitude and longitude; "
            "rename or remove the pair that should not be used"
        )
    axes = next(iter(whole or named), ())
    table.require(*axes)
    for stray in {*_PLANE, *_GLOBE}.difference(axes):
        table.positions.pop(stray, None)
    return axes


def _kind(table: Table, row: Row, default: str) -> str:
    column, meanings = ("type", TYPES) if "type" in table else ("is_depot", FLAGS)
    text = table.text(row, column)
    if not text:
        if "type" in table:
            raise InputError(f"{table.place(row)} has no type: it must be customer or depot")
        return default
    key = header_key(text)
    for kind, words in meanings.items():
        if key in words:
            return kind
    header = table.header.cells[table.positions[column]]
    allowed = "customer or depot" if column == "type" else "yes or no"
    raise InputError(
        f"{table.place(row)}: '{header}' is {shorten(text)!r} and must be {allowed}; "
        "if the column means something else, rename it"
    )


def _site(sites: SiteTable, row: Row, kind: str, number: int) -> Site:
    table = sites.table
    at_customer = table.text(row, "at_customer") or None
    placed = sites.axes and (not at_customer or any(table.text(row, a) for a in sites.axes))
    served = kind == "customer"
    timed = served and table.text(row, "service_time")
    return Site(
        id=str(table.filled(row, "id")) if "id" in table else number,
        place=table.place(row),
        point=_point(table, row, sites.axes) if placed else None,
        demand=table.number(row, "demand") if served and "demand" in table else 1.0,
        service_time=table.number(row, "service_time") if timed else 0.0,
        at_customer=at_customer,
    )


def _point(table: Table, row: Row, axes: tuple[str, ...]) -> tuple[float, float]:
    first, second = (table.number(row, axis, negative=True) for axis in axes)
    for axis, value in zip(axes, (first, second), strict=True):
        if axis in _BOUNDS and abs(value) > _BOUNDS[axis]:
            raise InputError(
                f"{table.place(row)}: {axis} {value:.12g} is not within ±{_BOUNDS[axis]}"
            )
    return first, second


def _remarks(table: Table, rows: list[Row], default: str) -> Iterator[str]:
    if unused := table.unused:
        names = listing([f"'{header}'" for header in unused])
        yield (
            f"the columns {names} are not used" if unused[1:] else f"the column {names} is not used"
        )
    above = takewhile(lambda row: row.number < table.header.number, table.grid.rows())
    if numeric := [row.number for row in above if sum(map(is_number, row.cells)) > 1]:
        yield f"{table.grid.unit} {listing(numeric)}, above the header, is not used"
    used = set(table.positions.values())
    filled = {at for row in rows for at, cell in enumerate(row.cells) if cell} - used
    if nameless := [at + 1 for at in sorted(filled) if not table.header.cell(at)]:
        yield f"column {listing(nameless)} has no header and is not used"
    depots = [row for row in rows if _kind(table, row, default) == "depot"]
    for column in ("demand", "service_time"):
        if any(table.text(row, column).strip("0.,-") for row in depots):
            yield f"the {column} of depots is not used"
    untimed = {row.number for row in rows if not table.text(row, "service_time")}
    if "service_time" in table and (blank := untimed - {row.number for row in depots}):
        yield f"the empty service_time on {table.grid.unit} {listing(sorted(blank))} counts as 0"
