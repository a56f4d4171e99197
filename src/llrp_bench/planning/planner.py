"""The searches of the ``solve`` command: they end on time, and a failure loses no plan."""

import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from llrp_bench.errors import InputError
from llrp_bench.failure import from_exception
from llrp_bench.planning import solving
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.solver_process import SolverError, SolverProcess
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Run, Solver
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.stop import Stop

# So that the whole command ends on time, starting up and saving may take a share of the limit.
# A large instance may take more, up to the second share.
_OVERHEAD_SHARE, _MOST_OVERHEAD_SHARE = 0.1, 0.4
_SAVING_SECONDS, _SAVING_SECONDS_PER_CUSTOMER = 1.5, 0.0015


class SearchDisplay(Protocol):
    def note(self, text: str) -> None: ...

    def preparing(self) -> AbstractContextManager[None]: ...

    def searching(self, instance: Instance, run: Run) -> AbstractContextManager[None]: ...


class Attempt(NamedTuple):
    """``trouble`` says why there is no plan, or how the solver ``failed`` after finding it."""

    plan: Plan | None = None
    trouble: str = ""
    failed: bool = False
    interrupted: bool = False


@dataclass(frozen=True, kw_only=True)
class Planner:
    name: str
    solver: Solver
    stop: Stop
    seed: int
    workers: int
    display: SearchDisplay

    @contextmanager
    def supervised(self, instance: Instance) -> Iterator["Planner"]:
        """A planner that ends a solver at the time limit, for the instance and its variants."""
        if self.stop.seconds is None or not hasattr(os, "fork"):
            yield self
            return
        process = SolverProcess(self.solver, instance, self.display.note)
        try:
            yield replace(self, solver=process)
        finally:
            process.close()

    def attempt(
        self, instance: Instance, start: Solution | None, began: float | None = None
    ) -> Attempt:
        """Given when the command ``began``, the time limit is that of the whole command."""
        run, display = None, self.display
        try:
            with display.preparing():
                solving.warm_up(self.solver)
            stop = self._stop_for(instance, began)
            run = Run(instance, stop, self.seed, start=start, workers=self.workers)
            with display.searching(instance, run):
                plan = solving.search(self.solver, instance, run)
            return Attempt(plan, interrupted=plan.interrupted)
        except solving.NoPlanError as error:
            return Attempt(trouble=str(error))
        except (KeyboardInterrupt, Exception) as error:  # The solver may be anyone's.
            return self._salvage(instance, run.best if run else None, error)

    def _salvage(self, instance: Instance, best: Solution | None, error: BaseException) -> Attempt:
        """The verified solution is worth keeping. The bound of a solver that failed is not."""
        plan = None if best is None else Plan(instance=instance, solution=best)
        if solving.is_ctrl_c(error):
            return Attempt(plan, "" if plan else "interrupted", interrupted=True)
        if plan is None and isinstance(error, InputError | MemoryError):
            raise error
        if isinstance(error, MemoryError):
            return Attempt(plan, f"{self.name} ran out of memory", failed=True)
        failure = error.args[0] if isinstance(error, SolverError) else from_exception(error)
        place = f" at {failure['location']}" * bool(failure["location"])
        return Attempt(plan, f"{self.name} failed{place}: {failure['message']}", failed=True)

    def _stop_for(self, instance: Instance, began: float | None) -> Stop:
        if (seconds := self.stop.seconds) is None or began is None:
            return self.stop
        by_size = instance.customer_count * _SAVING_SECONDS_PER_CUSTOMER
        overhead = time.perf_counter() - began + _SAVING_SECONDS + by_size
        # Reading grows with the size about as saving does.
        allowed = min(_OVERHEAD_SHARE * seconds + 2 * by_size, _MOST_OVERHEAD_SHARE * seconds)
        return replace(self.stop, seconds=seconds - min(overhead, allowed))
