"""The contract test, for the built-in solvers and for anyone's own."""

from llrp_bench.testing.contract import check_solver

__all__ = ["check_solver"]
