"""One round of work on a node: solve its relaxation, shrink it, and then cut or branch."""

from dataclasses import dataclass, replace

import numpy as np

from llrp_algorithms.exact.branching import StrongBrancher, branch_on_depot
from llrp_algorithms.exact.column_generation import KEPT_ROUTES, ColumnGeneration, Relaxation
from llrp_algorithms.exact.cuts.capacity import separate_capacity_cuts
from llrp_algorithms.exact.cuts.subset_row import separate_subset_rows
from llrp_algorithms.exact.labelling import ng_routes
from llrp_algorithms.exact.labelling.closing import best_of
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.master.lp import LpSolution, Master, MasterState, UnsolvedError
from llrp_algorithms.exact.master.mip import solve_mip
from llrp_algorithms.exact.master.rows import SubsetRow
from llrp_algorithms.exact.node import Node
from llrp_algorithms.exact.pricing.enumeration import enumerate_routes
from llrp_algorithms.exact.pricing.fixing import fix_arcs
from llrp_algorithms.exact.pricing.inspection import PoolPricer, reduced_costs
from llrp_algorithms.exact.pricing.labeller import Labeller
from llrp_algorithms.exact.pricing.pricer import GraphPricer, Pricer
from llrp_algorithms.exact.routes import RouteSet

# Fixing is repeated, and what has failed is tried again, when the gap has shrunk to this share.
_FIX_AGAIN, _TRY_AGAIN = 0.8, 0.7
_FIXING_LABELS, _ENUMERATION_LABELS = 400_000, 500_000
# Above this gap, enumeration works only on small instances, and gives up after few labels.
_PROMISING_GAP, _FEW_LABELS = 0.012, 30_000
_MIP_ROUTES, _MIP_BRANCHES = 600, 200
# Above this gap the best solution is in doubt, and the master's routes may hold a better one.
_WIDE_GAP = 0.05
# A round of cuts must close this share of the gap. Rounds are cheaper on a pool.
_LEAST_GAIN, _LEAST_GAIN_ON_POOL = 0.15, 0.1
# Above this work for one pricing, no more subset-row cuts are added.
_HARD_WORK = 25_000_000


@dataclass(frozen=True, kw_only=True)
class Techniques:
    """Each shortens the way to a proof, and none is needed for one."""

    capacity_cuts: bool = True
    subset_row_cuts: bool = True
    fixing: bool = True
    enumeration: bool = True
    mip: bool = True


