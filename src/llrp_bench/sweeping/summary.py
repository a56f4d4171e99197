"""The little of a record that a sweep keeps in memory."""

from typing import NamedTuple, Self

from llrp_bench.experiment.record import Record


class RunSummary(NamedTuple):
    """``last_objective`` is what a run had reached when it failed or was ended."""

    status: str
    objective: float | None
    lower_bound: float | None
    proven_infeasible: bool
    seconds: float
    error: dict[str, str]
    last_objective: float | None

    @classmethod
    def of(cls, record: Record) -> Self:
        return cls(
            record.status,
            record.objective,
            record.lower_bound,
            record.proven_infeasible,
            record.seconds,
            record.error or {},
            (record.last_solution or {}).get("objective"),
        )
