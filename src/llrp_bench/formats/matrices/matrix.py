"""Reads travel times in any form, checks them against the sites, and completes them."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from llrp_bench.errors import InputError
from llrp_bench.formats.matrices.captions import speaks_of_time, unit_in_file_name
from llrp_bench.formats.matrices.legs import BLANK, Legs
from llrp_bench.formats.matrices.pairs import fill_from_list, find_pair_header, pair_table
from llrp_bench.formats.matrices.replies import Reply, fill_from_reply
from llrp_bench.formats.matrices.square import fill_from_square
from llrp_bench.formats.parsed_instance import ParsedInstance, Site
from llrp_bench.formats.plausibility import least_placeholder
from llrp_bench.formats.read_options import Notify, ReadOptions
from llrp_bench.formats.tables.cells import Grid, loose_id
from llrp_bench.formats.tables.header import Score, find_header
from llrp_bench.formats.tables.table import Table, check_named
from llrp_bench.formats.text.units import is_time
from llrp_bench.formats.text.wording import column_option, listing

MatrixSource = Sequence[Grid] | Reply
PAIR_ROLES = ("from", "to", "time")


def read_matrix(
    source: MatrixSource, parsed: ParsedInstance, in_order: Sequence[Site], options: ReadOptions
) -> Legs:
    """Legs whose ``times`` are between all sites, customers first, and infinite for no road.

    ``in_order`` has the sites as their tables list them.
    """
    sites, count = [*parsed.customers, *parsed.depots], len(parsed.customers)
    places = [site.at_customer or str(site.id) for site in sites]
    if isinstance(source, Reply):
        check_named(options, PAIR_ROLES, [])
        legs = Legs(name=source.name, index=_numbered(places), customer_count=count)
        fill_from_reply(legs, source, in_order, parsed.geographic, options.notify)
    else:
        legs = _from_table(source, places, count, options)
        if respelled := _respelled(legs, options.notify):
            places = [respelled.get(place, place) for place in places]
            legs = _from_table(source, places, count, options)
    np.fill_diagonal(legs.times, 0)
    _check_ids(legs, sites, places, options.notify)
    _mirror_triangle(legs, options.notify)
    _close_gaps(legs, options.notify)
    _note_placeholders(legs, options.notify)
    if legs.unit is None and (unit := unit_in_file_name(legs.name)) and is_time(unit) >= legs.timed:
        legs.unit = unit
        if unit != "min":
            options.notify(f"{legs.name}: the values are taken to be in {unit}, as its name says")
    if len(places) > len(legs.index):
        order = [legs.index[place] for place in places]
        legs.times = legs.times[np.ix_(order, order)]
    return legs


def _numbered(places: Sequence[str]) -> dict[str, int]:
    return {place: at for at, place in enumerate(dict.fromkeys(places))}


def _from_table(grids: Sequence[Grid], places: list[str], count: int, options: ReadOptions) -> Legs:
    index = _numbered(places)
    # Of a sheet of times and one of distances, the times.
    grids = [grid for grid in grids if speaks_of_time(grid.sheet)] or grids
    marked = [grid for grid in grids if grid.delimiter != " "]
    for some in (marked, [grid for grid in grids if grid.delimiter == " "]):
        if found := find_pair_header(some, index, options):
            table, fill = pair_table(*found, options), fill_from_list
        elif found := find_header(
            some, _id_counter(index, least=min(count, 2)), perfect=len(index)
        ):
            table, fill = Table(*found, {}, options), fill_from_square
        else:
            continue
        check_named(options, PAIR_ROLES, [table])
        legs = Legs(
            name=table.grid.name, index=index, customer_count=count, row_word=table.grid.unit
        )
        fill(legs, table)
        return legs
    raise _no_header(grids[0].name, list(index))


def _id_counter(index: dict[str, int], least: int) -> Score:
    loose = set(map(loose_id, index))

    def count(cells: list[str]) -> int:
        exact = found if (found := len(index.keys() & cells)) >= least else 0
        if exact == len(index) or len(cells) <= len(index) / 2:
            return exact
        # Small numbers are in any row, so ids without their zeros count only if most are there.
        alike = len(loose.intersection(map(loose_id, filter(None, cells))))
        return max(exact, alike if alike > len(loose) / 2 else 0)

    return count


def _no_header(name: str, places: list[str]) -> InputError:
    return InputError(
        f"{name}: found neither the columns from, to and time, nor a header row with the sites' "
        f"ids ({listing(places)}); name a list's columns, as with {column_option('from')}, "
        f"or the sites' ids with {column_option('id')}"
    )


def _respelled(legs: Legs, notify: Notify) -> dict[str, str]:
    """The matrix's own spelling of the ids that it lacks, where only one is alike."""
    named = legs.ends | legs.starts
    unknown = [name for name in named if name not in legs.index]
    absent = [place for place in legs.index if place not in named]
    counts = Counter(map(loose_id, unknown + absent))
    alike = {loose_id(name): name for name in unknown}
    found = {p: alike[key] for p in absent if (key := loose_id(p)) in alike and counts[key] == 2}
    if any(name[:1] == "0" and name in legs.index and loose_id(name) != name for name in named):
        # Zeros were kept, so a number without them is another site.
        found = {place: name for place, name in found.items() if not name.isdecimal()}
    if found:
        place, name = next(iter(found.items()))
        notify(
            f"{legs.name}: {name} is taken for {place}, as is every id that differs "
            "only in leading zeros, case or spaces"
        )
    return found


