"""Solves a node's relaxation by adding routes to the master until none would improve it."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.exact.cuts.depot_links import separate_depot_links
from llrp_algorithms.exact.labelling.closing import best_of
from llrp_algorithms.exact.master.lp import LpSolution, Master
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.master.stabilisation import NARROW, WIDE, DualBox, DualMean
from llrp_algorithms.exact.node import Node
from llrp_algorithms.exact.pricing.inspection import reduced_costs
from llrp_algorithms.exact.pricing.pricer import NEGATIVE, Pricer
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet

_MOST_NEW_ROUTES = 200
# If the mean duals give no more useful routes than this, the last ones are priced too.
_FEW_ROUTES = 5
# At so many routes for each row, the master is cut back to so many.
_MOST_ROUTES, KEPT_ROUTES = 6, 3
# The bound may stay below the master's objective by this share of the gap, or of the widest gap.
_TOLERANCE, _WIDEST_GAP = 0.07, 0.02
# This is enough for a heuristic, and before branching on a depot, where pricing is dearest.
_LOOSE_TOLERANCE = 0.25
# A solution that leaves this share of the customers unserved will do for branching on a depot.
_SHORTAGE = 0.015
# After this share of the budget the root is priced exactly, so that the run ends with its bound.
_LATE = 0.7


class Relaxation(NamedTuple):
    """The master's solution, and prices that exact pricing has shown to give ``bound``."""

    solution: LpSolution
    prices: Prices
    bound: float


class PricingRound(NamedTuple):
    """``bound`` is only an estimate, unless pricing was exact."""

    routes: RouteSet
    bound: float


class ColumnGeneration:
    def __init__(self, node: Node, master: Master, pricer: Pricer, progress: Progress) -> None:
        self._node, self._master, self._pricer, self._progress = node, master, pricer, progress
        self._is_root = not node.depth and not node.rounds
        self._box = DualBox(master, node.duals, WIDE if self._is_root else NARROW, node.bound)
        self._mean = DualMean()
        self._best: Relaxation | None = None

    def converge(self) -> Relaxation | None:
        """Raises the node's bound, and returns nothing if that closes the node."""
        node, master, box = self._node, self._master, self._box
        while True:
            self._progress.next_generation()
            solution = self._solve()
            links, is_boxed = separate_depot_links(solution), self._is_held_by_box(solution)
            may_end = not links and (not is_boxed or solution.objective >= self._progress.cutoff)
            routes, bound = self._price(solution, certify=may_end)
            if node.bound >= self._progress.cutoff:
                return None
            if self._best is not None and not (len(routes) or links or is_boxed):
                node.duals = solution.duals[: master.problem.customers]
                return self._best._replace(solution=solution)
            gain = solution.objective - bound
            if is_boxed and (box.is_exhausted(gain) or not len(routes)):
                box.widen(solution.duals)
            else:
                box.follow(self._mean.duals, bound, gain)
            master.add_routes(routes)
            if links:
                master.add_rows(links)

    def _solve(self) -> LpSolution:
        master, node = self._master, self._node
        solution = master.solve()
        if len(master.routes) > _MOST_ROUTES * len(master.rows):
            # Links come back when they are violated. The other cuts would not, in this round.
            slack = master.slack_cuts() & node.free_depots.any()
            master.drop_routes(KEPT_ROUTES * len(master.rows))
            master.drop_rows(slack)
            self._mean.drop(slack)
            solution = master.solve()
        depots = {*np.flatnonzero(node.opened).tolist(), *solution.routes.depots.tolist()}
        is_whole = not solution.is_artificial and (solution.visits.sum(axis=0) == 1).all()
        if is_whole and len(depots) <= master.problem.max_depots:
            self._progress.report(solution.routes)
        return solution

    def _will_branch(self, solution: LpSolution) -> bool:
        return bool(self._node.free_depots[solution.routes.depots].any())

    def _is_held_by_box(self, solution: LpSolution) -> bool:
        is_near = solution.shortage < _SHORTAGE * self._master.problem.customers
        return solution.is_artificial and not (is_near and self._will_branch(solution))

    def _price(self, solution: LpSolution, *, certify: bool) -> PricingRound:
        """There are no routes if they would gain little. With ``certify`` that is then exact."""
        pricer, rows, mean = self._pricer, self._master.rows, self._mean
        is_late = self._is_root and self._progress.run.progress > _LATE
        last, prices = rows.prices(solution.duals), rows.prices(mean.update(solution.duals))
        efforts = list(pricer.efforts[-1 if is_late else 0 :])
        while True:
            priced, is_exact = pricer.price(prices, efforts[0]), len(efforts) == 1
            bound = self._lagrangian(prices, priced.least)
            if is_exact:
                self._accept(Relaxation(solution, prices, bound))
            costs = reduced_costs(priced.routes, last)
            is_small = solution.objective - bound <= self._tolerance(solution, is_exact)
            useful = 0 if is_small else np.count_nonzero(costs < NEGATIVE)
            is_closed = self._node.bound >= self._progress.cutoff
            if is_closed or useful > (0 if prices is last else _FEW_ROUTES):
                return PricingRound(priced.routes[best_of(costs, _MOST_NEW_ROUTES)], bound)
            if prices is not last and not is_small:
                prices, mean.duals = last, solution.duals
            elif is_exact or not certify:
                return PricingRound(priced.routes[:0], bound)
            else:
                del efforts[0]

    def _tolerance(self, solution: LpSolution, is_exact: bool) -> float:
        gap = self._progress.cutoff - solution.objective
        if gap <= 0:
            return -gap / 2
        share = _TOLERANCE if is_exact and not self._will_branch(solution) else _LOOSE_TOLERANCE
        return share * min(gap, _WIDEST_GAP * abs(solution.objective))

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
