"""Completion bounds: the least that the rest of a route adds to a label's reduced cost.

``bounds[vertex, room]`` covers all of the route on the far side of the vertex, if that may load so
much. Here they come from a relaxation that allows cycles and ignores the subset-row cuts.
"""

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.core.compiler import inline, kernel
from llrp_algorithms.exact.labelling.network import DepotGroup, Network
from llrp_algorithms.exact.progress import Progress

_ARCS_PER_SLICE = 1_000_000


def bound_rears(network: Network) -> Floats:
    """The least cost from each vertex to a route's end, its own prize included, at any load."""
    rears = np.empty(len(network.vertices))
    _bound_rears(network, rears)
    return rears


def bound_fronts(
    network: Network, group: DepotGroup, limit: float, bounds: Floats, progress: Progress
) -> None:
    """For backward labels. The bounds hold for the routes whose reduced cost is below the limit."""
    rears = bound_rears(network)
    _fill(network, group.starts.min(axis=0), bounds)
    vertex = len(bounds)
    while vertex:
        progress.check()
        vertex = _push_fronts(network, rears, limit, bounds, vertex)


@kernel
def _fill(network: Network, starts: Floats, bounds: Floats) -> None:
    for number in range(len(bounds)):
        vertex = network.vertices[number]
        bounds[number, vertex.least_room : vertex.most_room + 1] = starts[number]


@kernel
def _bound_rears(network: Network, rears: Floats) -> None:
    first, sources = network.adjacency
    for vertex in range(len(rears)):
        customer, least = network.vertices[vertex].customer, network.seeds[vertex]
        for arc in range(first[vertex], first[vertex + 1]):
            head = network.vertices[sources[arc]]
            leg = network.legs[customer, head.customer]
            least = min(least, rears[sources[arc]] + head.weight * leg.detour + leg.toll)
        rears[vertex] = least - network.customers[customer].prize


@kernel
def _push_fronts(network: Network, rears: Floats, limit: float, bounds: Floats, done: int) -> int:
    """Go on from the vertices below ``done``, and return how far that got."""
    first, sources = network.adjacency
    for vertex in range(done - 1, -1, -1):
        tail = network.vertices[vertex]
        customer = network.customers[tail.customer]
        least, size = bounds[vertex, tail.most_room], customer.load >> network.shift
        if least + rears[vertex] >= limit:
            continue
        for arc in range(first[vertex], first[vertex + 1]):
            source = sources[arc]
            head = network.vertices[source]
            leg = network.legs[tail.customer, head.customer]
            cost = head.weight * leg.detour + leg.toll - customer.prize
            low, high = max(np.int64(head.least_room), size), head.most_room + 1
            if least + cost + rears[source] < limit and low < high:
                before = bounds[vertex, low - size : high - size]
                _lower(bounds[source, low:high], before, cost, least)
        if first[done] - first[vertex] > _ARCS_PER_SLICE:
            return vertex
    return 0


@inline
def _lower(bounds: Floats, before: Floats, cost: float, least: float) -> None:
    # Bounds fall as the room grows, so the first is the highest.
    if least + cost < bounds[0]:
        for room in range(len(bounds)):
            through = before[room] + cost
            bounds[room] = through if through < bounds[room] else bounds[room]
