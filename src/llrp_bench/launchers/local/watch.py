"""What a pool knows of a run under way: how long it has taken, and what it has reached."""

import time

from llrp_bench.experiment.messages import (
    GRACE_SECONDS,
    Improved,
    Rejected,
    RunRequest,
    Started,
    WorkerResult,
)
from llrp_bench.experiment.record import Status
from llrp_bench.problem.run import BoundStep, Improvement

# How far a worker's own watchdog may lag. Before the warm-up, its process may have to start.
_RUN_LAG_SECONDS, _WARM_UP_LAG_SECONDS = 1.0, 60.0
_FIRST_NOTICE_SECONDS = 20.0
# A run is named when it has taken so many times as long as any other, or as at its last notice.
_NOTICE_FACTOR = 4


class RunWatch:
    def __init__(self, request: RunRequest) -> None:
        self._request = request
        self._warming = True
        self._since, self._noticed = time.monotonic(), 0.0
        self._best: Improved | None = None
        self._trace: list[Improvement] = []
        self._bounds: list[BoundStep] = []
        self._rejection: Rejected | None = None

    def hear(self, message: object) -> None:
        match message:
            case Started():
                self._since, self._noticed, self._warming = time.monotonic(), 0.0, False
            case Improved():
                self._best = message
                self._trace.append(message.step)
            case BoundStep():
                self._bounds.append(message)
            case Rejected():
                self._rejection = message

    @property
    def seconds(self) -> float:
        """On the run's clock, which stands during the warm-up."""
        return 0.0 if self._warming else self._elapsed

    @property
    def overdue(self) -> bool:
        """Whether the worker's own watchdog should have ended it a while ago."""
        lag = _WARM_UP_LAG_SECONDS if self._warming else _RUN_LAG_SECONDS
        return self._allowed is not None and self._elapsed > self._allowed + lag

    @property
    def lateness(self) -> str:
        """Why it was ended."""
        if (limit := self._time_limit) is not None:
            return f"still running {GRACE_SECONDS:g} s past the limit of {limit:g} s"
        advice = f"if it is not stuck, raise {self._key}"
        return f"still {self._doing} after {self._allowed or 0:g} s: {advice}"

    def notice(self, usual_seconds: float) -> str | None:
        """Now and then, what to say of a run that has no time limit and takes unusually long."""
        longest = max(self._noticed, 0 if self._warming else usual_seconds)
        due = max(_FIRST_NOTICE_SECONDS, _NOTICE_FACTOR * longest)
        if self._time_limit is not None or self._elapsed < due:
            return None
        self._noticed = self._elapsed
        end = "nothing ends it" if self._allowed is None else f"it is ended at {self._allowed:g} s"
        return f"is still {self._doing} after {self._noticed:.0f} s; {end} ({self._key})"

    def result(self, status: Status, error: dict[str, str], seconds: float) -> WorkerResult:
        """Of a run whose worker has gone."""
        if self._rejection is not None:
            return WorkerResult(status="invalid", seconds=seconds, error=self._rejection.error)
        steps: list[Improvement | BoundStep] = [*self._trace, *self._bounds]
        return WorkerResult(
            status=status,
            seconds=seconds,
            error=error,
            best=self._best.solution if self._best else None,
            latency=self._best.latency if self._best else None,
            generations=max((step.generation for step in steps), default=0),
            trace=self._trace,
            lower_bound=self._bounds[-1].bound if self._bounds else None,
            bound_trace=self._bounds,
        )

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._since

    @property
    def _time_limit(self) -> float | None:
        return None if self._warming else self._request.stop.seconds

    @property
    def _allowed(self) -> float | None:
        return self._request.timeouts.warm_up if self._warming else self._request.allowed_seconds

    @property
    def _doing(self) -> str:
        return "warming up" if self._warming else "running"

    @property
    def _key(self) -> str:
        return "timeout.warm_up" if self._warming else "timeout.run"
