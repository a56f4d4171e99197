"""Branch-cut-and-price, which proves a solution optimal or bounds its gap. See docs/exact.md."""

from llrp_algorithms.exact.solver import Exact

__all__ = ["Exact"]
