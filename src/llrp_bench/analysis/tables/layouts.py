"""Which tables a report has, and their columns."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics.comparisons import FAMILIES_NOTE, METHODS
from llrp_bench.analysis.statistics.ranking import friedman_table, rank_table
from llrp_bench.analysis.statistics.scores import MEASURES, Row, failures
from llrp_bench.analysis.statistics.targets import target_table
from llrp_bench.analysis.tables.algorithms import conditions_table, ranking_table
from llrp_bench.analysis.tables.bounds import bound_tables
from llrp_bench.analysis.tables.instances import TIMES_NOTE, instances_table, results_tables
from llrp_bench.analysis.tables.model import (
    MISSING,
    SET,
    Cell,
    Column,
    ReportTable,
    algorithm,
    fixed,
    number,
    p_value,
    text,
)

_MEASURE = text("measure", "Measure")
_TALLY = ("wins", "ties", "losses")


def all_tables(findings: Findings) -> Iterator[ReportTable]:
    """Those without rows too, so that scripts always find their files."""
    results = findings.results
    yield ranking_table(findings)
    yield _summary(findings)
    yield _wins(findings)
    yield _comparisons(findings)
    yield from _ranks(findings)
    yield from bound_tables(findings)
    yield from results_tables(findings)
    yield instances_table(findings)
    yield _targets(findings)
    yield _neighbourhoods(findings)
    yield conditions_table(findings)
    yield _failures(results)


def without_repeats(table: ReportTable, results: ResultSet) -> ReportTable:
    """With one set, the overall rows would say everything twice."""
    if len(results.sets) > 2 or "set" not in table.frame:
        return table
    return replace(table, frame=table.frame[table.frame["set"] == next(iter(results.sets))])


def _summary(findings: Findings) -> ReportTable:
    columns = [
        SET,
        algorithm(findings.results),
        number("instances", "Instances"),
        number("runs", "Runs"),
        number("unsolved", "Unsolved"),
        number("gap_best", "Best", 3, "Mean gap (%)"),
        number("gap_average", "Average", 3, "Mean gap (%)"),
        _interval("gap_low", "gap_high", "Mean gap (%)"),
        number("reached", "Instances", group="Best known reached"),
        number("hits", "Runs", group="Best known reached"),
        number("seconds", "Run", 2, "Mean time (s)"),
        number("time_to_best", "To best", 2, "Mean time (s)"),
    ]
    caption = (
        "Gaps to the best known value, averaged over the instances that each algorithm solved, "
        "with a bootstrap interval for the average."
    )
    caption += TIMES_NOTE * bool(len(findings.results.published))
    return ReportTable("summary", "Summary", caption, findings.summary, columns)


def _wins(findings: Findings) -> ReportTable:
    """The paper's own layout, with the two measures side by side."""
    values = (*_TALLY, "p_value", "p_holm", "p_exact")
    rows: dict[tuple[str, str], Row] = {}
    for row in findings.comparisons.to_dict("records"):
        pair = rows.setdefault((row["set"], row["other"]), {})
        pair |= {name: row[name] for name in ("set", "reference", "other")}
        pair |= {f"{row['measure']}_{name}": row[name] for name in values}
    names = [f"{measure}_{name}" for measure in MEASURES for name in values[:-1]]
    names += [f"{measure}_{values[-1]}" for measure in MEASURES]
    frame = pd.DataFrame(rows.values(), columns=["set", "reference", "other", *names])
    frame = frame.astype({name: "Int64" for name in names if name.endswith(_TALLY)})
    columns = [SET, _against(findings.results)]
    for measure in MEASURES:
        columns += _test_columns(findings, f"{measure}_", measure.capitalize())
    return ReportTable("wins", "Wins, ties and losses", _test_caption(findings), frame, columns)


