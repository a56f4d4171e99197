"""The benchmark instances: sizes, limits, best known values, sources and checksums."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

# The paper prints two decimals, sometimes cut rather than rounded.
_TWO_DECIMALS = 0.01
_LRP_INSTANCES = "alberto-santini/lrp-instances/91aba0cf5a6373e74fca3e39d180a7110ba42994"


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A benchmark instance.

    ``path`` lies within a data folder, and ``source`` is ``owner/repository/commit/path`` on
    GitHub. ``precision`` is the unit of the last digit printed of ``best_known``: values that
    differ by no more than that tie.
    """

    set: str
    name: str
    customers: int
    candidate_depots: int
    vehicles: int
    max_depots: int
    capacity: float
    rounding: str | None
    best_known: float
    precision: float
    proven_optimal: bool
    path: str
    source: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class PaperEntry(Entry):
    """One of the 76 instances of Zou, Hao and Wu's paper on RLHEA."""

    best_known_before_rlhea: float


@cache
def entries() -> dict[str, PaperEntry]:
    """The paper's 76 by name, in its order."""
    return {
        row["name"]: PaperEntry(
            **_shared_fields(row),
            rounding=None,
            best_known_before_rlhea=float(row["best_known_before_rlhea"]),
            precision=_TWO_DECIMALS,
            source=f"{_LRP_INSTANCES}/{row['path']}",
        )
        for row in read_rows("catalogue.csv")
    }


@cache
def all_entries() -> dict[str, Entry]:
    """The paper's 76, then the instances of related problems, by name."""
    related = {
        row["name"]: Entry(
            **_shared_fields(row),
            rounding=None if row["rounding"] == "none" else row["rounding"],
            precision=float(row["precision"]),
            source=row["source"],
        )
        for row in read_rows("related_catalogue.csv")
    }
    return {**entries(), **related}


def read_rows(name: str) -> list[dict[str, str]]:
    text = (files("llrp_bench_instances") / name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def _shared_fields(row: dict[str, str]) -> dict[str, Any]:
    return {
        **{key: row[key] for key in ("set", "name", "path", "sha256")},
        **{
            key: int(row[key])
            for key in ("customers", "candidate_depots", "vehicles", "max_depots")
        },
        "capacity": float(row["capacity"] or row["customers"]),
        "best_known": float(row["best_known"]),
        "proven_optimal": row["proven_optimal"] == "true",
    }
