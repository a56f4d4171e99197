"""Solves a node's relaxation by adding routes to the master until none would improve it."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats
from llrp_algorithms.exact.cuts.depot_links import separate_depot_links
from llrp_algorithms.exact.master.lp import LpSolution, Master
from llrp_algorithms.exact.master.rows import Prices
from llrp_algorithms.exact.node import Node
from llrp_algorithms.exact.pricing.closing import best_of
from llrp_algorithms.exact.pricing.inspection import PoolPricer, reduced_costs
from llrp_algorithms.exact.pricing.pricer import NEGATIVE, GraphPricer, PricedRoutes
from llrp_algorithms.exact.progress import Progress

SMOOTH = 0.5
BOX = 0.1
GROW = 1.5
MOST_NEW = 200
COLS = (4, 2)
RECENTRE = 0.3
TOL = 0.02
LOG = False


class Relaxation(NamedTuple):
    """The master's solution, and prices that exact pricing has shown to give ``bound``."""

    solution: LpSolution
    prices: Prices
    bound: float


class ColumnGeneration:
    def __init__(self, node: Node, master: Master, progress: Progress) -> None:
        self._node, self._master, self._progress = node, master, progress

    def converge(self, pricer: GraphPricer | PoolPricer) -> Relaxation:
        node, master, progress = self._node, self._master, self._progress
        problem = master.problem
        n = problem.customers
        radius = BOX * max(np.abs(node.centre).mean(), 1.0) * (1 if node.depth or node.rounds else 3)
        shortfall = max(node.bound, 1.0)
        master.set_box(node.centre - radius, node.centre + radius, shortfall)
        effort, centre, centre_value, certified = 0, None, -np.inf, None
        while True:
            progress.next_generation()
            solution = master.solve()
            slack = progress.cutoff - solution.objective
            enough = TOL * min(max(slack, 0), 0.02 * abs(solution.objective)) if slack > 0 else 0.0
            if len(master.routes) > COLS[0] * len(master.rows) + 200:
                kept = ~master.slack_cuts()
                master.drop_routes(int(COLS[1] * len(master.rows)))
                if node.free_depots.any():
                    master.drop_rows(~kept)
                    centre = None if centre is None else centre[kept]
                solution = master.solve()
            links = separate_depot_links(solution)
            out = master.rows.prices(solution.duals)
            smoothing = SMOOTH if centre is not None else 0.0
            while True:
                exact = effort == pricer.efforts - 1
                duals = smoothing * centre + (1 - smoothing) * solution.duals if smoothing else solution.duals
                prices = master.rows.prices(duals) if smoothing else out
                priced = pricer.price(prices, effort)
                value = self._lagrangian(prices, priced.least)
                if value > centre_value:
                    centre, centre_value = duals, value
                if exact and (certified is None or value > certified[1]):
                    certified = prices, value
                    node.bound = max(node.bound, value)
                    progress.report_bound(node.bound)
                    if node.bound >= progress.cutoff:
                        return Relaxation(solution, *certified)
                costs = reduced_costs(priced.routes, out) if smoothing else priced.reduced_costs
                order = best_of(costs, MOST_NEW)
                new = priced.routes[order[costs[order] < NEGATIVE]]
                near = solution.objective - value <= max(enough, -slack * 0.5)
                if LOG: print(f"   it lp={solution.objective/problem.scale:.2f} L={value/problem.scale:.2f} e={effort} s={smoothing} new={len(new)} links={len(links)} art={solution.is_artificial} rows={len(master.rows)} cols={len(master.routes)} it={master._model.getInfo().simplex_iteration_count} work={pricer.work}")
                if not near and len(new) or links:
                    break
                if smoothing and not near:
                    smoothing = 0.0
                    continue
                if solution.is_artificial and (exact or slack > 0):
                    break
                if exact:
                    if slack > 0 or not len(new) and not smoothing:
                        node.centre = solution.duals[:n]
                        return Relaxation(solution, *certified)
                    if len(new):
                        break
                    smoothing = 0.0
                    continue
                effort, centre_value = effort + 1, -np.inf
            if solution.is_artificial and (not len(new) or solution.objective - value < RECENTRE * radius * problem.vehicles):
                radius, shortfall = radius * GROW, shortfall * GROW
                node.centre = solution.duals[:n]
                master.set_box(node.centre - radius, node.centre + radius, shortfall)
            master.add_routes(new)
            if links:
                master.add_rows(links)
                centre = np.append(centre, np.zeros(len(links)))

    def _lagrangian(self, prices: Prices, least: float) -> float:
        """No solution in the node costs less, if no route's reduced cost is below ``least``."""
        node = self._node
        depots = np.where(prices.openings < 0, node.allowed, node.opened) @ prices.openings
        return float(prices.constant + depots + self._master.problem.vehicles * least)
