"""A depot race, ruin and recreate under annealing, and edge assembly."""

from llrp_algorithms.hybrid.solver import Hybrid

__all__ = ["Hybrid"]
