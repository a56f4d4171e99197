"""``solve``: plans one instance, or compares decisions, and prints and saves the result."""

import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from llrp_bench.cli.instance_options import instance_parser, note
from llrp_bench.cli.main import INTERRUPTED
from llrp_bench.cli.solve_options import (
    add_plan_options,
    input_files,
    note_placeholders,
    planned_instance,
)
from llrp_bench.cli.solve_progress import SearchProgress, say
from llrp_bench.errors import InputError, check_count
from llrp_bench.formats.solutions import read_solution
from llrp_bench.planning import solving, summary
from llrp_bench.planning.decisions import Decision, combinations, compare
from llrp_bench.planning.output import comparison
from llrp_bench.planning.output.folder import FILES, SOLUTION, check_folder
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.planner import Attempt, Planner
from llrp_bench.problem.feasibility import check_packing
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.verifier import verify

_EXAMPLES = """\
  llrp-bench solve relief --vehicles 5 --max-depots 3 --capacity 6000 --speed 30 --depart 07:00 \\
      --column priority=people --column depot_capacity=stock --column 'must_open=in use'
  llrp-bench solve customers.csv --depots depots.csv --matrix minutes.csv --vehicles 3
  llrp-bench solve sites.csv --vehicles 4,5,6 --max-depots 2,3 --capacity 20
  llrp-bench solve 111112 --prove
"""
_PLANS = Path("outputs", "plans")


def main(words: Sequence[str]) -> int:
    began = time.perf_counter()
    arguments = _parser().parse_args(words)
    limits = solving.budget(arguments.seconds, arguments.generations)
    check_count("seed", arguments.seed, least=0)
    workers = solving.worker_count(arguments.workers, limits)
    if workers < (arguments.workers or 0):
        note("with --generations the search uses one core, so that a seed repeats its plan")
    lists = {"vehicles": arguments.vehicles, "max_depots": arguments.max_depots}
    instance = planned_instance(arguments, **{k: v and max(v) for k, v in lists.items()})
    check_packing(instance)
    compares = any(len(values or ()) > 1 for values in lists.values())
    decisions = combinations(instance, **lists) if compares else []
    start = _start(arguments, instance)
    folder = arguments.out or _PLANS / Path(arguments.instance).stem
    names = comparison.comparison_files(decisions) if decisions else FILES
    check_folder(folder, input_files(arguments), names)
    name = arguments.algorithm or solving.DEFAULT_ALGORITHM
    solver = solving.load_solver(name, instance)
    stop = solving.or_default(limits, name, solver)
    display = SearchProgress(name, stop, shows_limits=compares)
    planner = Planner(
        name=name, solver=solver, stop=stop, seed=arguments.seed, workers=workers, display=display
    )
    print(_description(instance, decisions), end="\n\n", flush=True)
    if decisions:
        with planner.supervised(instance) as supervised:
            decisions = compare(supervised, instance, decisions, start)
        return _show_decisions(instance, decisions, folder, arguments)
    with planner.supervised(instance) as supervised:
        attempt = supervised.attempt(instance, start, began)
    return _show_attempt(attempt, folder, arguments)


def _parser() -> ArgumentParser:
    description = (
        "Choose depots and routes so that customers wait least in total.\n"
        "Lists such as --vehicles 4,5,6 --max-depots 2,3 compare every combination."
    )
    parser = instance_parser("solve", description, _EXAMPLES, count=_counts)
    group = parser.add_argument_group("search options")
    default, exact = solving.DEFAULT_ALGORITHM, solving.EXACT_ALGORITHM
    add = group.add_mutually_exclusive_group().add_argument
    add("--algorithm", metavar="NAME", help=f"the solver (default: {default})")
    proof = f"bound the optimum too; the same as --algorithm {exact}"
    add("--prove", dest="algorithm", action="store_const", const=exact, help=proof)
    add = group.add_argument
    seconds = f"the time limit (default: {solving.DEFAULT_SECONDS:g}, and longer with --prove)"
    add("--seconds", type=float, metavar="S", help=seconds)
    add("--generations", type=int, metavar="N", help="a limit with which a seed repeats its plan")
    add("--workers", type=int, metavar="N", help="cores for the search (default: all)")
    add("--seed", type=int, metavar="N", default=0, help="for random choices (default: 0)")
    add("--start", metavar="FILE", help="a feasible solution; the plan will be no worse")
    add_plan_options(parser, f"for the plan's files (default: {_PLANS}/NAME)")
    return parser


def _counts(text: str) -> list[int]:
    try:
        counts = [int(word) for word in text.split(",")]
    except ValueError:
        counts = []
    # A single bad number is named by the instance's reader.
    if not counts or (len(counts) > 1 and min(counts) < 1):
        raise ArgumentTypeError(f"expected a whole number, or a list such as 4,5,6, not {text!r}")
    return counts


def _start(arguments: Namespace, instance: Instance) -> Solution | None:
    if arguments.start is None:
        return None
    start = read_solution(arguments.start, instance, encoding=arguments.encoding, notify=note)
    if violations := verify(instance, start).violations:
        more = "; the command verify lists the other violations" * (len(violations) > 1)
        raise InputError(f"{arguments.start} is not feasible: {violations[0]}{more}")
    return start


def _description(instance: Instance, decisions: list[Decision]) -> str:
    fleets = dict.fromkeys(str(decision.vehicles) for decision in decisions)
    limits = dict.fromkeys(str(decision.max_depots) for decision in decisions)
    return summary.describe_instance(instance, " or ".join(fleets), " or ".join(limits))


def _show_attempt(attempt: Attempt, folder: Path, arguments: Namespace) -> int:
    if attempt.plan is not None:
        _show_plan(replace(attempt.plan, depart=arguments.depart), folder)
        if promise := summary.guarantee(attempt.plan.gap):
            print(f"The plan is {promise}.", flush=True)
        elif arguments.algorithm == solving.EXACT_ALGORITHM:
            print("The search ended before it had a bound on the optimum.", flush=True)
    if attempt.interrupted:
        resume = f"this is the best plan so far. To go on, add --start {folder / SOLUTION}"
        say(f"Interrupted: {resume}" if attempt.plan else "Interrupted before a plan was found.")
        return INTERRUPTED
    if attempt.trouble:
        is_stale = attempt.plan is None and (folder / SOLUTION).exists()
        say(f"error: {attempt.trouble}" + f" ({folder} holds an earlier plan)" * is_stale)
    return int(bool(attempt.trouble))


def _show_plan(plan: Plan, folder: Path) -> None:
    """Saves first, in case the output is a closed pipe, and prints even if saving fails."""
    try:
        saved = plan.save(folder)
    finally:
        print(summary.describe_routes(plan), summary.describe_totals(plan), sep="\n")
    print(summary.describe_saved(folder, saved), flush=True)
    note_placeholders([plan])


def _show_decisions(
    instance: Instance, decisions: list[Decision], folder: Path, arguments: Namespace
) -> int:
    try:
        saved = comparison.save_comparison(folder, instance, decisions, arguments.depart)
    finally:
        print(comparison.describe_comparison(instance, decisions), end="\n\n")
    print(summary.describe_saved(folder, saved), flush=True)
    attempts = [decision.attempt for decision in decisions]
    note_placeholders(attempt.plan for attempt in attempts if attempt.plan)
    if any(attempt.interrupted for attempt in attempts):
        say("Interrupted: these are the best plans so far.")
        return INTERRUPTED
    return int(any(each.failed for each in attempts) or not any(each.plan for each in attempts))
