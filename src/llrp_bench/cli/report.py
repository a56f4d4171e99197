"""``report``: turns results into a page, tables and figures, and prints the summary."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from pathlib import Path

from llrp_bench.formats.read_options import ReadOptions, parse_columns

_USUAL_RESULTS = Path("outputs/results")
_EXAMPLES = """\
examples:
  llrp-bench report
  llrp-bench report --published
  llrp-bench report outputs/results theirs.csv --reference hybrid --out outputs/paper
  llrp-bench report --target 122122=3850 --target 0.5%
  llrp-bench report --algorithms 'rlhea*' --instances large --at-generation 500
  llrp-bench report --label 'rlhea5=Feasible only' --at-seconds 2
"""


def main(words: Sequence[str]) -> int:
    arguments = _parser().parse_intermixed_args(words)
    # Only now, so that --help is quick.
    from llrp_bench.analysis.data.cutoff import Cutoff
    from llrp_bench.analysis.data.selection import parse_labels
    from llrp_bench.analysis.findings import analyse
    from llrp_bench.analysis.options import ReportOptions

    options = ReportOptions(
        published=arguments.published,
        reference=arguments.reference,
        exact=arguments.exact,
        targets=arguments.target or (),
        algorithms=arguments.algorithms or (),
        instances=arguments.instances or (),
        labels=parse_labels(arguments.label or ()),
        cutoff=Cutoff(arguments.at_generation, arguments.at_seconds),
        reading=ReadOptions(
            encoding=arguments.encoding,
            decimal=arguments.decimal,
            columns=parse_columns(arguments.column),
        ),
    )
    inputs = arguments.results or [path for path in [_USUAL_RESULTS] if path.exists()]
    findings = analyse(inputs, options)
    # And bad input need not wait for the plotting libraries.
    from llrp_bench.analysis.output import write_report
    from llrp_bench.cli.report_display import show_summary, track_figures
    from llrp_bench.experiment.machine import core_count

    show_summary(findings, write_report(findings, arguments.out, track_figures, core_count()))
    return 0


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="llrp-bench report",
        description="Compare algorithms: one page, with every table and figure also as a file.",
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "results",
        metavar="RESULTS",
        nargs="*",
        type=Path,
        help="results folders, or CSV files of instance, algorithm, seed, latency[, seconds] "
        f"(default: {_USUAL_RESULTS})",
    )
    add("--published", action="store_true", help="add the results in the literature")
    add("--reference", metavar="NAME", help="the algorithm to compare each other one with")
    add(
        "--out",
        metavar="DIR",
        type=Path,
        default=Path("outputs/report"),
        help="where to write (default: %(default)s)",
    )
    add(
        "--algorithms",
        metavar="NAMES",
        action="append",
        help="only these, separated by commas; * and ? are wildcards",
    )
    add("--instances", metavar="NAMES", action="append", help="only these instances or sets")
    add(
        "--label",
        metavar="NAME=LABEL",
        action="append",
        help="show an algorithm or an instance under another name; may be repeated",
    )
    add("--at-generation", metavar="N", type=int, help="compare runs as they stood then")
    add("--at-seconds", metavar="S", type=float, help="likewise, at equal time")
    add(
        "--exact",
        action="store_true",
        help="leave out the paper's approximate p-values; verdicts always rest on the exact ones",
    )
    add(
        "--target",
        action="append",
        help="for a time-to-target plot: INSTANCE=LATENCY, INSTANCE=GAP%% or GAP%% for all "
        "instances together; may be repeated (default: the paper's four, and 1%%)",
    )
    add(
        "--column",
        metavar="ROLE=HEADER",
        action="append",
        help="which column of the CSV files plays a role, such as latency=Cost; may be repeated",
    )
    add("--encoding", metavar="NAME", help="of the CSV files, such as cp1250 (default: detected)")
    add("--decimal", metavar="MARK", help="their decimal mark, . or , (default: detected)")
    return parser
