"""The customers and depots in one table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from llrp_bench.errors import InputError
from llrp_bench.formats.parsed_instance import DEPOT_ROLES, OPTIONAL_ROLES, Site
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.sites.kinds import (
    KIND_ROLES,
    choose_kind_column,
    depot_rows,
    is_marked,
)
from llrp_bench.formats.sites.points import (
    POINT_ROLES,
    PointColumns,
    choose_point_columns,
    point_columns,
)
from llrp_bench.formats.tables.cells import Grid, Row
from llrp_bench.formats.tables.header import find_table
from llrp_bench.formats.tables.rows import data_rows
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.tables.unused import note_unused
from llrp_bench.formats.text.numbers import shorten
from llrp_bench.formats.text.vocabulary import (
    Columns,
    columns,
    is_blank,
    surest_headers,
    truth,
    word_key,
    words,
)
from llrp_bench.formats.text.wording import column_option, listing
from llrp_bench.problem.instance import MAX_SITES

_VOCABULARIES = {"customer": "sites", "depot": "depots"}
_UNDECIDED = ("id", "coordinates", *KIND_ROLES)
_ESSENTIAL = ("id", "type", "at_customer", *POINT_ROLES)
_CUSTOMER_ROLES = ("demand", "service_time", "priority")
# What an empty cell stands for.
_DEFAULTS = {"service_time": 0.0, "priority": 1.0, "depot_capacity": math.inf, "opening_cost": 0.0}
# Totals and footers may follow the last site.
_SPARE_ROWS = 100


@dataclass(kw_only=True)
class SiteTable:
    """``sites`` are the customers and the depots in the table's own order."""

    table: Table
    points: PointColumns | None
    sites: list[Site] = field(default_factory=list)
    customers: list[Site] = field(default_factory=list)
    depots: list[Site] = field(default_factory=list)


def site_columns(kind: str) -> Columns:
    return columns(_VOCABULARIES[kind], "point", "depot_limits")


def find_site_table(grids: Sequence[Grid], kind: str, options: ReadOptions) -> Table:
    """A table of depots if that is the ``kind``, or else of customers and perhaps depots."""
    every = site_columns(kind)
    wanted = {r: every[r] for r in every if r not in OPTIONAL_ROLES or r in options.columns}
    # Where the user gave a header, no other column takes an optional role.
    only_named = [role for role in OPTIONAL_ROLES if options.columns.get(role)]
    return find_table(grids, wanted, options, (*_UNDECIDED, *only_named))


def read_sites(
    table: Table, kind: str, *, depots_apart: bool, has_matrix: bool, needs_demand: bool
) -> SiteTable:
    """Rows are of the given ``kind`` unless a column says otherwise."""
    point_roles = choose_point_columns(table, needed=not has_matrix)
    choose_kind_column(table, depots_apart=depots_apart)
    if needs_demand and kind == "customer":
        table.guess("demand")
    table.choose("id")
    rows = _rows(table)
    _settle_ids(table, rows, kind)
    numbers = {row.number for row in rows}
    depots = numbers if kind == "depot" else depot_rows(table, rows, depots_apart=depots_apart)
    found = SiteTable(table=table, points=point_columns(table, point_roles))
    for row in rows:
        group = found.depots if row.number in depots else found.customers
        site = _site(found, row, row.number in depots, len(group) + 1, has_matrix)
        group.append(site)
        found.sites.append(site)
    if "id" in table:
        _check_ids(table, rows, found.sites, depots)
    note_unused(table, rows)
    for note in (*_blank_remarks(table, rows, depots), *_offers(found, kind)):
        table.options.notify(f"{table.grid.name}: {note}")
    return found


def _rows(table: Table) -> list[Row]:
    rows = data_rows(table, _ESSENTIAL, lambda row: is_marked(table, row), MAX_SITES + _SPARE_ROWS)
    if len(rows) > MAX_SITES:
        raise InputError(
            f"{table.place(rows[MAX_SITES])}: there are more sites than the limit of {MAX_SITES:,}"
        )
    if not rows:
        raise InputError(f"{table.place(table.header)}: no rows follow the header")
    return rows


