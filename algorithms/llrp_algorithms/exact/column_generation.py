"""Solves a node's relaxation by adding routes to the master until none would improve it.

Duals that jump about make that slow. So the customers' duals are held in a box, which moves when
it binds, and routes are sought at a running mean of the duals before they are at the last ones.
"""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.exact.cuts.depot_links import separate_depot_links
from llrp_algorithms.exact.master.lp import LpSolution, Master
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.node import Node
from llrp_algorithms.exact.pricing.closing import best_of
from llrp_algorithms.exact.pricing.inspection import PoolPricer, reduced_costs
from llrp_algorithms.exact.pricing.pricer import NEGATIVE, GraphPricer
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet

_SMOOTHING = 0.5
# The box's radius as a share of the mean dual, at the root and elsewhere, and its growth.
_ROOT_BOX, _BOX, _BOX_GROWTH = 0.3, 0.1, 1.5
# The box moves once the routes that are left would gain less than this share of its radius each.
_BOX_SOLVED = 0.05
_MOST_NEW_ROUTES = 200
# At so many routes for each row, the master is cut back to so many.
_MOST_ROUTES, _KEPT_ROUTES = 6, 3
# The bound may stay below the master's objective by this share of the gap, up to a gap of so much.
_TOLERANCE, _WIDEST_GAP = 0.05, 0.02
_HEURISTIC_TOLERANCE = 3
_FEW_ROUTES = 5
_BOX_DECAY, _LEAST_BOX = 0.85, 0.025
_SHORTAGE = 0.005
LOG = False


class Relaxation(NamedTuple):
    """The master's solution, and prices that exact pricing has shown to give ``bound``."""

    solution: LpSolution
    prices: Prices
    bound: float


class ColumnGeneration:
    def __init__(
        self, node: Node, master: Master, pricer: GraphPricer | PoolPricer, progress: Progress
    ) -> None:
        self._node, self._master, self._pricer, self._progress = node, master, pricer, progress
        share = _BOX if node.depth or node.rounds else _ROOT_BOX
        self._radius = share * max(float(np.abs(node.centre).mean()), 1.0)
        self._least = self._radius / share * _LEAST_BOX
        self._shortfall = max(node.bound, 1.0)
        self._mean: Floats | None = None
        self._peak = self._estimate = -np.inf
        self._best: Relaxation | None = None

    def converge(self) -> Relaxation | None:
        """Raises the node's bound, and returns nothing if that closes the node."""
        node, master = self._node, self._master
        self._move_box(node.centre)
        while True:
            self._progress.next_generation()
            solution = self._solve()
            links = separate_depot_links(solution)
            self._rough = solution.is_artificial and not (node.free_depots[solution.routes.depots].any() and solution.shortage < _SHORTAGE * master.problem.customers)
            routes, shortfall = self._price(solution, certify=not links)
            duals = solution.duals[: master.problem.customers]
            is_done = not (len(routes) or links or self._rough)
            if is_done or node.bound >= self._progress.cutoff:
                node.centre = duals
                closed = node.bound >= self._progress.cutoff
                return None if closed or not self._best else self._best._replace(solution=solution)
            solved = shortfall < _BOX_SOLVED * self._radius * master.problem.customers
            if self._rough and (solved or not len(routes)):
                self._radius *= _BOX_GROWTH
                self._shortfall *= _BOX_GROWTH
                self._move_box(duals)
                self._peak = -np.inf
            elif self._estimate > self._peak:
                self._peak = self._estimate
                self._move_box(self._mean[: master.problem.customers])
            elif not solved:
                self._radius = max(self._radius * _BOX_DECAY, self._least)
                self._move_box(self._centre)
            master.add_routes(routes)
            if links:
                master.add_rows(links)

    def _move_box(self, centre: Floats) -> None:
        self._centre = centre
        self._master.set_box(centre - self._radius, centre + self._radius, self._shortfall)

    def _solve(self) -> LpSolution:
        master, node = self._master, self._node
        solution = master.solve()
        if len(master.routes) > _MOST_ROUTES * len(master.rows):
            slack = master.slack_cuts() & node.free_depots.any()
            master.drop_routes(_KEPT_ROUTES * len(master.rows))
            master.drop_rows(slack)
            solution = master.solve()
            if self._mean is not None:
                self._mean = self._mean[~slack[: len(self._mean)]]
        depots = {*np.flatnonzero(node.opened).tolist(), *solution.routes.depots.tolist()}
        is_whole = not solution.is_artificial and (solution.visits.sum(axis=0) == 1).all()
        if is_whole and len(depots) <= master.problem.max_depots:
            self._progress.report(solution.routes)
        return solution

    def _price(self, solution: LpSolution, *, certify: bool) -> tuple[RouteSet, float]:
        """Routes for the master, and an estimate of what all that it lacks would gain.

        There are none if the gain is within the tolerance. With ``certify`` that is then exact.
        """
        pricer, rows = self._pricer, self._master.rows
        gap = self._progress.cutoff - solution.objective
        tolerance = _TOLERANCE * min(gap, _WIDEST_GAP * solution.objective) if gap > 0 else -gap / 2
        certify &= gap <= 0 or not self._rough
        last = rows.prices(solution.duals)
        efforts, duals = iter(pricer.efforts), self._smoothed(solution.duals)
        effort = next(efforts)
        while True:
            prices = last if duals is solution.duals else rows.prices(duals)
            priced = pricer.price(prices, effort)
            bound = self._estimate = self._lagrangian(prices, priced.least)
            if is_exact := effort == pricer.last_effort:
                self._accept(Relaxation(solution, prices, bound))
            costs = reduced_costs(priced.routes, last)
            order = best_of(costs, _MOST_NEW_ROUTES)
            gain = solution.objective - bound
            is_small = gain <= tolerance * (1 if is_exact or gap <= 0 else _HEURISTIC_TOLERANCE)
            useful = 0 if is_small else np.count_nonzero(costs < NEGATIVE)
            is_smoothed = duals is not solution.duals
            if LOG: print(f"   it lp={solution.objective/rows.problem.scale:.2f} L={bound/rows.problem.scale:.2f} e={effort} s={duals is not solution.duals} new={len(order)} art={solution.shortage:.2f} r={self._radius:.2f} rows={len(rows)} cols={len(self._master.routes)} it={self._master._model.getInfo().simplex_iteration_count} work={pricer.work}")
            if useful > _FEW_ROUTES * is_smoothed or self._node.bound >= self._progress.cutoff:
                return priced.routes[order], gain
            if is_smoothed and not is_small:
                duals = self._mean = solution.duals
            elif is_exact or not certify:
                return priced.routes[order[:0]], gain
            else:
                effort = next(efforts)

    def _smoothed(self, duals: Floats) -> Floats:
        if self._mean is not None and _SMOOTHING:
            mean = np.append(self._mean, duals[len(self._mean) :])
            duals = _SMOOTHING * mean + (1 - _SMOOTHING) * duals
        self._mean = duals
        return duals

    def _lagrangian(self, prices: Prices, least: float) -> float:
        """No solution in the node costs less, if no route's reduced cost is below ``least``."""
        node = self._node
        depots = np.where(prices.openings < 0, node.allowed, node.opened) @ prices.openings
        return float(prices.constant + depots + self._master.problem.vehicles * least)

    def _accept(self, relaxation: Relaxation) -> None:
        if self._best is None or relaxation.bound > self._best.bound:
            self._best = relaxation
            self._node.bound = max(self._node.bound, relaxation.bound)
            self._progress.report_bound(self._node.bound)
