"""The report in Python: every table as a DataFrame."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from llrp_bench.analysis.data.cutoff import Cutoff
from llrp_bench.analysis.data.loading import Results, sources
from llrp_bench.analysis.findings import Findings, analyse
from llrp_bench.analysis.options import ReportOptions
from llrp_bench.analysis.tables.layouts import all_tables
from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import ColumnChoices, ReadOptions, parse_columns


@dataclass(frozen=True, repr=False)
class Report:
    """Made by ``build_report``. ``docs/reports.md`` describes each table's columns."""

    _findings: Findings

    @property
    def runs(self) -> pd.DataFrame:
        """One row per run."""
        return self._findings.runs.copy()

    @property
    def instances(self) -> pd.DataFrame:
        """One row per instance and algorithm."""
        return self._findings.scores.copy()

    @property
    def summary(self) -> pd.DataFrame:
        """One row per set and algorithm."""
        return self._findings.summary.copy()

    @property
    def comparisons(self) -> pd.DataFrame:
        """One row per set, measure and algorithm that the reference is compared with."""
        return self._findings.comparisons.copy()

    @property
    def settings(self) -> pd.DataFrame:
        """One row per algorithm and setting, where they are known."""
        return self._findings.settings.copy()

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table that ``write`` puts in ``tables/``, by the name of its files."""
        return {table.name: table.frame.copy() for table in all_tables(self._findings)}

    @property
    def headline(self) -> list[str]:
        """The two or three sentences that open the page."""
        return list(self._findings.headline)

    @property
    def contradictions(self) -> list[str]:
        """Bounds and proofs that some solution contradicts. They also begin ``caveats``."""
        return list(self._findings.contradictions)

    @property
    def conclusions(self) -> list[str]:
        """A sentence for each comparison over all instances, and for each record."""
        return list(self._findings.conclusions)

    @property
    def caveats(self) -> list[str]:
        """What was left out, and what makes the comparison less than fair."""
        return [*self._findings.contradictions, *self._findings.caveats]

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write the page, tables, figures and best solutions. Returns the page's path."""
        # The plotting libraries take a second to load, which the tables do not need.
        from llrp_bench.analysis.output import write_report

        return write_report(self._findings, Path(folder))


def build_report(
    *results: Results,
    published: bool = False,
    reference: str | None = None,
    exact: bool = False,
    targets: Sequence[str] = (),
    algorithms: Sequence[str] = (),
    instances: Sequence[str] = (),
    labels: Mapping[str, str] | None = None,
    at_generation: int | None = None,
    at_seconds: float | None = None,
    columns: ColumnChoices = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Report:
    """Compare the runs in results folders, CSV files and DataFrames, with ``report``'s options."""
    if not isinstance(labels, Mapping | None):
        raise InputError(f"labels must map names to labels, not {labels!r}")
    options = ReportOptions(
        published=published,
        reference=reference,
        exact=exact,
        targets=_words(targets),
        algorithms=_words(algorithms),
        instances=_words(instances),
        labels={str(name): label for name, label in (labels or {}).items()},
        cutoff=Cutoff(at_generation, at_seconds),
        reading=ReadOptions(encoding=encoding, decimal=decimal, columns=parse_columns(columns)),
    )
    return Report(analyse(sources(results), options))


def _words(given: object) -> list[str]:
    """One may stand for a list of one, and 111112 for its name."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [str(each) for each in given]
    return [] if given is None else [str(given)]
