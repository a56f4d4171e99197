"""An instance from tables: the sites, and perhaps the depots and the travel times apart."""

from collections.abc import Sequence
from dataclasses import replace

from llrp_bench.errors import InputError
from llrp_bench.formats.matrices.matrix import PAIR_ROLES, MatrixSource, read_matrix
from llrp_bench.formats.parsed_instance import ParsedInstance, Site, check_size_at
from llrp_bench.formats.plausibility import far_site_notes
from llrp_bench.formats.read_options import Notify, ReadOptions
from llrp_bench.formats.sites.site_table import SiteTable, find_site_table, read_sites, site_columns
from llrp_bench.formats.tables.cells import Grid
from llrp_bench.formats.tables.labels import read_label
from llrp_bench.formats.tables.table import check_named
from llrp_bench.formats.text.units import converted, kind_of
from llrp_bench.formats.text.vocabulary import section, words
from llrp_bench.formats.text.wording import column_option, listing


def instance_roles() -> list[str]:
    return [*{**site_columns("customer"), **site_columns("depot")}, *PAIR_ROLES]


def parse_tables(
    grids: Sequence[Grid],
    depot_grids: Sequence[Grid],
    matrix: MatrixSource,
    options: ReadOptions,
    *,
    capacity_given: bool,
) -> ParsedInstance:
    """Each sequence holds the ways to read one table: by delimiter, or by sheet."""
    own = {role: _titled(grids, role) if len(grids) > 1 else [] for role in section("sheets")}
    rest = [grid for grid in grids if not any(grid in sheets for sheets in own.values())]
    depot_grids = _titled(depot_grids, "depots") or depot_grids or own["depots"]
    if isinstance(matrix, Sequence):
        matrix = _titled(matrix, "matrix") or matrix or own["matrix"]
    main, apart = _site_tables(
        rest or grids, depot_grids, options, has_matrix=bool(matrix), needs_demand=capacity_given
    )
    name = main.table.grid.name
    depots = [*_in_units_of(main, main), *_further_depots(main, apart, located=not matrix)]
    if not depots:
        raise InputError(
            f"{name} has no depot: mark some in a column 'type', name that column with "
            f"{column_option('type')}, or give --depots"
        )
    check_size_at(name, len(main.customers) + len(depots))
    _check_demands(main, options.notify, capacity_given)
    costed = next((each for each in (apart, main) if each and "opening_cost" in each.table), main)
    parsed = ParsedInstance(
        name=name,
        customers=main.customers,
        depots=depots,
        metric="great_circle" if main.points and main.points.geographic else "euclidean",
        capacity=None if "demand" in main.table else len(main.customers),
        unit=main.points.unit if main.points else None,
        service_unit=main.table.unit("service_time"),
        cost_unit=costed.table.unit("opening_cost"),
    )
    used = [name, apart and apart.table.grid.name]
    if matrix and main.customers:
        _check_namesakes(main.customers, depots, options.notify)
        in_order = [*main.sites, *depots[len(main.depots) :]]
        legs = read_matrix(matrix, parsed, in_order, options)
        parsed = replace(parsed, travel_times=legs.times, unit=legs.unit, timed=legs.timed)
        used.append(legs.name)
    elif not matrix:
        check_named(options, PAIR_ROLES, [])
        _check_located(main, depots)
    if idle := [grid.name for grid in grids if grid.sheet and grid.name not in used]:
        options.notify(f"{listing(idle, paths=True)}: not used")
    for note in far_site_notes([*main.customers, *depots], parsed.geographic):
        options.notify(note)
    return parsed


def _site_tables(
    grids: Sequence[Grid],
    depot_grids: Sequence[Grid],
    options: ReadOptions,
    *,
    has_matrix: bool,
    needs_demand: bool,
) -> tuple[SiteTable, SiteTable | None]:
    tables = {"customer": find_site_table(grids, "customer", options)}
    if depot_grids:
        tables["depot"] = find_site_table(depot_grids, "depot", options)
    roles = (role for role in instance_roles() if role not in PAIR_ROLES)
    check_named(options, roles, list(tables.values()))
    read = {
        kind: read_sites(
            table,
            kind,
            depots_apart=bool(depot_grids),
            has_matrix=has_matrix,
            needs_demand=needs_demand,
        )
        for kind, table in tables.items()
    }
    return read["customer"], read.get("depot")


