"""Removals and insertions that are priced exactly without a walk along their routes.

A stop keeps the totals that it had before the step. What the edits have added to them lies in one
flat array per route, by rank, which an edit updates with a few vector instructions. An inserted
customer shares the rank of the stop before it.
"""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Record, Records, layout, record, records
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.annealing.depots import best_depot
from llrp_algorithms.search.annealing.routing import (
    Routing,
    assign,
    book,
    enter_in_journal,
    link,
    touch,
)

# What a removed customer's stop held.
_REMOVED = layout(customer=Index, route=Index, rank=Index, time=float, served=float, key=float)
_TALLY = layout(removed=np.int64, shifts=np.int64, waits=float)


class Draft(NamedTuple):
    """``tally.waits`` is what the edits have added. The shifts begin with zeros, for the others."""

    time_shifts: Floats
    served_shifts: Floats
    removed: Records
    tally: Record


def new_draft(routing: Routing) -> Draft:
    stops = len(routing.stops)
    tally = record(_TALLY, shifts=stops)
    return Draft(np.zeros(2 * stops), np.zeros(2 * stops), records(_REMOVED, stops), tally)


@inline
def arrival(draft: Draft, route: Record, stop: Record) -> float:
    return float(stop.time + draft.time_shifts[Index(route.shifts + stop.rank)])


@inline
def behind(draft: Draft, route: Record, stop: Record) -> float:
    """The weight of the customers after this stop."""
    return float(route.weight - stop.served - draft.served_shifts[Index(route.shifts + stop.rank)])


@inline
def _edit(routing: Routing, draft: Draft, number: int) -> Record:
    touch(routing, number)
    route = routing.routes[number]
    if route.shifts == 0:
        route.shifts = draft.tally.shifts
        draft.tally.shifts += routing.stops[route.end].rank + 1
    return route


@inline
def _shift(routing: Routing, draft: Draft, last: int, delay: float, weight: float) -> None:
    """Add to the totals of all stops after ``last``."""
    stops = routing.stops
    rank, route = stops[last].rank, routing.routes[stops[last].route]
    stop = stops[stops[last].after]
    while stop.rank == rank:
        stop.time += delay
        stop.served += weight
        stop = stops[stop.after]
    first, count = np.uint64(route.shifts + stop.rank), stops[route.end].rank - stop.rank
    for offset in range(count):
        draft.time_shifts[first + np.uint64(offset)] += delay
        draft.served_shifts[first + np.uint64(offset)] += weight


@inline
def start_from(routing: Routing, draft: Draft, number: int, depot: int) -> None:
    if routing.routes[number].depot == depot:
        return
    route = _edit(routing, draft, number)
    start = routing.stops[route.start]
    before = np.float64(start.leg_out)
    assign(routing, route, depot)
    link(routing, route.start, start.after)
    draft.tally.waits += route.weight * (start.leg_out - before)
    _shift(routing, draft, route.start, start.leg_out - before, 0.0)


@subroutine
def start_from_best(routing: Routing, draft: Draft, number: int) -> None:
    start_from(routing, draft, number, best_depot(routing, routing.routes[number]))


@subroutine
def remove(routing: Routing, draft: Draft, first: int, count: int) -> int:
    """Take out so many customers, or the rest of the route. Returns the stop after them."""
    stops, number = routing.stops, routing.stops[first].route
    route, last = _edit(routing, draft, number), stops[first].before
    at, size = first, 0
    load = weight = waits = span = 0.0
    while size < count and at != route.end:
        stop, saved = stops[at], draft.removed[Index(draft.tally.removed + size)]
        saved.customer, saved.route, saved.rank = at, number, stop.rank
        saved.time, saved.served = stop.time, stop.served
        stop.absent = True
        enter_in_journal(routing, at)
        waits += stop.weight * arrival(draft, route, stop)
        weight += stop.weight
        load += routing.sums[at].demand
        span += stop.leg_in
        at, size = stop.after, size + 1
    span += stops[at].leg_in
    link(routing, last, at)
    delay = stops[at].leg_in - span
    route.weight -= weight
    draft.tally.removed += size
    draft.tally.waits += behind(draft, route, stops[last]) * delay - waits
    book(routing, route, -size, -load)
    _shift(routing, draft, last, delay, -weight)
    if last == route.start:
        start_from_best(routing, draft, number)
    return at


@inline
def insert(routing: Routing, draft: Draft, customer: int, last: int) -> None:
    stop, before = routing.stops[customer], routing.stops[last]
    route = _edit(routing, draft, before.route)
    shortcut = np.float64(before.leg_out)
    link(routing, customer, before.after)
    link(routing, last, customer)
    delay = np.float64(stop.leg_in) + stop.leg_out - shortcut
    stop.route, stop.rank, stop.absent = before.route, before.rank, False
    stop.time, stop.served = before.time + stop.leg_in, before.served + stop.weight
    draft.tally.waits += stop.weight * arrival(draft, route, stop)
    draft.tally.waits += behind(draft, route, before) * delay
    route.weight += stop.weight
    book(routing, route, 1, routing.sums[customer].demand)
    _shift(routing, draft, customer, delay, stop.weight)


@inline
def clear_draft(routing: Routing, draft: Draft) -> None:
    """Give the removed customers their old totals back. A refresh may then bring new ones."""
    tally = draft.tally
    for place in range(tally.removed):
        saved = draft.removed[place]
        stop = routing.stops[saved.customer]
        stop.route, stop.rank, stop.absent = saved.route, saved.rank, False
        stop.time, stop.served = saved.time, saved.served
    for place in range(np.uint64(len(routing.stops)), np.uint64(tally.shifts)):
        draft.time_shifts[place] = draft.served_shifts[place] = 0.0
    tally.removed, tally.shifts, tally.waits = 0, len(routing.stops), 0.0
