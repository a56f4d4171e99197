"""An instance from tables: the sites, and perhaps the depots and the travel times apart."""

from collections.abc import Sequence
from dataclasses import replace

from llrp_bench.errors import InputError
from llrp_bench.formats.parsed_instance import ParsedInstance, Site, check_size_at
from llrp_bench.formats.read_options import Notify, ReadOptions
from llrp_bench.formats.tables.cells import Grid
from llrp_bench.formats.tables.header import header_key, listing
from llrp_bench.formats.tables.matrix import read_matrix
from llrp_bench.formats.tables.sites import SiteTable, read_sites
from llrp_bench.formats.tables.vocabulary import DEPOT_COLUMNS, SHEETS, SITE_COLUMNS


def parse_tables(
    grids: Sequence[Grid],
    depot_grids: Sequence[Grid],
    matrix_grids: Sequence[Grid],
    dialect: ReadOptions,
    *,
    capacity_given: bool,
) -> ParsedInstance:
    """Each argument holds the ways to read one table: by delimiter, or by sheet."""
    own = {role: _titled(grids, role) if len(grids) > 1 else [] for role in SHEETS}
    rest = [grid for grid in grids if not any(grid in sheets for sheets in own.values())]
    main = read_sites(rest or grids, SITE_COLUMNS, "customer", dialect)
    name, depots = main.table.grid.name, list(main.depots)
    depot_grids = _titled(depot_grids, "depots") or depot_grids or own["depots"]
    matrix_grids = _titled(matrix_grids, "matrix") or matrix_grids or own["matrix"]
    used = [main.table.grid, *depot_grids, *matrix_grids]
    if idle := [grid.name for grid in grids if grid.sheet and grid.name not in _names(used)]:
        dialect.notify(f"{listing(idle, paths=True)}: not used")
    if depot_grids:
        depots += _further_depots(main, depot_grids, dialect, located=not matrix_grids)
    if not depots:
        raise InputError(f"{name} has no depot: mark some in a column 'type', or give --depots")
    check_size_at(name, len(main.customers) + len(depots))
    _check_demands(main, dialect.notify, capacity_given)
    times = None
    if matrix_grids:
        _check_namesakes(main.customers, depots, dialect.notify)
        times = (
            read_matrix(matrix_grids, main.customers, depots, dialect) if main.customers else None
        )
    else:
        _check_located(main, depots, dialect.notify)
    return ParsedInstance(
        name=name,
        customers=main.customers,
        depots=depots,
        metric="great_circle" if main.geographic else "euclidean",
        travel_times=times,
        capacity=None if "demand" in main.table else len(main.customers),
    )


def _titled(grids: Sequence[Grid], role: str) -> list[Grid]:
    return [grid for grid in grids if header_key(grid.sheet) in SHEETS[role]]


def _names(grids: Sequence[Grid]) -> set[str]:
    return {grid.name for grid in grids}


def _further_depots(
    main: SiteTable, grids: Sequence[Grid], dialect: ReadOptions, *, located: bool
) -> list[Site]:
    sites = read_sites(grids, DEPOT_COLUMNS, "depot", dialect)
    if sites.axes and main.axes and sites.axes != main.axes:
        raise InputError(
            f"{sites.table.grid.name} has {' and '.join(sites.axes)}, "
            f"but {main.table.grid.name} has {' and '.join(main.axes)}"
        )
    customers = {str(customer.id): customer for customer in main.customers}
    earlier = {str(depot.id): depot for depot in main.depots}
    depots = []
    for depot in sites.depots:
        if twin := earlier.get(str(depot.id)):
            raise InputError(f"{depot.place}: {depot.id} is a depot already ({twin.place})")
        if (
            depot.at_customer is None
            and depot.point is None
            and located
            and str(depot.id) in customers
        ):
            dialect.notify(f"{depot.place}: {depot.id} stands at the customer of that id")
            depot = replace(depot, at_customer=str(depot.id))
        depots.append(_at_host(depot, customers))
    return depots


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
        notify(f"{main.table.grid.name} has no column 'demand', so a vehicle can serve any number")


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


def _check_located(main: SiteTable, depots: list[Site], notify: Notify) -> None:
    if not main.axes:
        raise InputError(
            f"{main.table.place(main.table.header)}: there are no columns x and y, or latitude "
            "and longitude; add them, or give travel times with --matrix"
        )
    for depot in depots:
        if depot.point is None:
            raise InputError(f"{depot.place}: {depot.id} has neither coordinates nor at_customer")
