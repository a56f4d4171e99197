"""The edge assembly crossovers (section 2.3).

With all depots merged, a solution is a permutation of the customers and of one depot slot per
route: each node has one successor. The AB-sequences are the cycles of one parent's permutation
against the other's.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import ClassVar, NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices, Records, layout
from llrp_algorithms.core.compiler import inline, kernel, subroutine
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.rng import Rng, below, new_rng, shuffle
from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.open_depots import nearest_slot

_NONE = -1

NODE = layout(
    # Successors in parent A, which becomes the child, and in parent B.
    in_a=np.int32,
    in_b=np.int32,
    before_in_b=np.int32,
    # The AB-sequence of the edges that leave this node.
    sequence=np.int32,
    # The depots of the routes that visit the node.
    depot_in_a=np.int32,
    depot_in_b=np.int32,
    in_centre=np.bool_,
    takes_b=np.bool_,
    routed=np.bool_,
    # Of the AB-sequence with this node's number.
    in_e_set=np.bool_,
    # Of the depot slot with this node's number.
    matched=np.bool_,
)


@dataclass(frozen=True)
class EAX:
    """Parent A, with the edges of one E-set taken from parent B."""

    parent_count: ClassVar[int] = 2

    def __call__(
        self, problem: Problem, parents: Sequence[RouteArrays], rng: np.random.Generator
    ) -> RouteArrays:
        return reduce(lambda a, b: _cross(problem, a, b, rng), parents)


@dataclass(frozen=True)
class MPEAX(EAX):
    """The child of the first two parents is crossed with the third."""

    parent_count: ClassVar[int] = 3


class Slots(NamedTuple):
    """The depot slot from which each route of a parent starts, and the one at which it ends."""

    starts: Indices
    ends: Indices


def _cross(
    problem: Problem, a: RouteArrays, b: RouteArrays, rng: np.random.Generator
) -> RouteArrays:
    nodes = np.zeros(len(a.tour) + problem.vehicles, NODE)
    child = RouteArrays(np.empty_like(a.tour), np.empty_like(a.bounds), np.empty_like(a.bounds))
    room = np.empty((3, problem.vehicles), np.int32)
    opened = _assemble(problem, a, b, child, nodes, room, new_rng(rng))
    return RouteArrays(child.tour, child.bounds, child.depots[:opened])


@kernel
def _assemble(
    problem: Problem,
    a: RouteArrays,
    b: RouteArrays,
    child: RouteArrays,
    nodes: Records,
    room: Indices,
    rng: Rng,
) -> int:
    """Fill in the child, and return how many depots it opens."""
    slots, spare = Slots(room[0], room[1]), room[2]
    read_a(problem, a, nodes)
    _match_slots(b, nodes, slots.starts, spare, True, rng)
    _match_slots(b, nodes, slots.ends, spare, False, rng)
    read_b(problem, b, nodes, slots)
    sequences = find_sequences(nodes)
    if sequences:
        apply_e_set(nodes, len(a.tour), below(rng, sequences))
    merge_subtours(problem, nodes)
    return write_child(problem, nodes, child)


@inline
def _depot_of(problem: Problem, plan: RouteArrays, route: int) -> int:
    if plan.bounds[route] == plan.bounds[route + 1]:
        return int(plan.depots[0])
    first = plan.tour[plan.bounds[route]]
    return int(plan.depots[nearest_slot(problem.depot_times, plan.depots, first)])


@subroutine
def read_a(problem: Problem, a: RouteArrays, nodes: Records) -> None:
    for route in range(problem.vehicles):
        last = slot = len(a.tour) + route
        depot = _depot_of(problem, a, route)
        for place in range(a.bounds[route], a.bounds[route + 1]):
            nodes[last].in_a = a.tour[place]
            last = a.tour[place]
            nodes[last].depot_in_a = depot
        nodes[last].in_a = slot


@subroutine
def read_b(problem: Problem, b: RouteArrays, nodes: Records, slots: Slots) -> None:
    for route in range(problem.vehicles):
        last = slots.starts[route]
        depot = _depot_of(problem, b, route)
        for place in range(b.bounds[route], b.bounds[route + 1]):
            nodes[last].in_b = b.tour[place]
            last = b.tour[place]
            nodes[last].depot_in_b = depot
        nodes[last].in_b = slots.ends[route]
    for node in range(len(nodes)):
        nodes[nodes[node].in_b].before_in_b = node


@inline
def _slot_in_a(nodes: Records, customers: int, customer: int, at_start: bool) -> int:
    """The slot that A joins to the customer on this side, if there is one."""
    if not at_start:
        return nodes[customer].in_a if nodes[customer].in_a >= customers else _NONE
    for slot in range(customers, len(nodes)):
        if nodes[slot].in_a == customer:
            return slot
    return _NONE


@subroutine
def _match_slots(
    b: RouteArrays, nodes: Records, slots: Indices, spare: Indices, at_start: bool, rng: Rng
) -> None:
    """An edge to the depot that both parents have gets A's slot; the others get any free one."""
    customers = len(b.tour)
    for slot in range(customers, len(nodes)):
        nodes[slot].matched = False
    for route in range(len(slots)):
        start, end = b.bounds[route], b.bounds[route + 1]
        slots[route] = _NONE
        if start < end:
            customer = b.tour[start if at_start else end - 1]
            slots[route] = _slot_in_a(nodes, customers, customer, at_start)
        if slots[route] != _NONE:
            nodes[slots[route]].matched = True
    count = 0
    for slot in range(customers, len(nodes)):
        if not nodes[slot].matched:
            spare[count] = slot
            count += 1
    shuffle(rng, spare, count)
    for route in range(len(slots)):
        if slots[route] == _NONE:
            count -= 1
            slots[route] = spare[count]


