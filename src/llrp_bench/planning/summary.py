"""A plan in words. What ``describe`` functions return is safe to print in a terminal."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.planning import units
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.visits import depot_uses
from llrp_bench.problem.distances import EUCLIDEAN
from llrp_bench.problem.features import in_words
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.verifier import opening_cost


class Total(NamedTuple):
    """A figure of a plan, as the terminal, the page and the workbook all give it."""

    label: str
    value: float
    unit: str | None
    remark: str = ""


def totals(plan: Plan) -> Iterator[Total]:
    instance = plan.instance
    noun, unit, own_unit = units.noun(instance), instance.unit, units.objective_unit(instance)
    last = max(plan.visits, key=lambda visit: visit.arrival)
    clock = plan.clock(last.arrival)
    yield Total(f"Total {noun}", plan.latency, unit, "(the latency)")
    yield Total(f"Mean {noun}", plan.mean_wait, unit)
    if units.is_weighted(instance):
        yield Total("Weighted mean", plan.weighted_mean_wait, unit, "(by priority)")
    place = f"at {last.customer}" + f", reached at {clock}" * bool(clock)
    yield Total(f"Longest {noun}", last.arrival, unit, place)
    if "opening_cost" in instance.features:
        yield Total("Opening costs", opening_cost(instance, plan.solution), own_unit)
    if units.has_own_objective(instance):
        yield Total("Objective", plan.objective, own_unit)
    if plan.lower_bound is not None:
        yield Total("Lower bound", plan.lower_bound, own_unit)


def decimals(plan: Plan) -> int:
    """The precision for people to work with: three digits of the last arrival, or a tenth."""
    return min(9, max(1, 2 - math.floor(math.log10(plan.longest_wait or 1))))


def quantity(value: float) -> str:
    """A load, stock or priority, without the noise of its summing."""
    return f"{value:,.10g}"


def guarantee(gap: float | None) -> str:
    """What a certified gap promises, or nothing. It is rounded up, so that it stays true."""
    if not gap:
        return "" if gap is None else "optimal"
    places = 1 if gap > 0.1 else 2
    steps = math.ceil(round(gap * 10**places, 9))
    return f"at most {steps / 10**places:.{places}f}% above the optimum"


def describe_instance(instance: Instance, vehicles: str = "", depots: str = "") -> str:
    """``vehicles`` and ``depots`` stand for the instance's own limits, where several are tried."""
    measure = "Times" if units.noun(instance) == "wait" else "Distances"
    lines = [
        f"Customers: {instance.customer_count}. "
        f"Depots: at most {depots or instance.max_depots} of {instance.depot_count}. "
        f"Vehicles: {vehicles or instance.vehicles} of capacity {instance.capacity:.12g}.",
        f"{units.heading(measure, instance.unit)}: {instance.convention}.",
    ]
    if instance.unit is None and instance.convention == EUCLIDEAN:
        lines[-1] += " They are distances in the unit of x and y."
    if instance.features:
        lines.append(f"With {', '.join(in_words(instance.features))}.")
    return "\n".join(map(terminal_text, lines))


def describe_routes(plan: Plan) -> str:
    return "\n".join(map(terminal_text, _route_lines(plan)))


def describe_totals(plan: Plan) -> str:
    rows = {
        "Open depots": ", ".join(map(str, plan.open_depots)),
        "Vehicles used": f"{len(plan.solution.routes)} of {plan.instance.vehicles}",
    }
    uses = depot_uses(plan.instance, plan.itineraries)
    if stocked := [use for use in uses if use.is_open and use.stock is not None]:
        shipped = (f"{use.name} {use.load:.12g} of {use.stock:.12g}" for use in stocked)
        rows["Stock shipped"] = ", ".join(shipped)
    for label, value, unit, remark in totals(plan):
        rows[label] = f"{units.with_unit(f'{value:.4f}', unit)} {remark}".rstrip()
    width = max(map(len, rows)) + 2
    return "\n".join(terminal_text(f"{label}:".ljust(width) + text) for label, text in rows.items())


def describe_saved(folder: Path, paths: Iterable[Path]) -> str:
    return terminal_text(f"Saved in {folder}: {', '.join(path.name for path in paths)}")


def _route_lines(plan: Plan) -> Iterator[str]:
    instance = plan.instance
    arrival = "arrival" if units.noun(instance) == "wait" else "distance"
    arrival = units.heading(arrival, instance.unit)
    width, start = max(12, len(arrival) + 1), plan.clock(0)
    for route in plan.itineraries:
        yield (
            f"Route {route.number} from {route.depot}{f' at {start}' if start else ''}, "
            f"load {route.load:.12g} of {instance.capacity:.12g}"
        )
        # Names come last, where their width cannot upset the columns.
        yield f"{'clock':>10}" * bool(start) + f"{arrival:>{width}}{'load':>10}  customer"
        for visit in route.visits:
            clock = f"{plan.clock(visit.arrival):>10}" if start else ""
            yield f"{clock}{visit.arrival:{width}.2f} {visit.load:9.8g}  {visit.customer}"
        yield ""
