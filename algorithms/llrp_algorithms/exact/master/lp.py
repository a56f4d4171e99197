"""The restricted master: the linear programme over the routes that have been generated."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.master import highs
from llrp_algorithms.exact.master.rows import MasterRow, RowSet
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet
from llrp_algorithms.highs.solving import new_model

# A variable below this is zero, and a row with more slack than this is slack.
EPSILON = 1e-6

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


class UnsolvedError(Exception):
    """Rounding or the limit on labels keeps a node's relaxation from being solved."""


class MasterState(NamedTuple):
    """All that it takes to build a master again. ``banned`` routes are held at zero."""

    rows: list[MasterRow]
    routes: RouteSet
    banned: Indices
    basis: Any = None


@dataclass(frozen=True)
class LpSolution:
    """``routes`` are those with positive ``values``, and ``opened`` has the depots' variables.

    ``shortage`` is about how many customers the artificial variables stand in for.
    """

    objective: float
    duals: Floats
    opened: Floats
    routes: RouteSet
    values: Floats
    shortage: float

    @property
    def is_artificial(self) -> bool:
        return self.shortage > EPSILON

    @cached_property
    def flows(self) -> Floats:
        return self.routes.flows(self.values, len(self.opened))

    @cached_property
    def visits(self) -> Indices:
        return self.routes.visits()

    @cached_property
    def assignments(self) -> Floats:
        """``[depot, customer]``: how much the one serves the other."""
        depots = np.arange(len(self.opened))[:, None]
        return np.asarray((depots == self.routes.depots) * self.values @ self.visits)


