"""OpenDocument spreadsheets, read from their XML: the libraries do not tell hidden rows."""

from collections.abc import Iterator
from datetime import timedelta
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from llrp_bench.formats.tables.cells import Formula
from llrp_bench.formats.text.numbers import Typed
from llrp_bench.formats.text.quantities import duration_seconds
from llrp_bench.formats.workbooks.sheet import MOST_COLUMNS, MOST_ROWS, Layout, Merge, Sheet

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)


def ods_sheets(archive: ZipFile) -> list[Sheet]:
    content = fromstring(archive.read("content.xml"))
    hiding = {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    tables = content.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    return [_sheet(table, table.get(f"{_TABLE}style-name") in hiding) for table in tables]


def _sheet(table: Element, hidden: bool) -> Sheet:
    rows: list[list[object]] = []
    hidden_rows: set[int] = set()
    merges: list[Merge] = []
    for span, row in _repeated(table.iter(f"{_TABLE}table-row"), "rows", MOST_ROWS):
        values: list[object] = []
        for columns, cell in _repeated(iter(row), "columns", MOST_COLUMNS):
            if (value := _value(cell)) != "":
                values += [""] * (columns.start - len(values)) + [value] * len(columns)
            if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merges.append(Merge(span.start + 1, columns.start, span.start + height))
        if values:
            rows += [[]] * (span.start - len(rows)) + [values] * len(span)
            hidden_rows.update(at + 1 for at in span if _is_hidden(row))
    every = _repeated(table.iter(f"{_TABLE}table-column"), "columns", MOST_COLUMNS)
    hidden_columns = {at for span, column in every if _is_hidden(column) for at in span}
    return Sheet(
        title=table.get(f"{_TABLE}name", ""),
        hidden=hidden,
        values=lambda: iter(rows),
        layout=lambda: Layout(
            hidden_rows=hidden_rows, hidden_columns=hidden_columns, merges=merges
        ),
        height=len(rows),
    )


def _repeated(elements: Iterator[Element], what: str, most: int) -> Iterator[tuple[range, Element]]:
    """Each element with the rows or columns that it stands for, counted from 0."""
    start = 0
    for element in elements:
        end = min(start + max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1), most)
        yield range(start, end), element
        start = end


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = "\n".join(map(_text, cell.iterfind(f"{_TEXT}p")))
    number = cell.get(f"{_OFFICE}value")
    if shown.startswith(("#", "Err:")):
        return shown
    if kind in ("float", "currency", "percentage") and number is not None:
        # An id that is stored as 7 and shown as 007 is 007.
        return Typed(shown) if shown.isdecimal() and int(shown) == float(number) else float(number)
    if (seconds := duration_seconds(cell.get(f"{_OFFICE}time-value", ""))) is not None:
        return timedelta(seconds=seconds)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    formula = cell.get(f"{_TABLE}formula")
    if formula and kind != "string" and cell.find(f"{_TEXT}p") is None:
        return Formula(formula.removeprefix("of:"))
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " " * min(int(element.get(f"{_TEXT}c", 1)), MOST_COLUMNS)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
