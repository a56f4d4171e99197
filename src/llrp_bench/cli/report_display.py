"""What ``report`` shows in the terminal."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import track
from rich.table import Table
from rich.text import Text

from llrp_bench.analysis.data.result_set import OVERALL
from llrp_bench.analysis.figures.gallery import Plot
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics.comparisons import METHODS
from llrp_bench.analysis.tables.model import fixed
from llrp_bench.formats.text.safe_text import terminal_text

# Few enough for 80 columns: the summary's column, its heading and its decimals.
_COLUMNS = (
    ("instances", "Inst.", 0),
    ("runs", "Runs", 0),
    ("unsolved", "Un-\nsolved", 0),
    ("gap_best", "Best\ngap %", 3),
    ("gap_average", "Mean\ngap %", 3),
    ("reached", "Best\nknown", 0),
    ("seconds", "Time\n(s)", 2),
)


def track_figures(plots: Sequence[Plot]) -> Iterable[Plot]:
    console = Console(stderr=True)
    return track(plots, "Drawing", console=console, transient=True, disable=not console.is_terminal)


def show_summary(findings: Findings, page: Path) -> None:
    console = Console()
    console.print(_summary(findings))
    lines = [*findings.conclusions]
    if len(findings.comparisons):
        lines.append(f"p-values: Wilcoxon signed-rank test, {METHODS[findings.exact]}.")
    if findings.caveats:
        lines += ["", "Read with care:", *(f"- {caveat}" for caveat in findings.caveats)]
    print(*lines, "", f"The report is {terminal_text(page)}", sep="\n")


def _summary(findings: Findings) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column("Algorithm", overflow="fold")
    for _, heading, _ in _COLUMNS:
        table.add_column(heading, justify="right", no_wrap=True)
    for row in findings.summary[findings.summary["set"] == OVERALL].to_dict("records"):
        numbers = (fixed(row[name], decimals) for name, _, decimals in _COLUMNS)
        table.add_row(Text(findings.results.title(row["algorithm"])), *numbers)
    return table
