"""One round of work on a node: solve its relaxation, shrink it, and cut or branch."""

import time
from dataclasses import dataclass, replace

import numpy as np

from llrp_algorithms.exact.branching import FlowBrancher, branch_on_depot
from llrp_algorithms.exact.column_generation import ColumnGeneration, Relaxation
from llrp_algorithms.exact.cuts.capacity import separate_capacity_cuts
from llrp_algorithms.exact.cuts.subset_row import separate_subset_rows
from llrp_algorithms.exact.master.lp import EPSILON, LpSolution, Master, UnsolvedError
from llrp_algorithms.exact.master.mip import solve_mip
from llrp_algorithms.exact.master.rows import MasterRow, SubsetRow
from llrp_algorithms.exact.node import Node
from llrp_algorithms.exact.pricing import ng_routes
from llrp_algorithms.exact.pricing.enumeration import enumerate_routes
from llrp_algorithms.exact.pricing.fixing import fix_arcs
from llrp_algorithms.exact.pricing.graph import LevelGraph
from llrp_algorithms.exact.pricing.inspection import PoolPricer, reduced_costs
from llrp_algorithms.exact.pricing.pricer import GraphPricer, Labeller
from llrp_algorithms.exact.routes import RouteSet

REFIX = 0.8
RETRY = 0.7
FIX_LABELS = 400_000
ENUM_LABELS = 500_000
MIP_ROUTES = 600
TAIL = 0.15
POOL_TAIL = 0.1
HARD = 25_000_000
ENUM_GAP = 0.02
LOG = False


@dataclass(frozen=True, kw_only=True)
class Techniques:
    capacity_cuts: bool = True
    subset_row_cuts: bool = True
    fixing: bool = True
    enumeration: bool = True
    mip: bool = True


