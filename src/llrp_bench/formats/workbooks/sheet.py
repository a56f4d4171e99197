"""What every workbook format says of a sheet."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from llrp_bench.formats.text.numbers import Typed

MOST_ROWS, MOST_COLUMNS = 2**20, 2**14


class Merge(NamedTuple):
    """A cell that reaches down to further rows. Rows count from 1 and columns from 0."""

    row: int
    column: int
    last_row: int


@dataclass(kw_only=True)
class Layout:
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    merges: list[Merge] = field(default_factory=list)


@dataclass(kw_only=True)
class Sheet:
    """``values()`` goes through all rows from the first. ``height`` is their number, if known."""

    title: str
    hidden: bool
    values: Callable[[], Iterator[Iterable[object]]]
    layout: Callable[[], Layout]
    height: int | None = None


def as_shown(number: float, number_format: str) -> object:
    """An id that is stored as 7 and shown as 007 is 007."""
    padded = len(number_format) > 1 and not number_format.strip("0")
    if padded and number >= 0 and float(number).is_integer():
        return Typed(str(int(number)).zfill(len(number_format)))
    return number
