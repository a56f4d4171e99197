"""Our own lower bounds and proofs for the catalogue's instances, apart from the literature's."""

from dataclasses import dataclass
from functools import cache

from llrp_bench.datasets.catalogue import read_rows
from llrp_bench.problem.bounds import is_optimal


@dataclass(frozen=True, kw_only=True)
class OwnBound:
    """What a run of the exact solver left: its bound and time, and our own solution's objective."""

    lower_bound: float
    objective: float
    optimal: bool
    seconds: float
    instance_key: str


@cache
def own_bounds() -> dict[str, OwnBound]:
    return {
        row["name"]: OwnBound(
            **{name: float(row[name]) for name in ("lower_bound", "objective", "seconds")},
            optimal=is_optimal(float(row["objective"]), float(row["lower_bound"])),
            instance_key=row["instance_key"],
        )
        for row in read_rows("bounds.csv")
    }
