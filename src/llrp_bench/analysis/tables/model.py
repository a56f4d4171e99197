"""A table laid out for reading, which every output format renders in its own way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.statistics.scores import Row
from llrp_bench.analysis.wording import p_text
from llrp_bench.formats.text.safe_text import terminal_text

MISSING = "–"
RECORD, OWN_PROOF = "*", "†"
MARKS = {RECORD: "Below the best known value", OWN_PROOF: "Proven optimal here"}


class Cell(NamedTuple):
    """Plain text, which each format escapes."""

    text: str
    bold: bool = False
    underlined: bool = False
    # One of ``MARKS``.
    mark: str = ""


class Column(NamedTuple):
    """Neighbours with the same ``group`` share a heading above their titles."""

    title: str
    cell: Callable[[Row], Cell]
    is_text: bool = False
    group: str = ""

    @property
    def full_title(self) -> str:
        return f"{self.group}: {self.title}" if self.group else self.title


@dataclass(frozen=True, eq=False)
class ReportTable:
    """``frame`` holds the unrounded values, for CSV and Python."""

    name: str
    title: str
    caption: str
    frame: pd.DataFrame
    columns: Sequence[Column]

    @cached_property
    def rows(self) -> list[list[Cell]]:
        records: Any = self.frame.to_dict("records")
        return [[column.cell(record) for column in self.columns] for record in records]

    @cached_property
    def row_algorithms(self) -> list[str]:
        """The algorithm that each row is about, if any."""
        key = next((key for key in ("algorithm", "other") if key in self.frame), None)
        return list(self.frame[key]) if key else [""] * len(self.frame)

    @property
    def groups(self) -> list[tuple[str, int]]:
        return spans(self.columns)


def spans(columns: Sequence[Column]) -> list[tuple[str, int]]:
    """Each upper heading with the number of columns under it. Empty if there are no groups."""
    runs = groupby(column.group for column in columns)
    found = [(group, len(list(members))) for group, members in runs]
    return found if any(group for group, _ in found) else []


def text(key: str, title: str, show: Callable[[Any], str] = terminal_text) -> Column:
    return Column(title, lambda row: Cell(show(row[key]) or MISSING), is_text=True)


def number(key: str, title: str, decimals: int = 0, group: str = "") -> Column:
    return Column(title, lambda row: Cell(fixed(row[key], decimals)), group=group)


def p_value(key: str, title: str, group: str = "") -> Column:
    return Column(title, lambda row: Cell(p_text(row[key]) or MISSING), group=group)


def algorithm(results: ResultSet) -> Column:
    return text("algorithm", "Algorithm", results.title)


def fixed(value: Any, decimals: int) -> str:
    return MISSING if pd.isna(value) else f"{value:z.{decimals}f}"


SET = text("set", "Set")
