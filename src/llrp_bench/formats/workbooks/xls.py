"""Excel's old xls, through xlrd, which tells hidden rows and number formats."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from functools import partial
from io import StringIO
from typing import Any

from llrp_bench.formats.workbooks.sheet import Layout, Merge, Sheet, as_shown

# A date cell below this is a duration, and no day of the year 1900.
_LONGEST_DAYS = 365


def xls_sheets(data: bytes) -> list[Sheet]:
    from xlrd import open_workbook

    book = open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO()
    )
    return [
        Sheet(
            title=sheet.name,
            hidden=bool(sheet.visibility),
            values=partial(_values, book, sheet),
            layout=partial(_layout, sheet),
            height=sheet.nrows,
        )
        for sheet in book.sheets()
    ]


def _values(book: Any, sheet: Any) -> Iterator[Iterable[object]]:
    for row in sheet.get_rows():
        yield [_value(book, cell) for cell in row]


def _value(book: Any, cell: Any) -> object:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        return as_shown(cell.value, shown or "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        if cell.value < _LONGEST_DAYS:
            return timedelta(days=cell.value)
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _layout(sheet: Any) -> Layout:
    return Layout(
        hidden_rows={row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden},
        hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        merges=[Merge(top + 1, left, bottom) for top, bottom, left, _ in sheet.merged_cells],
    )
