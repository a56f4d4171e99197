"""The solution under search: linked routes whose stops carry running totals."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Record, Records, layout, record, records
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays

_STOP = layout(
    before=Index,
    after=Index,
    route=Index,
    site=Index,  # the row and column of the travel times
    demand=float,
    # From the depot up to and including this stop.
    time=float,
    latency=float,
    load=float,
    # From this stop, inclusive, to the end, with the clock at zero on arrival here.
    remaining=float,
    onward_latency=float,
    onward_load=float,
    # Time and latency as if each leg so far took as long as its reverse.
    back_time=float,
    back_latency=float,
)
_ROUTE = layout(start=Index, end=Index, size=np.int64, latency=float, load=float, overload=float)
_TOTALS = layout(customers=np.int64, capacity=float, latency=float, overload=float)


class LinkedRoutes(NamedTuple):
    """Stops are the customers, then a start and an end marker for each route.

    The markers let moves treat the ends of a route like any other place.
    """

    stops: Records
    routes: Records
    times: Floats
    totals: Record


def new_linked_routes(problem: Problem) -> LinkedRoutes:
    customers = len(problem.demands)
    routes = records(_ROUTE, problem.vehicles)
    starts = routes["start"] = customers + 2 * np.arange(problem.vehicles)
    ends = routes["end"] = starts + 1
    stops = records(_STOP, customers + 2 * problem.vehicles)
    stops["site"] = np.minimum(np.arange(len(stops)), customers)
    stops["demand"][:customers] = problem.demands
    stops["route"][starts] = stops["route"][ends] = np.arange(problem.vehicles)
    stops["before"][starts] = stops["before"][ends] = starts
    stops["after"][starts] = stops["after"][ends] = ends
    totals = record(_TOTALS, customers=customers, capacity=problem.capacity)
    return LinkedRoutes(stops, routes, problem.times, totals)


@inline
def excess(linked: LinkedRoutes, load: float) -> float:
    over: float = load - linked.totals.capacity
    return over if over > 0 else 0.0


@inline
def link(stops: Records, first: int, second: int) -> None:
    stops[first].after = second
    stops[second].before = first


@inline
def unlink(stops: Records, customer: int) -> None:
    link(stops, stops[customer].before, stops[customer].after)


@inline
def insert(stops: Records, customer: int, after: int) -> None:
    link(stops, customer, stops[after].after)
    link(stops, after, customer)


@subroutine
def refresh(linked: LinkedRoutes, number: int) -> None:
    """Bring a route's totals up to date with its links."""
    route = linked.routes[number]
    route.size = _total_forwards(linked, route.start, route.end, number)
    _total_backwards(linked.stops, route.start, route.end)
    last = linked.stops[linked.stops[route.end].before]
    overload = excess(linked, last.load)
    linked.totals.latency += last.latency - route.latency
    linked.totals.overload += overload - route.overload
    route.latency, route.load, route.overload = last.latency, last.load, overload


@inline
def _total_forwards(linked: LinkedRoutes, start: int, end: int, number: int) -> int:
    size = 0
    time = latency = load = back_time = back_latency = 0.0
    site, at = linked.stops[start].site, linked.stops[start].after
    while at != end:
        stop = linked.stops[at]
        time += linked.times[site, at]
        back_time += linked.times[at, site]
        latency += time
        back_latency += back_time
        load += stop.demand
        stop.route, stop.time, stop.latency, stop.load = number, time, latency, load
        stop.back_time, stop.back_latency = back_time, back_latency
        site, at = at, stop.after
        size += 1
    return size


@inline
def _total_backwards(stops: Records, start: int, end: int) -> None:
    remaining = latency = load = later = 0.0
    at = end
    while at != start:
        at = stops[at].before
        stop = stops[at]
        latency += remaining * (later - stop.time)
        remaining += 1
        load += stop.demand
        stop.remaining, stop.onward_latency, stop.onward_load = remaining, latency, load
        later = stop.time


@subroutine
def refresh_all(linked: LinkedRoutes) -> None:
    """Also rids the total latency of the rounding that its updates have gathered."""
    latency = 0.0
    for number in range(len(linked.routes)):
        refresh(linked, number)
        latency += linked.routes[number].latency
    linked.totals.latency = latency


@subroutine
def link_plan(linked: LinkedRoutes, plan: RouteArrays) -> None:
    for number in range(len(linked.routes)):
        last = linked.routes[number].start
        for place in range(plan.bounds[number], plan.bounds[number + 1]):
            link(linked.stops, last, plan.tour[place])
            last = plan.tour[place]
        link(linked.stops, last, linked.routes[number].end)


@subroutine
def write_plan(linked: LinkedRoutes, plan: RouteArrays) -> None:
    place = plan.bounds[0] = 0
    for number in range(len(linked.routes)):
        route = linked.routes[number]
        at = linked.stops[route.start].after
        while at != route.end:
            plan.tour[place] = at
            at = linked.stops[at].after
            place += 1
        plan.bounds[number + 1] = place
