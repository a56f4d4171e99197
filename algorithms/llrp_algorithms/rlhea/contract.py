"""The contract test for crossovers, orderings and penalties."""

import copy
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from llrp_algorithms.core.callbacks import pack_state
from llrp_algorithms.core.problem import prepare
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.rlhea.faults import ComponentError, checked_child
from llrp_algorithms.rlhea.solver import RLHEA
from llrp_algorithms.search.construction import random_plan
from llrp_algorithms.search.descent.components import Crossover, OrderingRules, PenaltyRules
from llrp_algorithms.search.descent.neighbourhoods import NEIGHBOURHOODS
from llrp_bench import check_solver, generate_instance

_CHILDREN = 20
_DRAWS = (0.0, 0.3, 0.6, 0.999)
_MOVES = 50


def check_component(component: Any) -> None:
    """Raise ``AssertionError`` unless a crossover, ordering or penalty keeps its role's rules.

    It is tried on its own, and then within RLHEA on the small cases of ``check_solver``.
    """
    rules = component.rules() if hasattr(component, "rules") else None
    if isinstance(component, Crossover):
        role, faults = "crossover", _crossover_faults(component)
    elif isinstance(rules, OrderingRules):
        role, faults = "ordering", _ordering_faults(rules)
    elif isinstance(rules, PenaltyRules):
        role, faults = "penalty", _penalty_faults(rules)
    else:
        raise AssertionError(
            f"{component!r} is no component: a crossover is callable and has parent_count, and "
            "the others have rules() that return OrderingRules or PenaltyRules"
        )
    try:
        if fault := next(faults, None):
            raise ComponentError(role, component, fault)
    except ComponentError as error:
        raise AssertionError(str(error)) from error
    solver = RLHEA(**{role: component}, population_size=6)
    check_solver(solver, skip=("time_limit_small", "time_limit_large"))


def _crossover_faults(crossover: Crossover) -> Iterator[str]:
    problem = prepare(generate_instance(30, depots=6, max_depots=3), granularity=10)
    for seed in range(_CHILDREN):
        rng = np.random.default_rng(seed)
        parents = [random_plan(problem, rng) for _ in range(crossover.parent_count)]
        before, same_rng = copy.deepcopy((parents, rng))
        child = checked_child(crossover, problem, parents, rng)
        if not all(map(_same, parents, before)):
            yield "changed a parent"
        if not _same(child, checked_child(crossover, problem, before, same_rng)):
            yield "made another child from the same parents: take all randomness from rng"


def _ordering_faults(rules: OrderingRules) -> Iterator[str]:
    state, count = _state(rules.state), len(NEIGHBOURHOODS)
    for explored, draw in product(range((1 << count) - 1), _DRAWS):
        chosen = rules.choose(state, explored, draw)
        left = [k for k in range(count) if not explored >> k & 1]
        if chosen not in left:
            yield f"chose {chosen} when the unexplored neighbourhoods were {left}"
        rules.learn(state, explored, chosen, draw, 0.0)


def _penalty_faults(rules: PenaltyRules) -> Iterator[str]:
    for feasible, draw in product((True, False), _DRAWS):
        state = _state(rules.state)
        beta = rules.start(state, 1.0)
        for _ in range(_MOVES):
            if beta is None or not beta >= 0:
                yield f"gave β = {beta}, which must be 0 or more"
            beta = rules.adjust(state, beta, feasible, draw)


def _state(values: dict[str, Any]) -> Any:
    """With fields as attributes, as compiled code sees it."""
    return pack_state(values).view(np.recarray)[0]


def _same(first: RouteArrays, second: RouteArrays) -> bool:
    return all(map(np.array_equal, first, second))
