"""A solver in a process of its own, which can be ended even if it hangs in compiled code."""

import math
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing.connection import Connection
from subprocess import DEVNULL, PIPE, Popen
from threading import Event, Thread
from typing import NamedTuple

from llrp_bench.errors import InputError
from llrp_bench.failure import failure, from_exception
from llrp_bench.planning.solving import warm_up
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Run, Solver
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.stop import Stop

# A solver may run this long, and this share of its time, past the limit.
_GRACE_SECONDS, _GRACE_SHARE = 1.0, 0.02
_WARM_UP_SECONDS = 900.0
_POLL_SECONDS = 0.1
# Its input ends when the parent does, even by kill -9. It then takes its group along.
_GUARD = "import os, signal; os.read(0, 1); os.killpg(0, signal.SIGKILL)"


class SolverError(Exception):
    """The solver failed in its own process. The one argument is the ``failure``."""


class _Request(NamedTuple):
    vehicles: int
    max_depots: int
    stop: Stop
    seed: int
    start: Solution | None
    workers: int


class _BestSoFar(NamedTuple):
    """All that a search has found, so that only the latest message matters."""

    best: Solution | None = None
    bound: float | None = None


class _Ending(NamedTuple):
    error: Exception | None = None


class SolverProcess:
    """Stands in for a solver, on an instance and on its variants with other limits.

    The process is forked, so it shares the instance's matrix. The solver warms up there, since
    threads that it starts would not survive the fork.
    """

    def __init__(self, solver: Solver, instance: Instance, notify: Callable[[str], object]) -> None:
        self._start = partial(_Child, solver, instance)
        self._notify = notify
        self._child: _Child | None = None

    def warm_up(self) -> None:
        if self._child is None:
            self._child = self._start()
            if not self._wait(self._child, _WARM_UP_SECONDS):
                raise SolverError(failure(f"warm_up() did not end in {_WARM_UP_SECONDS:g} s"))

    def solve(self, instance: Instance, run: Run) -> None:
        self.warm_up()
        child = self._child
        assert child is not None
        generations = int(run.generations_left) if math.isfinite(run.generations_left) else None
        stop = Stop(seconds=(seconds := run.seconds_left), generations=generations)
        child.ask(
            _Request(instance.vehicles, instance.max_depots, stop, run.seed, run.start, run.workers)
        )
        grace = _GRACE_SECONDS + _GRACE_SHARE * seconds
        if not self._wait(child, seconds + grace, partial(child.pass_on, run)):
            self._notify(
                f"the solver was still running {grace:.1f} s past its limit, and was ended"
            )

    def close(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child = None

    def _wait(self, child: "_Child", seconds: float, look: Callable[[], object] = tuple) -> bool:
        """Whether the process finished its task in time. If not, it is gone."""
        try:
            in_time = child.wait(seconds, look)
        except KeyboardInterrupt:
            # A solver may have a last solution to hand in.
            child.interrupt()
            self.close()
            look()
            raise
        if not in_time or child.ending is None or child.ending.error is not None:
            self.close()
        # Closing has read the last messages.
        ending = child.ending
        look()
        if in_time and ending is None:
            raise SolverError(failure(_cause_of_death(child.status)))
        if ending is not None and ending.error is not None:
            raise ending.error
        return in_time


class _Child:
    """The process as its parent sees it."""

    def __init__(self, solver: Solver, instance: Instance) -> None:
        self.ending: _Ending | None = None
        self._findings = self._passed_on = _BestSoFar()
        self._finished = Event()
        context = multiprocessing.get_context("fork")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(solver, instance, theirs))
        self._process.start()
        theirs.close()
        # A group of its own keeps Ctrl-C from it, and holds what it starts.
        self._group = self._process.pid or 0
        os.setpgid(self._group, self._group)
        command = [sys.executable, "-I", "-S", "-c", _GUARD]
        self._guard = Popen(command, stdin=PIPE, stdout=DEVNULL, process_group=self._group)
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def status(self) -> int | None:
        return self._process.exitcode

    def ask(self, request: _Request) -> None:
        self.ending = None
        self._findings = self._passed_on = _BestSoFar()
        self._finished.clear()
        # If the process has gone, waiting finds out.
        with suppress(OSError):
            self._connection.send(request)

    def wait(self, seconds: float, look: Callable[[], object]) -> bool:
        """Whether the task, or the process, came to an end in time."""
        deadline = time.monotonic() + seconds
        while not self._finished.wait(_POLL_SECONDS) and self._process.is_alive():
            if time.monotonic() > deadline:
                return False
            look()
        return True

    def pass_on(self, run: Run) -> None:
        latest = self._findings
        if latest.best is not None and latest.best != self._passed_on.best:
            run.report(latest.best)
        if latest.bound is not None:
            run.report_bound(latest.bound)
        self._passed_on = latest

    def interrupt(self) -> None:
        with suppress(ProcessLookupError, KeyboardInterrupt):
            os.kill(self._group, signal.SIGINT)
            self.wait(_GRACE_SECONDS, tuple)

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._group, signal.SIGKILL)
        self._process.kill()
        self._process.join()
        self._guard.communicate()
        self._listener.join(_GRACE_SECONDS)

    def _listen(self) -> None:
        with suppress(EOFError, OSError), self._connection:
            while True:
                message = self._connection.recv()
                if isinstance(message, _BestSoFar):
                    self._findings = message
                else:
                    self.ending = message
                    self._finished.set()


def _serve(solver: Solver, instance: Instance, parent: Connection) -> None:
    def tell(run: Run) -> None:
        parent.send(_BestSoFar(run.best, math.inf if run.proven_infeasible else run.lower_bound))

    def finish(error: Exception | None = None) -> None:
        with suppress(OSError):
            sys.stdout.flush()
        parent.send(_Ending(error))

    try:
        warm_up(solver)
        while True:
            finish()
            vehicles, max_depots, stop, seed, start, workers = parent.recv()
            if (vehicles, max_depots) != (instance.vehicles, instance.max_depots):
                instance = replace(instance, vehicles=vehicles, max_depots=max_depots)
            run = Run(
                instance,
                stop,
                seed,
                start=start,
                workers=workers,
                on_improvement=tell,
                on_bound=tell,
            )
            solver.solve(instance, run)
    except BaseException as error:
        finish(_portable(error))


def _portable(error: BaseException) -> Exception:
    """The solver's own kinds of exception may not survive pickling."""
    if isinstance(error, MemoryError):
        return MemoryError()
    if isinstance(error, InputError):
        return InputError(str(error))
    return SolverError(from_exception(error))


def _cause_of_death(status: int | None) -> str:
    if status == -signal.SIGKILL:
        return "its process was killed, as happens when memory runs out"
    if status is not None and status < 0:
        return f"its process was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"its process exited with status {status}"
