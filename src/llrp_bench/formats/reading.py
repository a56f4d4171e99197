"""Reads an instance in any format. Formats are told apart by content, not by file name."""

from collections.abc import Callable
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from llrp_bench.errors import InputError
from llrp_bench.formats.benchmarks.cordeau import parse_cordeau
from llrp_bench.formats.benchmarks.number_lines import worded_lines
from llrp_bench.formats.benchmarks.prodhon import parse_prodhon
from llrp_bench.formats.benchmarks.schneider import parse_schneider
from llrp_bench.formats.benchmarks.vrplib import parse_vrplib
from llrp_bench.formats.benchmarks.vrplib_outline import is_vrplib
from llrp_bench.formats.parsed_instance import InstanceOptions, ParsedInstance, complete
from llrp_bench.formats.read_options import Notify, ReadOptions, warn
from llrp_bench.formats.tables.cells import Grid, frame_grid, text_grids
from llrp_bench.formats.tables.header import load
from llrp_bench.formats.tables.instance import parse_tables
from llrp_bench.formats.text.json_text import is_json
from llrp_bench.formats.text.numbers import is_number
from llrp_bench.problem.instance import Instance

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | DataFrame"


def read_instance(
    source: Source,
    *,
    vehicles: int | None = None,
    max_depots: int | None = None,
    capacity: float | None = None,
    depots: "Source | None" = None,
    matrix: "Source | None" = None,
    rounding: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    notify: Notify = warn,
) -> Instance:
    """An instance from a file or a DataFrame of sites. Bad input raises ``InputError``.

    ``vehicles`` and ``capacity`` override the file's, and are needed where it has none. Without
    ``max_depots`` all depots may open. ``depots`` and ``matrix`` are further tables. ``rounding``
    is ``nearest``, ``down`` or ``up``. ``encoding`` and ``decimal`` are detected unless given.
    ``notify`` is called with each remark on what is assumed or not used; by default that warns.
    """
    options = InstanceOptions(
        vehicles=vehicles, max_depots=max_depots, capacity=capacity, rounding=rounding
    )
    dialect = ReadOptions(encoding=encoding, decimal=decimal, notify=notify)
    name, content = _open(source, "sites", dialect)
    if isinstance(content, str) and (parse := _parser(content)):
        if depots is not None or matrix is not None:
            raise InputError(
                f"{name} is not a table of sites, so --depots and --matrix do not apply"
            )
        draft = parse(content, name, notify)
    else:
        draft = parse_tables(
            _grids(name, content),
            [] if depots is None else _grids(*_open(depots, "depots", dialect)),
            [] if matrix is None else _grids(*_open(matrix, "matrix", dialect)),
            dialect,
            capacity_given=capacity is not None,
        )
    return complete(draft, options, notify)


def _open(source: Source, role: str, dialect: ReadOptions) -> tuple[str, str | list[Grid]]:
    if isinstance(source, str | PathLike):
        return str(Path(source)), load(Path(source), dialect)
    from pandas import DataFrame

    if not isinstance(source, DataFrame):
        raise InputError(f"the {role} must be a path or a DataFrame, not {type(source).__name__}")
    name = f"the {role} DataFrame"
    is_square = role == "matrix" and set(source.index) == set(source.columns)
    return name, [frame_grid(source, name, labelled=is_square)]


def _grids(name: str, content: str | list[Grid]) -> list[Grid]:
    return text_grids(content, name) if isinstance(content, str) else content


def _parser(text: str) -> Callable[[str, str, Notify], ParsedInstance] | None:
    """None for a table."""
    if is_json(text):
        return parse_schneider
    if is_vrplib(text):
        return parse_vrplib
    top = [words for _, words in islice(worded_lines(text[:5000]), 2)]
    # Both lines, because a table's title may be a year.
    if not top or not all(is_number(word) for words in top for word in words):
        return None
    return parse_cordeau if len(top[0]) > 2 else parse_prodhon
