"""A solution as a table with a row per stop."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Grid, Row, loose_id
from llrp_bench.formats.tables.header import find_header, find_table, roles_among
from llrp_bench.formats.tables.rows import data_rows
from llrp_bench.formats.tables.table import Table, check_named
from llrp_bench.formats.tables.unused import note_unused
from llrp_bench.formats.text.safe_text import from_csv_text
from llrp_bench.formats.text.vocabulary import columns
from llrp_bench.problem.instance import Instance, SiteId

# routes.csv has these too. They follow from the routes, so nothing is lost with them.
_DERIVED = ("arrival", "demand", "load", "unit", "clock", "priority")


@dataclass
class WrittenRoute:
    """Each id comes after its place in the file."""

    depot: tuple[str, str]
    stops: list[tuple[str, str]] = field(default_factory=list)


def has_stop_header(grids: Sequence[Grid], options: ReadOptions) -> bool:
    def names_several_roles(cells: list[str]) -> bool:
        is_comment = cells[0].startswith("# ")
        return not is_comment and len(roles_among(cells, columns("stops"), options)) > 1

    return find_header(grids, names_several_roles) is not None


def read_stops(
    grids: Sequence[Grid], instance: Instance, options: ReadOptions
) -> list[WrittenRoute]:
    table = find_table(grids, columns("stops"), options)
    check_named(options, columns("stops"), [table])
    table.require("route", *["depot"] * (instance.depot_count > 1), "customer")
    customers = set(map(str, instance.customer_ids))
    rows = data_rows(
        table, ("route", "depot", "customer"), lambda row: table.cell(row, "customer") in customers
    )
    by_route = _by_route(table, rows)
    _find_stop_numbers(table, list(by_route.values()))
    note_unused(table, rows, _DERIVED)
    as_customer, as_depot = (
        _speller(ids, table) for ids in (instance.customer_ids, instance.depot_ids)
    )
    routes = []
    for name, members in by_route.items():
        place, depot = _depot(table, name, members, as_depot) or (
            table.grid.name,
            str(instance.depot_ids[0]),
        )
        routes.append(route := WrittenRoute((place, depot)))
        for row in _in_order(table, name, members):
            customer = table.filled(row, "customer")
            # The start and the way back may have rows too.
            if (written := from_csv_text(customer)) != depot or written in customers:
                route.stops.append((table.place(row), as_customer(customer)))
    return routes


def _by_route(table: Table, rows: list[Row]) -> dict[str, list[Row]]:
    """A merged cell leaves a route's name on its first row only."""
    routes: dict[str, list[Row]] = {}
    named = [name for row in rows if (name := table.text(row, "route"))]
    is_named_once = len(named) == len(set(named))
    name = ""
    for row in rows:
        name = (
            table.text(row, "route")
            or (name if is_named_once else "")
            or table.filled(row, "route")
        )
        routes.setdefault(unicodedata.normalize("NFKC", name), []).append(row)
    if len(named) < len(rows):
        table.options.notify(f"{table.grid.name}: a row without a route belongs to the one above")
    return routes


def _depot(
    table: Table, route: str, rows: list[Row], spelled: Callable[[str], str]
) -> tuple[str, str] | None:
    if "depot" not in table:
        return None
    depot = spelled(table.filled(rows[0], "depot"))
    for row in rows:
        if spelled(table.text(row, "depot")) not in ("", depot):
            raise InputError(f"{table.place(row)}: route {route} starts at {depot} further up")
    return table.place(rows[0]), depot


def _find_stop_numbers(table: Table, routes: list[list[Row]]) -> None:
    """Under any header, a column that counts 1, 2, 3 through every route gives the order."""

    def counts_stops(at: int) -> bool:
        return table.header.cell(at) not in ("", *_DERIVED) and all(
            {row.cell(at) for row in rows}
            in ({str(n + first) for n in range(len(rows))} for first in (0, 1))
            for rows in routes
        )

    if any(len(rows) > 1 for rows in routes):
        table.guess("stop", counts_stops)


def _in_order(table: Table, route: str, rows: list[Row]) -> list[Row]:
    stops: dict[float, Row] = {}
    for row in rows:
        stop = table.number(row, "stop") if "stop" in table else row.number
        if stops.setdefault(stop, row) is not row:
            raise InputError(f"{table.place(row)}: route {route} has a stop {stop:g} already")
    return [stops[stop] for stop in sorted(stops)]


def _speller(ids: Sequence[SiteId], table: Table) -> Callable[[str], str]:
    """Gives the instance's id for a cell, from which a spreadsheet may have dropped zeros."""
    exact = set(map(str, ids))
    counts = Counter(map(loose_id, exact))
    alike = {key: name for name in exact if counts[key := loose_id(name)] == 1}

    def spelled(cell: str) -> str:
        name = from_csv_text(cell)
        if name in exact or loose_id(name) not in alike:
            return name
        table.options.notify(f"{table.grid.name}: {name} is taken for {alike[loose_id(name)]}")
        return alike[loose_id(name)]

    return spelled
