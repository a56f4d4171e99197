"""``verify``: checks anyone's solution and names every violation."""

import math
from collections.abc import Sequence
from pathlib import Path

from llrp_bench.cli.instance_options import instance_parser, solution_options
from llrp_bench.cli.solve_options import (
    add_plan_options,
    input_files,
    note_placeholders,
    planned_instance,
)
from llrp_bench.formats.solutions import read_claim
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.planning import summary, units
from llrp_bench.planning.output.folder import check_folder
from llrp_bench.planning.plan import Plan
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.verifier import Verdict

_EXAMPLES = """\
  llrp-bench verify 111112 solution.json
  llrp-bench verify sites.csv routes.csv --vehicles 3 --max-depots 2 --capacity 20
  llrp-bench verify sites.csv edited.xlsx --vehicles 3 --capacity 20 --out final
"""


def main(words: Sequence[str]) -> int:
    parser = instance_parser(
        "verify", "Check a solution. The exit status is 1 if it breaks a rule.", _EXAMPLES
    )
    parser.add_argument(
        "solution",
        metavar="SOLUTION",
        type=Path,
        help="plan.xlsx, solution.json, routes.csv, a run record, or a route a line, depot first",
    )
    add_plan_options(parser, "save a feasible solution's page, workbook and maps here")
    arguments = parser.parse_args(words)
    instance = planned_instance(arguments)
    if arguments.out is not None:
        check_folder(arguments.out, [*input_files(arguments), str(arguments.solution)])
    claim = read_claim(arguments.solution, instance, solution_options(arguments))
    verdict = claim.verdict()
    print(summary.describe_instance(instance), end="\n\n")
    if not verdict.feasible:
        _show_violations(instance, verdict)
        return 1
    plan = Plan(instance=instance, solution=Solution(claim.routes), depart=arguments.depart)
    print("The solution is feasible.", summary.describe_totals(plan), sep="\n")
    note_placeholders([plan])
    if arguments.out is not None:
        print(summary.describe_saved(arguments.out, plan.save(arguments.out)))
    return 0


def _show_violations(instance: Instance, verdict: Verdict) -> None:
    count = len(verdict.violations)
    print(f"The solution is not valid: {count} violation{'s' * (count > 1)}.")
    for violation in verdict.violations:
        print(f"  - {terminal_text(violation)}")
    if math.isfinite(verdict.latency):
        figures = f"a latency of {units.with_unit(f'{verdict.latency:.4f}', instance.unit)}"
        if units.has_own_objective(instance):
            objective = units.with_unit(f"{verdict.objective:.4f}", units.objective_unit(instance))
            figures += f" and an objective of {objective}"
        print(f"As they stand, the routes give {figures}.")
