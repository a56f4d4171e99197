"""Excel's xlsx. openpyxl streams the values, and a scan of the XML finds what it leaves out."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cache
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from llrp_bench.formats.tables.cells import Formula
from llrp_bench.formats.workbooks.sheet import MOST_COLUMNS, Layout, Merge, Sheet, as_shown

_TAG = rb"<(?:\w+:)?"
_HIDDEN = rb'\b(?=[^<>]*\bhidden="(?:1|true)")'
_HIDDEN_ROW = re.compile(_TAG + b"row" + _HIDDEN + rb'[^<>]*\br="(\d+)"')
_HIDDEN_COLUMNS = re.compile(_TAG + b"col" + _HIDDEN + rb'(?=[^<>]*min="(\d+))[^<>]*max="(\d+)')
_MERGE = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(_TAG + rb"f[ />]")
_FORMULA_CELL = re.compile(
    _TAG
    + rb"c\b([^<>]*)>\s*"
    + _TAG
    + rb"f\b[^<>]*?(?:/>|>([^<]*)</[^<>]*>)\s*(?:"
    + _TAG
    + rb"v>([^<]*))?"
)
# A time cell of a day or more comes as a date at the very start of the calendar.
_DAY_ZERO = datetime(1899, 12, 31)


def xlsx_sheets(data: bytes, archive: ZipFile) -> list[Sheet]:
    from openpyxl import load_workbook

    book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
    parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    never_computed = any(re.search(rb'fullCalcOnLoad="(1|true)"', part) for part in parts)
    return [_sheet(sheet, archive, never_computed) for sheet in book.worksheets]


def _sheet(sheet: Any, archive: ZipFile, never_computed: bool) -> Sheet:
    @cache
    def scanned() -> tuple[Layout, dict[int, dict[int, Formula]]]:
        xml = archive.read(sheet._worksheet_path)
        return _layout(xml), _formulas_without_values(xml, never_computed)

    def values() -> Iterator[Iterable[object]]:
        formulas = scanned()[1]
        for number, row in enumerate(sheet.rows, 1):
            cells = list(map(_value, row))
            for column, formula in formulas.get(number, {}).items():
                cells[column] = formula
            yield cells

    height = sheet.max_row
    # Some programs store a wrong size, which would cut the sheet short.
    sheet.reset_dimensions()
    hidden = sheet.sheet_state != "visible"
    return Sheet(
        title=sheet.title, hidden=hidden, values=values, layout=lambda: scanned()[0], height=height
    )


def _value(cell: Any) -> object:
    if type(value := cell.value) is int:
        return as_shown(value, cell.number_format)
    return value - _DAY_ZERO if isinstance(value, datetime) and value.year == 1900 else value


def _layout(xml: bytes) -> Layout:
    from openpyxl.utils import range_boundaries

    layout = Layout()
    if b'hidden="' in xml:
        layout.hidden_rows = set(map(int, _HIDDEN_ROW.findall(xml)))
        spans = (
            range(int(a) - 1, min(int(b), MOST_COLUMNS)) for a, b in _HIDDEN_COLUMNS.findall(xml)
        )
        layout.hidden_columns = set().union(*spans)
    for cells in _MERGE.findall(xml):
        column, row, _, last_row = (bound or 1 for bound in range_boundaries(cells.decode()))
        if last_row > row:
            layout.merges.append(Merge(row, column - 1, last_row))
    return layout


def _formulas_without_values(xml: bytes, never_computed: bool) -> dict[int, dict[int, Formula]]:
    """By row and column. A library that cannot compute stores no value, or 0 for every formula."""
    from openpyxl.utils import coordinate_to_tuple

    cells = _FORMULA_CELL.findall(xml) if _FORMULA.search(xml) else []
    all_zero = never_computed and all(value in (b"", b"0") for _, _, value in cells)
    found: dict[int, dict[int, Formula]] = {}
    for attributes, formula, value in cells:
        gives_text = b't="str"' in attributes
        place = re.search(rb'\br="(\w+)"', attributes)
        if place and not gives_text and (all_zero or not value):
            row, column = coordinate_to_tuple(place[1].decode())
            found.setdefault(row, {})[column - 1] = Formula(f"={formula.decode()}")
    return found
