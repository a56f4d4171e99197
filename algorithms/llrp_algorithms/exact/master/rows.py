"""The kinds of row in the master, the coefficients of routes in them, and their duals as prices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.routes import RouteSet


@dataclass(frozen=True, eq=False, kw_only=True)
class MasterRow:
    """A cut is left out again once it is slack."""

    lower: float = -math.inf
    upper: float = math.inf
    is_cut: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowRow(MasterRow):
    """Counts the arcs from the sites marked in ``tails`` to the customers marked in ``heads``."""

    tails: Indices
    heads: Indices


@dataclass(frozen=True, eq=False, kw_only=True)
class DepotRow(MasterRow):
    """The ``weights`` of the customers served from a depot, less ``allowance`` if it is open."""

    depot: int
    weights: Floats
    allowance: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class SubsetRow(MasterRow):
    """A route adds up its customers' ``numerators``, and counts each whole ``denominator``.

    It forgets the remainder at any customer that is not marked in ``memory``.
    """

    numerators: Indices
    denominator: int
    memory: Indices
    is_cut: bool = True


Kind = TypeVar("Kind", bound=MasterRow)


def entries(problem: ExactProblem, members: Indices) -> FlowRow:
    """How often routes enter a set of customers."""
    return FlowRow(tails=np.append(~members, np.ones(problem.depots, bool)), heads=members)


def departures(problem: ExactProblem, depots: Indices) -> FlowRow:
    """How many routes leave the marked depots."""
    nobody = np.zeros(problem.customers, bool)
    return FlowRow(tails=np.append(nobody, depots), heads=~nobody)


def served(customers: int, depot: int, customer: int) -> DepotRow:
    """How often routes from a depot visit a customer."""
    return DepotRow(depot=depot, weights=np.eye(1, customers, customer)[0])


class Prices(NamedTuple):
    """A route's reduced cost is its cost, less ``prizes[depot, customer]`` for each stop, plus
    ``arcs[site, customer]`` for each arc, plus each cut's penalty times its coefficient.

    ``openings`` are the depots' reduced costs, and ``constant`` is the duals' own objective.
    """

    prizes: Floats
    arcs: Floats
    cuts: list[SubsetRow]
    penalties: Floats
    openings: Floats
    constant: float


class RowSet:
    """A row for each customer, one for the limit on depots, and then ``rows``."""

    def __init__(self, problem: ExactProblem, rows: Sequence[MasterRow]) -> None:
        self.problem, self.rows = problem, list(rows)
        customers, depots = problem.customers, problem.depots
        self.first = customers + 1
        self.lower = np.array([1.0] * customers + [-math.inf] + [row.lower for row in rows])
        self.upper = np.array([1.0] * customers + [problem.max_depots] + [r.upper for r in rows])
        flows, self._flows = self._of_kind(FlowRow)
        self._tails = _by_site([row.tails for row in flows], customers + depots, bool)
        self._heads = _by_site([row.heads for row in flows], customers, bool)
        linked, self._linked = self._of_kind(DepotRow)
        self._depots = np.array([row.depot for row in linked], int)
        self._weights = _by_site([row.weights for row in linked], customers, float)
        self._cuts, self._subsets = self._of_kind(SubsetRow)
        self._numerators = _by_site([row.numerators for row in self._cuts], customers, np.uint8)
        self._memories = _by_site([row.memory for row in self._cuts], customers, np.uint8)
        self._denominators = np.array([row.denominator for row in self._cuts], np.uint8)
        # The coefficients of the depots' variables.
        self.openings = np.zeros((depots, len(self)))
        self.openings[:, customers] = 1
        self.openings[self._depots, self._linked] = [-row.allowance for row in linked]

    def __len__(self) -> int:
        return len(self.lower)

    def coefficients(self, routes: RouteSet) -> Floats:
        """``[route, row]``."""
        matrix = np.zeros((len(routes), len(self)), np.float64)
        matrix[:, : routes.end] = routes.visits()
        places = list(zip(routes.tails.T, routes.stops.T, strict=True))
        crossings = np.zeros((len(routes), len(self._flows)), np.uint16)
        for tails, heads in places if len(self._flows) else ():
            crossings += self._tails[tails] & self._heads[heads]
        matrix[:, self._flows] = crossings
        served = matrix[:, : routes.end] @ self._weights[:-1]
        matrix[:, self._linked] = served * (routes.depots[:, None] == self._depots)
        remainders = np.zeros((len(routes), len(self._subsets)), np.uint8)
        wholes = np.zeros(remainders.shape, np.uint16)
        for _, heads in places if len(self._subsets) else ():
            remainders = remainders * self._memories[heads] + self._numerators[heads]
            full = remainders >= self._denominators
            remainders -= full * self._denominators
            wholes += full
        matrix[:, self._subsets] = wholes
        return matrix

    def prices(self, duals: Floats) -> Prices:
        """A dual of the wrong sign counts as zero, so that any duals give a valid bound."""
        problem = self.problem
        sides = np.where(duals > 0, self.lower, self.upper)
        duals, sides = np.where(np.isinf(sides), 0, (duals, sides))
        by_depot = (np.arange(problem.depots)[:, None] == self._depots) * duals[self._linked]
        active = np.flatnonzero(duals[self._subsets])
        return Prices(
            prizes=duals[: problem.customers] + by_depot @ self._weights[:-1].T,
            arcs=(self._tails[:-1] * -duals[self._flows]) @ self._heads[:-1].T,
            cuts=[self._cuts[cut] for cut in active],
            penalties=-duals[self._subsets[active]],
            openings=problem.opening_costs - self.openings @ duals,
            constant=float(duals @ sides),
        )

    def _of_kind(self, kind: type[Kind]) -> tuple[list[Kind], Indices]:
        found = {self.first + at: row for at, row in enumerate(self.rows) if isinstance(row, kind)}
        return list(found.values()), np.array(list(found), int)


def _by_site(vectors: list[Indices], sites: int, kind: type) -> Indices:
    """``[site, row]``, with zeros for one more site, which stands for the end of a route."""
    table: Indices = np.zeros((sites + 1, len(vectors)), kind)
    table[:-1] = np.reshape(vectors, (len(vectors), sites)).T
    return table
