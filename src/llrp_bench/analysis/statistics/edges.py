"""How many edges local optima share: the analysis in the paper's section 4.1."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import RunRow
from llrp_bench.problem.distances import Floats

# The paper keeps this many of the best optima, and as many of the worst.
_EACH_END = 250

Edges = frozenset[tuple[object, object]]


class SharedEdges(NamedTuple):
    """Distinct optima from best to worst. ``counts[i, j]`` edges are in both ``i`` and ``j``."""

    algorithm: str
    found: int
    objectives: Floats
    counts: Floats

    @property
    def share_with_best(self) -> Floats:
        """|E_b ∩ E_s| / |E_s| in percent."""
        return np.asarray(100 * self.counts[0] / self.counts.diagonal())


def shared_edges(results: ResultSet, instance: str) -> SharedEdges | None:
    """For the reference if its runs kept optima, and otherwise for the one that kept most."""
    pools = {name: _optima(runs) for name, runs in results.by_instance[instance].items()}
    usable = [name for name, pool in pools.items() if len(pool) > 1]
    if not usable:
        return None
    name = max(usable, key=lambda name: (name == results.reference.name, len(pools[name])))
    pool = pools[name]
    ranked = sorted(pool, key=pool.__getitem__)
    del ranked[_EACH_END : max(_EACH_END, len(ranked) - _EACH_END)]
    numbers: dict[object, int] = {}
    cells = [
        (row, numbers.setdefault(edge, len(numbers)))
        for row, edges in enumerate(ranked)
        for edge in edges
    ]
    has = sparse.csr_array((np.ones(len(cells)), tuple(np.transpose(cells))))
    objectives = np.array([pool[edges] for edges in ranked])
    return SharedEdges(name, len(pool), objectives, (has @ has.T).toarray())


def _optima(runs: Iterable[RunRow]) -> dict[Edges, float]:
    return {
        _edges(optimum["routes"]): optimum.get("objective", optimum["latency"])
        for run in runs
        if run.details
        for optimum in run.details.optima
    }


def _edges(routes: Iterable[dict[str, Any]]) -> Edges:
    """Edges have a direction, and none leads back to the depot, since that costs no latency."""
    paths = ([("depot", route["depot"]), *route["customers"]] for route in routes)
    return frozenset(edge for path in paths for edge in pairwise(path))
