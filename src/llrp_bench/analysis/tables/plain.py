"""Tables as CSV and as Markdown."""

import re
from collections.abc import Iterable

import pandas as pd

from llrp_bench.analysis.tables.model import Cell, ReportTable
from llrp_bench.formats.text.safe_text import csv_text

_MARKUP = re.compile(r"[\\`*_\[\]|~$]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def csv(frame: pd.DataFrame) -> str:
    """Unrounded, and with no text that a spreadsheet would take for a formula."""
    safe = frame.rename(columns=csv_text)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(lambda cell: csv_text(cell) if isinstance(cell, str) else cell)
    # With this line end, a cell that holds either of its characters is quoted.
    return safe.to_csv(index=False, lineterminator="\r\n")


def markdown(table: ReportTable) -> str:
    lines = [
        _line(_escaped(column.full_title) for column in table.columns),
        _line(":--" if column.is_text else "--:" for column in table.columns),
        *(_line(map(_marked, row)) for row in table.rows),
    ]
    return "\n".join([*lines, "", _escaped(table.caption), ""])


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _marked(cell: Cell) -> str:
    text = _escaped(cell.text)
    text = f"**{text}**" if cell.bold else text
    text = f"<ins>{text}</ins>" if cell.underlined else text
    return text + _escaped(cell.mark)


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text).translate(_ENTITIES)
