"""The contract between the harness and a solver. The harness owns the clock and the score."""

import json
import math
import time
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any, NamedTuple, Protocol

import numpy as np

from llrp_bench.errors import InputError, check_count
from llrp_bench.problem.bounds import contradicts, is_optimal
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.solution import Route, RouteLike, Solution
from llrp_bench.problem.stop import Stop
from llrp_bench.problem.verifier import verify

_VIOLATIONS_SHOWN = 3


class Solver(Protocol):
    """An algorithm. Three more members are optional.

    ``default_stop``, a ``Stop``, is the budget when the user gives none (otherwise 1000
    generations). ``warm_up()`` is called before the clock starts, to compile or import.
    ``handles`` names those of ``FEATURES`` that it can take (otherwise none).
    """

    def solve(self, instance: Instance, run: "Run") -> None: ...


class InvalidSolutionError(Exception):
    """A solver reported something that breaks a rule other than a capacity, or a false bound."""


class Improvement(NamedTuple):
    """One step of a run's trace. ``latency`` is the objective, where the two differ."""

    seconds: float
    generation: int
    latency: float


class BoundStep(NamedTuple):
    """One rise of a run's lower bound."""

    seconds: float
    generation: int
    bound: float


class Run:
    """One run of a solver: its clock, random numbers and best verified solution.

    The clock starts when the run is made. ``start`` is a feasible solution that solvers may build
    on; the result is never worse. ``keep_optima`` keeps that many of the best distinct solutions.
    Solutions are ranked by their objective, which is the latency in the plain problem.
    ``workers`` is the number of cores that the solver may use; it is free to use one.
    """

    def __init__(
        self,
        instance: Instance,
        stop: Stop,
        seed: int = 0,
        *,
        start: Solution | None = None,
        keep_optima: int = 0,
        workers: int = 1,
        on_improvement: Callable[["Run"], None] | None = None,
        on_bound: Callable[["Run"], None] | None = None,
    ) -> None:
        check_count("seed", seed, least=0)
        check_count("keep_optima", keep_optima, least=0)
        check_count("workers", workers)
        self.seed = seed
        self.workers = workers
        self.rng = np.random.default_rng(seed)
        self.start = start
        self.best: Solution | None = None
        self.best_latency = math.inf
        self.best_objective = math.inf
        self.lower_bound: float | None = None
        self.proven_infeasible = False
        self.bound_trace: list[BoundStep] = []
        self.generations = 0
        self.trace: list[Improvement] = []
        self.statistics: dict[str, Any] = {}
        self._instance = instance
        self._generation_limit = math.inf if stop.generations is None else stop.generations
        self._time_limit = math.inf if stop.seconds is None else stop.seconds
        self._target = -math.inf if stop.target is None else stop.target
        self._keep_optima = keep_optima
        self._optima: dict[frozenset[Route], float] = {}
        self._worth_reporting = math.inf
        self._on_improvement = on_improvement
        self._on_bound = on_bound
        self._started = time.perf_counter()
        if start is not None:
            if violations := verify(instance, start).violations:
                raise InputError(f"the starting solution is not feasible: {_summary(violations)}")
            self.report(start)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        """Infinite if there is no time limit."""
        return max(0.0, self._time_limit - self.seconds)

    @property
    def generations_left(self) -> float:
        """Infinite if there is no limit on generations."""
        return self._generation_limit - self.generations

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1."""
        if not (self._time_limit and self._generation_limit):
            return 1.0
        spent = max(self.seconds / self._time_limit, self.generations / self._generation_limit)
        return min(1.0, spent)

    @property
    def optima(self) -> list[tuple[float, Solution]]:
        """The kept solutions with their objectives, best first."""
        kept = [(latency, Solution(sorted(routes))) for routes, latency in self._optima.items()]
        return sorted(kept, key=lambda optimum: optimum[0])

    @property
    def is_proven(self) -> bool:
        """Whether the best solution is optimal, or none exists."""
        return self.proven_infeasible or is_optimal(self.best_objective, self.lower_bound)

    def should_stop(self) -> bool:
        """Ask once per generation: each ``False`` counts one."""
        if self.generations >= self._generation_limit or self.must_stop():
            return True
        self.generations += 1
        return False

    def must_stop(self) -> bool:
        """Whether time is up or the target is reached. It counts nothing, so ask at any point."""
        return self.best_objective <= self._target or self.seconds >= self._time_limit

    def wants(self, latency: float) -> bool:
        """Whether a solution this good would be kept. A fast solver need not report the others."""
        return latency < self._worth_reporting

    def report(
        self, solution: Solution | Iterable[RouteLike], latency: float | None = None
    ) -> None:
        """Hand in a solution, or ``(depot, customers)`` pairs, to be verified and scored.

        An overloaded solution is ignored. Any other violation, or a wrong ``latency``, raises and
        makes the run invalid.
        """
        seconds = self.seconds
        solution = _as_solution(solution)
        verdict = verify(self._instance, solution, latency)
        if verdict.faults:
            raise InvalidSolutionError(_summary(verdict.faults))
        if verdict.overloads or not self.wants(verdict.objective):
            return
        _check_bound(math.inf if self.proven_infeasible else self.lower_bound, verdict.objective)
        self._keep(solution, verdict.objective)
        if verdict.objective < self.best_objective:
            self.best, self.best_latency = solution, verdict.latency
            self.best_objective = verdict.objective
            self.trace.append(Improvement(seconds, self.generations, verdict.objective))
            if self._on_improvement is not None:
                self._on_improvement(self)

    def report_bound(self, value: float) -> None:
        """State that no solution has an objective below this. ``math.inf`` states that none exists.

        The highest bound counts. One above a verified solution raises and makes the run invalid.
        """
        if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
            raise InvalidSolutionError(f"a lower bound must be a number, not {value!r}")
        bound = max(float(value), 0.0)
        _check_bound(bound, self.best_objective)
        if bound == math.inf:
            self.proven_infeasible = True
        elif self.lower_bound is None or bound > self.lower_bound:
            self.lower_bound = bound
            self.bound_trace.append(BoundStep(self.seconds, self.generations, bound))
        else:
            return
        if self._on_bound is not None:
            self._on_bound(self)

    def note(self, name: str, value: object) -> None:
        """Save a statistic of the solver's own, which JSON can hold, in the run's record."""
        self.statistics[name] = json.loads(json.dumps(value, allow_nan=False, default=_plain))

    def _keep(self, solution: Solution, latency: float) -> None:
        if not self._keep_optima:
            self._worth_reporting = latency
            return
        self._optima[frozenset(solution.routes)] = latency
        if len(self._optima) > self._keep_optima:
            del self._optima[max(self._optima, key=self._optima.__getitem__)]
        if len(self._optima) == self._keep_optima:
            self._worth_reporting = max(self._optima.values())


def _check_bound(bound: float | None, objective: float) -> None:
    if contradicts(objective, bound):
        raise InvalidSolutionError(
            f"the lower bound {bound:.4f} lies above a verified solution of {objective:.4f}"
        )


def _as_solution(routes: Solution | Iterable[RouteLike]) -> Solution:
    try:
        return routes if isinstance(routes, Solution) else Solution(routes)
    except (TypeError, ValueError) as error:
        raise InvalidSolutionError(
            f"routes must be (depot, customers) pairs of whole numbers: {error}"
        ) from error


def _summary(violations: tuple[str, ...]) -> str:
    hidden = len(violations) - _VIOLATIONS_SHOWN
    return "; ".join(violations[:_VIOLATIONS_SHOWN]) + (f"; and {hidden} more" * (hidden > 0))


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"a note cannot hold a {type(value).__name__}")
