"""The integer programme over given routes."""

import numpy as np

from llrp_algorithms.exact.master import highs
from llrp_algorithms.exact.master.rows import DepotRow, RowSet
from llrp_algorithms.exact.node import Node
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet
from llrp_algorithms.highs.solving import new_model, run_mip


def solve_mip(
    problem: ExactProblem,
    node: Node,
    routes: RouteSet,
    progress: Progress,
    branches: int,
) -> bool:
    """Report the best solution of these routes, and say whether they certainly have no better."""
    everyone = np.ones(problem.customers)
    links = [
        DepotRow(depot=depot, weights=everyone, allowance=problem.customers, upper=0)
        for depot in np.flatnonzero(node.free_depots).tolist()
    ]
    every = RowSet(problem, [*node.master.rows, *links])
    model = new_model(
        mip_rel_gap=0.0, mip_abs_gap=0.0, mip_max_nodes=branches, objective_bound=progress.cutoff
    )
    highs.add_rows(model, every.lower, every.upper, np.zeros((len(every), 0)))
    highs.add_columns(model, problem.opening_costs, every.openings)
    highs.add_columns(model, routes.costs, every.coefficients(routes))
    columns = np.arange(problem.depots + len(routes), dtype=np.int32)
    least = np.append(node.opened, np.zeros(len(routes)))
    model.changeColsBounds(
        len(columns), columns, least, np.append(node.allowed, np.ones(len(routes)))
    )
    model.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    run_mip(model, progress.run)
    solution, status = model.getSolution(), model.getModelStatus()
    if solution.value_valid:
        progress.report(routes[np.array(solution.col_value[problem.depots :]) > 0.5])
    if status == highs.ModelStatus.kOptimal:
        # If the verifier has refused the optimum, the cutoff is still above it.
        return bool(model.getObjectiveValue() >= progress.cutoff)
    return status in (highs.ModelStatus.kInfeasible, highs.ModelStatus.kObjectiveBound)
