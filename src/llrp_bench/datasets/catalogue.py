"""The 76 benchmark instances: sizes, limits, best known values and checksums."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One row of ``instances/catalogue.csv``. ``path`` lies within the public collection."""

    set: str
    name: str
    customers: int
    candidate_depots: int
    vehicles: int
    max_depots: int
    capacity: float
    best_known: float
    best_known_before_rlhea: float
    proven_optimal: bool
    path: str
    sha256: str


@cache
def entries() -> dict[str, Entry]:
    """By name, in the paper's order."""
    text = (files("llrp_bench_instances") / "catalogue.csv").read_text(encoding="utf-8")
    return {row["name"]: _entry(row) for row in csv.DictReader(text.splitlines())}


def _entry(row: dict[str, str]) -> Entry:
    return Entry(
        set=row["set"],
        name=row["name"],
        customers=int(row["customers"]),
        candidate_depots=int(row["candidate_depots"]),
        vehicles=int(row["vehicles"]),
        max_depots=int(row["max_depots"]),
        capacity=float(row["capacity"]),
        best_known=float(row["best_known"]),
        best_known_before_rlhea=float(row["best_known_before_rlhea"]),
        proven_optimal=row["proven_optimal"] == "true",
        path=row["path"],
        sha256=row["sha256"],
    )