def _settle_ids(table: Table, rows: list[Row], kind: str) -> None:
    def names_each_row(at: int) -> bool:
        return len({row.cell(at) for row in rows} - {""}) == len(rows)

    surest = surest_headers(_VOCABULARIES[kind], "id")
    if "id" in table.named or ("id" in table and table.labels[table.positions["id"]].fit(surest)):
        return
    # Other headers, such as a town, may be shared by several sites.
    guess = table.positions.pop("id", None)
    lines = (table.header.cells, *(row.cells for row in rows))
    first = min(at for cells in lines for at, cell in enumerate(cells) if cell)
    is_usable = first not in table.positions.values() and names_each_row(first)
    if not (is_usable and table.header.cell(first)):
        table.choose("id", names_each_row)
    if is_usable and table.positions.setdefault("id", first) == first != guess:
        table.options.notify(f"{table.grid.name}: the ids are taken from the first column")
    if "id" not in table:
        table.options.notify(
            f"{table.grid.name} has no id column, so sites count from 1; "
            f"{column_option('id')} names one"
        )


def _check_ids(table: Table, rows: list[Row], sites: list[Site], depots: set[int]) -> None:
    seen: dict[str, list[tuple[Row, Site]]] = {}
    for row, site in zip(rows, sites, strict=True):
        for earlier, other in (namesakes := seen.setdefault(str(site.id), [])):
            # A depot may share the name of the customer at which it stands.
            if (earlier.number in depots) == (row.number in depots) or other.point != site.point:
                raise InputError(
                    f"{table.grid.name}: {site.id} is on {table.grid.unit}s {earlier.number} and "
                    f"{row.number}; each site needs an id of its own, "
                    f"and {column_option('id')} names another column"
                )
        namesakes.append((row, site))


def _site(found: SiteTable, row: Row, is_depot: bool, number: int, has_matrix: bool) -> Site:
    table, points = found.table, found.points
    at_customer = table.text(row, "at_customer") or None
    is_placed = points and (points.is_given(row) or not (at_customer or has_matrix))
    roles = DEPOT_ROLES if is_depot else _CUSTOMER_ROLES
    name = str(table.filled(row, "id")) if "id" in table else number
    point = points.point(row) if points and is_placed else None
    values: dict[str, Any] = {"demand": 1.0}
    values |= {role: _value(table, row, role) for role in roles if role in table}
    return Site(id=name, place=table.place(row), point=point, at_customer=at_customer, **values)


def _value(table: Table, row: Row, role: str) -> Any:
    text = table.text(row, role)
    if role == "must_open":
        if (answer := truth(text)) is None:
            raise InputError(
                f"{table.place(row)}: '{table.heading(role)}' is {shorten(text)!r} and must be "
                f"yes or no; {column_option(role)} names another column"
            )
        return answer
    unlimited = role == "depot_capacity" and (word_key(text) in words("unlimited") or text == "∞")
    if role in _DEFAULTS and (is_blank(text) or unlimited):
        return _DEFAULTS[role]
    return table.number(row, role)


def _blank_remarks(table: Table, rows: list[Row], depots: set[int]) -> Iterator[str]:
    for role in filter(table.__contains__, (*_CUSTOMER_ROLES, *DEPOT_ROLES)):
        for_depots = role in DEPOT_ROLES
        cells = {row.number: table.cell(row, role) for row in rows}
        own = [number for number in cells if (number in depots) == for_depots]
        others = (cells[number] for number in cells.keys() - own)
        is_shared = list(table.positions.values()).count(table.positions[role]) > 1
        if not is_shared and any(truth(cell) is not False for cell in others):
            yield f"the {role} of {'customers' if for_depots else 'depots'} is not used"
        if role in _DEFAULTS and (blank := [number for number in own if is_blank(cells[number])]):
            default = "no limit" if role == "depot_capacity" else f"{_DEFAULTS[role]:g}"
            yield f"the empty {role} on {table.grid.unit} {listing(blank)} counts as {default}"


def _offers(found: SiteTable, kind: str) -> Iterator[str]:
    """The options that would put unused columns to use."""
    table = found.table
    free = [label for at, label in enumerate(table.labels) if at not in table.positions.values()]
    for role, ranks in site_columns(kind).items():
        applies = found.depots if role in DEPOT_ROLES else role in OPTIONAL_ROLES
        fits = sorted((fit, label.text) for label in free if (fit := label.fit(ranks)))
        if applies and fits and role not in table:
            header = fits[0][1]
            yield f"{column_option(role, header)} would put '{header}' to use"
