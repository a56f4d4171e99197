"""What passes between a pool and its workers."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.record import Status
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import BoundStep, Improvement
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.stop import Stop

# How long past its time limit a solver may take to return.
GRACE_SECONDS = 3.0


class RunRequest(NamedTuple):
    """A job, without the instance's name or best known value."""

    algorithm: Algorithm
    instance: Instance
    seed: int
    stop: Stop
    keep_optima: int


class Started(NamedTuple):
    """The solver is warm, and the run's clock starts."""


@dataclass(frozen=True, kw_only=True)
class WorkerResult:
    status: Status
    seconds: float = 0.0
    error: dict[str, str] | None = None
    best: Solution | None = None
    latency: float | None = None
    generations: int = 0
    trace: list[Improvement] = field(default_factory=list)
    lower_bound: float | None = None
    bound_trace: list[BoundStep] = field(default_factory=list)
    proven_infeasible: bool = False
    optima: list[tuple[float, Solution]] = field(default_factory=list)
    statistics: dict[str, Any] = field(default_factory=dict)
