"""The solution under annealing: linked routes with their depots, and a journal of one step."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import (
    Floats,
    Index,
    Indices,
    Record,
    Records,
    layout,
    record,
    records,
)
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.model import SearchModel

# The work of bringing one stop up to date, in steps.
_WORK_PER_STOP = 0.001

# One cache line, with all that an insertion reads.
_STOP = layout(
    before=Index,
    after=Index,
    site=Index,  # its row of the travel times, or its column if it ends a route
    origin=Index,  # the site before
    route=Index,
    rank=Index,
    leg_in=np.float32,
    leg_out=np.float32,
    weight=float,
    # From the depot up to and including this stop.
    time=float,
    served=float,
    old_after=Index,
    journaled=np.bool_,
    absent=np.bool_,
    queued=np.bool_,
)
# More totals from the depot. Those named back_ are as if each leg took as long as its reverse.
_SUMS = layout(demand=float, load=float, waits=float, back_time=float, back_waits=float)
_ROUTE = layout(
    start=Index,
    end=Index,
    depot=Index,
    shifts=Index,  # where its entries in the draft's shifts begin
    weight=float,
    room=float,
    markup=float,  # its overload costs so many times β
    surcharge=float,  # 0 if it is overloaded already
    load=float,
    waits=float,
    size=np.int64,
    ruined_at=np.int64,
    touched=np.bool_,
    old_depot=Index,
    old_size=np.int64,
    old_load=float,
    old_weight=float,
)
_DEPOT = layout(
    stock=float, cost=float, load=float, size=np.int64, is_open=np.bool_, required=np.bool_
)
# A customer's nearest open depot, as of one version of the open depots.
_NEAREST = layout(depot=Index, version=np.int64)
_TOTALS = layout(
    customers=Index,
    vehicles=np.int64,
    capacity=float,
    surcharge=float,
    plain=np.bool_,
    symmetric=np.bool_,
    beta=float,
    work=float,
    waits=float,
    opening=float,
    overload=float,
    marked_up=float,  # what the markups add to the overload
    # How much of each list is in use.
    opened=np.int64,
    touched=np.int64,
    journal=np.int64,
    refreshed=np.bool_,
    version=np.int64,
    versions=np.int64,
)


class Routing(NamedTuple):
    """Stops are the customers, then a start and an end marker for each route.

    Waits are weighted. An open depot is one that routes may use: it is paid for only if one does,
    or if it is required. Overload, of vehicles and of depots alike, costs β a unit. ``touched``
    lists the routes that this step has changed, and ``journal`` the stops that it has relinked.
    """

    stops: Records
    sums: Records
    routes: Records
    depots: Records
    times: Floats
    nearest: Records
    opened: Indices
    touched: Indices
    journal: Indices
    totals: Record


def new_routing(model: SearchModel) -> Routing:
    problem, customers = model.problem, model.customers
    routes = records(_ROUTE, problem.vehicles)
    routes["start"] = customers + 2 * np.arange(problem.vehicles)
    routes["end"] = routes["start"] + 1
    stops, sums = (records(kind, customers + 2 * len(routes)) for kind in (_STOP, _SUMS))
    stops["site"] = np.minimum(np.arange(len(stops)), customers)
    stops["route"][customers:] = np.arange(len(routes)).repeat(2)
    stops["weight"][:customers], sums["demand"][:customers] = model.weights, problem.demands
    depots = records(_DEPOT, len(model.stocks))
    depots["required"][list(model.required)] = True
    totals = record(
        _TOTALS,
        customers=customers,
        capacity=problem.capacity,
        # One of the demands, so that overloads still sum exactly.
        surcharge=np.sort(problem.demands)[customers // 2],
        plain=model.is_plain,
        symmetric=model.symmetric,
    )
    return Routing(
        stops=stops,
        sums=sums,
        routes=routes,
        depots=depots,
        times=problem.times,
        nearest=records(_NEAREST, customers),
        opened=np.zeros(len(depots), Index),
        touched=np.zeros(len(routes), Index),
        journal=np.zeros(len(stops), Index),
        totals=totals,
    )


@inline
def positive(value: float) -> float:
    return value if value > 0 else 0.0


@inline
def overload_of(totals: Record, load: float) -> float:
    """Of a vehicle. But for the surcharge, β would have to be huge to rid it of a tiny excess."""
    return float(load - totals.capacity + totals.surcharge) if load > totals.capacity else 0.0


@inline
def added_overload(route: Record, demand: float) -> float:
    """With the route's markup."""
    excess = demand - route.room
    return float(route.markup * (excess + route.surcharge)) if excess > 0 else 0.0


@inline
def overload_change(totals: Record, route: Record, load: float) -> float:
    """If the route takes so much more load, or less."""
    return overload_of(totals, route.load + load) - overload_of(totals, route.load)


@inline
def penalised(totals: Record) -> float:
    return float(totals.waits + totals.opening + totals.beta * (totals.overload + totals.marked_up))


@inline
def is_customer(routing: Routing, stop: int) -> bool:
    return bool(stop < routing.totals.customers)


@inline
def join(routing: Routing, first: int, second: int) -> None:
    """Make two stops consecutive, with no entry in the journal."""
    tail, head = routing.stops[first], routing.stops[second]
    tail.after, head.before, head.origin = second, first, tail.site
    tail.leg_out = head.leg_in = routing.times[tail.site, head.site]


