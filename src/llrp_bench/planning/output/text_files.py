"""solution.json and routes.csv, which ``verify`` and ``--start`` read back."""

import csv
import json
from collections.abc import Iterator, Mapping, Sequence
from io import StringIO

from llrp_bench.formats.text.safe_text import csv_text
from llrp_bench.planning.plan import Plan

Cell = str | float | None


def json_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def solution_json(plan: Plan) -> str:
    """One route a line, for people to read and edit."""
    instance = plan.instance
    facts = {
        "latency": plan.latency,
        "objective": plan.objective,
        "lower_bound": plan.lower_bound,
        "unit": instance.unit,
        "convention": instance.convention,
        "features": sorted(instance.features),
        "open_depots": plan.open_depots,
    }
    head = "".join(f'  "{key}": {json_text(value)},\n' for key, value in facts.items())
    routes = (f"    {json_text(route)}" for route in plan.solution.labelled_routes(instance))
    return f'{{\n{head}  "routes": [\n' + ",\n".join(routes) + "\n  ]\n}\n"


def routes_csv(plan: Plan) -> str:
    return csv_table([details for _, details in stop_details(plan)])


def stop_details(plan: Plan) -> Iterator[tuple[int, dict[str, Cell]]]:
    """Each customer's index, with its visit and what more is known of it."""
    instance = plan.instance
    for route in plan.itineraries:
        for customer, visit in route.stops:
            priority = None if instance.priorities is None else float(instance.priorities[customer])
            more = {"unit": instance.unit, "clock": plan.clock(visit.arrival), "priority": priority}
            known = {key: value for key, value in more.items() if value is not None}
            yield customer, visit._asdict() | known


def csv_table(rows: Sequence[Mapping[str, Cell]]) -> str:
    buffer = StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    # Python before 3.13 quotes a carriage return only if it is part of the line end.
    careful = csv.writer(buffer, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(rows[0])
    for row in rows:
        cells = list(map(_cell, row.values()))
        (careful if any(mark in "".join(cells) for mark in "\r\t;") else writer).writerow(cells)
    text = buffer.getvalue()
    # Without a byte-order mark, Excel garbles accents.
    return text if text.isascii() else f"\ufeff{text}"


def _cell(value: Cell) -> str:
    if value is None or isinstance(value, str):
        return csv_text(value or "")
    return str(value) if isinstance(value, int) else f"{value:.12g}"
