"""The process in which solvers run: it reads requests and writes results, one at a time."""

import faulthandler
import os
import pickle
import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace

import numpy as np

from llrp_bench.errors import InputError
from llrp_bench.experiment.algorithms import Algorithm, make_algorithm
from llrp_bench.experiment.messages import (
    OUT_OF_MEMORY,
    Improved,
    Rejected,
    RunRequest,
    Started,
    WorkerResult,
)
from llrp_bench.failure import failure, from_exception
from llrp_bench.problem.run import InvalidSolutionError, Run, Solver
from llrp_bench.problem.solution import RouteLike, Solution

_Reply = Callable[[object], None]

_STDERR = 2
# Timers overflow on limits that stand for "never".
_LONGEST_WATCH_SECONDS = 1e8


def serve() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # From here on, what a solver reads or prints cannot disturb the conversation.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(_STDERR, 1)
    faulthandler.enable(_STDERR)
    own_id = os.getpid()

    def reply(message: object) -> None:
        if os.getpid() == own_id:  # Not in a child that the solver has forked.
            replies.write(pickle.dumps(message))
            replies.flush()

    solvers = _Solvers()
    try:
        while requests.peek(1):
            reply(_carry_out(pickle.load(requests), solvers, reply))
    except MemoryError:
        os._exit(OUT_OF_MEMORY)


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
        here = make_algorithm(
            algorithm.label, algorithm.settings, algorithm.folder, algorithm.pickled
        )
        if here.code_key != algorithm.code_key:
            raise InputError(
                "the solver's files or libraries are not those that the sweep began with: "
                "they have changed since, or differ on this machine"
            )
        self._checked.add(algorithm.code_key)


class _WatchedRun(Run):
    """Passes its progress on, and remembers a wrong solution or bound that the solver catches."""

    def __init__(self, request: RunRequest, reply: _Reply) -> None:
        self.rejection: InvalidSolutionError | None = None
        self._reply = reply
        super().__init__(
            request.instance,
            request.stop,
            request.seed,
            keep_optima=request.keep_optima,
            on_improvement=self._send_best,
            on_bound=self._send_bound,
        )

    def report(
        self, solution: Solution | Iterable[RouteLike], latency: float | None = None
    ) -> None:
        with self._remembering():
            super().report(solution, latency)

    def report_bound(self, value: float) -> None:
        with self._remembering():
            super().report_bound(value)

    @contextmanager
    def _remembering(self) -> Iterator[None]:
        try:
            yield
        except InvalidSolutionError as error:
            if self.rejection is None:
                self._reply(Rejected(from_exception(error)))
            self.rejection = error
            raise

    def _send_best(self, _: Run) -> None:
        if self.best is not None:
            self._reply(Improved(self.best, self.best_latency, self.trace[-1]))

    def _send_bound(self, _: Run) -> None:
        if not self.proven_infeasible:
            self._reply(self.bound_trace[-1])


@contextmanager
def _ended_after(seconds: float | None) -> Iterator[None]:
    """This watchdog needs no interpreter lock, so it also ends a compiled loop."""
    patience = min(seconds or _LONGEST_WATCH_SECONDS, _LONGEST_WATCH_SECONDS)
    faulthandler.dump_traceback_later(patience, exit=True, file=_STDERR)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()


def _carry_out(request: RunRequest, solvers: _Solvers, reply: _Reply) -> WorkerResult:
    try:
        with _ended_after(request.timeouts.warm_up):
            solver = solvers.fresh(request.algorithm)
    except BaseException as error:
        return WorkerResult(status="failed", error=from_exception(error))
    # For solvers that draw from the global generators instead of run.rng.
    random.seed(request.seed)
    np.random.seed(request.seed % 2**32)
    reply(Started())
    with _ended_after(request.allowed_seconds):
        run, raised = _WatchedRun(request, reply), None
        try:
            solver.solve(request.instance, run)
        except BaseException as error:
            raised = error
        return _result(run, run.rejection or raised)


def _result(run: Run, fault: BaseException | None) -> WorkerResult:
    result = WorkerResult(
        status="ok",
        seconds=run.seconds,
        generations=int(run.generations),
        trace=run.trace,
        statistics=run.statistics,
    )
    if isinstance(fault, InvalidSolutionError):
        return replace(result, status="invalid", error=from_exception(fault))
    result = replace(
        result,
        best=run.best,
        latency=run.best_latency,
        lower_bound=run.lower_bound,
        bound_trace=run.bound_trace,
    )
    if fault is not None:
        return replace(result, status="failed", error=from_exception(fault))
    result = replace(result, proven_infeasible=run.proven_infeasible)
    if run.best is None:
        message = "no feasible solution was passed to run.report"
        if run.proven_infeasible:
            message = "the instance is proven infeasible"
        return replace(result, status="infeasible", error=failure(message))
    return replace(result, optima=[solution for _, solution in run.optima])
