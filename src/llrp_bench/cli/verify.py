"""``verify``: checks anyone's solution and names every violation."""

import math
from collections.abc import Sequence
from pathlib import Path

from llrp_bench.cli.instance_options import chosen_instance, instance_parser, note
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.solutions import read_claim
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.summary import describe_instance, describe_totals
from llrp_bench.problem.solution import Solution

_EXAMPLES = """\
  llrp-bench verify 111112 solution.json
  llrp-bench verify sites.csv routes.csv --vehicles 3 --max-depots 2 --capacity 20
"""


def main(words: Sequence[str]) -> int:
    parser = instance_parser(
        "verify", "Check a solution. The exit status is 1 if it breaks a rule.", _EXAMPLES
    )
    parser.add_argument(
        "solution",
        metavar="SOLUTION",
        type=Path,
        help="solution.json, routes.csv, a run record, or one route a line with the depot first",
    )
    arguments = parser.parse_args(words)
    instance = chosen_instance(arguments)
    dialect = ReadOptions(encoding=arguments.encoding, decimal=arguments.decimal, notify=note)
    claim = read_claim(arguments.solution, instance, dialect)
    verdict = claim.verdict()
    print(describe_instance(instance), end="\n\n")
    if verdict.feasible:
        print("The solution is feasible.")
        print(describe_totals(Plan(instance=instance, solution=Solution(claim.routes))))
        return 0
    count = len(verdict.violations)
    print(f"The solution is not valid: {count} violation{'s' * (count > 1)}.")
    for violation in verdict.violations:
        print(f"  - {terminal_text(violation)}")
    if not math.isnan(verdict.latency):
        print(f"As they stand, the routes give a latency of {verdict.latency:.4f}.")
    return 1
