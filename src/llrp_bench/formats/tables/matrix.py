"""Travel times between named places, from a labelled square or a from-to list."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from llrp_bench.errors import InputError
from llrp_bench.formats.parsed_instance import Site
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Grid, Row
from llrp_bench.formats.tables.header import Table, find_header, header_key, listing
from llrp_bench.formats.tables.vocabulary import PAIR_COLUMNS
from llrp_bench.formats.text.numbers import LARGEST, is_number
from llrp_bench.problem.distances import Floats

_UNSIGNED = {None: re.compile("[0-9]*"), ".": re.compile("[0-9.]*"), ",": re.compile("[0-9,]*")}


@dataclass(kw_only=True)
class _Found:
    """What the file gave. ``times`` is NaN where it gave nothing."""

    table: Table
    index: Mapping[str, int]
    times: Floats
    # The first row that names each id as a start, and as an end.
    starts: dict[str, int] = field(default_factory=dict)
    ends: dict[str, int] = field(default_factory=dict)


def read_matrix(
    grids: Sequence[Grid], customers: Sequence[Site], depots: Sequence[Site], dialect: ReadOptions
) -> Floats:
    """The times between all sites, customers first. Ways back to a depot may be missing."""
    sites = [*customers, *depots]
    places = [site.at_customer or str(site.id) for site in sites]
    index = {place: at for at, place in enumerate(dict.fromkeys(places))}
    table, is_list = _table(grids, index, dialect)
    found = _Found(table=table, index=index, times=np.full((len(index), len(index)), np.nan))
    if is_list:
        _fill_from_list(found)
    else:
        _fill_from_square(found)
    np.fill_diagonal(found.times, 0)
    gaps = np.isnan(found.times[:, : len(customers)])
    _check_ids(found, sites, places, len(customers), lenient=not (is_list or gaps.any()))
    _check_gaps(found, gaps, is_list)
    times = found.times
    back = times[:, len(customers) :]
    np.copyto(back, np.nan_to_num(times[len(customers) :].T), where=np.isnan(back))
    order = [index[place] for place in places]
    return times if len(order) == len(index) else times[np.ix_(order, order)]


def _table(
    grids: Sequence[Grid], index: Mapping[str, int], dialect: ReadOptions
) -> tuple[Table, bool]:
    def pair_headers(cells: list[str]) -> int:
        keys = {header_key(cell) for cell in cells[:50] if cell not in index}
        has = [not keys.isdisjoint(PAIR_COLUMNS[column]) for column in ("from", "to", "time")]
        return sum(has) if has[0] and has[1] else 0

    if found := find_header(grids, pair_headers):
        return Table(*found, PAIR_COLUMNS, dialect, ranked=["time"]), True
    if found := find_header(grids, lambda cells: len(index.keys() & cells)):
        return Table(*found, {}, dialect), False
    raise InputError(
        f"{grids[0].name}: found neither the columns from, to and time, nor a header row "
        f"with the sites' ids ({listing(list(index))})"
    )


def _fill_from_list(found: _Found) -> None:
    table = found.table
    others = [at for at, text in enumerate(table.header.cells) if text in table.unused]
    if "time" not in table and len(others) == 1:
        table.positions["time"] = others[0]
    table.require("time")
    table.number_positions = [table.positions["time"]]
    if table.unused:
        header = table.header.cells[table.positions["time"]]
        table.dialect.notify(
            f"{table.grid.name}: '{header}' is used, and not {listing(table.unused)}"
        )
    for row in table:
        start, end = table.text(row, "from"), table.text(row, "to")
        if not (start and end):
            raise InputError(f"{table.place(row)} has no '{'to' if start else 'from'}'")
        found.starts.setdefault(start, row.number)
        found.ends.setdefault(end, row.number)
        if start != end and start in found.index and end in found.index:
            pair, time = (found.index[start], found.index[end]), table.number(row, "time")
            if (earlier := found.times.item(pair)) >= 0 and earlier != time:
                raise InputError(
                    f"{table.place(row)}: the time from {start} to {end} is {time:g}, "
                    f"and was {earlier:g} further up"
                )
            found.times[pair] = time


def _fill_from_square(found: _Found) -> None:
    table = found.table
    label_at = _label_column(table, found.index)
    ends = {at: end for at, end in enumerate(table.header.cells) if at != label_at and end}
    for end in ends.values():
        if end in found.ends:
            raise InputError(f"{table.place(table.header)}: there are two columns for {end}")
        found.ends[end] = table.header.number
    columns = {end: at for at, end in ends.items() if end in found.index}
    table.number_positions = list(columns.values())
    for row in table:
        if not (start := row.cell(label_at)):
            raise InputError(f"{table.place(row)} has no id")
        if found.starts.setdefault(start, row.number) != row.number:
            raise InputError(
                f"{table.grid.name}: {start} is on {table.grid.unit}s "
                f"{found.starts[start]} and {row.number}"
            )
        if start in found.index:
            cells = row.cells + [""] * (len(table.header.cells) - len(row.cells))
            given = {end: cells[at] for end, at in columns.items() if cells[at] and end != start}
            targets = [found.index[end] for end in given]
            found.times[found.index[start], targets] = _times(table, row, start, given)


def _label_column(table: Table, index: Mapping[str, int]) -> int:
    body = (row for row in table.grid.rows() if row.number > table.header.number)
    if (first := next(body, None)) is None:
        raise InputError(f"{table.place(table.header)}: no rows follow the header")
    header = table.header
    if header.cells[0] in index and any(first.cells[len(header.cells) :]):
        # R leaves the corner cell out.
        table.header = Row(header.number, ["", *header.cells])
    others = [at for at, cell in enumerate(table.header.cells) if cell not in index]
    if not others:
        raise InputError(f"{table.place(first)}: each row must start with a site's id")
    return next((at for at in others if first.cell(at) in index), others[0])


def _times(table: Table, row: Row, start: str, given: dict[str, str]) -> Floats:
    """A row of plain numbers is converted at once, since there may be millions of them."""
    cells = list(given.values())
    joined = "".join(cells)
    if _UNSIGNED[None].fullmatch(joined) or _UNSIGNED[table.decimal].fullmatch(joined):
        with suppress(ValueError):
            plain = [cell.replace(",", ".") for cell in cells] if "," in joined else cells
            if (times := np.array(plain, dtype=float)).max(initial=0) <= LARGEST:
                return times
    what = f"{table.place(row)}: the time from {start} to"
    return np.array([table.parse(cell, f"{what} {end}") for end, cell in given.items()])


def _check_ids(
    found: _Found, sites: list[Site], places: list[str], customer_count: int, *, lenient: bool
) -> None:
    """Further sites are passed over. An id on one side only is a slip, unless ``lenient``."""
    grid = found.table.grid
    named = found.ends | found.starts
    unknown = [name for name in named if name not in found.index]
    absent = [(site, at) for site, at in zip(sites, places, strict=True) if at not in named]
    slips = [name for name in unknown if (name in found.starts) != (name in found.ends)]
    if unknown and not lenient and (absent or slips):
        name = (slips or unknown)[0]
        alike = [place for place in places if _loose(place) == _loose(name)]
        hint = f"; ids are text, so it is not {alike[0]}" if alike else ""
        if absent and not alike:
            hint = f", and {absent[0][1]} is missing"
        raise InputError(f"{grid.place(named[name])}: unknown id {name}{hint}")
    if absent:
        site, place = absent[0]
        hint = "; if it stands at a customer, add a column at_customer"
        is_depot = found.index[place] >= customer_count
        raise InputError(f"{site.place}: {place} is not in {grid.name}{hint * is_depot}")
    if unknown:
        found.table.dialect.notify(
            f"{grid.name}: not among the sites, so not used: {listing(unknown)}"
        )


def _loose(name: str) -> str:
    return name.lstrip("0") if is_number(name) else name.casefold()


def _check_gaps(found: _Found, gaps: NDArray[np.bool_], is_list: bool) -> None:
    if not gaps.any():
        return
    row, column = np.unravel_index(gaps.argmax(), gaps.shape)
    start, end = (list(found.index)[at] for at in (row, column))
    grid = found.table.grid
    place = grid.name if is_list or start not in found.starts else grid.place(found.starts[start])
    others = int(gaps.sum()) - 1
    more = f", nor for {others:,} more pairs" * (others > 1) + ", nor for 1 more" * (others == 1)
    one_way = others and not np.isnan(found.times[column, row])
    hint = "; each direction needs its own time" if one_way else ""
    raise InputError(f"{place}: there is no time from {start} to {end}{more}{hint}")
