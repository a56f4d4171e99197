"""The tables with a row per instance, in which the best is bold and a new record starred."""

from collections.abc import Iterator

import pandas as pd

from llrp_bench.analysis.data.benchmark import NOISE, OVERALL, Benchmark
from llrp_bench.analysis.data.result_set import ComparedAlgorithm, ResultSet
from llrp_bench.analysis.file_names import slugs
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics import bounds
from llrp_bench.analysis.statistics.scores import MEASURES, Row
from llrp_bench.analysis.tables.model import (
    OWN_PROOF,
    RECORD,
    Cell,
    Column,
    ReportTable,
    fixed,
    number,
    text,
)
from llrp_bench.formats.text.safe_text import terminal_text

TIMES_NOTE = " Published times are from another machine."
_MARKS_NOTE = (
    "The lowest best and average of an instance are bold, and a verified value below the best "
    "known has a star. An optimum proven in the literature is underlined, and one proven only by "
    "llrp-bench or these runs has a dagger."
)


class _Marker:
    """Knows which values stand out on their instance."""

    def __init__(self, scores: pd.DataFrame) -> None:
        # A value is among the lowest unless another lies below it by the precision of either.
        self._precision = scores.set_index(["instance", "algorithm"])["precision"].to_dict()
        self._lowest = {
            name: scores.sort_values(name)
            .drop_duplicates("instance")
            .set_index("instance")[[name, "precision"]]
            .T.to_dict("list")
            for name in MEASURES
        }
        records = scores[scores["new_record"]]
        self._records = set(zip(records["instance"], records["algorithm"], strict=True))

    def cell(self, instance: str, algorithm: str, measure: str, value: float) -> Cell:
        lowest, precision = self._lowest[measure][instance]
        tie = max(precision, self._precision.get((instance, algorithm), 0))
        return Cell(
            fixed(value, 2),
            bold=bool(value - lowest < tie - NOISE),
            mark=RECORD * (measure == "best" and (instance, algorithm) in self._records),
        )


def instances_table(findings: Findings) -> ReportTable:
    results, scores = findings.results, findings.scores
    quantity = results.quantity.capitalize()
    marker = _Marker(scores)

    def value(measure: str) -> Column:
        def cell(row: Row) -> Cell:
            return marker.cell(row["instance"], row["algorithm"], measure, row[measure])

        return Column(measure.capitalize(), cell, group=quantity)

    columns = [
        text("instance", "Instance"),
        text("algorithm", "Algorithm", results.title),
        _best_known(findings, list(results.instances.values())),
        *map(value, MEASURES),
        number("std", "SD", 2, quantity),
        *(number(f"gap_{measure}", measure.capitalize(), 3, "Gap (%)") for measure in MEASURES),
        number("seconds", "Run", 2, "Mean time (s)"),
        number("time_to_best", "To best", 2, "Mean time (s)"),
        *(number(count, count.capitalize()) for count in ("runs", "hits", "unsolved")),
    ]
    return ReportTable(
        "instances", "Every instance and algorithm", _caption(results), scores, columns
    )


def results_tables(findings: Findings) -> Iterator[ReportTable]:
    """One per set, laid out like the paper's appendix."""
    results, scores = findings.results, findings.scores
    marker = _Marker(scores)
    for name, slug in slugs(name for name in results.sets if name != OVERALL).items():
        members = [results.instances[member] for member in results.sets[name]]
        values = {"best_known": pd.Series({each.name: each.best_known for each in members})}
        columns = [text("instance", "Instance"), _best_known(findings, members)]
        for algorithm in results.algorithms.values():
            own = scores[(scores["set"] == name) & (scores["algorithm"] == algorithm.name)]
            for measure in (*MEASURES, "seconds"):
                # An algorithm keeps a column even if all its runs failed, so that this shows.
                if own[measure].count() or (len(own) and measure == "best"):
                    key = f"{algorithm.name} {measure}"
                    values[key] = own.set_index("instance")[measure]
                    columns.append(_result(marker, algorithm, measure, key))
        frame = pd.DataFrame(values, index=results.sets[name]).rename_axis("instance").reset_index()
        title = f"Results on {terminal_text(name)}"
        yield ReportTable(f"results-{slug}", title, _caption(results), frame, columns)


def _result(marker: _Marker, algorithm: ComparedAlgorithm, measure: str, key: str) -> Column:
    if measure == "seconds":
        return number(key, "Time (s)", 2, algorithm.title)

    def cell(row: Row) -> Cell:
        return marker.cell(row["instance"], algorithm.name, measure, row[key])

    return Column(measure.capitalize(), cell, group=algorithm.title)


def _best_known(findings: Findings, instances: list[Benchmark]) -> Column:
    kinds = {"known" if each.known else "found" for each in instances}
    title = f"Best {' or '.join(sorted(kinds, reverse=True))}"
    optimal = set(findings.bounds["instance"][findings.bounds["best_known_is"] == bounds.OPTIMAL])

    def cell(row: Row) -> Cell:
        instance = findings.results.instances[row["instance"]]
        proven = instance.proven_optimal
        mark = OWN_PROOF * (instance.name in optimal and not proven)
        return Cell(fixed(instance.best_known, 2), underlined=proven, mark=mark)

    return Column(title, cell)


def _caption(results: ResultSet) -> str:
    return _MARKS_NOTE + TIMES_NOTE * bool(len(results.published))
