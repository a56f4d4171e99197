"""plan.xlsx: a summary, the depots, and a sheet per route that a planner may edit."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import time, timedelta
from io import BytesIO
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from llrp_bench.formats.plan_workbook import CUSTOMER, DEPOT, STOP, sheet_text
from llrp_bench.planning import units
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.summary import decimals, describe_instance, guarantee, totals
from llrp_bench.planning.visits import Itinerary, Visit, depot_uses

_EDITING = (
    "To change the plan, reorder the rows of a route's sheet, move them to another route's, "
    f"or change the cell beside '{DEPOT}'.",
    "The figures do not follow by themselves: llrp-bench verify checks this file, "
    "and with --out makes new ones.",
)
_NARROWEST, _WIDEST = 10, 40
_BOLD = Font(name="Calibri", size=11, bold=True)


class _Number(NamedTuple):
    value: float
    format: str


class _Heading(str):
    pass


Row = Sequence[object]


def plan_xlsx(plan: Plan) -> bytes:
    book, places = Workbook(write_only=True), decimals(plan)
    _add_sheet(book, "Summary", _summary(plan, places))
    _add_sheet(book, "Depots", _depots(plan))
    for route in plan.itineraries:
        _add_sheet(book, f"Route {route.number}", _route(plan, route, places))
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def _summary(plan: Plan, places: int) -> Iterator[Row]:
    yield from ([line] for line in describe_instance(plan.instance).splitlines())
    yield []
    for label, value, unit, remark in totals(plan):
        yield [_Heading(label), _rounded(value, places), f"{unit or ''} {remark}".strip()]
    if promise := guarantee(plan.gap):
        yield [f"The plan is {promise}."]
    yield []
    yield _headings(["Route", "From", "Stops", "Load", *_arrival_headings(plan, "Last ")])
    for route in plan.itineraries:
        counts = [len(route.visits), _quantity(route.load)]
        yield [route.number, str(route.depot), *counts, *_arrival(plan, route.visits[-1], places)]
    yield []
    yield from ([line] for line in _EDITING)


def _depots(plan: Plan) -> Iterator[Row]:
    uses = list(depot_uses(plan.instance, plan.itineraries))
    cost = units.heading("Opening cost", units.objective_unit(plan.instance))
    columns: dict[str, list[Any]] = {
        "Name": [str(use.name) for use in uses],
        "Status": [use.status for use in uses],
        "Routes": [", ".join(map(str, use.routes)) for use in uses],
        "Load": [_quantity(use.load) for use in uses],
        "Stock": [_quantity(use.stock) for use in uses],
        "Left": [None if use.stock is None else _quantity(use.stock - use.load) for use in uses],
        cost: [_quantity(use.opening_cost) for use in uses],
    }
    filled = {title: cells for title, cells in columns.items() if set(cells) != {None}}
    yield _headings(filled)
    yield from zip(*filled.values(), strict=True)


def _route(plan: Plan, route: Itinerary, places: int) -> Iterator[Row]:
    instance = plan.instance
    priorities, points = instance.priorities, instance.coordinates
    yield [_Heading(DEPOT), str(route.depot)]
    if isinstance(plan.depart, time):
        yield [_Heading("Leaves at"), _clock(plan, plan.depart, 0)]
    yield [_Heading("Load"), _quantity(route.load)]
    yield []
    titles = [STOP, CUSTOMER, *_arrival_headings(plan), "Deliver", "Left on board"]
    titles += ["Priority"] * (priorities is not None)
    if points is not None:
        titles += ["Latitude", "Longitude"] if instance.geographic else ["x", "y"]
    yield _headings(titles)
    for customer, visit in route.stops:
        amounts = [visit.demand, route.load - visit.load]
        if priorities is not None:
            amounts.append(priorities[customer])
        if points is not None:
            amounts += points[customer].tolist()[:: -1 if instance.geographic else 1]
        arrival = _arrival(plan, visit, places)
        yield [visit.stop, str(visit.customer), *arrival, *map(_quantity, amounts)]


def _arrival_headings(plan: Plan, prefix: str = "") -> list[str]:
    word = "arrival" if units.noun(plan.instance) == "wait" else "distance"
    title = units.heading(f"{prefix}{word}".capitalize(), plan.instance.unit)
    return [title, *["Clock"] * (plan.depart is not None)]


def _arrival(plan: Plan, visit: Visit, places: int) -> list[_Number]:
    cells = [_rounded(visit.arrival, places)]
    if isinstance(plan.depart, time):
        cells.append(_clock(plan, plan.depart, visit.arrival))
    return cells


def _clock(plan: Plan, depart: time, arrival: float) -> _Number:
    moment = units.since_midnight(depart, arrival, plan.instance)
    return _Number(moment / timedelta(days=1), "hh:mm" + f' "+{moment.days}d"' * (moment.days > 0))


def _rounded(value: float, places: int) -> _Number:
    return _Number(round(value, places), f"#,##0.{'0' * places}")


def _quantity(value: float | None) -> float | None:
    """Without the noise of summing, and to a tenth of a metre in degrees."""
    return None if value is None else round(float(value), 6) + 0.0


def _headings(titles: Iterable[str]) -> Row:
    return list(map(_Heading, titles))


def _add_sheet(book: Workbook, title: str, content: Iterable[Row]) -> None:
    sheet, rows = book.create_sheet(title), list(content)
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.oddHeader.center.text = "&A"
    widths: dict[int, int] = {}
    # A line of text on its own runs over the cells beside it.
    for row in (row for row in rows if len(row) > 1):
        for column, value in enumerate(row, 1):
            needed = len(value) + 3 if isinstance(value, str) else _NARROWEST + 3
            widths[column] = min(_WIDEST, max(_NARROWEST, needed, widths.get(column, 0)))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])
    sheet.close()


def _cell(sheet: Any, value: object) -> object:
    if isinstance(value, _Number):
        cell = WriteOnlyCell(sheet, value.value)
        cell.number_format = value.format
        return cell
    if not isinstance(value, str):
        return value
    if not value:
        return None
    cell = WriteOnlyCell(sheet, sheet_text(value))
    # Neither now nor after editing is a name to become a formula, a number or a date.
    cell.data_type = "s"
    if isinstance(value, _Heading):
        cell.font = _BOLD
    elif len(value) < 255:
        cell.number_format = "@"
    return cell