def _comparisons(findings: Findings) -> ReportTable:
    difference = "Other's gap less the reference's (points)"
    columns = [
        SET,
        _against(findings.results),
        _MEASURE,
        *(number(name, name.capitalize()) for name in _TALLY),
        p_value("p_holm", "Holm p"),
        number("effect_size", "Effect", 2),
        number("gap_difference", "Mean", 3, difference),
        _interval("gap_difference_low", "gap_difference_high", difference),
        number("left_out", "Left out"),
        text("verdict", "Verdict"),
    ]
    caption = (
        f"Wins are those of {findings.results.reference.title}. The effect is the rank-biserial "
        "correlation, from -1 (all losses) to 1 (all wins)."
    )
    return ReportTable("comparisons", "Effect sizes", caption, findings.comparisons, columns)


def _ranks(findings: Findings) -> Iterator[ReportTable]:
    columns = [SET, _MEASURE, algorithm(findings.results), number("mean_rank", "Mean rank", 2)]
    caption = f"Rank 1 is the lowest {findings.results.quantity} on an instance; ties share a rank."
    yield ReportTable("ranks", "Mean ranks", caption, rank_table(findings.rankings), columns)
    columns = [
        SET,
        _MEASURE,
        number("algorithms", "Algorithms"),
        number("instances", "Instances"),
        number("statistic", "χ²", 2),
        p_value("p_value", "p"),
        number("critical_difference", "Critical difference", 2),
    ]
    caption = "Corrected for ties, with Nemenyi's critical difference of mean ranks at 5%."
    yield ReportTable(
        "friedman", "Friedman test", caption, friedman_table(findings.rankings), columns
    )


def _targets(findings: Findings) -> ReportTable:
    columns = [
        text("instance", "Instance"),
        text("target", "Target"),
        algorithm(findings.results),
        number("runs", "Runs"),
        number("reached", "Reached"),
        number("median_seconds", "Median time (s)", 3),
    ]
    caption = "Runs that miss the target count, so there is a median only if most reach it."
    return ReportTable(
        "targets", "Time to target", caption, target_table(findings.target_times), columns
    )


def _neighbourhoods(findings: Findings) -> ReportTable:
    columns = [
        algorithm(findings.results),
        text("neighbourhood", "Neighbourhood"),
        number("chosen", "Chosen"),
        number("improved", "Improved"),
        number("share_chosen", "Share of choices (%)", 1),
        number("success_rate", "Success (%)", 1),
        number("share_gain", "Share of gain (%)", 1),
    ]
    caption = "Summed over all runs, with each gain relative to its run's final latency."
    return ReportTable(
        "neighbourhoods", "Neighbourhoods", caption, findings.neighbourhoods, columns
    )


def _failures(results: ResultSet) -> ReportTable:
    columns = [
        text("instance", "Instance"),
        algorithm(results),
        text("seed", "Seed"),
        text("status", "Status"),
        text("error", "Error"),
    ]
    caption = "They have no value, and count as misses of every target."
    return ReportTable("failures", "Runs without a solution", caption, failures(results), columns)


def _against(results: ResultSet) -> Column:
    return text("other", f"{results.reference.title} against", results.title)


def _test_columns(findings: Findings, prefix: str, group: str) -> list[Column]:
    tally = [number(prefix + name, name.capitalize(), group=group) for name in _TALLY]
    titles = {} if findings.options.exact else {"p_value": "Normal p"}
    titles |= {"p_exact": "Exact p", "p_holm": "Holm p"}
    return [*tally, *(p_value(prefix + key, title, group) for key, title in titles.items())]


def _test_caption(findings: Findings) -> str:
    normal = f" The normal p is the {METHODS[False]}, as in the paper."
    normal *= not findings.options.exact
    return (
        f"Wins are those of {findings.results.reference.title}. Two-sided Wilcoxon signed-rank "
        f"test on differences rounded to 0.01, zeros dropped.{normal} "
        f"Verdicts rest on the Holm p, which corrects the exact p. {FAMILIES_NOTE}"
    )


def _interval(low: str, high: str, group: str) -> Column:
    def cell(row: Row) -> Cell:
        ends = f"[{fixed(row[low], 3)}, {fixed(row[high], 3)}]"
        return Cell(MISSING if pd.isna(row[low]) else ends)

    return Column("95% interval", cell, group=group)
