"""The graph in which routes are paths. It has a vertex for each customer at each level.

An arc into a vertex is paid for by all the stops from there on, which its level tells. Levels fall
along a route, so the graph has no cycles.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices
from llrp_algorithms.exact.problem import ExactProblem


class Adjacency(NamedTuple):
    """The arcs by which labels reach vertex ``v`` are ``first[v]`` up to ``first[v + 1]``."""

    first: Indices
    sources: Indices


class ForwardArcs(NamedTuple):
    """``order`` has the place of each among the graph's arcs."""

    adjacency: Adjacency
    order: Indices


@dataclass(frozen=True)
class LevelGraph:
    """Vertex ``level * customers + customer``. Arcs are sorted by their tails.

    ``starts[depot, vertex]`` says whether a route may begin there.
    """

    customers: int
    tails: Indices
    heads: Indices
    starts: Indices

    @classmethod
    def complete(cls, problem: ExactProblem) -> "LevelGraph":
        customers, steps, loads = problem.customers, problem.steps, problem.loads
        fits = np.isfinite(problem.times[:customers]) & (
            loads[:, None] + loads <= problem.load_limit
        )
        before, after = np.nonzero(fits)
        tails, heads = [], []
        for level in range(problem.top_level + 1):
            onward = level - steps[before]
            real = np.flatnonzero(onward >= steps[after])
            tails.append((level * customers + before[real]).astype(Index))
            heads.append((onward[real] * customers + after[real]).astype(Index))
        # A route takes at least what the other vehicles cannot.
        lowest = np.maximum(steps, steps.sum() - (problem.vehicles - 1) * problem.top_level)
        possible = np.arange(problem.top_level + 1)[:, None] >= lowest
        starts = possible & np.isfinite(problem.depot_times)[:, None]
        return cls(
            customers, np.hstack(tails), np.hstack(heads), starts.reshape(problem.depots, -1)
        )

    @property
    def vertices(self) -> int:
        return int(self.starts.shape[1])

    @cached_property
    def backward(self) -> Adjacency:
        return Adjacency(self._first(self.tails), self.heads)

    @cached_property
    def forward(self) -> ForwardArcs:
        order = np.argsort(self.heads, kind="stable")
        return ForwardArcs(Adjacency(self._first(self.heads[order]), self.tails[order]), order)

    def with_arcs(self, kept: Indices) -> "LevelGraph":
        return LevelGraph(self.customers, self.tails[kept], self.heads[kept], self.starts)

    def with_pairs(self, pairs: Indices) -> "LevelGraph":
        """Only the arcs between the customers that are marked, at any level."""
        return self.with_arcs(pairs[self.tails % self.customers, self.heads % self.customers])

    def with_starts(self, starts: Indices) -> "LevelGraph":
        """Only these starts, and no level above the highest of them."""
        highest = np.flatnonzero(starts.any(axis=0)).max(initial=0) // self.customers
        vertices = (highest + 1) * self.customers
        arcs = np.searchsorted(self.tails, Index(vertices))
        return LevelGraph(
            self.customers, self.tails[:arcs], self.heads[:arcs], starts[:, :vertices]
        )

    def up_to(self, level: int) -> "LevelGraph":
        return self.with_starts(self.starts[:, : (level + 1) * self.customers])

    def with_first_legs(self, legs: Indices) -> "LevelGraph":
        """Only the starts that ``legs[depot, customer]`` marks."""
        return self.with_starts(self.starts & np.tile(legs, self.vertices // self.customers))

    def _first(self, targets: Indices) -> Indices:
        return np.searchsorted(targets, np.arange(self.vertices + 1, dtype=Index)).astype(Index)
