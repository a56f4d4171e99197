"""The tables of lower bounds and certified gaps."""

import math
from collections.abc import Iterator

from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics import bounds
from llrp_bench.analysis.statistics.scores import Row
from llrp_bench.analysis.tables.model import (
    SET,
    Cell,
    Column,
    ReportTable,
    algorithm,
    fixed,
    number,
    text,
)

_PROVERS = {
    bounds.LITERATURE: "Literature",
    bounds.CATALOGUE: "llrp-bench",
    bounds.THESE_RUNS: "These runs",
}


def bound_tables(findings: Findings) -> Iterator[ReportTable]:
    best, own = "Against the best bound", "Against its own bounds"
    columns = [
        SET,
        algorithm(findings.results),
        number("instances", "Instances", group=best),
        number("optimal", "Optimal", group=best),
        number("certified_gap", "Mean gap (%)", 3, best),
        number("worst_certified_gap", "Worst gap (%)", 3, best),
        number("bounded", "Instances", group=own),
        number("proven", "Proven", group=own),
        number("own_gap", "Mean gap (%)", 3, own),
        number("worst_own_gap", "Worst gap (%)", 3, own),
    ]
    caption = (
        "A certified gap is the most by which a run can exceed the optimum. It is averaged over "
        "the runs of each instance that has a bound. An instance counts as optimal or proven if "
        "one run is."
    )
    frame = findings.certificates.by_algorithm()
    yield ReportTable("certified", "Certified gaps", caption, frame, columns)
    columns = [
        text("instance", "Instance"),
        number("best_known", "Best known", 2),
        text("best_known_is", "It is"),
        number("best_found", "Best verified", 2),
        Column("Lower bound", _bound),
        text("bound_from", "From"),
        number("certified_gap", "Certified gap (%)", 3),
        *(_proof(bounds.PROOF_COLUMNS[origin], title) for origin, title in _PROVERS.items()),
    ]
    caption = (
        "The highest bound that nothing contradicts, and the gap of the best solution to it. "
        "llrp-bench's bounds ship with it, and come from its own exact solver."
    )
    yield ReportTable("bounds", "Bounds and proofs", caption, findings.bounds, columns)


def _bound(row: Row) -> Cell:
    return Cell("no solution" if row["lower_bound"] == math.inf else fixed(row["lower_bound"], 2))


def _proof(key: str, title: str) -> Column:
    return Column(title, lambda row: Cell("yes" if row[key] else ""), group="Optimum proven by")
