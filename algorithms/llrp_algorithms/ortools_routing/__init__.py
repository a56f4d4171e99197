"""Google's OR-Tools routing library, as a planner would use it for this problem."""

from llrp_algorithms.ortools_routing.solver import ORTools

__all__ = ["ORTools"]
