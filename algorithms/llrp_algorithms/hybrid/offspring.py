"""Makes solutions, by annealing or by breeding. Each thread has a factory of its own."""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.genetic.edge_assembly import EAX
from llrp_algorithms.hybrid.archive import rank
from llrp_algorithms.hybrid.decomposition import Part, merge, routes_of, split
from llrp_algorithms.hybrid.reheating import draw_reheating
from llrp_algorithms.hybrid.temperatures import Temperatures
from llrp_algorithms.search.annealing.annealer import Annealer, Schedule, step_worth
from llrp_algorithms.search.construction import deal, greedy_routes
from llrp_algorithms.search.depot_selection import Depots, DepotSelector, as_depots
from llrp_algorithms.search.individual import Individual
from llrp_algorithms.search.model import SearchModel

# The share of children that are one parent with a part reheated, if routes are short.
_REHEATED = 0.1
# The share of the others that are one parent with other depots: for each open one, and its bounds.
_RESITED_PER_DEPOT, _LEAST_RESITED, _MOST_RESITED = 0.03, 0.1, 0.3
# They come from one of so many best moves.
_DEPOT_MOVES = 60
# In a search for depots, routes get so many sweeps from this multiple of the warm temperature.
_RESITING_SWEEPS, _RESITING_HEAT = 25, 3
# A new member of a population is annealed for so many sweeps.
_SEEDING_SWEEPS = 10
# A child is annealed for so many steps per customer that changed, within these bounds.
_STEPS_PER_CHANGE, _LEAST_STEPS, _MOST_STEPS = 15, 100, 2000
# A long annealing hands in its best after so many generations, in case the run is interrupted.
_GENERATIONS_PER_REPORT = 100


