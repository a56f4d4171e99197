"""Anneals and descends from a solution, within a budget."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices, record
from llrp_algorithms.core.rng import new_rng
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.annealing import steps
from llrp_algorithms.search.annealing.budget import STEPS_PER_GENERATION, Budget
from llrp_algorithms.search.annealing.draft import new_draft
from llrp_algorithms.search.annealing.or_opt import new_or_opt
from llrp_algorithms.search.annealing.routing import new_routing
from llrp_algorithms.search.annealing.ruin import MEAN_SCALE, Ruin
from llrp_algorithms.search.individual import Individual
from llrp_algorithms.search.model import SearchModel

_LONGEST_STRING = 10
# The shares of ruins that begin with each perturbation.
_RECONNECTIONS, _VEHICLE_MOVES, _DEPOT_CHANGES = 0.15, 0.03, 0.02
# Double bridges get no work on short routes, and as much as ruins on long ones.
_SHORT_ROUTE, _LONG_ROUTE = 20, 120
_MOST_BRIDGE_WORK, _BRIDGE_WORTH = 3, 2
# The descent tries this many near customers, and gives up after so many scans a customer.
_BREADTH, _SCANS_PER_CUSTOMER = 7, 100
# The rate at which β drifts is faster in an annealing of at most so many steps.
_SLOW_BETA, _FAST_BETA, _FEW_STEPS = 2e-3, 5e-3, 3000
# How often the routes' markups are reviewed.
_REVIEWS_PER_SWEEP, _LEAST_REVIEW_STEPS = 12, 20
# As multiples of the waits per unit of the fleet's capacity.
_LEAST_BETA, _FIRST_BETA, _MOST_BETA = 1e-2, 10.0, 1e24


class Schedule(NamedTuple):
    """The temperature falls from ``hot`` to ``cold`` in ``steps``, or by the end of the run."""

    steps: float
    hot: float
    cold: float


def bridge_work(model: SearchModel) -> float:
    """The work that double bridges get for each ruin. It grows with the length of the routes."""
    length = model.customers / model.problem.vehicles
    return min(max(0, (length - _SHORT_ROUTE) / (_LONG_ROUTE - _SHORT_ROUTE)), _MOST_BRIDGE_WORK)


def step_worth(model: SearchModel) -> float:
    """With double bridges, an annealing needs so many times fewer steps."""
    return 1 + _BRIDGE_WORTH * bridge_work(model)


class Annealer:
    """Holds one solution at a time, and the best seen since it was loaded. β carries over."""

    def __init__(
        self, model: SearchModel, mean_removed: float, budget: Budget, rng: np.random.Generator
    ) -> None:
        self._model, self._budget, self._rng = model, budget, rng
        self._routing = new_routing(model)
        self._draft = new_draft(self._routing)
        self._descent = new_or_opt(self._routing, model.neighbours, _BREADTH)
        route = model.customers / model.problem.vehicles
        longest = min(float(_LONGEST_STRING), route)
        strings = 4 * mean_removed / (1 + MEAN_SCALE * longest) - 1
        self._ruin = Ruin(model.neighbours, longest, strings, new_rng(rng))
        self._control = record(
            steps.CONTROL,
            max_depots=model.problem.max_depots,
            closed_legs=model.no_road < math.inf,
            reconnections=_RECONNECTIONS,
            vehicle_moves=_VEHICLE_MOVES,
            bridge_work=bridge_work(model),
        )

    def load(self, plan: RouteArrays, origins: Indices, stocks: Floats | None = None) -> None:
        """A route starts from its first customer's origin, if that is one of ``plan.depots``.

        With ``stocks``, the plan is a part of a solution. It may ship so much from its depots,
        which cost nothing and stay the open ones.
        """
        model, control, depots = self._model, self._control, self._routing.depots
        is_whole, has_choice = stocks is None, len(plan.depots) < len(depots) or not model.is_plain
        depots["stock"] = model.stocks if is_whole else stocks
        depots["cost"] = model.opening_costs if is_whole else 0.0
        control["depot_changes"] = _DEPOT_CHANGES * (is_whole and has_choice)
        if not control["feasible_beta"]:
            self._scale_beta(plan)
        self._routing.totals["beta"] = control["feasible_beta"]
        is_open = np.zeros(len(depots), np.bool_)
        is_open[plan.depots] = True
        self._best = steps.Snapshot(plan.tour.copy(), plan.bounds.copy(), origins.copy(), is_open)
        steps.load(self._routing, self._descent, control, self._best)

    @property
    def best(self) -> Individual:
        """The least overloaded, and then the cheapest. Its ``latency`` is the objective."""
        best, control = self._best, self._control
        depots = np.flatnonzero(best.is_open).astype(Index)
        plan = RouteArrays(best.tour.copy(), best.bounds.copy(), depots)
        objective, overload = float(control["objective"]), float(control["overload"])
        return Individual(plan, objective, overload, best.origins.copy())

    def forget_best(self) -> None:
        """The next step's solution takes its place."""
        self._control["objective"] = self._control["overload"] = math.inf

    def anneal(self, schedule: Schedule, focus: Indices) -> Iterator[None]:
        """Step around the customers in ``focus``. Pauses after each generation."""
        control, budget = self._control, self._budget
        state = (self._routing, self._draft, self._descent, self._ruin, control)
        control["temperature"], control["cursor"] = schedule.hot, self._rng.integers(len(focus))
        control["beta_rate"] = _FAST_BETA if schedule.steps <= _FEW_STEPS else _SLOW_BETA
        control["between_reviews"] = max(_LEAST_REVIEW_STEPS, len(focus) / _REVIEWS_PER_SWEEP)
        wanted = schedule.steps
        while wanted >= 1:
            horizon = max(1.0, min(wanted, budget.steps_left))
            taken = budget.take(int(min(horizon, STEPS_PER_GENERATION)))
            control["cooling"] = math.log(schedule.cold / control["temperature"]) / horizon
            steps.anneal(*state, focus, self._best, float(taken))
            yield
            wanted = wanted - taken if 0 < taken <= horizon - 1 else 0
        # Annealings that are too short for β to rise must not all end overloaded.
        if control["overload"]:
            control["feasible_beta"] = min(2 * control["feasible_beta"], control["most_beta"])

    def descend(self, focus: Indices) -> None:
        """From the legs at these customers, to a local optimum. It takes no steps of the budget."""
        state, work = (self._routing, self._descent, self._control), float(STEPS_PER_GENERATION)
        for _ in range(1 + _SCANS_PER_CUSTOMER * len(focus) // STEPS_PER_GENERATION):
            if steps.descend(*state, focus, self._best, work) < work or self._budget.must_stop():
                break
            focus = focus[:0]

    def _scale_beta(self, plan: RouteArrays) -> None:
        model, control = self._model, self._control
        waits = sum(model.waits(plan)) or 1.0
        unit = waits / ((len(plan.bounds) - 1) * model.problem.capacity)
        control["least_beta"], control["most_beta"] = _LEAST_BETA * unit, _MOST_BETA * unit
        control["feasible_beta"] = _FIRST_BETA * unit
