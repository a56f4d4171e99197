"""``llrp-bench tune``: reads the flags, and imports no more than they need."""

import shlex
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from llrp_bench.cli.sweep import add_config_flags, chosen_composer

_EXAMPLES = """\
examples:
  llrp-bench tune instance_set=tuzun stop.generations=1000
  llrp-bench tune algorithm=mine stop.seconds=5 'seed=range(3)' --space space.yaml --trials 200

Run a command again to resume it, or with more --trials to go on.
"""


def main(arguments: Sequence[str]) -> int:
    flags = _parser().parse_intermixed_args(arguments)

    from llrp_bench.cli.sweep_table import print_table
    from llrp_bench.experiment.store import SaveError
    from llrp_bench.sweeping.display import Display
    from llrp_bench.sweeping.summary import RunSummary
    from llrp_bench.tuning.tuning import Tuning, TuningError, TuningOptions, tuning_sweep

    display = Display()
    options = TuningOptions(
        **{item.name: getattr(flags, item.name) for item in fields(TuningOptions)}
    )
    tuning = Tuning(tuning_sweep(flags.overrides, chosen_composer(flags)), options, display)
    try:
        outcome = tuning.run()
    except TuningError as error:
        display.remark(error)
        return 1
    except (KeyboardInterrupt, SaveError) as error:
        display.remark(f"error: {error}" if isinstance(error, SaveError) else "Interrupted.")
        display.remark(f"The study is in {tuning.folder}. Repeat the command to resume.")
        if isinstance(error, KeyboardInterrupt):
            raise
        return 1
    if outcome.test:
        print_table({job: RunSummary.of(record) for job, record in outcome.test.items()})
    display.say(outcome.verdict)
    if outcome.test:
        report = shlex.join(["llrp-bench", "report", str(outcome.test_folder)])
        display.say(f"For the full comparison, run: {report}")
    use = f"llrp-bench algorithm={outcome.algorithm.label}"
    display.say(f"The settings are in {outcome.config}. To use them: {use}")
    return int(any(record.status != "ok" for record in outcome.test.values()))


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
    add_config_flags(parser)
    return parser
