"""Removes the arcs that no route with a reduced cost within the gap can use."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.labelling.network import DepotGroup, Network, reverse
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.pricing.labeller import Labeller


class UsefulPart(NamedTuple):
    """The arcs and starts within the gap, for one group, and tight bounds for backward labels."""

    arcs: Indices
    starts: Indices
    fronts: Floats


def fix_arcs(
    labeller: Labeller, graph: LevelGraph, prices: Prices, gap: float, most_labels: int
) -> LevelGraph:
    """If the labels overflow, the graph stays as it is."""
    arcs, starts = np.zeros(len(graph.tails), bool), np.zeros_like(graph.starts)
    for network, group in labeller.networks(graph, prices):
        if (part := useful_part(labeller, graph, network, group, gap, most_labels)) is None:
            return graph
        arcs[part.arcs], starts[group.depots] = True, part.starts
    return graph.with_arcs(arcs).with_starts(starts)


def useful_part(
    labeller: Labeller,
    graph: LevelGraph,
    network: Network,
    group: DepotGroup,
    gap: float,
    most_labels: int,
) -> UsefulPart | None:
    """A backward pass gives tight bounds to a forward one, which then takes only useful arcs."""
    backward = labeller.exact_backward_pass(graph, network, group, gap, most_labels)
    if (notes := labeller.run_noting(network, backward)) is None:
        return None
    rears, used = notes
    customers = network.customers[network.vertices["customer"]]
    rooms = (network.load_limit - customers["load"]) >> network.shift
    starts = group.starts + rears[np.arange(len(rears)), rooms] - customers["prize"] < gap
    adjacency, order = graph.with_arcs(used).forward
    ahead = reverse(network, group, adjacency)
    notes = labeller.run_noting(ahead, labeller.store.new_pass(ahead, rears, gap, most_labels))
    if notes is None:
        return None
    fronts, used_again = notes
    return UsefulPart(np.flatnonzero(used)[order[used_again]], starts, fronts)
