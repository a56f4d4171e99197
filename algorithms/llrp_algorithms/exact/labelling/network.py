"""The graph with one set of prices on it, as a pass of labelling reads it.

Times are detours: what an arc adds to the earliest time at which its head can be reached. A prize
is less that earliest wait. This changes no route's reduced cost, and loses little where a level
only bounds the weight on an arc.
"""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices, Records, layout, records
from llrp_algorithms.core.compiler import kernel
from llrp_algorithms.exact.labelling.cut_states import PricedCuts
from llrp_algorithms.exact.labelling.graph import Adjacency, LevelGraph
from llrp_algorithms.exact.labelling.ng_routes import NgSets
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.problem import ExactProblem

_LEG = layout(detour=np.float64, toll=np.float64)
_CUSTOMER = layout(prize=np.float64, priority=np.float64, load=np.int64)
_VERTEX = layout(customer=Index, least_room=Index, most_room=Index, weight=np.float64)
# A table of completion bounds has at most so many classes of load, and cells.
_MOST_ROOMS, _MOST_CELLS = 256, 3_000_000


class Network(NamedTuple):
    """``legs[target, source]`` is in the direction of the pass. A label begins at its ``seeds``.

    A label's room is what it can still load, shifted right by ``shift``. A vertex has the weight
    of its level, and the range of the rooms that a backward label can have there.
    """

    is_forward: bool
    adjacency: Adjacency
    vertices: Records
    customers: Records
    legs: Records
    seeds: Floats
    load_limit: int
    shift: int
    ng: NgSets
    cuts: PricedCuts


class DepotGroup(NamedTuple):
    """Depots with the same prizes, which share a pass. ``legs[member, customer]`` leave them.

    ``starts[member, vertex]`` is the least that the first leg costs, or infinity if it is closed.
    """

    depots: Indices
    legs: Records
    starts: Floats


class NetworkBuilder:
    def __init__(self, problem: ExactProblem, earliest: Floats) -> None:
        self._problem = problem
        # Any time that is late enough will do for a customer that a depot cannot reach.
        reachable = np.isfinite(earliest)
        self._earliest = np.where(reachable, earliest, earliest.max(initial=0, where=reachable))
        levels = np.arange(problem.top_level + 1)
        count = len(levels) * problem.customers
        rooms = min(_MOST_ROOMS, max(2, _MOST_CELLS // count))
        self._shift = (problem.load_limit // rooms).bit_length()
        self.rooms = (problem.load_limit >> self._shift) + 1
        per_step = (problem.loads >> self._shift) / problem.steps
        most = np.ceil((per_step + (self._shift > 0)).max())
        self._vertices = records(_VERTEX, count)
        by_level = self._vertices.reshape(len(levels), -1).T
        by_level["customer"] = np.arange(problem.customers)[:, None]
        by_level["weight"] = problem.level_weights
        by_level["least_room"] = np.maximum(0, self.rooms - 1 - levels * most)
        by_level["most_room"] = np.maximum(0, self.rooms - 1 - levels * np.floor(per_step.min()))
        self._ends = np.where(levels[:, None] == problem.steps, 0, np.inf).ravel()

    def backward(
        self, graph: LevelGraph, prices: Prices, depots: Indices, ng: NgSets, cuts: PricedCuts
    ) -> tuple[Network, DepotGroup]:
        problem, count = self._problem, self._problem.customers
        earliest = self._earliest[depots].min(axis=0)
        customers = np.empty(count, _CUSTOMER)
        customers["prize"] = prices.prizes[depots[0]] - problem.priorities * earliest
        customers["priority"], customers["load"] = problem.priorities, problem.loads
        legs = np.empty((count, count), _LEG)
        _write_legs(problem.times, earliest, prices.arcs, legs)
        first = np.empty((len(depots), count), _LEG)
        detours = problem.depot_times[depots] - earliest
        first["detour"] = np.where(np.isfinite(detours), detours, 0)
        first["toll"] = prices.arcs[count + depots]
        weights = problem.level_weights[: graph.vertices // count, None]
        costs = weights * first["detour"][:, None] + first["toll"][:, None]
        starts = np.where(graph.starts[depots], costs.reshape(len(depots), -1), np.inf)
        network = Network(
            is_forward=False,
            adjacency=graph.backward,
            vertices=self._vertices[: graph.vertices],
            customers=customers,
            legs=legs,
            seeds=self._ends[: graph.vertices],
            load_limit=problem.load_limit,
            shift=self._shift,
            ng=ng,
            cuts=cuts,
        )
        return network, DepotGroup(depots, first, starts)


def without_loads(network: Network) -> Network:
    customers = network.customers.copy()
    customers["load"] = 0
    return network._replace(customers=customers, load_limit=0)


@kernel
def _write_legs(times: Floats, earliest: Floats, tolls: Floats, legs: Records) -> None:
    for tail in range(len(legs)):
        for head in range(len(legs)):
            legs[tail, head].detour = max(0.0, times[tail, head] + earliest[tail] - earliest[head])
            legs[tail, head].toll = tolls[tail, head]


def reverse(network: Network, group: DepotGroup, adjacency: Adjacency) -> Network:
    """A forward pass weighs arcs by their levels, so with priorities its costs are only bounds."""
    legs, seeds = np.ascontiguousarray(network.legs.T), group.starts.min(axis=0)
    return network._replace(is_forward=True, adjacency=adjacency, legs=legs, seeds=seeds)