def _check_ids(legs: Legs, sites: list[Site], places: list[str], notify: Notify) -> None:
    """Further sites are passed over, unless one may be a slip for a site that lacks times."""
    named = legs.ends | legs.starts
    unknown = [name for name in named if name not in legs.index]
    absent = [(site, at) for site, at in zip(sites, places, strict=True) if at not in named]
    slips = [name for name in unknown if (name in legs.starts) != (name in legs.ends)]
    lacks_times = not legs.omits_closed and np.isnan(legs.times[:, : legs.customer_count]).any()
    if unknown and (absent or (slips and lacks_times and not _is_triangle(legs))):
        name = (slips or unknown)[0]
        alike = [place for place in places if loose_id(place) == loose_id(name)]
        hint = f"; ids are text, so it is not {alike[0]}" if alike else ""
        if absent and not alike:
            hint = f", and {absent[0][1]} is missing"
        elif alike and name.isdecimal():
            hint += ": were leading zeros dropped?"
        raise InputError(f"{legs.place(named[name])}: unknown id {name}{hint}")
    if absent:
        site, place = absent[0]
        hint = "; if it stands at a customer, add a column at_customer"
        is_depot = legs.index[place] >= legs.customer_count
        raise InputError(f"{site.place}: {place} is not in {legs.name}{hint * is_depot}")
    if unknown:
        notify(f"{legs.name}: not among the sites, so not used: {listing(unknown)}")


def _is_triangle(legs: Legs) -> bool:
    """Whether no two places have a time each way, though nearly all have one."""
    times, count = legs.times, legs.customer_count
    if len(times) < 3 or legs.omits_closed or (0 < times[0, 1] < math.inf > times[1, 0] > 0):
        return False
    given = (times > 0) & (times < math.inf)
    if (given & given.T).any() or given[:, :count].sum() + given[:count, count:].sum() < _pairs(
        legs
    ) / 2:
        return False
    filled_in = given.T[:, :count]
    # Among very few sites, a null may well be a one-way road.
    return bool(
        filled_in.any() and (filled_in.sum() > 2 or math.inf not in times[:, :count][filled_in])
    )


def _pairs(legs: Legs) -> float:
    count = legs.customer_count
    return count * (count - 1) / 2 + count * (len(legs.index) - count)


def _mirror_triangle(legs: Legs, notify: Notify) -> None:
    if not _is_triangle(legs):
        return
    times = legs.times
    np.copyto(times, times.T, where=((times.T > 0) & (math.inf > times.T)) | np.isnan(times))
    # A leg that is closed in the triangle is closed in the half that is padded with zeros too.
    times[np.isinf(times.T) & (times == 0)] = math.inf
    notify(
        f"{legs.name} has each pair in one direction only, as a triangle does, "
        "so the way back is taken to be as long"
    )


def _close_gaps(legs: Legs, notify: Notify) -> None:
    times, count = legs.times, legs.customer_count
    needed, back = times[:, :count], times[:, count:]
    if legs.omits_closed:
        needed[np.isnan(needed)] = math.inf
    _check_given(legs)
    needed[needed == BLANK] = math.inf
    # Ways back are never driven. Where one is not given, the way there stands in for it.
    there = times[count:].T
    np.copyto(back, np.where(np.isfinite(there), there, 0), where=~np.isfinite(back))
    if closed := int((needed == math.inf).sum()):
        start, end = _first(legs, needed == math.inf)
        more = f" and on {closed - 1:,} more {'leg' if closed == 2 else 'legs'}" * (closed > 1)
        notify(f"{legs.name}: there is no road from {start} to {end}{more}")


def _first(legs: Legs, marked: np.ndarray) -> tuple[str, str]:
    row, column = np.unravel_index(marked.argmax(), marked.shape)
    places = list(legs.index)
    return places[row], places[column]


def _check_given(legs: Legs) -> None:
    gaps = np.isnan(legs.times[:, : legs.customer_count])
    if not gaps.any():
        return
    start, end = _first(legs, gaps)
    place = (
        legs.name if legs.is_list or start not in legs.starts else legs.place(legs.starts[start])
    )
    others = int(gaps.sum()) - 1
    more = f", nor for {others:,} more pairs" * (others > 1) + ", nor for 1 more" * (others == 1)
    raise InputError(
        f"{place}: there is no time from {start} to {end}{more}; "
        "give a leg without a road as null or inf"
    )


def _note_placeholders(legs: Legs, notify: Notify) -> None:
    needed = legs.times[:, : legs.customer_count]
    if (least := least_placeholder(needed)) < math.inf:
        huge = (needed >= least) & (needed < math.inf)
        start, end = _first(legs, huge)
        notify(
            f"{legs.name}: {huge.sum():,} of the times, such as {needed[huge][0]:.12g} "
            f"from {start} to {end}, look like a placeholder and are read as times; "
            "null or inf closes a leg"
        )
