"""A benchmarking harness for the latency location routing problem.

The names in ``__all__`` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from llrp_bench.analysis.data.frames import read_runs as read_runs
    from llrp_bench.analysis.data.frames import read_traces as read_traces
    from llrp_bench.analysis.report import Report as Report
    from llrp_bench.analysis.report import build_report as build_report
    from llrp_bench.api import sweep as sweep
    from llrp_bench.api import tune as tune
    from llrp_bench.datasets.instance_sets import load_instance as load_instance
    from llrp_bench.errors import InputError as InputError
    from llrp_bench.errors import check_count as check_count
    from llrp_bench.errors import check_number as check_number
    from llrp_bench.formats.reading import read_instance as read_instance
    from llrp_bench.formats.solutions import read_solution as read_solution
    from llrp_bench.planning.plan import Plan as Plan
    from llrp_bench.planning.solving import NoPlanError as NoPlanError
    from llrp_bench.planning.solving import solve as solve
    from llrp_bench.problem.features import FEATURES as FEATURES
    from llrp_bench.problem.generator import generate_instance as generate_instance
    from llrp_bench.problem.instance import Instance as Instance
    from llrp_bench.problem.run import Run as Run
    from llrp_bench.problem.run import Solver as Solver
    from llrp_bench.problem.solution import Route as Route
    from llrp_bench.problem.solution import Solution as Solution
    from llrp_bench.problem.stop import Stop as Stop
    from llrp_bench.problem.verifier import Verdict as Verdict
    from llrp_bench.problem.verifier import verify as verify
    from llrp_bench.testing import check_solver as check_solver

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "FEATURES": "problem.features",
    "InputError": "errors",
    "Instance": "problem.instance",
    "NoPlanError": "planning.solving",
    "Plan": "planning.plan",
    "Report": "analysis.report",
    "Route": "problem.solution",
    "Run": "problem.run",
    "Solution": "problem.solution",
    "Solver": "problem.run",
    "Stop": "problem.stop",
    "Verdict": "problem.verifier",
    "build_report": "analysis.report",
    "check_count": "errors",
    "check_number": "errors",
    "check_solver": "testing",
    "generate_instance": "problem.generator",
    "load_instance": "datasets.instance_sets",
    "read_instance": "formats.reading",
    "read_runs": "analysis.data.frames",
    "read_solution": "formats.solutions",
    "read_traces": "analysis.data.frames",
    "solve": "planning.solving",
    "sweep": "api",
    "tune": "api",
    "verify": "problem.verifier",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
