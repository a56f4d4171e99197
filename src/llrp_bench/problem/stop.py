"""When a run ends."""

from dataclasses import dataclass, replace
from typing import Self

from llrp_bench.errors import check_count, check_number


@dataclass(frozen=True, kw_only=True)
class Stop:
    """Whichever limit is given and comes first ends the run."""

    generations: int | None = None
    seconds: float | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        if self.generations is not None:
            check_count("stop.generations", self.generations, least=0)
        for name in ("seconds", "target"):
            if (value := getattr(self, name)) is not None:
                check_number(f"stop.{name}", value)
                # So that 10 and 10.0 are the same setting.
                object.__setattr__(self, name, float(value))

    def for_solver(self, solver: object) -> Self:
        """Without a budget the solver's own holds, since a target may never be reached."""
        if self.generations is not None or self.seconds is not None:
            return self
        default = getattr(solver, "default_stop", _FALLBACK)
        return replace(self, generations=default.generations, seconds=default.seconds)


_FALLBACK = Stop(generations=1000)
