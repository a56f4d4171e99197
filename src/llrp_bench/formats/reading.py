"""Reads an instance in any format. Formats are told apart by content, not by file name."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from llrp_bench.errors import InputError
from llrp_bench.formats.completion import InstanceOptions, complete
from llrp_bench.formats.read_options import (
    ColumnChoices,
    Notify,
    Progress,
    ReadOptions,
    parse_columns,
    warn,
)
from llrp_bench.formats.sniffing import benchmark_parser
from llrp_bench.formats.tables.cells import Grid, frame_grid, text_grids
from llrp_bench.formats.tables.header import load
from llrp_bench.formats.tables.instance import parse_tables
from llrp_bench.formats.travel import TravelOptions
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
    columns: ColumnChoices = None,
    speed: float | None = None,
    service: float | None = None,
    notify: Notify = warn,
    progress: Progress | None = None,
) -> Instance:
    """An instance from a file or a DataFrame of sites. Bad input raises ``InputError``.

    ``vehicles`` and ``capacity`` override the file's, and are needed where it has none. Without
    ``max_depots`` all depots may open. ``depots`` and ``matrix`` are further tables. ``rounding``
    is ``nearest``, ``down`` or ``up``. ``encoding`` and ``decimal`` are detected unless given.
    ``notify`` is called with each remark on what is assumed or not used; by default that warns.
    """
    dialect = ReadOptions(
        encoding=encoding,
        decimal=decimal,
        columns=parse_columns(columns),
        notify=notify,
        progress=progress,
    )
    options = InstanceOptions(
        vehicles=vehicles,
        max_depots=max_depots,
        capacity=capacity,
        roles=dialect.columns,
        travel=TravelOptions(rounding=rounding, speed=speed, service=service),
    )
    name, content = _open(source, "sites", dialect)
    if isinstance(content, str) and (parse := benchmark_parser(content, name)):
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