class OffspringFactory:
    """A sweep is one step per customer."""

    def __init__(
        self,
        model: SearchModel,
        annealer: Annealer,
        selector: DepotSelector,
        report: Callable[[Individual], None],
        rng: np.random.Generator,
    ) -> None:
        self._model, self._annealer, self._selector = model, annealer, selector
        self._report, self._rng, self._worth = report, rng, step_worth(model)
        self._everyone = np.arange(model.customers, dtype=Index)
        self._no_origins = np.zeros(model.customers, Index)

    def construct(self, depots: Depots) -> Individual:
        plan = greedy_routes(self._model.problem, np.array(depots, Index))
        return self.descend(plan, self._no_origins)

    def seed(self, depots: Depots, heat: Temperatures) -> Individual:
        """Random routes, annealed briefly. Long annealings would all end in the same outline."""
        order = self._rng.permutation(self._everyone)
        plan = deal(self._model.problem, order, np.array(depots, Index))
        steps = max(_SEEDING_SWEEPS * len(order), _LEAST_STEPS)
        schedule = Schedule(steps, heat.warm, heat.cold)
        return self.anneal(self.descend(plan, self._no_origins), schedule)

    def descend(self, plan: RouteArrays, origins: Indices) -> Individual:
        self._annealer.load(plan, origins)
        self._annealer.descend(self._everyone)
        return self._reported()

    def evaluate(self, plan: RouteArrays, origins: Indices) -> Individual:
        self._annealer.load(plan, origins)
        return self._reported()

    def anneal(self, start: Individual, schedule: Schedule) -> Individual:
        self._annealer.load(start.plan, start.origins)
        for generation, _ in enumerate(self._annealer.anneal(schedule, self._everyone), 1):
            if generation % _GENERATIONS_PER_REPORT == 0:
                self._reported()
        best = self._annealer.best
        return self.descend(best.plan, best.origins)

    def anneal_part(self, part: Part, schedule: Schedule, melts: bool) -> Individual:
        """If it ``melts``, the result is the best of the second half, whatever came before."""
        self._annealer.load(*part)
        focus, steps = np.sort(part.plan.tour), max(1.0, schedule.steps / 2)
        middle = math.sqrt(schedule.hot * schedule.cold)
        if len(focus):
            self._anneal_through(Schedule(steps, schedule.hot, middle), focus)
            if melts:
                self._annealer.forget_best()
            self._anneal_through(Schedule(steps, middle, schedule.cold), focus)
        return self._annealer.best

    def reheat_part(self, part: Part, schedule: Schedule, tolerance: float) -> Individual:
        """The part annealed anew, or as it was if that costs more than ``tolerance`` extra."""
        self._annealer.load(*part)
        before, after = self._annealer.best, self.anneal_part(part, schedule, melts=True)
        self._annealer.load(after.plan, after.origins, part.stocks)
        self._annealer.descend(part.plan.tour)
        after = self._annealer.best
        return after if rank(after) < (before.overload, before.latency + tolerance) else before

    def breed(self, base: Individual, other: Individual, heat: Temperatures) -> Individual:
        """A child. Most are annealed gently around the customers where they and ``base`` differ."""
        if self._rng.random() < _REHEATED / self._worth**2:
            [part], others, schedule = draw_reheating(self._model, base, 1, heat, self._rng)
            return self.evaluate(*merge([self.reheat_part(part, schedule, math.inf), *others]))
        resited = min(
            max(_RESITED_PER_DEPOT * len(base.plan.depots), _LEAST_RESITED), _MOST_RESITED
        )
        moved = self._load_resited(base) if self._rng.random() < resited else None
        if moved is None:
            self._cross(base, other)
        changed = self._annealer.best.origins != base.origins
        focus = self._everyone[changed if moved is None else changed | moved]
        steps = min(max(_STEPS_PER_CHANGE * len(focus), _LEAST_STEPS), _MOST_STEPS)
        focus = focus if len(focus) else self._everyone
        self._annealer.descend(focus)
        self._anneal_through(Schedule(steps / self._worth, heat.warm, heat.cold), focus)
        return self._reported()

    def resite(self, base: Individual, heat: Temperatures) -> Individual:
        """With other depots, if there are any, and the routes that they concern annealed anew."""
        moved = self._load_resited(base)
        if moved is None or not moved.any():
            return base
        whole = self._annealer.best
        part, *others = split(self._model, whole, [routes_of(whole.plan, moved)])
        schedule = Schedule(
            _RESITING_SWEEPS * len(part.plan.tour), _RESITING_HEAT * heat.warm, heat.cold
        )
        return self.evaluate(*merge([self.reheat_part(part, schedule, math.inf), *others]))

    def _anneal_through(self, schedule: Schedule, focus: Indices) -> None:
        for _ in self._annealer.anneal(schedule, focus):
            pass

    def _cross(self, base: Individual, other: Individual) -> None:
        customers = self._model.customers
        child = EAX()(self._model.problem, [base.plan, other.plan], self._rng)
        origins = np.where(base.origins >= customers, base.origins, other.origins)
        depots = base.plan.depots
        if not np.array_equal(depots, other.plan.depots):
            firsts = origins[[route[0] for route in child.routes]]
            used = Counter(self._rng.permutation(firsts[firsts >= customers] - customers).tolist())
            ranked = [*self._model.required, *dict(used.most_common()), *depots.tolist()]
            depots = np.array(list(dict.fromkeys(ranked))[: self._model.problem.max_depots], Index)
        self._annealer.load(child._replace(depots=depots), origins)

    def _load_resited(self, base: Individual) -> Indices | None:
        """Load it with other depots, if there are any, and flag whose nearest has changed."""
        before = as_depots(base.plan.depots)
        moves = self._selector.neighbours(before, _DEPOT_MOVES)
        if not moves:
            return None
        after = moves[int(len(moves) * self._rng.random() ** 2)].depots
        self._annealer.load(base.plan._replace(depots=np.array(after, Index)), base.origins)
        times = self._model.problem.depot_times
        return np.asarray(times[:, before].min(axis=1) != times[:, after].min(axis=1))

    def _reported(self) -> Individual:
        best = self._annealer.best
        self._report(best)
        return best
