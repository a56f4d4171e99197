"""Sets up the passes of labelling, on the memory and the ng-sets that all of a run's share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.labelling.completion import bound_fronts, bound_rears
from llrp_algorithms.exact.labelling.cut_states import price_cuts
from llrp_algorithms.exact.labelling.dominance import EXACT, label, run_pass
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.labelling.labels import Labels, LabelStore
from llrp_algorithms.exact.labelling.network import (
    DepotGroup,
    Network,
    NetworkBuilder,
    reverse,
    without_loads,
)
from llrp_algorithms.exact.labelling.ng_routes import new_ng_sets
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress

# Loads are loose if a vehicle could take so many times the mean number of customers.
_LOOSE = 2


class PassNotes(NamedTuple):
    """The completion bounds that a pass gives to the other direction, and the arcs that it used."""

    bounds: Floats
    used: Indices


class Labeller:
    def __init__(
        self, problem: ExactProblem, earliest: Floats, most_labels: int, progress: Progress
    ) -> None:
        self.problem, self.progress = problem, progress
        self.store = LabelStore(most_labels)
        self.ng = new_ng_sets(problem.nearest)
        self._builder = NetworkBuilder(problem, earliest)
        self._bounds = np.empty(((problem.top_level + 1) * problem.customers, self._builder.rooms))
        has_loose_loads = problem.load_limit and problem.top_level > _LOOSE * problem.mean_level
        self._looks_ahead = has_loose_loads or np.ptp(problem.priorities) > 0

    def networks(self, graph: LevelGraph, prices: Prices) -> Iterator[tuple[Network, DepotGroup]]:
        cuts = price_cuts(self.problem.customers, prices.cuts, prices.penalties)
        groups: dict[bytes, list[int]] = {}
        for depot in np.flatnonzero(graph.starts.any(axis=1)).tolist():
            groups.setdefault(prices.prizes[depot].tobytes(), []).append(depot)
        for depots in groups.values():
            yield self._builder.backward(graph, prices, np.array(depots), self.ng, cuts)

    def backward_pass(self, network: Network, group: DepotGroup, limit: float, most: int) -> Labels:
        """Ready to run, with room for ``most`` labels."""
        bounds = self._bounds[: len(network.vertices)]
        bound_fronts(network, group, limit, bounds, self.progress)
        return self.store.new_pass(network, bounds, limit, most)

    def exact_backward_pass(
        self, graph: LevelGraph, network: Network, group: DepotGroup, limit: float, most: int
    ) -> Labels:
        """Where loads are loose or priorities differ, bounds that allow cycles prune little.

        A forward pass without loads has few labels, and its bounds know the ng-sets and the cuts.
        """
        notes = None
        if self._looks_ahead:
            ahead = without_loads(reverse(network, group, graph.forward.adjacency))
            rears = bound_rears(network) + network.customers["prize"][network.vertices["customer"]]
            notes = self.run_noting(ahead, self.store.new_pass(ahead, np.c_[rears], limit, most))
        labels = self.backward_pass(network, group, limit, most)
        if notes is not None:
            np.maximum(labels.bounds, notes.bounds, out=labels.bounds)
        return labels

    def run_noting(self, network: Network, labels: Labels) -> PassNotes | None:
        """There are no notes if the labels overflow."""
        reached = np.full(labels.bounds.shape, np.inf)
        used = np.zeros(len(network.adjacency.sources), bool)
        labels = labels._replace(reached=reached, used=used)
        if not run_pass(self.progress, label, network, labels, EXACT):
            return None
        return PassNotes(np.minimum.accumulate(reached, axis=1), used)
