"""Splits a node in two: on a depot, or else on a flow that should be a whole number."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.master.lp import EPSILON, LpSolution, Master
from llrp_algorithms.exact.master.rows import (
    DepotRow,
    FlowRow,
    MasterRow,
    RowSet,
    departures,
    entries,
    served,
)
from llrp_algorithms.exact.node import Node
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress

# So many candidates of each kind are tried, each for so many simplex iterations a side.
_CLUSTERS, _PAIRS, _ITERATIONS = 8, 6, 100
_FRACTIONAL = 0.1


def branch_on_depot(problem: ExactProblem, node: Node, solution: LpSolution) -> list[Node]:
    """On the undecided depot that is most open. There are no children if none is in use."""
    departing = solution.flows[solution.routes.end :].sum(axis=1)
    in_use = node.free_depots & (departing > 0)
    if not in_use.any():
        return []
    most_open = np.lexsort((departing, solution.opened.round(2), in_use))[-1]
    chosen = np.arange(len(in_use)) == most_open
    opened, closed = (
        node.child(opened=node.opened | chosen),
        node.child(allowed=node.allowed & ~chosen),
    )
    opened.settle_depots(problem)
    # Opening a depot that is open in the solution leaves that optimal, so the child can branch too.
    is_same = solution.opened[most_open] > 1 - EPSILON
    parts = branch_on_depot(problem, opened, solution) if is_same else []
    return [*(parts or [opened]), closed]


class StrongBrancher:
    """On a depot's vehicles or customers, the entries to a cluster or a pair, or else one arc."""

    def __init__(self, problem: ExactProblem, progress: Progress) -> None:
        self._problem, self._progress = problem, progress
        self._clusters = _clusters(problem)

    def branch(self, node: Node, master: Master, solution: LpSolution) -> list[Node]:
        """There are no children if all arcs have whole flows."""
        rows = RowSet(self._problem, [*self._flows(solution.flows), *self._assignments(solution)])
        counts = (solution.values @ rows.coefficients(solution.routes))[rows.first :]
        candidates = [
            _sides(row, count)
            for row, count in zip(rows.rows, counts, strict=True)
            if _fraction(count) > _FRACTIONAL
        ] or list(self._last_resort(solution.flows))
        if not candidates:
            return []
        best = max(candidates, key=lambda sides: self._score(master, solution, sides))
        return [node.child(new_rows=(side,)) for side in best]

    def _score(self, master: Master, solution: LpSolution, sides: list[MasterRow]) -> float:
        self._progress.check()
        gap = self._progress.cutoff - solution.objective
        rises = (master.probe(side, _ITERATIONS) - solution.objective for side in sides)
        return math.prod(max(min(rise, gap), EPSILON) for rise in rises)

    def _assignments(self, solution: LpSolution) -> Iterator[DepotRow]:
        """Whether a heavy customer is served from a depot that has a capacity."""
        problem = self._problem
        promise = _fraction(solution.assignments) * problem.demands
        promise[np.isinf(problem.depot_capacities)] = 0
        for cell in np.argsort(-promise, axis=None, kind="stable")[:_PAIRS].tolist():
            if promise.flat[cell]:
                yield served(problem.customers, *divmod(cell, problem.customers))

    def _flows(self, flows: Floats) -> Iterator[FlowRow]:
        problem, count = self._problem, self._problem.customers
        for depot in np.eye(problem.depots, dtype=bool):
            yield departures(problem, depot)
        clusters = self._clusters
        inner = ((clusters @ flows[:count]) * clusters).sum(axis=1)
        for members in clusters[_fraction(inner) > 2 * _FRACTIONAL][:_CLUSTERS]:
            yield entries(problem, members)
        edges = np.triu(flows[:count] + flows[:count].T)
        lengths = np.where(edges > 0, np.minimum(problem.times[:count], problem.times[:count].T), 0)
        promise = _fraction(edges) ** 2 * (lengths + lengths.sum() / count)
        for pair in np.argsort(-promise, axis=None, kind="stable")[:_PAIRS]:
            yield entries(problem, np.isin(np.arange(count), divmod(pair, count)))

    def _last_resort(self, flows: Floats) -> Iterator[list[MasterRow]]:
        tail, head = np.unravel_index(_fraction(flows).argmax(), flows.shape)
        if _fraction(flows[tail, head]) > 10 * EPSILON:
            row = FlowRow(
                tails=np.arange(len(flows)) == tail, heads=np.arange(flows.shape[1]) == head
            )
            yield _sides(row, flows[tail, head])


def _sides(row: MasterRow, flow: float) -> list[MasterRow]:
    return [replace(row, upper=math.floor(flow)), replace(row, lower=math.ceil(flow))]


def _fraction(values: Floats) -> Floats:
    return np.abs(values - np.round(values))


def _clusters(problem: ExactProblem) -> Indices:
    """The sets of a hierarchical clustering, those that stand most apart first."""
    count = problem.customers
    if count < 3:
        return np.zeros((0, count), bool)
    times = problem.times[:count]
    apart = np.minimum(times, times.T)
    apart = np.minimum(apart, 2 * apart.max(initial=0, where=np.isfinite(apart)))
    merges = linkage(squareform(apart, checks=False), "average")
    sets = np.eye(2 * count - 1, count, dtype=bool)
    born, merged = np.zeros((2, len(sets)))
    for number, (first, second, height, _) in enumerate(merges, count):
        parts = [int(first), int(second)]
        sets[number], born[number], merged[parts] = sets[parts].any(axis=0), height, height
    return sets[count:][np.argsort((born - merged)[count:], kind="stable")]
