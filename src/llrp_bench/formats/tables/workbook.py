"""The sheets of an xlsx workbook."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from itertools import islice
from typing import Any

from llrp_bench.errors import InputError
from llrp_bench.formats.tables.cells import Grid, Row, filled_rows
from llrp_bench.formats.text.decoding import MAX_BYTES
from llrp_bench.formats.text.numbers import Typed

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_ROWS = 2**20
_PADDED = re.compile("00+")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def workbook_grids(data: bytes, name: str) -> list[Grid]:
    """The visible sheets. A formula gives the value that was last computed."""
    from openpyxl import load_workbook

    if data.startswith(_OLD_OFFICE):
        raise InputError(f"{name} is an old or password-protected workbook: save it as plain xlsx")
    with _damage_reported(name):
        if sum(part.file_size for part in zipfile.ZipFile(BytesIO(data)).infolist()) > MAX_BYTES:
            raise InputError(f"{name} unpacks to more than the limit of {MAX_BYTES // 2**30} GB")
        book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if not sheets:
        raise InputError(f"{name} has no visible sheet")
    return [
        Grid(
            name=f"{name}#{sheet.title}" if len(sheets) > 1 else name,
            rows=partial(_rows, sheet, name),
            sheet=sheet.title,
        )
        for sheet in sheets
    ]


def _rows(sheet: Any, name: str) -> Iterator[Row]:
    # Some programs store a wrong size, which would cut the sheet short.
    sheet.reset_dimensions()
    rows = filled_rows((map(_value, row) for row in islice(sheet.rows, _MOST_ROWS)), first=1)
    while True:
        with _damage_reported(name):
            row = next(rows, None)
        if row is None:
            return
        yield row


def _value(cell: Any) -> object:
    """An id that is stored as 7 and shown as 007 is 007."""
    if type(cell.value) is int and cell.value >= 0 and _PADDED.fullmatch(cell.number_format):
        return Typed(str(cell.value).zfill(len(cell.number_format)))
    return cell.value


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # They are about styles and extensions that openpyxl would drop on saving.
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever zipfile, zlib or XML raise.
        raise InputError(f"{name} is damaged or not an xlsx workbook ({error})") from None
