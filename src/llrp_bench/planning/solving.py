"""Runs one solver on one instance, in this process."""

from llrp_bench.errors import InputError
from llrp_bench.planning.plan import Plan
from llrp_bench.problem.feasibility import check_packing
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Run, Solver
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.stop import Stop

DEFAULT_ALGORITHM = "hybrid"
DEFAULT_SECONDS = 10.0


class NoPlanError(Exception):
    """The search ended without a feasible plan."""


def solve(
    instance: Instance,
    algorithm: str | Solver = DEFAULT_ALGORITHM,
    *,
    seconds: float | None = None,
    generations: int | None = None,
    seed: int = 0,
    start: Solution | None = None,
) -> Plan:
    """The best plan found by an algorithm, given by name or as a solver object.

    The search ends at the first limit given, or after 10 seconds; compiling does not count. The
    plan is no worse than a feasible ``start``. Ctrl-C returns the best so far, as ``interrupted``.
    Raises ``NoPlanError`` if none is found, and ``InputError`` if plainly none exists.
    """
    stop = budget(seconds, generations)
    check_packing(instance)
    solver = load_solver(algorithm)
    warm_up(solver)
    return search(solver, instance, Run(instance, stop, seed, start=start))


def budget(seconds: float | None, generations: int | None) -> Stop:
    if seconds is None and generations is None:
        seconds = DEFAULT_SECONDS
    try:
        return Stop(seconds=seconds, generations=generations)
    except InputError as error:
        raise InputError(str(error).removeprefix("stop.")) from None


def load_solver(algorithm: str | Solver) -> Solver:
    if isinstance(algorithm, str):
        # Only a name needs Hydra, which reads its config.
        from llrp_bench.experiment.algorithms import load_algorithm

        return load_algorithm(algorithm).build()
    if isinstance(algorithm, type) or not hasattr(algorithm, "solve"):
        raise InputError(f"the algorithm must be a name or a solver object, not {algorithm!r}")
    return algorithm


def warm_up(solver: Solver) -> None:
    if hasattr(solver, "warm_up"):
        solver.warm_up()


def search(solver: Solver, instance: Instance, run: Run) -> Plan:
    try:
        solver.solve(instance, run)
    except (KeyboardInterrupt, Exception) as error:
        if not _from_ctrl_c(error):
            raise
        if run.best is None:
            raise KeyboardInterrupt from None
        return Plan(instance=instance, solution=run.best, interrupted=True)
    if run.best is None:
        share = instance.demands.sum() / (instance.vehicles * instance.capacity)
        raise NoPlanError(
            f"no feasible plan was found in {run.seconds:.1f} s; the demand takes up {share:.0%} "
            "of the fleet: allow more time, more vehicles or a larger capacity"
        )
    return Plan(instance=instance, solution=run.best)


def _from_ctrl_c(error: BaseException | None) -> bool:
    """Compiled code passes Ctrl-C on as the cause of another exception."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None
