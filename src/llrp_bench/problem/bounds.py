"""What a lower bound on the objective says about a solution."""

# A solution within this share of its bound is optimal.
OPTIMALITY_TOLERANCE = 1e-6


def is_optimal(objective: float, bound: float | None) -> bool:
    return bound is not None and objective * (1 - OPTIMALITY_TOLERANCE) <= bound


def contradicts(objective: float, bound: float | None) -> bool:
    """Whether the bound lies above a solution by more than rounding explains."""
    return bound is not None and bound > objective * (1 + OPTIMALITY_TOLERANCE)


def certified_gap(objective: float, bound: float | None) -> float | None:
    """The most, in percent, by which the objective can exceed the optimum, if the bound says."""
    if is_optimal(objective, bound):
        return 0.0
    return 100 * (objective - bound) / bound if bound else None
