"""plan.html: one file that needs no network."""

from base64 import b64encode
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np

from llrp_bench.formats.route_map import route_colour, side_by_side
from llrp_bench.planning import summary, units
from llrp_bench.planning.output.page import drawings
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.visits import DepotUse, depot_uses
from llrp_bench.problem.distances import Floats

_PACKAGE = "llrp_bench.planning.output.page"


def plan_html(plan: Plan) -> str:
    from jinja2 import Environment, StrictUndefined

    instance, points = plan.instance, plan.instance.coordinates
    if points is not None and instance.geographic:
        points = side_by_side(points)
    depots = list(depot_uses(instance, plan.itineraries))
    places = summary.decimals(plan)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"quantity": summary.quantity, "number": f"{{:,.{places}f}}".format}

    def when(arrival: float) -> str:
        return plan.clock(arrival) or units.with_unit(f"{arrival:,.{places}f}", instance.unit)

    reach = drawings.reach(plan)
    return environment.from_string(_asset("plan.html")).render(
        plan=plan,
        instance=instance,
        description=summary.describe_instance(instance).splitlines(),
        totals=list(summary.totals(plan)),
        guarantee=summary.guarantee(plan.gap),
        noun=units.noun(instance),
        heading=partial(units.heading, unit=instance.unit),
        cost_heading=units.heading("Opening cost", units.objective_unit(instance)),
        when=when,
        depots=depots,
        reach=reach,
        reach_chart=b64encode(drawings.reach_chart(plan, reach)).decode(),
        sketch=None if points is None else partial(drawings.sketch, plan, points),
        colour=route_colour,
        map=None if points is None else _map_data(plan, points, depots, when),
        asset=_asset,
    )


def _asset(name: str) -> str:
    return files(_PACKAGE).joinpath(name).read_text(encoding="utf-8")


def _map_data(
    plan: Plan, points: Floats, depots: list[DepotUse], when: Callable[[float], str]
) -> dict[str, Any]:
    instance, priorities = plan.instance, plan.instance.priorities
    # Leaflet puts the latitude first.
    places = np.fliplr(points).tolist()
    return {
        "geographic": instance.geographic,
        "depots": [
            {"name": str(use.name), "at": at, "open": use.is_open, "facts": _depot_facts(use)}
            for use, at in zip(depots, places[instance.customer_count :], strict=True)
        ],
        "routes": [
            {
                "number": each.number,
                "colour": route_colour(each.number),
                "depot": each.route.depot,
                "stops": [
                    {
                        "name": str(visit.customer),
                        "at": places[customer],
                        "when": when(visit.arrival),
                        "demand": summary.quantity(visit.demand),
                        "priority": None if priorities is None else float(priorities[customer]),
                    }
                    for customer, visit in each.stops
                ],
            }
            for each in plan.itineraries
        ],
    }


def _depot_facts(use: DepotUse) -> list[str]:
    stock = "" if use.stock is None else f" of {summary.quantity(use.stock)}"
    return [f"Depot, {use.status}", f"Ships {summary.quantity(use.load)}{stock}"]