@inline
def enter_in_journal(routing: Routing, first: int) -> None:
    stop, totals = routing.stops[first], routing.totals
    if not stop.journaled:
        stop.journaled, stop.old_after = True, stop.after
        routing.journal[Index(totals.journal)] = first
        totals.journal += 1


@inline
def link(routing: Routing, first: int, second: int) -> None:
    enter_in_journal(routing, first)
    join(routing, first, second)


@inline
def touch(routing: Routing, number: int) -> None:
    """Call before changing a route."""
    route, totals = routing.routes[number], routing.totals
    if not route.touched:
        route.touched, route.old_depot = True, route.depot
        route.old_size, route.old_load, route.old_weight = route.size, route.load, route.weight
        routing.touched[Index(totals.touched)] = number
        totals.touched += 1


@inline
def _book_depot(routing: Routing, number: int, size: int, load: float) -> None:
    depot, totals = routing.depots[number], routing.totals
    totals.overload += positive(depot.load + load - depot.stock) - positive(
        depot.load - depot.stock
    )
    if not depot.required and (depot.size == 0) != (depot.size + size == 0):
        totals.opening += depot.cost if size > 0 else -depot.cost
    depot.size += size
    depot.load += load


@inline
def book(routing: Routing, route: Record, size: int, load: float) -> None:
    """Add customers and their load to a route and its depot."""
    totals = routing.totals
    change = overload_change(totals, route, load)
    totals.overload += change
    totals.marked_up += (route.markup - 1) * change
    route.size += size
    route.load += load
    route.room = positive(totals.capacity - route.load)
    route.surcharge = totals.surcharge if route.load <= totals.capacity else 0.0
    if not totals.plain:
        _book_depot(routing, route.depot, size, load)


@inline
def assign(routing: Routing, route: Record, depot: int) -> None:
    """Change a route's depot. The caller links its start again."""
    if not routing.totals.plain:
        _book_depot(routing, route.depot, -route.size, -route.load)
        _book_depot(routing, depot, route.size, route.load)
    route.depot = depot
    routing.stops[route.start].site = routing.totals.customers + depot


@subroutine
def refresh(routing: Routing, number: int) -> None:
    """Bring a route's totals up to date with its links."""
    stops, route, totals = routing.stops, routing.routes[number], routing.totals
    time = served = load = waits = back_time = back_waits = 0.0
    rank, at, end, symmetric = 0, route.start, route.end, totals.symmetric
    while at != end:
        previous, at = at, stops[at].after
        stop, sums = stops[at], routing.sums[at]
        rank += 1
        time += stop.leg_in
        back_time += stop.leg_in if symmetric or rank == 1 else routing.times[stop.site, previous]
        served += stop.weight
        load += sums.demand
        waits += stop.weight * time
        back_waits += stop.weight * back_time
        stop.route, stop.rank, stop.time, stop.served = number, rank, time, served
        sums.load, sums.waits, sums.back_time, sums.back_waits = load, waits, back_time, back_waits
    book(routing, route, rank - 1 - route.size, load - route.load)
    totals.waits += waits - route.waits
    route.waits, route.weight = waits, served
    totals.work += _WORK_PER_STOP * rank
    totals.refreshed = True


@inline
def refresh_touched(routing: Routing) -> None:
    for place in range(routing.totals.touched):
        refresh(routing, routing.touched[place])


@subroutine
def recount(routing: Routing) -> None:
    """Rid the totals of the rounding that their updates have gathered."""
    totals = routing.totals
    totals.waits = totals.opening = 0.0
    for number in range(totals.vehicles):
        totals.waits += routing.routes[number].waits
    for slot in range(totals.opened):
        depot = routing.depots[routing.opened[slot]]
        totals.opening += depot.cost if depot.required or depot.size else 0.0


@inline
def has_changed(routing: Routing) -> bool:
    changed = False
    for place in range(routing.totals.journal):
        stop = routing.stops[routing.journal[place]]
        changed |= stop.after != stop.old_after
    for place in range(routing.totals.touched):
        route = routing.routes[routing.touched[place]]
        changed |= route.depot != route.old_depot
    return changed


@inline
def clear_journal(routing: Routing) -> None:
    totals = routing.totals
    for place in range(totals.journal):
        routing.stops[routing.journal[place]].journaled = False
    for place in range(totals.touched):
        route = routing.routes[routing.touched[place]]
        route.touched, route.shifts = False, 0
    totals.journal = totals.touched = 0
    totals.refreshed = False


@inline
def roll_back(routing: Routing) -> None:
    """Undo the step. Only if it has refreshed a route does that take a walk along it."""
    for place in range(routing.totals.touched):
        route = routing.routes[routing.touched[place]]
        book(routing, route, route.old_size - route.size, route.old_load - route.load)
        route.weight = route.old_weight
        if route.depot != route.old_depot:
            assign(routing, route, route.old_depot)
    for place in range(routing.totals.journal):
        stop = routing.journal[place]
        join(routing, stop, routing.stops[stop].old_after)
    if routing.totals.refreshed:
        refresh_touched(routing)
