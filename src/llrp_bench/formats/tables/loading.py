"""From paths to text or sheets. The files of one instance tell each other their encoding."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Grid, text_grids
from llrp_bench.formats.text.code_pages import accented_words
from llrp_bench.formats.text.decoding import decode, is_legacy, read_bytes
from llrp_bench.formats.workbooks.workbook import is_workbook, workbook_grids

# A file's text, or a workbook's sheets.
Content = str | list[Grid]

_SHEET_CHOICE = re.compile(r"(.*\.(?:xls[xm]?|ods))#(.*)", re.IGNORECASE | re.DOTALL)
_NAME_ROWS = 1000


def load(path: Path, options: ReadOptions, names: Iterable[object] = ()) -> Content:
    """``book.xlsx#Title`` is that sheet alone. ``names`` are likely to stand in the file."""
    return load_together([path], options, names)[0]


def load_together(
    paths: Sequence[Path], options: ReadOptions, names: Iterable[object] = ()
) -> list[Content]:
    opened = [_open(path, options) for path in paths]
    legacy = {at: data for at, data in enumerate(opened) if isinstance(data, bytes)}
    contents = {at: content for at, content in enumerate(opened) if not isinstance(content, bytes)}
    known = accented_words(" ".join(map(str, names))) if legacy else set()
    while legacy:
        known = known.union(*map(_words, contents.values()))
        data = legacy.pop(at := min(legacy))
        contents[at] = decode(data, str(paths[at]), options, list(legacy.values()), known)
    return [contents[at] for at in range(len(paths))]


def as_grids(content: Content, name: str) -> list[Grid]:
    """The ways to read it as a table: by delimiter, or by sheet."""
    return text_grids(content, name) if isinstance(content, str) else content


def _open(path: Path, options: ReadOptions) -> Content | bytes:
    """Text in a legacy code page stays bytes, until the other files are known."""
    choice = _SHEET_CHOICE.fullmatch(str(path))
    file, title = (Path(choice[1]), choice[2]) if choice else (path, None)
    data = read_bytes(file)
    if choice or is_workbook(data):
        return workbook_grids(data, str(file), title, options)
    return data if is_legacy(data) else decode(data, str(file), options)


def _words(content: Content) -> set[str]:
    if isinstance(content, str):
        return accented_words(content)
    rows = (row for grid in content for row in islice(grid.rows(), _NAME_ROWS))
    return accented_words(" ".join(cell for row in rows for cell in row.cells))
