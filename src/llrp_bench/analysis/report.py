"""The report in Python: every table as a DataFrame."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from llrp_bench.analysis.data.loading import Results, sources
from llrp_bench.analysis.findings import Findings, analyse
from llrp_bench.analysis.tables.layouts import all_tables
from llrp_bench.formats.read_options import ReadOptions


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
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table that ``write`` puts in ``tables/``, by the name of its files."""
        return {table.name: table.frame.copy() for table in all_tables(self._findings)}

    @property
    def conclusions(self) -> list[str]:
        return list(self._findings.conclusions)

    @property
    def caveats(self) -> list[str]:
        """What was left out, and what makes the comparison less than fair."""
        return list(self._findings.caveats)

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
    encoding: str | None = None,
    decimal: str | None = None,
) -> Report:
    """Compare the runs in results folders, CSV files and DataFrames, with ``report``'s options."""
    return Report(
        analyse(
            sources(results),
            published=published,
            reference=reference,
            exact=exact,
            targets=[targets] if isinstance(targets, str) else targets,
            options=ReadOptions(encoding=encoding, decimal=decimal),
        )
    )