class Master:
    """Its variables are the depots, some artificial ones, and the routes.

    Two artificial variables for each customer hold its dual within a box. One more makes up for
    the other rows that have a lower limit. So the programme always has a solution.
    """

    def __init__(self, problem: ExactProblem, state: MasterState, progress: Progress) -> None:
        self.problem, self._progress = problem, progress
        self.rows = RowSet(problem, state.rows)
        self.routes, self._banned = state.routes, np.zeros(len(state.routes), bool)
        self._model = new_model(presolve="off")
        self._strategy = _DUAL_SIMPLEX
        self._first_route = problem.depots + 2 * problem.customers + 1
        rows = self.rows
        highs.add_rows(self._model, rows.lower, rows.upper, np.zeros((len(rows), 0)))
        highs.add_columns(self._model, problem.opening_costs, rows.openings)
        unit = np.eye(problem.customers, len(rows))
        artificial = np.vstack([unit, -unit, self._shortfalls(rows)])
        highs.add_columns(self._model, np.zeros(len(artificial)), artificial)
        highs.add_columns(self._model, self.routes.costs, rows.coefficients(self.routes))
        self.ban(state.banned)
        if state.basis is not None:
            self._model.setBasis(state.basis)

    def state(self) -> MasterState:
        return MasterState(self.rows.rows, self.routes, self._banned, self._model.getBasis())

    def set_depots(self, least: Floats, most: Floats) -> None:
        depots = np.arange(self.problem.depots, dtype=np.int32)
        self._model.changeColsBounds(len(depots), depots, least, most)
        self._strategy = _DUAL_SIMPLEX

    def set_box(self, least: Floats, most: Floats, shortfall: float) -> None:
        """Limit the customers' duals, and price the shortfall in the other rows."""
        columns = np.arange(self.problem.depots, self._first_route, dtype=np.int32)
        self._model.changeColsCost(len(columns), columns, np.r_[most, -least, shortfall])

    def ban(self, unwanted: Indices) -> None:
        """Deleting the marked routes at once could spoil the basis."""
        columns = (self._first_route + np.flatnonzero(unwanted & ~self._banned)).astype(np.int32)
        if len(columns):
            zeros = np.zeros(len(columns))
            self._model.changeColsBounds(len(columns), columns, zeros, zeros)
            self._banned, self._strategy = self._banned | unwanted, _DUAL_SIMPLEX

    def add_routes(self, routes: RouteSet) -> None:
        highs.add_columns(self._model, routes.costs, self.rows.coefficients(routes))
        self.routes += routes
        self._banned = np.append(self._banned, np.zeros(len(routes), bool))

    def add_rows(self, rows: Sequence[MasterRow]) -> None:
        new = RowSet(self.problem, rows)
        unused = np.zeros((2 * self.problem.customers, len(new)))
        columns = [new.openings, unused, self._shortfalls(new), new.coefficients(self.routes)]
        matrix = np.vstack(columns)[:, new.first :].T
        highs.add_rows(self._model, new.lower[new.first :], new.upper[new.first :], matrix)
        self.rows = RowSet(self.problem, [*self.rows.rows, *rows])
        self._strategy = _DUAL_SIMPLEX

    def solve(self) -> LpSolution:
        model = self._model
        model.setOptionValue("simplex_strategy", self._strategy)
        if not highs.run_simplex(model, self._progress):
            model.clearSolver()
            model.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
            if not highs.run_simplex(model, self._progress):
                raise UnsolvedError
        self._strategy = _PRIMAL_SIMPLEX
        solution = model.getSolution()
        opened, artificial, values = np.split(
            np.array(solution.col_value), [self.problem.depots, self._first_route]
        )
        used = np.flatnonzero(values > EPSILON)
        return LpSolution(
            objective=model.getObjectiveValue(),
            duals=np.array(solution.row_dual),
            opened=opened,
            routes=self.routes[used],
            values=values[used],
            shortage=float(artificial[:-1].sum() + self.problem.customers * artificial[-1]),
        )

    def drop_routes(self, keep: int, limit: float = np.inf) -> None:
        """Right after solving: keep the basis, and so many routes below a reduced cost."""
        reduced = np.array(self._model.getSolution().col_dual[self._first_route :])
        reduced[self._banned] = np.inf
        kept = np.zeros(len(reduced), bool)
        kept[np.argsort(reduced, kind="stable")[:keep]] = True
        kept &= reduced < limit
        basic = self._basic_variables() - self._first_route
        kept[basic[basic >= 0]] = True
        columns = (self._first_route + np.flatnonzero(~kept)).astype(np.int32)
        self._model.deleteCols(len(columns), columns)
        self.routes, self._banned = self.routes[kept], self._banned[kept]

    def slack_cuts(self) -> Indices:
        """Right after solving: marks the cuts that can go without changing the solution."""
        basic = self._basic_variables()
        slack = np.zeros(len(self.rows), bool)
        slack[-1 - basic[basic < 0]] = True
        slack &= np.array([False] * self.rows.first + [row.is_cut for row in self.rows.rows])
        return slack

    def drop_rows(self, unwanted: Indices) -> None:
        numbers = np.flatnonzero(unwanted).astype(np.int32)
        self._model.deleteRows(len(numbers), numbers)
        kept = np.flatnonzero(~unwanted[self.rows.first :])
        self.rows = RowSet(self.problem, [self.rows.rows[row] for row in kept])

    def probe(self, row: MasterRow, iterations: int) -> float:
        """An estimate of the objective with one more row. The master is left as it was."""
        model, rows, basis = self._model, self.rows, self._model.getBasis()
        self.add_rows([row])
        model.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        model.setOptionValue("simplex_iteration_limit", iterations)
        model.run()
        objective = model.getObjectiveValue()
        model.deleteRows(1, np.array([len(rows)], np.int32))
        model.setBasis(basis)
        self.rows = rows
        return float(objective)

    def _basic_variables(self) -> Indices:
        """Columns by their number, and row r as -1 - r."""
        return np.array(self._model.getBasicVariables()[1])  # type: ignore[attr-defined]

    @staticmethod
    def _shortfalls(rows: RowSet) -> Floats:
        return np.where(np.arange(len(rows)) < rows.first, 0, np.maximum(rows.lower, 0))