def _titled(grids: Sequence[Grid], role: str) -> list[Grid]:
    titles = words(role, "sheets")
    return [grid for grid in grids if not titles.isdisjoint(read_label(grid.sheet).keys)]


def _further_depots(main: SiteTable, apart: SiteTable | None, *, located: bool) -> list[Site]:
    if apart is None:
        return []
    if apart.points and main.points and apart.points.axes != main.points.axes:
        raise InputError(
            f"{apart.table.grid.name} has {' and '.join(apart.points.axes)}, "
            f"but {main.table.grid.name} has {' and '.join(main.points.axes)}; "
            f"if x and y are degrees, give {column_option('longitude', 'x')} "
            f"{column_option('latitude', 'y')}"
        )
    customers = {str(customer.id): customer for customer in main.customers}
    earlier = {str(depot.id): depot for depot in main.depots}
    depots = []
    for depot in _in_units_of(main, apart):
        if twin := earlier.get(str(depot.id)):
            raise InputError(f"{depot.place}: {depot.id} is a depot already ({twin.place})")
        if located and not (depot.at_customer or depot.point) and str(depot.id) in customers:
            main.table.options.notify(
                f"{depot.place}: {depot.id} stands at the customer of that id"
            )
            depot = replace(depot, at_customer=str(depot.id))
        depots.append(_at_host(depot, customers))
    return depots


def _in_units_of(main: SiteTable, source: SiteTable) -> list[Site]:
    """The depots of ``source``, with the customers' units of length and of load."""
    depots = source.depots
    own, into = (each.points.unit if each.points else None for each in (source, main))
    if own and into and own != into:
        depots = [
            replace(depot, point=(converted(point[0], own, into), converted(point[1], own, into)))
            if (point := depot.point)
            else depot
            for depot in depots
        ]
    own, into = source.table.unit("depot_capacity"), main.table.unit("demand")
    if not (own and into and depots):
        if own and depots and "demand" in main.table:
            main.table.options.notify(
                f"the demands are taken to be in {own}, like the depots' capacities"
            )
        return depots
    if kind_of(own) != kind_of(into):
        raise InputError(
            f"{source.table.grid.name}: the depots' capacities are in {own}, "
            f"which cannot be converted to the demands' {into}"
        )
    return [replace(d, depot_capacity=converted(d.depot_capacity or 0, own, into)) for d in depots]


def _at_host(depot: Site, customers: dict[str, Site]) -> Site:
    if depot.at_customer is None:
        return depot
    if (host := customers.get(depot.at_customer)) is None:
        raise InputError(f"{depot.place}: unknown id {depot.at_customer}: no customer has it")
    if depot.point and host.point and depot.point != host.point:
        raise InputError(f"{depot.place}: {depot.id} stands at {host.id} but has other coordinates")
    return replace(depot, point=host.point)


def _check_demands(main: SiteTable, notify: Notify, capacity_given: bool) -> None:
    if capacity_given:
        main.table.require("demand")
    elif "demand" not in main.table:
        notify(
            f"{main.table.grid.name} has no column 'demand', so a vehicle can serve any number; "
            f"{column_option('demand')} names one"
        )


def _check_namesakes(customers: list[Site], depots: list[Site], notify: Notify) -> None:
    """A matrix has one row per id, so a depot with a customer's id is at that customer."""
    hosts = {str(customer.id): customer for customer in customers}
    shared = [depot for depot in depots if not depot.at_customer and str(depot.id) in hosts]
    for depot in shared:
        if depot.point and hosts[str(depot.id)].point not in (None, depot.point):
            raise InputError(
                f"{depot.place}: a customer elsewhere has the id {depot.id} too, "
                "so the matrix cannot tell them apart"
            )
    if shared:
        notify(f"the depots {listing([d.id for d in shared])} stand at the customers of those ids")


def _check_located(main: SiteTable, depots: list[Site]) -> None:
    if not main.points:
        raise InputError(
            f"{main.table.place(main.table.header)}: there are no columns x and y, or latitude "
            f"and longitude; name them, as with {column_option('latitude')}, "
            "or give travel times with --matrix"
        )
    for depot in depots:
        if depot.point is None:
            raise InputError(f"{depot.place}: {depot.id} has neither coordinates nor at_customer")
