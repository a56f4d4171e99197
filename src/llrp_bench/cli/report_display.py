"""What ``report`` shows in the terminal."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import track
from rich.table import Table
from rich.text import Text

from llrp_bench.analysis.data.benchmark import OVERALL
from llrp_bench.analysis.figures.gallery import Plot
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics.comparisons import FAMILIES_NOTE
from llrp_bench.analysis.tables.model import fixed
from llrp_bench.analysis.wording import p_text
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
    if len(findings.comparisons):
        console.print(_verdicts(findings))
        print(f"Exact Wilcoxon signed-rank tests. {FAMILIES_NOTE}\n")
    lines = [*findings.headline, *findings.records]
    if findings.caveats:
        lines += ["", "Read with care:", *(f"- {caveat}" for caveat in findings.caveats)]
    print(*lines, "", sep="\n")
    # Last, where nothing scrolls them out of sight.
    for sentence in findings.contradictions:
        console.print(Text(f"CONTRADICTION: {sentence}", "bold red"), soft_wrap=True)
    print("\n" * bool(findings.contradictions) + f"The report is {terminal_text(page)}")


def _summary(findings: Findings) -> Table:
    table = _table("Algorithm", [heading for _, heading, _ in _COLUMNS])
    rows = findings.summary[findings.summary["set"] == OVERALL].set_index("algorithm")
    for name, row in rows.loc[findings.order["algorithm"]].to_dict("index").items():
        numbers = (fixed(row[column], decimals) for column, _, decimals in _COLUMNS)
        table.add_row(Text(findings.results.title(name)), *numbers)
    return table


def _verdicts(findings: Findings) -> Table:
    results = findings.results
    table = _table(f"{results.reference.title} against", ["By", "W/T/L", "Holm p", "Verdict"])
    for row in findings.order.dropna(subset="verdict").to_dict("records"):
        tally = f"{row['wins']}/{row['ties']}/{row['losses']}"
        cells = (row["measure"], tally, p_text(row["p_holm"]), row["verdict"])
        table.add_row(Text(results.title(row["algorithm"])), *cells)
    return table


def _table(first: str, headings: Sequence[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column(Text(first), overflow="fold")
    for heading in headings:
        table.add_column(heading, justify="right", no_wrap=True)
    return table
