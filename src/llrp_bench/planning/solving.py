"""Runs one solver on one instance."""

from dataclasses import replace
from datetime import time

from llrp_bench.errors import InputError, check_count
from llrp_bench.experiment.machine import core_count
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.units import departure
from llrp_bench.problem.feasibility import check_packing
from llrp_bench.problem.features import check_handled, in_words
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Run, Solver
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.stop import Stop

DEFAULT_ALGORITHM = "hybrid"
EXACT_ALGORITHM = "exact"
DEFAULT_SECONDS = 10.0


class NoPlanError(Exception):
    """The search ended without a feasible plan. ``proven`` means that none exists."""

    proven = False


def solve(
    instance: Instance,
    algorithm: str | Solver = DEFAULT_ALGORITHM,
    *,
    seconds: float | None = None,
    generations: int | None = None,
    seed: int = 0,
    start: Solution | None = None,
    workers: int | None = None,
    depart: time | str | None = None,
) -> Plan:
    """The best plan found by an algorithm, given by name or as a solver object.

    The search ends at the first limit given, or after 10 seconds (``"exact"`` has a limit of its
    own); compiling does not count. Unless ``generations`` is given, it may use ``workers`` cores,
    by default all. The plan is no worse than a feasible ``start``. Ctrl-C returns the best so far,
    as ``interrupted``. Raises ``NoPlanError`` if none is found, and ``InputError`` if plainly none
    exists.
    """
    limits = budget(seconds, generations)
    depart = departure(depart, instance)
    check_packing(instance)
    solver = load_solver(algorithm, instance)
    stop = or_default(limits, algorithm, solver)
    workers = worker_count(workers, stop)
    warm_up(solver)
    plan = search(solver, instance, Run(instance, stop, seed, start=start, workers=workers))
    return replace(plan, depart=depart)


def budget(seconds: float | None, generations: int | None) -> Stop:
    try:
        return Stop(seconds=seconds, generations=generations)
    except InputError as error:
        raise InputError(str(error).removeprefix("stop.")) from None


def or_default(limits: Stop, algorithm: str | Solver, solver: Solver) -> Stop:
    """A proof ends by itself, and is worth a longer wait than a heuristic's last gains."""
    if limits != Stop():
        return limits
    proves = algorithm == EXACT_ALGORITHM
    return limits.for_solver(solver) if proves else Stop(seconds=DEFAULT_SECONDS)


def worker_count(workers: int | None, stop: Stop) -> int:
    """Searches that race each other cannot repeat a plan, as a limit on generations promises."""
    if workers is not None:
        check_count("workers", workers)
    return 1 if stop.generations is not None else workers or core_count()


def load_solver(algorithm: str | Solver, instance: Instance) -> Solver:
    if isinstance(algorithm, str):
        # Only a name needs Hydra, which reads its config.
        from llrp_bench.experiment.algorithms import load_algorithm

        solver = load_algorithm(algorithm).build()
        check_handled(solver, instance.features, algorithm)
        return solver
    if isinstance(algorithm, type) or not hasattr(algorithm, "solve"):
        raise InputError(f"the algorithm must be a name or a solver object, not {algorithm!r}")
    check_handled(algorithm, instance.features)
    return algorithm


def warm_up(solver: Solver) -> None:
    if hasattr(solver, "warm_up"):
        solver.warm_up()


def search(solver: Solver, instance: Instance, run: Run) -> Plan:
    interrupted = False
    try:
        solver.solve(instance, run)
    except (KeyboardInterrupt, Exception) as error:
        if not is_ctrl_c(error):
            raise
        if run.best is None:
            raise KeyboardInterrupt from None
        interrupted = True
    if run.best is None:
        raise _no_plan(instance, run)
    return Plan(
        instance=instance, solution=run.best, lower_bound=run.lower_bound, interrupted=interrupted
    )


def is_ctrl_c(error: BaseException | None) -> bool:
    """Compiled code passes Ctrl-C on as the cause of another exception."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _no_plan(instance: Instance, run: Run) -> NoPlanError:
    share = instance.demands.sum() / (instance.vehicles * instance.capacity)
    hints = f"the demand takes up {share:.0%} of the fleet"
    remedies = "more vehicles or a larger capacity"
    if rules := in_words(instance.features - {"priority", "opening_cost"}):
        hints += f", and there are {' and '.join(rules)}"
        remedies = f"more depots, {remedies}"
    if run.proven_infeasible:
        error = NoPlanError(
            f"no feasible plan exists: the instance is proven infeasible; {hints}: allow {remedies}"
        )
        error.proven = True
        return error
    return NoPlanError(
        f"no feasible plan was found in {run.seconds:.1f} s; {hints}: allow more time, {remedies}"
    )