class NodeSolver:
    def __init__(self, labeller: Labeller, techniques: Techniques) -> None:
        self._labeller, self._uses = labeller, techniques
        self._problem, self._progress = labeller.problem, labeller.progress
        self._brancher = StrongBrancher(self._problem, self._progress)
        self._wide_rounds = 0

    def advance(self, node: Node) -> list[Node]:
        """What is left of the node: nothing, itself with new cuts, or its children."""
        try:
            return self._advance(node)
        except UnsolvedError:
            # Without the cuts that pricing must remember, the labels may fit.
            rows = [*node.master.rows, *node.new_rows]
            simple = [row for row in rows if not isinstance(row, SubsetRow)]
            if len(simple) == len(rows):
                raise
            master = node.master._replace(rows=simple, basis=None)
            return [replace(node, master=master, new_rows=(), takes_subset_rows=False)]

    def _advance(self, node: Node) -> list[Node]:
        master = self._restore(node)
        pricer = self._pricer(node, master)
        relaxation = ColumnGeneration(node, master, pricer, self._progress).converge()
        if relaxation is None:
            return []
        solution = relaxation.solution
        node.rounds += (node.bound,)
        self._save(node, master, relaxation)
        if self._uses.fixing:
            self._fix(node, relaxation)
        if children := branch_on_depot(self._problem, node, solution):
            return children
        if self._uses.enumeration and self._enumerate(node, relaxation):
            return [node]
        if self._uses.mip and self._closes_by_mip(node, relaxation):
            return []
        if not self._has_stalled(node, relaxation) and self._cut(node, solution, pricer):
            return [node]
        if children := self._brancher.branch(node, master, solution):
            return children
        raise UnsolvedError

    def _gap(self, relaxation: Relaxation) -> float:
        """No route of a better solution has a reduced cost as high as this."""
        return self._progress.cutoff - relaxation.bound

    def _restore(self, node: Node) -> Master:
        problem = self._problem
        node.settle_depots(problem)
        master = Master(problem, node.master, self._progress)
        master.set_depots(node.opened.astype(float), node.allowed.astype(float))
        if node.new_rows:
            master.add_rows(node.new_rows)
        legs = node.first_legs(problem)
        master.ban(~master.routes.begin_with(legs))
        master.ban(ng_routes.forbidden(self._labeller.ng, master.routes))
        if isinstance(node.routes, LevelGraph):
            node.routes = node.routes.with_first_legs(legs)
        elif not (kept := node.routes.begin_with(legs)).all():
            node.routes = node.routes[kept]
        return master

    def _pricer(self, node: Node, master: Master) -> Pricer:
        if isinstance(node.routes, RouteSet):
            return PoolPricer(node.routes)
        return GraphPricer(self._labeller, node.routes, master.routes)

    def _save(self, node: Node, master: Master, relaxation: Relaxation) -> None:
        slack = master.slack_cuts()
        master.drop_routes(KEPT_ROUTES * len(master.rows), self._gap(relaxation))
        master.drop_rows(slack)
        master.solve()
        node.master, node.new_rows = master.state(), ()

    def _fix(self, node: Node, relaxation: Relaxation) -> None:
        prices, gap = relaxation.prices, self._gap(relaxation)
        node.allowed = node.allowed & ~(node.free_depots & (prices.openings >= gap))
        if isinstance(node.routes, RouteSet):
            node.routes = node.routes[reduced_costs(node.routes, prices, gap) < gap]
        elif gap < _FIX_AGAIN * node.fixed_at and self._progress.has_solution:
            node.routes = fix_arcs(self._labeller, node.routes, prices, gap, _FIXING_LABELS)
            node.fixed_at = gap

    def _enumerate(self, node: Node, relaxation: Relaxation) -> bool:
        """Whether the node has changed its graph for a pool."""
        prices, gap = relaxation.prices, self._gap(relaxation)
        if isinstance(node.routes, RouteSet) or gap >= _TRY_AGAIN * node.failed_at:
            return False
        is_promising = gap < _PROMISING_GAP * self._progress.cutoff
        most = _ENUMERATION_LABELS if is_promising else _FEW_LABELS
        pool = enumerate_routes(self._labeller, node.routes, prices, gap, node.opened, most)
        if pool is None:
            node.failed_at = gap
            return False
        # Inspection needs no dominance, so the cuts can have their full strength.
        everyone = np.ones(self._problem.customers, bool)
        rows = [
            replace(row, memory=everyone) if isinstance(row, SubsetRow) else row
            for row in node.master.rows
        ]
        routes = pool[best_of(reduced_costs(pool, prices), KEPT_ROUTES * len(everyone))]
        node.master = MasterState(rows, routes, np.zeros(len(routes), bool))
        node.routes, node.rounds, node.failed_at = pool, (), np.inf
        return True

    def _closes_by_mip(self, node: Node, relaxation: Relaxation) -> bool:
        problem, progress, gap = self._problem, self._progress, self._gap(relaxation)
        is_due = gap < _TRY_AGAIN * node.failed_at
        if is_due and isinstance(node.routes, RouteSet) and len(node.routes) <= _MIP_ROUTES:
            node.failed_at = gap
            return solve_mip(problem, node, node.routes, progress, _MIP_BRANCHES)
        if gap > _WIDE_GAP * progress.cutoff:
            self._wide_rounds += 1
            # Ever more rarely: at each power of two.
            if self._wide_rounds.bit_count() == 1:
                solve_mip(problem, node, node.master.routes, progress, _MIP_BRANCHES)
        return node.bound >= progress.cutoff

    def _has_stalled(self, node: Node, relaxation: Relaxation) -> bool:
        # Before subset-row cuts have had their turn, one round that gains little is forgiven.
        if len(node.rounds) < (2 if relaxation.prices.cuts else 3):
            return False
        least = _LEAST_GAIN_ON_POOL if isinstance(node.routes, RouteSet) else _LEAST_GAIN
        return node.rounds[-1] - node.rounds[-2] < least * self._gap(relaxation)

    def _cut(self, node: Node, solution: LpSolution, pricer: Pricer) -> bool:
        """Whether the solution has been cut off, by new rows or by larger ng-sets."""
        ng, is_pool = self._labeller.ng, isinstance(node.routes, RouteSet)
        ng_routes.forbid_cycles(ng, solution.routes)
        cuts = separate_capacity_cuts(self._problem, solution) if self._uses.capacity_cuts else []
        # Capacity cuts cost pricing nothing, so they have the first round to themselves.
        has_begun = any(isinstance(row, SubsetRow) for row in node.master.rows)
        is_due = has_begun or is_pool or len(node.rounds) > 1 or not cuts
        is_affordable = node.takes_subset_rows and pricer.work < _HARD_WORK
        if self._uses.subset_row_cuts and is_due and is_affordable:
            cuts += separate_subset_rows(solution, self._progress.run.rng, full_memory=is_pool)
        node.new_rows = tuple(cuts)
        return bool(cuts or ng_routes.forbidden(ng, solution.routes).any())
