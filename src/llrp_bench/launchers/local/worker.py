"""The process in which solvers run: it reads orders and writes outcomes, one at a time."""

import faulthandler
import os
import pickle
import random
from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import replace

import numpy as np

from llrp_bench.errors import InputError
from llrp_bench.experiment.algorithms import Algorithm, make_algorithm
from llrp_bench.experiment.messages import GRACE_SECONDS, RunRequest, Started, WorkerResult
from llrp_bench.failure import failure, from_exception
from llrp_bench.problem.run import InvalidSolutionError, Run, Solver
from llrp_bench.problem.solution import RouteLike, Solution

_STDERR = 2
# Timers overflow on limits that stand for "never".
_LONGEST_WATCH_SECONDS = 1e8


def serve() -> None:
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # From here on, what a solver reads or prints cannot disturb the conversation.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(_STDERR, 1)
    faulthandler.enable(_STDERR)

    def reply(message: Started | WorkerResult) -> None:
        replies.write(pickle.dumps(message))
        replies.flush()

    solvers = _Solvers()
    while orders.peek(1):
        reply(_carry_out(pickle.load(orders), solvers, lambda: reply(Started())))


class _Solvers:
    """Warm solvers. Each run gets a copy, so that none depends on the runs before it."""

    def __init__(self) -> None:
        self._warm: dict[str, Solver] = {}
        self._checked: set[str] = set()

    def fresh(self, algorithm: Algorithm) -> Solver:
        os.chdir(algorithm.folder)
        key = repr((algorithm.settings, algorithm.code_key))
        if key not in self._warm:
            self._check_code(algorithm)
            solver = algorithm.build()
            getattr(solver, "warm_up", tuple)()
            self._warm[key] = solver
        try:
            return deepcopy(self._warm[key])
        except Exception:  # It holds a lock or a native object, so the next run builds its own.
            return self._warm.pop(key)

    def _check_code(self, algorithm: Algorithm) -> None:
        """A record must not bear the key of other code than that which ran."""
        if algorithm.code_key in self._checked:
            return
        here = make_algorithm(algorithm.label, algorithm.settings, algorithm.folder)
        if here.code_key != algorithm.code_key:
            raise InputError(
                "the solver's files are not those that the sweep began with: "
                "they have changed since, or differ on this machine"
            )
        self._checked.add(algorithm.code_key)


class _WatchedRun(Run):
    """Remembers a wrong solution or bound, even if the solver catches the error."""

    rejection: InvalidSolutionError | None = None

    def report(
        self, solution: Solution | Iterable[RouteLike], latency: float | None = None
    ) -> None:
        try:
            super().report(solution, latency)
        except InvalidSolutionError as error:
            self.rejection = error
            raise

    def report_bound(self, value: float) -> None:
        try:
            super().report_bound(value)
        except InvalidSolutionError as error:
            self.rejection = error
            raise


def _carry_out(order: RunRequest, solvers: _Solvers, on_start: Callable[[], None]) -> WorkerResult:
    try:
        solver = solvers.fresh(order.algorithm)
    except BaseException as error:
        return WorkerResult(status="failed", error=from_exception(error))
    # For solvers that draw from the global generators instead of run.rng.
    random.seed(order.seed)
    np.random.seed(order.seed % 2**32)
    on_start()
    if order.stop.seconds is not None:
        # This watchdog needs no interpreter lock, so it also ends a compiled loop.
        patience = min(order.stop.seconds + GRACE_SECONDS, _LONGEST_WATCH_SECONDS)
        faulthandler.dump_traceback_later(patience, exit=True, file=_STDERR)
    try:
        return _solve(solver, order)
    finally:
        faulthandler.cancel_dump_traceback_later()


def _solve(solver: Solver, order: RunRequest) -> WorkerResult:
    run = _WatchedRun(order.instance, order.stop, order.seed, keep_optima=order.keep_optima)
    raised = None
    try:
        solver.solve(order.instance, run)
    except BaseException as error:
        raised = error
    outcome = WorkerResult(
        status="ok",
        seconds=run.seconds,
        generations=int(run.generations),
        trace=run.trace,
        statistics=run.statistics,
    )
    if (fault := run.rejection or raised) is not None:
        wrong = isinstance(fault, InvalidSolutionError)
        return replace(
            outcome, status="invalid" if wrong else "failed", error=from_exception(fault)
        )
    outcome = replace(
        outcome,
        lower_bound=run.lower_bound,
        bound_trace=run.bound_trace,
        proven_infeasible=run.proven_infeasible,
    )
    if run.best is None:
        message = "no feasible solution was passed to run.report"
        if run.proven_infeasible:
            message = "the instance is proven infeasible"
        return replace(outcome, status="infeasible", error=failure(message))
    return replace(outcome, best=run.best, latency=run.best_latency, optima=run.optima)
