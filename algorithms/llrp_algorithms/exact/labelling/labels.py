"""Labels, which are parts of routes, and their extension along arcs."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices, Record, Records, layout, record
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.exact.labelling.cut_states import STATE, visit, visit_penalty
from llrp_algorithms.exact.labelling.network import Network
from llrp_algorithms.exact.labelling.ng_routes import carry_memory, remembers

LABEL = layout(
    cost=np.float64, weight=np.float64, load=np.int64, memory=np.uint64, parent=Index, vertex=Index
)
_BUCKET = layout(first=Index, end=Index, least=np.float64)
_CANDIDATE = layout(estimate=np.float64, cost=np.float64, parent=Index, source=Index)
_CURSOR = layout(visited=np.int64, labels=np.int64, work=np.int64)

# The label of the empty route, from which all others descend.
EMPTY = 0
# How a slice of a pass ends.
FINISHED, PAUSED, OVERFLOWED = range(3)
WORK_PER_SLICE = 20_000_000


class Labels(NamedTuple):
    """Those of one vertex lie together, in its bucket. ``cursor`` says how far the pass is.

    Labels that would end at ``limit`` or above, by the completion ``bounds``, are not made. If
    ``reached`` and ``used`` are not empty, they take note of those that are: ``reached`` becomes
    the completion bounds for the other direction, and ``used`` marks arcs.
    """

    items: Records
    states: Records
    buckets: Records
    candidates: Records
    cursor: Record
    limit: float
    bounds: Floats
    reached: Floats
    used: Indices


class LabelStore:
    """The memory that all passes share. The system provides it only as it is written."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._items, self._candidates = np.empty(capacity, LABEL), np.empty(capacity, _CANDIDATE)
        self._states = np.empty(0, STATE)

    def new_pass(self, network: Network, bounds: Floats, limit: float, most: int) -> Labels:
        most, words = min(most, self.capacity), network.cuts.memories.shape[1]
        if len(self._states) < most * words:
            self._states = np.empty(self.capacity * words, STATE)
        items, states = self._items[:most], self._states[: most * words].reshape(most, words)
        items[EMPTY], states[EMPTY] = 0, 0
        return Labels(
            items=items,
            states=states,
            buckets=np.zeros(len(bounds), _BUCKET),
            candidates=self._candidates,
            cursor=record(_CURSOR, labels=EMPTY + 1),
            limit=float(limit),
            bounds=bounds,
            reached=np.empty((0, 0)),
            used=np.empty(0, bool),
        )


@inline
def next_vertex(network: Network, labels: Labels) -> int:
    visited: int = labels.cursor.visited
    return len(labels.buckets) - 1 - visited if network.is_forward else visited


@subroutine
def gather(network: Network, labels: Labels, vertex: int) -> int:
    """List the extensions to a vertex that are within the limit. Returns -1 if they overflow."""
    target = network.vertices[vertex]
    customer = network.customers[target.customer]
    best_case = labels.bounds[vertex, _most_room(network, labels, vertex)] - customer.prize
    if best_case == np.inf:
        return 0
    count = _extend(
        network, labels, EMPTY, len(network.customers), vertex, network.seeds[vertex], 0
    )
    first, sources = network.adjacency
    for arc in range(first[vertex], first[vertex + 1]):
        bucket, source = labels.buckets[sources[arc]], network.vertices[sources[arc]]
        if bucket.first == bucket.end:
            continue
        leg = network.legs[target.customer, source.customer]
        weight = target.weight if network.is_forward else source.weight
        if bucket.least + weight * leg.detour + leg.toll + best_case >= labels.limit:
            continue
        if count + bucket.end - bucket.first > len(labels.candidates):
            return -1
        before = count
        for parent in range(bucket.first, bucket.end):
            cost = (weight if network.is_forward else labels.items[parent].weight) * leg.detour
            count = _extend(
                network, labels, parent, source.customer, vertex, cost + leg.toll, count
            )
        labels.cursor.work += bucket.end - bucket.first
        if len(labels.used) and count > before:
            labels.used[arc] = True
    return count


@inline
def _most_room(network: Network, labels: Labels, vertex: int) -> int:
    most: int = network.vertices[vertex].most_room
    return len(labels.bounds[vertex]) - 1 if network.is_forward else most


@inline
def _extend(
    network: Network, labels: Labels, parent: int, source: int, vertex: int, leg: float, count: int
) -> int:
    label, number = labels.items[parent], network.vertices[vertex].customer
    customer = network.customers[number]
    room = network.load_limit - label.load - customer.load
    if room < 0:
        return count
    onward = labels.bounds[vertex, np.uint64(room >> network.shift)]
    cost = label.cost + leg - customer.prize
    if cost + onward >= labels.limit or remembers(network.ng, label.memory, source, number):
        return count
    cost += visit_penalty(network.cuts, labels.states[parent], number)
    if cost + onward >= labels.limit:
        return count
    if len(labels.reached):
        # Without the vertex's own penalty, which the label from the other side pays.
        size = label.load >> network.shift
        labels.reached[vertex, size] = min(labels.reached[vertex, size], label.cost + leg)
    candidate = labels.candidates[count]
    candidate.estimate, candidate.cost = cost + onward, cost
    candidate.parent, candidate.source = parent, source
    return count + 1


@inline
def write_label(network: Network, labels: Labels, candidate: Record, vertex: int, at: int) -> None:
    number = network.vertices[vertex].customer
    label, parent = labels.items[at], labels.items[candidate.parent]
    label.cost, label.parent, label.vertex = candidate.cost, candidate.parent, vertex
    label.load = parent.load + network.customers[number].load
    label.weight = 0.0 if network.is_forward else parent.weight + network.customers[number].priority
    label.memory = carry_memory(network.ng, parent.memory, candidate.source, number)
    visit(network.cuts, labels.states[candidate.parent], number, labels.states[at])


@inline
def close_bucket(labels: Labels, vertex: int, end: int) -> None:
    bucket = labels.buckets[vertex]
    bucket.first, bucket.end, bucket.least = labels.cursor.labels, end, np.inf
    for at in range(bucket.first, bucket.end):
        bucket.least = min(bucket.least, labels.items[at].cost)
    labels.cursor.labels = end
    labels.cursor.visited += 1
