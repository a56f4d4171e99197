"""``llrp-bench tune``: reads the flags, and imports no more than they need."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from llrp_bench.errors import InputError, check_count

_EXAMPLES = """\
examples:
  llrp-bench tune instance_set=tuzun stop.generations=1000
  llrp-bench tune algorithm=mine stop.seconds=5 'seed=range(3)' --space space.yaml --trials 200

Run a command again to resume it, or with more --trials to go on.
"""


def main(arguments: Sequence[str]) -> int:
    flags = _parser().parse_intermixed_args(arguments)
    check_count("--trials", flags.trials)
    check_count("--test-seeds", flags.test_seeds)
    check_count("--search-seed", flags.search_seed, least=0)
    if find_spec("optuna") is None:
        raise InputError("tuning needs Optuna: pip install optuna")

    from llrp_bench.tuning.tuning import Tuning

    return Tuning(flags).run()


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="llrp-bench tune",
        description="Search for settings on some instances, test them against the defaults on the\n"
        "others, and write them to conf/algorithm/NAME.yaml.",
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "overrides",
        nargs="*",
        metavar="KEY=VALUE",
        help="as in a sweep: algorithm and its settings, instance_set, instances, seed, stop.*, "
        "workers",
    )
    add("--space", type=Path, metavar="FILE", help="what to tune (default: the paper's table)")
    add("--trials", type=int, default=50, metavar="N", help="settings to try in all (default: 50)")
    add(
        "--test",
        type=lambda names: [name.strip() for name in names.split(",")],
        metavar="A,B",
        help="the instances to keep for the test (default: every third by size)",
    )
    add("--test-seeds", type=int, default=5, metavar="N", help="runs of each test (default: 5)")
    add("--search-seed", type=int, default=0, metavar="N", help="Optuna's seed (default: 0)")
    add("--name", help="of the tuned algorithm (default: tuned_ALGORITHM)")
    add("--out", type=Path, metavar="DIR", help="the study's folder (default: outputs/tuning/NAME)")
    return parser
