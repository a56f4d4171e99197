"""What passes between a pool and its workers."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from llrp_bench.errors import check_number
from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.record import Status
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import BoundStep, Improvement
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.stop import Stop

# How long past its time limit a solver may take to return.
GRACE_SECONDS = 3.0
# The exit status of a worker that has no room for its instance.
OUT_OF_MEMORY = 112


@dataclass(frozen=True, kw_only=True)
class Timeouts:
    """The seconds after which a warm-up, or a run without a time limit, counts as stuck."""

    warm_up: float | None = None
    run: float | None = None

    def __post_init__(self) -> None:
        for name, seconds in asdict(self).items():
            if seconds is not None:
                check_number(f"timeout.{name}", seconds, least=0.001)


class RunRequest(NamedTuple):
    """A job, without the instance's name or best known value."""

    algorithm: Algorithm
    instance: Instance
    seed: int
    stop: Stop
    keep_optima: int
    timeouts: Timeouts

    @property
    def allowed_seconds(self) -> float | None:
        """After so long the solver is ended."""
        return self.timeouts.run if self.stop.seconds is None else self.stop.seconds + GRACE_SECONDS


class Started(NamedTuple):
    """The solver is warm, and the run's clock starts."""


class Improved(NamedTuple):
    """Sent at once, as is each ``BoundStep``, so that it outlasts a worker that is killed."""

    solution: Solution
    latency: float
    step: Improvement


class Rejected(NamedTuple):
    """The solver has reported a wrong solution or bound, so nothing of the run can be trusted."""

    error: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class WorkerResult:
    """``best`` is the run's result only if the status is ok."""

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
    optima: list[Solution] = field(default_factory=list)
    statistics: dict[str, Any] = field(default_factory=dict)
