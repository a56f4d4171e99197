"""The ng-route relaxation of Baldacci, Mingozzi and Roberti.

A route remembers a customer for as long as it stays among stops that have it in their ng-set, and
does not return to one that it remembers. The sets grow where the master's routes have cycles.
"""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices
from llrp_algorithms.core.compiler import inline, kernel
from llrp_algorithms.exact.labelling.bits import ONE, lowest_bit
from llrp_algorithms.exact.routes import RouteSet

_FIRST_SIZE, _MOST = 7, 24


class NgSets(NamedTuple):
    """Customer ``c`` remembers ``members[c, slot]`` in that bit, which is ``bits[c, member]``."""

    members: Indices
    bits: Indices


def new_ng_sets(nearest: Indices) -> NgSets:
    """The last row and column of ``bits`` stand for the empty route."""
    customers = len(nearest)
    ng = NgSets(np.zeros((customers, _MOST), Index), np.zeros((customers + 1,) * 2, np.uint64))
    for customer, others in enumerate(nearest[:, :_FIRST_SIZE].tolist()):
        for other in others:
            _add(ng, customer, other)
    return ng


def forbid_cycles(ng: NgSets, routes: RouteSet) -> None:
    for _, stops in routes:
        last: dict[int, int] = {}
        for place, customer in enumerate(stops):
            between = stops[last.get(customer, place) + 1 : place]
            if all(ng.bits[stop, customer] or _size(ng, stop) < _MOST for stop in between):
                for stop in between:
                    _add(ng, stop, customer)
            last[customer] = place


def forbidden(ng: NgSets, routes: RouteSet) -> Indices:
    marks = np.zeros(len(routes), bool)
    _mark_forbidden(ng, routes.stops, marks)
    return marks


def _size(ng: NgSets, customer: int) -> int:
    return int(np.count_nonzero(ng.bits[customer]))


def _add(ng: NgSets, customer: int, other: int) -> None:
    if other != customer and not ng.bits[customer, other]:
        slot = _size(ng, customer)
        ng.members[customer, slot], ng.bits[customer, other] = other, 1 << slot


@inline
def remembers(ng: NgSets, memory: np.uint64, at: int, customer: int) -> bool:
    return bool(memory & ng.bits[at, customer])


@inline
def carry_memory(ng: NgSets, memory: np.uint64, source: int, target: int) -> np.uint64:
    carried: np.uint64 = ng.bits[target, source]
    while memory:
        carried |= ng.bits[target, ng.members[source, lowest_bit(memory)]]
        memory &= memory - ONE
    return carried


@kernel
def _mark_forbidden(ng: NgSets, stops: Indices, marks: Indices) -> None:
    end = len(ng.members)
    for route in range(len(stops)):
        memory = np.uint64(0)
        for place in range(1, stops.shape[1]):
            source, target = stops[route, place - 1], stops[route, place]
            if target == end:
                break
            marks[route] |= remembers(ng, memory, source, target)
            memory = carry_memory(ng, memory, source, target)
