"""Writes sheets of rows as xlsx, xls and ods, sharing no code with the readers.

``rows`` (from 1) and ``columns`` (from 0) are hidden in each sheet, and ``hidden`` names sheets.
A ``merged`` cell is its first row, its last row and its column.
"""

import zipfile
from datetime import timedelta
from itertools import groupby
from xml.sax.saxutils import escape, quoteattr

import openpyxl


def write_xlsx(path, sheets, rows=(), columns=(), hidden=(), merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in content:
            sheet.append(row)
        for row in rows:
            sheet.row_dimensions[row].hidden = True
        for column in columns:
            sheet.column_dimensions[chr(ord("A") + column)].hidden = True
        for first, last, column in merged:
            sheet.merge_cells(None, first, column + 1, last, column + 1)
    book.save(path)
    return path


def write_xls(path, sheets, rows=(), columns=(), hidden=(), merged=()):
    import xlwt

    book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str="[h]:mm:ss")
    for title, content in sheets.items():
        sheet = book.add_sheet(title, cell_overwrite_ok=True)
        sheet.visibility = int(title in hidden)
        for number, row in enumerate(content):
            for at, cell in enumerate(row):
                is_time = isinstance(cell, timedelta)
                sheet.write(number, at, *((cell / timedelta(1), clock) if is_time else (cell,)))
        for line in (*(sheet.row(row - 1) for row in rows), *map(sheet.col, columns)):
            line.hidden = True
        for first, last, column in merged:
            sheet.merge(first - 1, last - 1, column, column)
    book.save(path)
    return path


def write_ods(path, sheets, rows=(), columns=(), hidden=(), merged=()):
    """As LibreOffice does, with equal cells written once and the empty rest of the sheet."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    spans = {(first, column): last - first + 1 for first, last, column in merged}
    xml = f'<office:document-content {spaces}><office:automatic-styles><style:style style:name="h">'
    xml += '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
    xml += "<office:body><office:spreadsheet>"
    for title, content in sheets.items():
        style = "h" if title in hidden else "v"
        xml += f'<table:table table:name={quoteattr(title)} table:style-name="{style}">'
        xml += "".join(f"<table:table-column {_visibility(at in columns)}/>" for at in range(9))
        for number, row in enumerate(content, 1):
            xml += f"<table:table-row {_visibility(number in rows)}>"
            cells = [_ods_cell(cell, spans.get((number, at), 1)) for at, cell in enumerate(row)]
            for cell, equal in groupby([*cells, *[_ods_cell(None, 1)] * 999]):
                xml += (
                    f'<table:table-cell table:number-columns-repeated="{len(list(equal))}" {cell}'
                )
                xml += "</table:table-cell>"
            xml += "</table:table-row>"
        xml += '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/>'
        xml += "</table:table-row></table:table>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml", xml + "</office:spreadsheet></office:body></office:document-content>"
        )
    return path


def _visibility(is_hidden):
    return f'table:visibility="{"filter" if is_hidden else "visible"}"'


def _ods_cell(cell, height):
    start = f'table:number-rows-spanned="{height}" '
    if cell is None:
        return start + ">"
    if isinstance(cell, timedelta):
        value = f"PT{cell // timedelta(hours=1)}H{cell.seconds // 60 % 60}M{cell.seconds % 60}S"
        return start + f'office:value-type="time" office:time-value="{value}">'
    if not isinstance(cell, str):
        return (
            start + f'office:value-type="float" office:value="{cell}"><text:p>{cell:.1f}</text:p>'
        )
    if cell.startswith("="):
        return start + f'table:formula="of:{cell}">'
    return start + f'office:value-type="string"><text:p>{escape(cell)}</text:p>'


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}
