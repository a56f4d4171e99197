"""Holds a solver to its contract, case by case."""

import copy
import math
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product

from llrp_bench.errors import unknown_name
from llrp_bench.experiment.algorithms import declared_features, load_algorithm
from llrp_bench.problem.bounds import contradicts, is_optimal
from llrp_bench.problem.features import FEATURES
from llrp_bench.problem.generator import generate_instance
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Run, Solver
from llrp_bench.problem.stop import Stop
from llrp_bench.testing.cases import bound_cases, choice_cases, corner_cases, feature_cases
from llrp_bench.testing.optimum import optimum

_DEFAULT_STOP = Stop(generations=10)
_SEED = 7

# The time limit is tried in the main loop (small) and while constructing (large).
_TIMED_CUSTOMERS = {"time_limit_small": 30, "time_limit_large": 2000}
_TIME_LIMIT = Stop(seconds=0.5)
_LATE_SECONDS = 2.0
_HUNG_SECONDS = 120.0


class _BreachError(Exception):
    """A way in which a solver breaks the contract."""


class _Overdue(BaseException):
    """Raised inside a solver that does not stop. A solver's ``except Exception`` lets it pass."""


def check_solver(
    solver: Solver | str, *, stop: Stop = _DEFAULT_STOP, skip: Collection[str] = ()
) -> None:
    """Raise ``AssertionError``, naming each failed case, unless the solver keeps the contract.

    ``solver`` is a solver, or the name of an algorithm's config. On each of some small, awkward
    instances it must report a feasible solution within ``stop``, leave the instance unchanged
    and, unless ``stop`` has a time limit, repeat its result for the same seed. It must also end
    soon after a time limit. Each feature that it ``handles`` has cases too, and its bounds, if it
    gives any, are checked against known optima. ``skip`` names the cases to leave out.
    """
    names = [*corner_cases(), *feature_cases(FEATURES), *choice_cases(FEATURES)]
    names += [*bound_cases(FEATURES), *_TIMED_CUSTOMERS]
    for name in set(skip).difference(names):
        raise unknown_name("case", name, names)
    solver = load_algorithm(solver).build() if isinstance(solver, str) else solver
    getattr(solver, "warm_up", lambda: None)()
    breaches: dict[str, Exception] = {}
    for name, check in _Checks(solver, stop.for_solver(solver)).by_name():
        try:
            if name not in skip:
                check()
        except Exception as error:
            breaches[name] = error
    if breaches:
        lines = [f"\n  {name}: {_describe(error)}" for name, error in breaches.items()]
        first = next(iter(breaches.values()))
        raise AssertionError(f"the solver breaks the contract:{''.join(lines)}") from first


class _Checks:
    def __init__(self, solver: Solver, stop: Stop) -> None:
        self._solver, self._stop = solver, stop
        self._gives_bounds = False

    def by_name(self) -> Iterator[tuple[str, Callable[[], object]]]:
        """Do each before asking for the next: the first ones show whether it gives bounds."""
        features = declared_features(self._solver)
        for name, instance in (corner_cases() | feature_cases(features)).items():
            yield name, partial(self._solves, instance)
        for name, instance in choice_cases(features).items():
            yield name, partial(self._chooses, instance)
        for name, instances in bound_cases(features).items() if self._gives_bounds else ():
            yield name, partial(self._bounds_hold, instances)
        for name, customers in _TIMED_CUSTOMERS.items():
            yield name, partial(self._ends_in_time, customers)

    def _solves(self, instance: Instance) -> Run:
        first = _run(self._solver, instance, self._stop)
        self._gives_bounds |= first.lower_bound is not None or first.proven_infeasible
        if first.best is None:
            raise _BreachError("it reported no feasible solution")
        repeats = self._stop.seconds is None
        if repeats and _result(_run(self._solver, instance, self._stop)) != _result(first):
            raise _BreachError(
                "the same seed gave another result; take all randomness from run.rng or run.seed, "
                "and keep nothing between runs"
            )
        return first

    def _chooses(self, instance: Instance) -> None:
        if not is_optimal(found := self._solves(instance).best_objective, optimum(instance)):
            raise _BreachError(
                f"of two solutions it took that of {found:g}, and not that of {optimum(instance):g}"
            )

    def _bounds_hold(self, instances: list[Instance]) -> None:
        """Also when it is stopped early, with a poor solution that hides a false bound."""
        for instance, stop in product(instances, (Stop(generations=1), self._stop)):
            run = _run(self._solver, instance, stop)
            bound = math.inf if run.proven_infeasible else run.lower_bound
            if contradicts(optimum(instance), bound):
                raise _BreachError(
                    f"its bound of {bound:.4f} lies above the optimum of {optimum(instance):.4f}"
                )

    def _ends_in_time(self, customers: int) -> None:
        _run(self._solver, generate_instance(customers), _TIME_LIMIT)


def _result(run: Run) -> object:
    return run.best, [(step.generation, step.latency) for step in run.trace]


def _run(solver: Solver, instance: Instance, stop: Stop) -> Run:
    given = copy.deepcopy(instance)
    allowed = _HUNG_SECONDS if stop.seconds is None else stop.seconds + _LATE_SECONDS
    run = Run(instance, stop, _SEED)
    with _interrupted_after(allowed):
        solver.solve(given, run)
    if run.seconds >= allowed:
        limit = f"{stop.generations} generations" if stop.seconds is None else f"{stop.seconds:g} s"
        raise _BreachError(f"it was still running after {allowed:g} s, with a limit of {limit}")
    if given != instance:
        raise _BreachError("it changed the instance")
    return run


@contextmanager
def _interrupted_after(seconds: float) -> Iterator[None]:
    """End the block early, where Python has an alarm to do it with."""
    if not hasattr(signal, "SIGALRM") or threading.current_thread() is not threading.main_thread():
        yield
        return

    def ring(*_: object) -> None:
        raise _Overdue

    handler = signal.signal(signal.SIGALRM, ring)
    timer = signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    except _Overdue:
        pass
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, handler)


def _describe(error: Exception) -> str:
    return str(error) if isinstance(error, _BreachError) else f"{type(error).__name__}: {error}"
