"""Runs any executable as a solver. docs/solvers.md describes the protocol."""

from llrp_algorithms.command.solver import Command

__all__ = ["Command"]
