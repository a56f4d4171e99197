"""A plan in words, safe to print in a terminal."""

from collections.abc import Iterator
from itertools import groupby

from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.planning.plan import Plan
from llrp_bench.problem.instance import Instance


def describe_instance(instance: Instance) -> str:
    return (
        f"Customers: {instance.customer_count}. "
        f"Depots: at most {instance.max_depots} of {instance.depot_count}. "
        f"Vehicles: {instance.vehicles} of capacity {instance.capacity:.12g}.\n"
        f"Times: {instance.convention}."
    )


def describe_routes(plan: Plan) -> str:
    return "\n".join(_route_lines(plan))


def describe_totals(plan: Plan) -> str:
    last = max(plan.visits, key=lambda visit: visit.arrival)
    return (
        f"Open depots:   {', '.join(map(terminal_text, plan.open_depots))}\n"
        f"Vehicles used: {len(plan.solution.routes)} of {plan.instance.vehicles}\n"
        f"Total wait:    {plan.latency:.4f} (the latency)\n"
        f"Mean wait:     {plan.mean_wait:.4f}\n"
        f"Longest wait:  {plan.longest_wait:.4f} at {terminal_text(last.customer)}"
    )


def _route_lines(plan: Plan) -> Iterator[str]:
    for number, group in groupby(plan.visits, key=lambda visit: visit.route):
        visits = list(group)
        yield (
            f"Route {number} from {terminal_text(visits[0].depot)}, "
            f"load {visits[-1].load:.12g} of {plan.instance.capacity:.12g}"
        )
        # Names come last, where their width cannot upset the columns.
        yield f"{'arrival':>12}{'load':>10}  customer"
        for visit in visits:
            yield f"{visit.arrival:12.2f} {visit.load:9.8g}  {terminal_text(visit.customer)}"
        yield ""