@subroutine
def find_sequences(nodes: Records) -> int:
    """Number the AB-sequences: forwards along an edge of A, backwards along one of B, and so on."""
    for node in range(len(nodes)):
        nodes[node].sequence = _NONE
    count = 0
    for node in range(len(nodes)):
        if nodes[node].sequence == _NONE and nodes[node].in_a != nodes[node].in_b:
            at = node
            while nodes[at].sequence == _NONE:
                nodes[at].sequence = count
                at = nodes[nodes[at].in_a].before_in_b
            count += 1
    return count


@subroutine
def apply_e_set(nodes: Records, customers: int, centre: int) -> None:
    """Take B's edges in the central sequence, and in those that share a customer with it."""
    for number in range(len(nodes)):
        node = nodes[number]
        if node.sequence == centre:
            node.in_centre = number < customers
            nodes[node.in_a].in_centre = node.in_a < customers
    nodes[centre].in_e_set = True
    for number in range(len(nodes)):
        node = nodes[number]
        if node.sequence != _NONE and (node.in_centre or nodes[node.in_a].in_centre):
            nodes[node.sequence].in_e_set = True
    for number in range(len(nodes)):
        node = nodes[number]
        if node.sequence != _NONE and nodes[node.sequence].in_e_set:
            node.in_a, node.takes_b = node.in_b, True


@inline
def _mark_routed(nodes: Records, first: int, customers: int) -> None:
    while first < customers and not nodes[first].routed:
        nodes[first].routed = True
        first = nodes[first].in_a


@subroutine
def merge_subtours(problem: Problem, nodes: Records) -> None:
    """Join each cycle of customers to a route, by the 2-opt* that adds the least travel."""
    customers = len(problem.demands)
    for slot in range(customers, len(nodes)):
        _mark_routed(nodes, nodes[slot].in_a, customers)
    for customer in range(customers):
        if not nodes[customer].routed:
            tail, host = _cheapest_merge(problem, nodes, customer, True)
            if host == _NONE:
                tail, host = _cheapest_merge(problem, nodes, customer, False)
            _mark_routed(nodes, customer, customers)
            nodes[host].in_a, nodes[tail].in_a = nodes[tail].in_a, nodes[host].in_a
            nodes[host].takes_b = nodes[tail].takes_b = False


@subroutine
def _cheapest_merge(problem: Problem, nodes: Records, member: int, near: bool) -> tuple[int, int]:
    """The subtour's stop and the route's stop that exchange successors, among near ones or all."""
    customers, times = len(problem.demands), problem.times
    best_tail, best_host, least = member, _NONE, math.inf
    tail = member
    while True:
        head = nodes[tail].in_a
        for rank in range(problem.near.shape[1] if near else customers):
            host = problem.near[head, rank] if near else rank
            if nodes[host].routed:
                after = min(nodes[host].in_a, customers)
                added = (
                    times[host, head] + times[tail, after] - times[tail, head] - times[host, after]
                )
                if added < least:
                    best_tail, best_host, least = tail, host, added
        tail = head
        if tail == member:
            break
    # If every route is empty, the subtour becomes the first.
    return best_tail, customers if best_host == _NONE and not near else best_host


@subroutine
def write_child(problem: Problem, nodes: Records, child: RouteArrays) -> int:
    """A route that starts and ends at different depots gets the one nearer its first customer."""
    customers = len(child.tour)
    place = opened = child.bounds[0] = 0
    for route in range(problem.vehicles):
        slot = nodes[customers + route]
        first = last = at = slot.in_a
        while at < customers:
            child.tour[place] = last = at
            at = nodes[at].in_a
            place += 1
        child.bounds[route + 1] = place
        if first < customers:
            start = nodes[first].depot_in_b if slot.takes_b else nodes[first].depot_in_a
            end = nodes[last].depot_in_b if nodes[last].takes_b else nodes[last].depot_in_a
            nearer = problem.depot_times[first, end] < problem.depot_times[first, start]
            opened = _open(child.depots, opened, end if nearer else start)
    return opened


@inline
def _open(depots: Indices, count: int, depot: int) -> int:
    for slot in range(count):
        if depots[slot] == depot:
            return count
    depots[count] = Index(depot)
    return count + 1
