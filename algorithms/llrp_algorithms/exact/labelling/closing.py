"""From backward labels to routes, by the leg from a depot."""

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices, Records, layout
from llrp_algorithms.core.compiler import kernel
from llrp_algorithms.exact.labelling.labels import EMPTY, Labels
from llrp_algorithms.exact.labelling.network import DepotGroup, Network
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.routes import Stop

_CLOSING = layout(reduced_cost=np.float64, label=Index, depot=Index)
# Of the routes that enter the master together, so many may share a customer.
_SHARERS = 5


def closings(network: Network, group: DepotGroup, labels: Labels) -> Records:
    """The labels that become routes below the pass's limit, with their depots."""
    found = np.empty(labels.cursor["labels"] * len(group.depots), _CLOSING)
    return found[: _close(network, group, labels, found)]


def trace(problem: ExactProblem, labels: Labels, closed: Records) -> Indices:
    """The stops of each route."""
    top = labels.items["vertex"][closed["label"]].max(initial=0) // problem.customers
    stops = np.full((len(closed), max(1, top // problem.steps.min())), problem.customers, Stop)
    _trace(labels.items, np.ascontiguousarray(closed["label"]), problem.customers, stops)
    return stops


def best_of(reduced_costs: Floats, count: int) -> Indices:
    """The places of the least, in rising order."""
    places = np.arange(len(reduced_costs))
    if len(places) > count:
        places = np.flatnonzero(reduced_costs <= np.partition(reduced_costs, count)[count])
    return places[np.argsort(reduced_costs[places], kind="stable")[:count]]


def diverse(stops: Indices, customers: int) -> Indices:
    """Marks routes, the earlier first, that together cover many customers and none too often."""
    chosen = np.zeros(len(stops), bool)
    _choose(stops, np.zeros(customers, np.int64), _SHARERS, chosen)
    return chosen


@kernel
def _close(network: Network, group: DepotGroup, labels: Labels, found: Records) -> int:
    count = 0
    for at in range(EMPTY + 1, labels.cursor.labels):
        label = labels.items[at]
        for member in range(len(group.depots)):
            leg = group.legs[member, network.vertices[label.vertex].customer]
            cost = label.cost + label.weight * leg.detour + leg.toll
            if cost < labels.limit and group.starts[member, label.vertex] < np.inf:
                closing = found[count]
                closing.reduced_cost, closing.label, closing.depot = cost, at, group.depots[member]
                count += 1
    return count


@kernel
def _trace(items: Records, firsts: Indices, customers: int, stops: Indices) -> None:
    for route in range(len(firsts)):
        at, place = firsts[route], 0
        while at != EMPTY:
            stops[route, place] = items[at].vertex % customers
            at, place = items[at].parent, place + 1


@kernel
def _choose(stops: Indices, uses: Indices, sharers: int, chosen: Indices) -> None:
    for route in range(len(stops)):
        length = most = 0
        while length < stops.shape[1] and stops[route, length] < len(uses):
            most, length = max(most, uses[stops[route, length]]), length + 1
        chosen[route] = most < sharers
        for place in range(length):
            uses[stops[route, place]] += chosen[route]
