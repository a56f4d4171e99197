"""Lists every route that a better solution could have: those with a reduced cost within the gap.

Of the routes through the same customers, only the cheapest is kept. Ties are broken alike in all
nodes, or two nodes could each drop the optimum for a twin that the other's branching forbids.
"""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices, Record
from llrp_algorithms.core.compiler import inline, kernel
from llrp_algorithms.core.rng import scramble
from llrp_algorithms.exact.labelling.bits import ONE, WORD, words_for
from llrp_algorithms.exact.labelling.closing import closings, trace
from llrp_algorithms.exact.labelling.dominance import run_pass
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.labelling.labels import (
    EMPTY,
    FINISHED,
    OVERFLOWED,
    PAUSED,
    WORK_PER_SLICE,
    Labels,
    close_bucket,
    gather,
    next_vertex,
    write_label,
)
from llrp_algorithms.exact.labelling.network import Network
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.pricing.fixing import useful_part
from llrp_algorithms.exact.pricing.labeller import Labeller
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.routes import RouteSet

# Making a label is about so much more work than comparing two.
_WORK_PER_CANDIDATE = 20


class Paths(NamedTuple):
    """Each label's customers and true cost. ``slots`` is a hash table of one bucket's labels."""

    times: Floats
    members: Indices
    costs: Floats
    slots: Indices


def enumerate_routes(
    labeller: Labeller, graph: LevelGraph, prices: Prices, gap: float, opened: Indices, most: int
) -> RouteSet | None:
    """Gives up at ``most`` labels."""
    problem = labeller.problem
    pool = RouteSet.from_routes(problem, [])
    most = min(most, labeller.store.capacity)
    paths = Paths(
        times=problem.times,
        members=np.zeros((most, words_for(problem.customers)), np.uint64),
        costs=np.zeros(most),
        slots=np.zeros(4 * labeller.store.capacity, Index),
    )
    for network, group in labeller.networks(graph, prices):
        if (part := useful_part(labeller, graph, network, group, gap, most)) is None:
            return None
        narrow = network._replace(adjacency=graph.with_arcs(np.sort(part.arcs)).backward)
        labels = labeller.store.new_pass(narrow, part.fronts, gap, most)
        if not run_pass(labeller.progress, _enumerate, narrow, labels, paths):
            return None
        closed = closings(narrow, group, labels)
        if len(pool) + len(closed) > most:
            return None
        routes = RouteSet.from_stops(problem, closed["depot"], trace(problem, labels, closed))
        pool += _cheapest(problem, routes, paths.members[closed["label"]], opened)
    return pool


def _cheapest(
    problem: ExactProblem, routes: RouteSet, members: Indices, opened: Indices
) -> RouteSet:
    """One route for each set of customers. Open depots without a capacity count as one."""
    alike = opened & np.isinf(problem.depot_capacities)
    sets = np.column_stack([members, np.where(alike[routes.depots], 0, routes.depots + ONE)])
    firsts = routes.stops[:, 0]
    departures = problem.depot_times[routes.depots, firsts]
    order = np.lexsort((firsts, routes.depots, departures, routes.costs, *sets.T))
    is_first = np.ones(len(order), bool)
    is_first[1:] = (sets[order[1:]] != sets[order[:-1]]).any(axis=1)
    return routes[order[is_first]]


@kernel
def _enumerate(network: Network, labels: Labels, paths: Paths) -> int:
    pause = labels.cursor.work + WORK_PER_SLICE
    while labels.cursor.visited < len(labels.buckets):
        vertex = next_vertex(network, labels)
        count = gather(network, labels, vertex)
        if count < 0:
            return OVERFLOWED
        slots, end = paths.slots[: 2 * count + 1], labels.cursor.labels
        slots[:] = EMPTY
        for place in range(count):
            if end == len(labels.items):
                return OVERFLOWED
            end = _admit(network, labels, paths, slots, labels.candidates[place], vertex, end)
        labels.cursor.work += _WORK_PER_CANDIDATE * count
        close_bucket(labels, vertex, end)
        if labels.cursor.work > pause:
            return PAUSED
    return FINISHED


@inline
def _admit(
    network: Network,
    labels: Labels,
    paths: Paths,
    slots: Indices,
    candidate: Record,
    vertex: int,
    end: int,
) -> int:
    """Add the label, or let it replace a dearer one. Returns the bucket's new end."""
    customer, parent = network.vertices[vertex].customer, candidate.parent
    word, bit = customer // WORD, ONE << np.uint64(customer % WORD)
    if paths.members[parent, word] & bit:
        return end
    for place in range(paths.members.shape[1]):
        paths.members[end, place] = paths.members[parent, place]
    paths.members[end, word] |= bit
    cost = paths.costs[parent]
    if parent != EMPTY:
        cost += labels.items[parent].weight * paths.times[customer, candidate.source]
    slot = _find_slot(paths.members, slots, end)
    if slots[slot] == EMPTY:
        slots[slot], end = end, end + 1
    else:
        second = network.vertices[labels.items[labels.items[slots[slot]].parent].vertex].customer
        if (paths.costs[slots[slot]], second) < (cost, candidate.source):
            return end
    paths.costs[slots[slot]] = cost
    write_label(network, labels, candidate, vertex, slots[slot])
    return end


@inline
def _find_slot(members: Indices, slots: Indices, at: int) -> int:
    """The slot of the label with the same customers, or else a free one."""
    digest = np.uint64(0)
    for word in range(members.shape[1]):
        digest = scramble(digest ^ members[at, word])
    slot = np.int64(digest % np.uint64(len(slots)))
    while slots[slot] != EMPTY and not _same_words(members[slots[slot]], members[at]):
        slot = np.int64(slot + 1 if slot + 1 < len(slots) else 0)
    return int(slot)


@inline
def _same_words(first: Indices, second: Indices) -> bool:
    differing = np.uint64(0)
    for word in range(len(first)):
        differing |= first[word] ^ second[word]
    return not differing
