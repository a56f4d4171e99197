"""The sheets of a workbook in any format, as grids."""

import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from itertools import islice

from llrp_bench.errors import InputError, unknown_name
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Grid, Row, filled_rows
from llrp_bench.formats.text.decoding import MAX_BYTES
from llrp_bench.formats.workbooks.ods import ods_sheets
from llrp_bench.formats.workbooks.sheet import MOST_ROWS, Merge, Sheet
from llrp_bench.formats.workbooks.xls import xls_sheets
from llrp_bench.formats.workbooks.xlsx import xlsx_sheets

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def workbook_grids(data: bytes, name: str, title: str | None, options: ReadOptions) -> list[Grid]:
    """The visible sheets, or the one with this ``title``."""
    with _damage_reported(name):
        sheets = _sheets(data, name)
    if title is None:
        chosen = [sheet for sheet in sheets if not sheet.hidden]
        for sheet in sheets:
            if sheet.hidden:
                options.notify(
                    f"{name}: the hidden sheet '{sheet.title}' is not used; "
                    f"unhide it, or give it as {name}#{sheet.title}"
                )
    elif not (chosen := [sheet for sheet in sheets if sheet.title.casefold() == title.casefold()]):
        raise unknown_name(f"sheet of {name}", title, [sheet.title for sheet in sheets])
    if not chosen:
        raise InputError(f"{name} has no visible sheet")
    is_alone = len(sheets) == 1 or (title is None and len(chosen) == 1)
    return [_grid(sheet, name if is_alone else f"{name}#{sheet.title}") for sheet in chosen]


def _sheets(data: bytes, name: str) -> list[Sheet]:
    if data.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{name} is protected by a password: save it without one")
        return xls_sheets(data)
    archive = zipfile.ZipFile(BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of {MAX_BYTES // 2**30} GB")
    return (
        ods_sheets(archive) if "content.xml" in archive.namelist() else xlsx_sheets(data, archive)
    )


def _grid(sheet: Sheet, name: str) -> Grid:
    with _damage_reported(name):
        layout = sheet.layout()
    return Grid(
        name=name,
        rows=partial(_rows, sheet, layout.merges, name),
        sheet=sheet.title,
        height=sheet.height,
        hidden_rows=layout.hidden_rows,
        hidden_columns=layout.hidden_columns,
    )


def _rows(sheet: Sheet, merges: list[Merge], name: str) -> Iterator[Row]:
    rows = _merged_down(filled_rows(islice(sheet.values(), MOST_ROWS), first=1), merges)
    while True:
        with _damage_reported(name):
            row = next(rows, None)
        if row is None:
            return
        yield row


def _merged_down(rows: Iterable[Row], merges: list[Merge]) -> Iterator[Row]:
    """A cell that is merged over several rows holds for each of them."""
    starting: dict[int, list[Merge]] = {}
    for merge in merges:
        starting.setdefault(merge.row, []).append(merge)
    running: list[tuple[Merge, str]] = []
    for row in rows:
        running = [(merge, text) for merge, text in running if merge.last_row >= row.number]
        for merge, text in running:
            row.cells.extend([""] * (merge.column + 1 - len(row.cells)))
            row.cells[merge.column] = text
        running += [(m, text) for m in starting.get(row.number, ()) if (text := row.cell(m.column))]
        yield row


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # They are about styles and extensions that openpyxl would drop on saving.
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # The libraries pass on whatever zipfile, zlib, struct or XML raise.
        raise InputError(
            f"{name} is damaged or not an xlsx, xls or ods workbook ({error}); "
            "if a spreadsheet program opens it, save it as plain xlsx"
        ) from None
