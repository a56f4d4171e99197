"""Plans for each combination of a fleet's size and a limit on depots."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from llrp_bench.errors import InputError
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.planner import Attempt, Planner
from llrp_bench.problem.feasibility import check_packing
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.solution import Solution

_INTERRUPTED = Attempt(trouble="interrupted", interrupted=True)


class Decision(NamedTuple):
    vehicles: int
    max_depots: int
    attempt: Attempt = Attempt()

    @property
    def folder(self) -> str:
        return f"vehicles-{self.vehicles}-depots-{self.max_depots}"

    def allows(self, plan: Plan) -> bool:
        return len(plan.itineraries) <= self.vehicles and len(plan.open_depots) <= self.max_depots

    def applied_to(self, instance: Instance) -> Instance:
        return replace(instance, vehicles=self.vehicles, max_depots=self.max_depots)


def combinations(
    instance: Instance, vehicles: Sequence[int] | None, max_depots: Sequence[int] | None
) -> list[Decision]:
    """Each comes after those with less. Without a list, the instance's own limit holds."""
    limits = {min(limit, instance.depot_count) for limit in max_depots or [instance.max_depots]}
    fleets = set(vehicles or [instance.vehicles])
    return [Decision(*pair) for pair in product(sorted(fleets), sorted(limits))]


def compare(
    planner: Planner, instance: Instance, decisions: Iterable[Decision], start: Solution | None
) -> list[Decision]:
    """Each decision gets the best plan that it allows, whichever search found it.

    So more vehicles or depots never have a worse objective.
    """
    plans = [] if start is None else [Plan(instance=instance, solution=start)]
    tried: list[Decision] = []
    for decision in decisions:
        if any(earlier.attempt.interrupted for earlier in tried):
            attempt = _INTERRUPTED
        else:
            attempt = _attempt(planner, instance, decision, plans)
        plans += filter(None, [attempt.plan])
        tried.append(decision._replace(attempt=attempt))
    return [_with_best(decision, instance, plans) for decision in tried]


def _attempt(
    planner: Planner, instance: Instance, decision: Decision, plans: list[Plan]
) -> Attempt:
    """Whatever goes wrong is this decision's row, and costs no other its plan."""
    try:
        variant = decision.applied_to(instance)
        check_packing(variant)
        best = _best(decision, plans)
        return planner.attempt(variant, best.solution if best else None)
    except InputError as error:
        return Attempt(trouble=str(error))
    except MemoryError:
        return Attempt(trouble="too little memory", failed=True)
    except KeyboardInterrupt:
        return _INTERRUPTED


def _best(decision: Decision, plans: list[Plan]) -> Plan | None:
    return min(filter(decision.allows, plans), key=lambda plan: plan.objective, default=None)


def _with_best(decision: Decision, instance: Instance, plans: list[Plan]) -> Decision:
    attempt, best = decision.attempt, _best(decision, plans)
    if best is None or (attempt.plan and attempt.plan.objective <= best.objective):
        return decision
    plan = Plan(
        instance=decision.applied_to(instance),
        solution=best.solution,
        lower_bound=attempt.plan.lower_bound if attempt.plan else None,
    )
    trouble = attempt.trouble if attempt.failed or attempt.interrupted else ""
    return decision._replace(attempt=attempt._replace(plan=plan, trouble=trouble))