class NodeSolver:
    def __init__(self, labeller: Labeller, techniques: Techniques) -> None:
        self._labeller, self._techniques = labeller, techniques
        self._problem, self._progress = labeller.problem, labeller.progress
        self._brancher = FlowBrancher(self._problem, self._progress)

    def advance(self, node: Node) -> list[Node]:
        """What is left of the node: nothing, itself with new cuts, or its children."""
        problem, progress, use = self._problem, self._progress, self._techniques
        t0 = time.process_time(); g0 = progress.run.generations
        master = self._restore(node)
        is_pool = isinstance(node.routes, RouteSet)
        pricer = PoolPricer(node.routes) if is_pool else GraphPricer(self._labeller, node.routes)
        relaxation = ColumnGeneration(node, master, pricer, progress).converge()
        t1 = time.process_time()
        def log(what):
            if LOG: print(f"{progress.run.seconds:6.1f} d{node.depth} {np.flatnonzero(node.opened).tolist()}+{node.free_depots.sum()} gap {100*(1-node.bound/progress.cutoff):.3f} cg {t1-t0:.2f}s/{progress.run.generations-g0} rest {time.process_time()-t1:.2f} rows {len(master.rows)} src {relaxation and len(relaxation.prices.cuts)} work {pricer.work//1000}k {'pool '+str(len(node.routes)) if isinstance(node.routes,RouteSet) else 'arcs '+str(len(node.routes.tails))} {what}", flush=True)
        if relaxation is None:
            log("closed")
            return []
        solution = relaxation.solution
        node.rounds += (node.bound,)
        gap = progress.cutoff - relaxation.bound
        master.solve()
        slack = master.slack_cuts()
        master.drop_routes(3 * len(master.rows), gap if use.fixing else np.inf)
        master.drop_rows(slack)
        master.solve()
        node.master = master.state()
        if use.fixing:
            self._fix(node, relaxation, gap)
        cuts = separate_capacity_cuts(problem, solution) if use.capacity_cuts else []
        stalled = len(node.rounds) > 1 + (not relaxation.prices.cuts) and node.rounds[-1] - node.rounds[-2] < (POOL_TAIL if is_pool else TAIL) * gap
        if children := branch_on_depot(node, solution):
            log("depot")
            return children
        if not is_pool and use.enumeration and gap < RETRY * node.failed_at and gap < ENUM_GAP * progress.cutoff:
            pool = enumerate_routes(self._labeller, node.routes, relaxation.prices, gap, node.opened, ENUM_LABELS)
            node.failed_at = gap
            if pool is not None:
                self._switch_to_pool(node, pool, relaxation)
                log("enumerated")
                return [node]
        if is_pool and use.mip and len(node.routes) <= MIP_ROUTES and gap < RETRY * node.failed_at:
            node.failed_at = gap
            if solve_mip(problem, node, master.rows.rows, node.routes, progress, 200):
                log("mip")
                return []
        grown = False
        if not is_pool:
            ng_routes.forbid_cycles(self._labeller.ng, solution.routes)
            grown = ng_routes.forbidden(self._labeller.ng, solution.routes).any()
        robust = len(cuts)
        if use.subset_row_cuts and pricer.work < HARD and (len(node.rounds) > 1 or relaxation.prices.cuts or is_pool or not cuts):
            cuts += separate_subset_rows(solution, progress.run.rng, full_memory=is_pool)
        if (cuts or grown) and not stalled:
            node.new_rows = tuple(cuts)
            log(f"cuts {robust}+{len(cuts)-robust}")
            return [node]
        if children := self._brancher.branch(node, master, solution):
            r = children[0].new_rows[0]
            log(f"branch {r.tails.sum()} {r.heads.sum()} {r.upper}" if hasattr(r,"tails") else "assign")
            return children
        raise UnsolvedError

    def _restore(self, node: Node) -> Master:
        problem = self._problem
        node.settle_depots(problem)
        master = Master(problem, node.master, self._progress)
        master.set_depots(node.opened.astype(float), node.allowed.astype(float))
        if node.new_rows:
            master.add_rows(node.new_rows)
            node.new_rows = ()
        starts, routes = node.starts(problem), master.routes
        master.ban(~starts[routes.depots, routes.stops[:, 0]])
        master.ban(ng_routes.forbidden(self._labeller.ng, routes))
        if isinstance(node.routes, LevelGraph):
            node.routes = node.routes.with_first_legs(starts)
        elif not (kept := starts[node.routes.depots, node.routes.stops[:, 0]]).all():
            node.routes = node.routes[kept]
        return master

    def _report_if_whole(self, node: Node, solution: LpSolution) -> None:
        depots = {*np.flatnonzero(node.opened).tolist(), *solution.routes.depots.tolist()}
        once = (solution.visits.sum(axis=0) == 1).all()
        if once and not solution.is_artificial and len(depots) <= self._problem.max_depots:
            self._progress.report(solution.routes)

    def _fix(self, node: Node, relaxation: Relaxation, gap: float) -> None:
        prices = relaxation.prices
        free = node.free_depots
        node.allowed = node.allowed & ~(free & (prices.openings >= gap))
        if isinstance(node.routes, RouteSet):
            node.routes = node.routes[reduced_costs(node.routes, prices, gap) < gap]
        elif gap < REFIX * node.fixed_at and self._progress.has_solution:
            node.routes = fix_arcs(self._labeller, node.routes, prices, gap, FIX_LABELS)
            node.fixed_at = gap

    def _switch_to_pool(self, node: Node, pool: RouteSet, relaxation: Relaxation) -> None:
        everyone = np.ones(self._problem.customers, bool)
        rows = [replace(r, memory=everyone) if isinstance(r, SubsetRow) else r for r in node.master.rows]
        routes = pool[np.argsort(reduced_costs(pool, relaxation.prices), kind="stable")[: 2 * (len(rows) + len(everyone))]]
        node.master = type(node.master)(rows, routes, np.zeros(len(routes), bool))
        node.routes, node.rounds, node.failed_at = pool, (), np.inf
