"""Reads the routes of a plan.xlsx, which a planner may have edited."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.tables.cells import Grid, Row, cell_text
from llrp_bench.problem.instance import Instance, SiteId

# What marks a route's sheet: a cell DEPOT beside the depot's name, above a column CUSTOMER.
DEPOT, STOP, CUSTOMER = "Depot", "Stop", "Customer"

_ROUTE_TITLE = re.compile(r"route \d+", re.IGNORECASE)
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_ROWS_ABOVE_HEADER = 50


class Mention(NamedTuple):
    """Where a site is named, and its id."""

    place: str
    site: SiteId


def sheet_text(text: str) -> str:
    """With the characters that a workbook cannot hold spelled out."""
    return _NOT_IN_XML.sub(lambda match: ascii(match[0])[1:-1], text)


def is_plan_workbook(sheets: Sequence[Grid]) -> bool:
    return any(_top(sheet) for sheet in sheets)


def workbook_routes(
    sheets: Sequence[Grid], instance: Instance, notify: Notify
) -> Iterator[tuple[Mention, list[Mention]]]:
    """Each route's depot and stops. The rows give the order, since that is what a driver reads."""
    depots, customers = (
        {cell_text(sheet_text(str(site))): site for site in ids} | {str(site): site for site in ids}
        for ids in (instance.depot_ids, instance.customer_ids)
    )
    count = 0
    for sheet in sheets:
        if (top := _top(sheet)) is None:
            if _ROUTE_TITLE.fullmatch(sheet.sheet) and any(sheet.rows()):
                raise InputError(
                    f"{sheet.name} needs a cell '{DEPOT}' with the depot's name beside it, "
                    f"and below that a column '{CUSTOMER}'"
                )
            continue
        start, header = top
        column = _column(header, CUSTOMER) or 0
        rows = [row for row in sheet.rows() if row.number > header.number and row.cell(column)]
        if not rows:
            continue
        if not (depot := start.cell((_column(start, DEPOT) or 0) + 1)):
            raise InputError(f"{sheet.place(start.number)} has no depot")
        if _is_misnumbered(rows, _column(header, STOP)):
            notify(f"{sheet.name}: the stops are taken in the order of the rows, not of '{STOP}'")
        count += 1
        if sheet.sheet.casefold() != f"route {count}":
            notify(f"{sheet.name} is now route {count}")
        names = ((sheet.place(row.number), row.cell(column)) for row in rows)
        stops = [Mention(place, customers.get(name, name)) for place, name in names]
        yield Mention(sheet.place(start.number), depots.get(depot, depot)), stops


def _top(sheet: Grid) -> tuple[Row, Row] | None:
    """The row that names the depot and the header of the stops, if this is a route's sheet."""
    start = None
    for row in islice(sheet.rows(), _MOST_ROWS_ABOVE_HEADER):
        if start is not None and _column(row, CUSTOMER) is not None:
            return start, row
        if start is None and next(filter(None, row.cells)).casefold() == DEPOT.casefold():
            start = row
    return None


def _column(row: Row, title: str) -> int | None:
    fitting = (at for at, text in enumerate(row.cells) if text.casefold() == title.casefold())
    return next(fitting, None)


def _is_misnumbered(rows: list[Row], column: int | None) -> bool:
    cells = [] if column is None else [row.cell(column) for row in rows]
    numbers = [float(text) for text in cells if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text)]
    return any(later < earlier for earlier, later in pairwise(numbers))
