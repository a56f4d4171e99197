"""The tables with a row per algorithm: its rank, what it is, and how it ran."""

import pandas as pd

from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics.scores import STATUSES, Row
from llrp_bench.analysis.tables.model import (
    MISSING,
    Cell,
    Column,
    ReportTable,
    algorithm,
    number,
    p_value,
    text,
)
from llrp_bench.analysis.wording import counted


def ranking_table(findings: Findings) -> ReportTable:
    results, order = findings.results, findings.order
    frame = order.assign(description=_descriptions(findings, order))
    measure, reference = order["ranked_by"][0], results.reference

    def tally(row: Row) -> Cell:
        if pd.isna(row["wins"]):
            return Cell(MISSING)
        by = "" if row["measure"] == measure else f" by {row['measure']}"
        return Cell(f"{row['wins']}/{row['ties']}/{row['losses']}{by}")

    def verdict(row: Row) -> Cell:
        if row["algorithm"] == reference.name:
            return Cell("the reference")
        if row["verdict"] in ("better", "worse"):
            return Cell(f"reference is {row['verdict']}")
        return Cell(MISSING if pd.isna(row["verdict"]) else row["verdict"])

    against = f"The reference, {reference.title}, against it"
    columns = [
        number("rank", "Rank"),
        algorithm(results),
        number("gap_average", "Average", 3, "Mean gap (%)"),
        number("gap_best", "Best", 3, "Mean gap (%)"),
        *[number("unsolved", "Unsolved runs")] * bool(order["unsolved"].sum()),
        text("budget", "Budget"),
    ]
    if results.others:
        columns += [
            Column("W/T/L", tally, group=against),
            p_value("p_holm", "Holm p", against),
            Column("Verdict", verdict, is_text=True, group=against),
        ]
    shared = counted(order["shared_instances"][0], "instance")
    caption = f"Ranked by the mean gap of the {measure} {results.quantity} on {shared}."
    if order["rank"].isna().any():
        caption += " An algorithm without a rank lacks that value on some of them."
    caption += " Wins, ties and losses (W/T/L) are on all the instances that the two share."
    return ReportTable("ranking", "Ranking", caption, frame, columns)


def conditions_table(findings: Findings) -> ReportTable:
    conditions = findings.conditions
    frame = conditions.assign(description=_descriptions(findings, conditions))
    columns = [
        algorithm(findings.results),
        text("budget", "Budget"),
        text("cpu", "Machine"),
        number("instances", "Instances"),
        number("fewest_seeds", "Fewest", group="Seeds"),
        number("most_seeds", "Most", group="Seeds"),
        *(number(status, status, group="Runs") for status in STATUSES),
    ]
    caption = "The conditions under which each algorithm ran, and how its runs ended."
    return ReportTable("algorithms", "Conditions", caption, frame, columns)


def _descriptions(findings: Findings, frame: pd.DataFrame) -> list[str]:
    return [findings.descriptions[name].text for name in frame["algorithm"]]
