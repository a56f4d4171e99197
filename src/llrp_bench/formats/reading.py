"""Reads an instance in any format. Formats are told apart by content, not by file name."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from llrp_bench.errors import InputError
from llrp_bench.formats.completion import InstanceOptions, complete
from llrp_bench.formats.matrices.matrix import MatrixSource
from llrp_bench.formats.matrices.replies import Reply
from llrp_bench.formats.parsed_instance import OPTIONAL_ROLES, ParsedInstance
from llrp_bench.formats.read_options import (
    ColumnChoices,
    Notify,
    Progress,
    ReadOptions,
    parse_columns,
    warn,
)
from llrp_bench.formats.sites.instance import instance_roles, parse_tables
from llrp_bench.formats.sniffing import benchmark_parser, is_tabular, site_grids, unknown_format
from llrp_bench.formats.tables.cells import frame_grid
from llrp_bench.formats.tables.header import NoHeaderError
from llrp_bench.formats.tables.loading import Content, as_grids, load_together
from llrp_bench.formats.text.json_text import is_json, parse_json
from llrp_bench.formats.travel import TravelOptions
from llrp_bench.problem.instance import Instance

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | DataFrame"
# The name and the content of the sites, and perhaps of the depots and the matrix.
_Inputs = Mapping[str, tuple[str, Content]]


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
    is ``none``, ``nearest``, ``down``, ``up`` or ``att``. ``encoding`` and ``decimal`` are detected
    unless given. ``speed`` in km/h turns distances into minutes, and ``service`` is the minutes
    spent at each customer.

    ``columns`` names the header that plays a role, as ``{"priority": "people"}`` or
    ``["priority=people"]``. The roles ``priority``, ``depot_capacity``, ``opening_cost`` and
    ``must_open`` apply only if named; without a header, a usual one or a benchmark file's own
    values serve.

    ``notify`` is called with each remark on what is assumed or not used; by default that warns.
    ``progress`` is called with a matrix's name and the share of it that has been read.
    """
    options = ReadOptions(
        encoding=encoding,
        decimal=decimal,
        columns=parse_columns(columns),
        notify=_once_each(notify),
        progress=progress,
    )
    options.check_roles(instance_roles())
    completion = InstanceOptions(
        vehicles=vehicles,
        max_depots=max_depots,
        capacity=capacity,
        travel=TravelOptions(rounding=rounding, speed=speed, service=service),
        roles=options.columns,
    )
    further = {"depots": depots, "matrix": matrix}
    inputs = _open({"sites": source} | {k: v for k, v in further.items() if v is not None}, options)
    parsed = _from_benchmark(inputs, options) or _from_tables(inputs, options, capacity is not None)
    return complete(parsed, completion, options.notify)


def _once_each(notify: Notify) -> Notify:
    """One workbook may be opened for several tables."""
    told: set[str] = set()

    def tell(note: str) -> None:
        if note not in told:
            told.add(note)
            notify(note)

    return tell


def _open(sources: Mapping[str, Source], options: ReadOptions) -> _Inputs:
    paths = {role: Path(each) for role, each in sources.items() if isinstance(each, str | PathLike)}
    frames = {role: _frame(each, role) for role, each in sources.items() if role not in paths}
    contents = zip(paths.items(), load_together(list(paths.values()), options), strict=True)
    return frames | {role: (str(path), content) for (role, path), content in contents}


def _frame(source: object, role: str) -> tuple[str, Content]:
    from pandas import DataFrame

    if not isinstance(source, DataFrame):
        raise InputError(f"the {role} must be a path or a DataFrame, not {type(source).__name__}")
    name = f"the {role} DataFrame"
    is_square = role == "matrix" and set(source.index) == set(source.columns)
    return name, [frame_grid(source, name, labelled=is_square)]


def _from_benchmark(inputs: _Inputs, options: ReadOptions) -> ParsedInstance | None:
    name, content = inputs["sites"]
    if not isinstance(content, str) or (parse := benchmark_parser(content, name)) is None:
        return None
    if len(inputs) > 1:
        raise InputError(f"{name} is not a table of sites, so --depots and --matrix do not apply")
    for role, headers in options.columns.items():
        if headers or role not in OPTIONAL_ROLES:
            raise InputError(
                f"{name} has no headers, so only --column depot_capacity and "
                "--column opening_cost apply to it"
            )
    return parse(content, name, options.notify)


def _from_tables(inputs: _Inputs, options: ReadOptions, capacity_given: bool) -> ParsedInstance:
    name, content = inputs["sites"]
    grids = site_grids(name, content, options.notify)
    try:
        return parse_tables(
            grids,
            site_grids(*inputs["depots"], options.notify) if "depots" in inputs else [],
            _matrix_source(*inputs["matrix"]) if "matrix" in inputs else [],
            options,
            capacity_given=capacity_given,
        )
    except InputError as error:
        is_alien = isinstance(content, str) and not (is_json(content) or is_tabular(content))
        if (is_alien or isinstance(error, NoHeaderError)) and str(error).startswith(name):
            cause = str(error).removeprefix(name).lstrip(":, ")
            cause = "its lines form no table" if is_alien else f"read as a table, {cause}"
            raise unknown_format(name, cause) from None
        raise


def _matrix_source(name: str, content: Content) -> MatrixSource:
    if isinstance(content, str) and is_json(content):
        return Reply(name, parse_json(content, name))
    return as_grids(content, name)
