"""``solve``: plans one instance, prints the plan and saves it."""

import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from threading import Timer

from llrp_bench.cli.instance_options import chosen_instance, instance_parser, note
from llrp_bench.cli.main import INTERRUPTED
from llrp_bench.cli.solve_progress import SearchProgress
from llrp_bench.errors import InputError, check_count
from llrp_bench.failure import from_exception
from llrp_bench.formats.solutions import read_solution
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.planning import solving
from llrp_bench.planning.files import FILES, SOLUTION, check_writable
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.summary import describe_instance, describe_routes, describe_totals
from llrp_bench.problem.feasibility import check_packing
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Run, Solver
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.stop import Stop
from llrp_bench.problem.verifier import verify

_EXAMPLES = """\
  llrp-bench solve sites.csv --vehicles 3 --max-depots 2 --capacity 20
  llrp-bench solve customers.csv --depots depots.csv --matrix minutes.csv --vehicles 3
  llrp-bench solve 111112 --seconds 30
"""
_PLANS = Path("outputs", "plans")
# So that the whole command ends on time, starting up and saving may take this share of the limit.
_OVERHEAD_SHARE = 0.1
_SAVING_SECONDS = 1.0
_QUIET_WARM_UP_SECONDS = 3.0


def main(words: Sequence[str]) -> int:
    started = time.perf_counter()
    arguments = _parser().parse_args(words)
    stop = solving.budget(arguments.seconds, arguments.generations)
    check_count("seed", arguments.seed, least=0)
    instance = chosen_instance(arguments)
    check_packing(instance)
    start = _start(arguments, instance)
    folder = _folder(arguments)
    solver = solving.load_solver(arguments.algorithm)
    print(describe_instance(instance), end="\n\n", flush=True)
    progress, run = SearchProgress(), None
    try:
        _warm_up(solver)
        _say(f"Searching with {arguments.algorithm} for {_limits(stop)}. Ctrl-C keeps the best.")
        stop = _less(stop, time.perf_counter() - started + _SAVING_SECONDS)
        run = Run(instance, stop, arguments.seed, start=start, on_improvement=progress.improved)
        with progress.showing(run):
            plan = solving.search(solver, instance, run)
    except KeyboardInterrupt:
        _say("Interrupted before a plan was found.")
        return INTERRUPTED
    except solving.NoPlanError as error:
        earlier = f" ({folder} holds an earlier plan)" * (folder / SOLUTION).exists()
        _say(f"error: {error}{earlier}")
        return 1
    except Exception as error:  # The solver may be anyone's, and its best so far is worth keeping.
        if run is not None and run.best is not None:
            _present(Plan(instance=instance, solution=run.best), folder)
        elif isinstance(error, InputError):
            raise
        failure = from_exception(error)
        _say(f"error: {arguments.algorithm} failed at {failure['location']}: {failure['message']}")
        return 1
    _present(plan, folder)
    if plan.interrupted:
        _say(
            f"Interrupted: this is the best plan so far. To go on, add --start {folder / SOLUTION}"
        )
    return INTERRUPTED if plan.interrupted else 0


def _parser() -> ArgumentParser:
    parser = instance_parser(
        "solve", "Choose depots and routes so that customers wait least in total.", _EXAMPLES
    )
    add = parser.add_argument_group("search options").add_argument
    default, seconds = solving.DEFAULT_ALGORITHM, solving.DEFAULT_SECONDS
    add("--algorithm", metavar="NAME", default=default, help=f"the solver (default: {default})")
    add("--seconds", type=float, metavar="S", help=f"the time limit (default: {seconds:g})")
    add("--generations", type=int, metavar="N", help="a limit with which a seed repeats its plan")
    add("--seed", type=int, metavar="N", default=0, help="for random choices (default: 0)")
    add("--start", metavar="FILE", help="a feasible solution; the plan will be no worse")
    add("--out", type=Path, metavar="DIR", help=f"for the plan's files (default: {_PLANS}/NAME)")
    return parser


def _start(arguments: Namespace, instance: Instance) -> Solution | None:
    if arguments.start is None:
        return None
    start = read_solution(arguments.start, instance, encoding=arguments.encoding, notify=note)
    if violations := verify(instance, start).violations:
        more = "; the command verify lists the other violations" * (len(violations) > 1)
        raise InputError(f"{arguments.start} is not feasible: {violations[0]}{more}")
    return start


def _folder(arguments: Namespace) -> Path:
    folder: Path = arguments.out or _PLANS / Path(arguments.instance).stem
    check_writable(folder)
    outputs = {(folder / name).resolve() for name in FILES}
    for source in filter(None, (arguments.instance, arguments.depots, arguments.matrix)):
        if Path(source).resolve() in outputs:
            raise InputError(f"the plan would replace {source}: give another folder with --out")
    return folder


def _warm_up(solver: Solver) -> None:
    notice = Timer(
        _QUIET_WARM_UP_SECONDS,
        note,
        ["preparing the solver; its first use compiles it, outside the time limit"],
    )
    notice.start()
    try:
        solving.warm_up(solver)
    finally:
        notice.cancel()


def _limits(stop: Stop) -> str:
    limits = ((stop.seconds, "s"), (stop.generations, "generations"))
    return " or ".join(f"{value:.12g} {unit}" for value, unit in limits if value is not None)


def _less(stop: Stop, overhead: float) -> Stop:
    if stop.seconds is None:
        return stop
    return replace(stop, seconds=stop.seconds - min(overhead, _OVERHEAD_SHARE * stop.seconds))


def _present(plan: Plan, folder: Path) -> None:
    """Saves first, in case the output is a closed pipe, and prints even if saving fails."""
    try:
        saved = plan.save(folder)
    finally:
        print(describe_routes(plan), describe_totals(plan), sep="\n")
    print(terminal_text(f"Saved in {folder}: {', '.join(path.name for path in saved)}"))


def _say(message: str) -> None:
    print(terminal_text(message), file=sys.stderr, flush=True)
