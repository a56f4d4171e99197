"""The contract test, for the built-in solvers and for anyone's own."""

import copy
import math
import signal
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from llrp_bench.errors import unknown_name
from llrp_bench.experiment.algorithms import load_algorithm
from llrp_bench.problem.generator import generate_instance
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Run, Solver
from llrp_bench.problem.stop import Stop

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
    soon after a time limit. ``skip`` names the cases to leave out.
    """
    corners = _corner_cases()
    names = [*corners, *_TIMED_CUSTOMERS]
    for name in set(skip).difference(names):
        raise unknown_name("case", name, names)
    solver = load_algorithm(solver).build() if isinstance(solver, str) else solver
    getattr(solver, "warm_up", lambda: None)()
    breaches: dict[str, Exception] = {}
    for name in (name for name in names if name not in skip):
        try:
            if name in corners:
                _check_solves(solver, corners[name], stop.for_solver(solver))
            else:
                _run(solver, generate_instance(_TIMED_CUSTOMERS[name]), _TIME_LIMIT)
        except Exception as error:
            breaches[name] = error
    if breaches:
        lines = [f"\n  {name}: {_describe(error)}" for name, error in breaches.items()]
        first = next(iter(breaches.values()))
        raise AssertionError(f"the solver breaks the contract:{''.join(lines)}") from first


def _corner_cases() -> dict[str, Instance]:
    plain = generate_instance(12, depots=4, max_depots=2, vehicles=3, fill=0.8)
    rng = np.random.default_rng(0)
    one_way = rng.uniform(1, 100, plain.travel_times.shape)
    np.fill_diagonal(one_way, 0)
    sites = len(one_way)
    return {
        "uniform": generate_instance(30),
        "clustered": generate_instance(30, layout="clustered"),
        "tight_capacity": generate_instance(24, vehicles=4, fill=0.98),
        "one_customer": generate_instance(1),
        "two_customers": generate_instance(2, vehicles=2),
        "one_vehicle": generate_instance(8, vehicles=1),
        "one_depot": generate_instance(12, depots=1),
        "all_depots_open": replace(plain, max_depots=plain.depot_count, vehicles=5),
        "more_vehicles_than_customers": replace(plain, vehicles=15),
        "one_customer_per_vehicle": replace(plain, demands=np.ones(12), capacity=1, vehicles=12),
        "same_place": replace(
            plain, travel_times=np.zeros((sites, sites)), coordinates=np.zeros((sites, 2))
        ),
        "zero_demands": replace(plain, demands=np.zeros(12)),
        "fractional_demands": replace(plain, demands=rng.uniform(0.1, 0.3, 12), capacity=0.95),
        # In floating point, 0.1 + 0.1 + 0.1 is above 0.3.
        "rounded_loads": replace(plain, demands=np.full(12, 0.1), capacity=0.3, vehicles=4),
        "no_capacity": replace(plain, capacity=math.inf),
        "asymmetric": replace(plain, travel_times=one_way, coordinates=None),
    }


def _check_solves(solver: Solver, instance: Instance, stop: Stop) -> None:
    first = _run(solver, instance, stop)
    if first.best is None:
        raise _BreachError("it reported no feasible solution")
    if stop.seconds is None and _result(_run(solver, instance, stop)) != _result(first):
        raise _BreachError(
            "the same seed gave another result; take all randomness from run.rng or run.seed, "
            "and keep nothing between runs"
        )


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
