"""One run as the report sees it, whether it came from a record or from a row of a CSV."""

import hashlib
import json
from dataclasses import dataclass, field, fields
from string import ascii_lowercase
from typing import Any

import numpy as np

from llrp_bench.experiment.record import Record
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.stop import Stop

VERIFIED, UNVERIFIED, PUBLISHED = "verified", "unverified", "published"

# Values are rounded as they come in, so that runs.csv is short and rebuilds the same tables.
LATENCY_DECIMALS = 6
SECONDS_DECIMALS = 4
_KEY_LENGTH = 6


@dataclass(frozen=True, kw_only=True, eq=False)
class Details:
    """What a record holds and a CSV does not. ``trace`` has rows of seconds, latency."""

    routes: list[dict[str, Any]]
    sites: dict[str, Any] | None
    trace: Floats
    optima: list[dict[str, Any]]
    neighbourhoods: object
    settings: dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class RunRow:
    """The keys are digests: runs that differ in one of them are never pooled."""

    instance_set: str = ""
    instance: str
    algorithm: str
    seed: int
    status: str = "ok"
    latency: float | None = None
    seconds: float | None = None
    time_to_best: float | None = None
    generations: int | None = None
    stop_generations: int | None = None
    stop_seconds: float | None = None
    stop_target: float | None = None
    best_known: float | None = None
    proven_optimal: bool = False
    instance_key: str = ""
    settings_key: str = ""
    code_key: str = ""
    cpu: str = ""
    error: str = ""
    source: str = UNVERIFIED
    # What tells this algorithm from others of the same name. It ends ``algorithm``, in brackets.
    variant: str = ""
    details: Details | None = field(default=None, compare=False)

    @property
    def solved(self) -> bool:
        return self.status == "ok"

    @property
    def budget(self) -> str:
        """The limits in words, less the target's value, which belongs to one instance."""
        limits = [
            f"{limit:.10g} {unit}"
            for limit, unit in ((self.stop_generations, "generations"), (self.stop_seconds, "s"))
            if limit is not None
        ]
        return " or ".join(limits + ["target"] * (self.stop_target is not None))

    @property
    def identity(self) -> tuple[object, ...]:
        """The same for every copy of one run."""
        keys = (self.instance_key, self.settings_key, self.code_key, self.source)
        return (self.algorithm, self.instance, self.seed, self.budget, self.stop_target, *keys)


def from_record(record: Record, sites: dict[str, Any] | None) -> RunRow:
    """``sites`` stands in for the record's own, so that an instance's runs can share one copy.

    A part of the wrong shape raises here, and not in the midst of drawing.
    """
    trace = np.array(record.trace, dtype=float).reshape(-1, 3)[:, ::2].copy()
    error = record.error or {}
    stop = Stop(**{limit.name: record.stop.get(limit.name) for limit in fields(Stop)})
    for routes in (record.routes, *(optimum["routes"] for optimum in record.optima)):
        if not all(isinstance(route["customers"], list) and "depot" in route for route in routes):
            raise TypeError("a route is a depot and a list of customers")
    return RunRow(
        instance_set=record.instance_set,
        instance=record.instance,
        algorithm=record.algorithm,
        seed=record.seed,
        status=record.status,
        latency=rounded(record.latency, LATENCY_DECIMALS),
        seconds=rounded(record.seconds, SECONDS_DECIMALS),
        time_to_best=rounded(trace[-1, 0], SECONDS_DECIMALS) if len(trace) else None,
        generations=record.generations,
        stop_generations=stop.generations,
        stop_seconds=stop.seconds,
        stop_target=stop.target,
        best_known=rounded(record.best_known, LATENCY_DECIMALS),
        proven_optimal=record.proven_optimal,
        instance_key=_short_key(record.instance_key),
        settings_key=digest(record.settings) if record.settings else "",
        code_key=_short_key(record.code_key),
        cpu=" ".join(record.cpu.split()),
        error=" ".join(str(error.get("message", "")).split()),
        source=VERIFIED,
        details=Details(
            routes=record.routes,
            sites=sites,
            trace=trace,
            optima=record.optima,
            neighbourhoods=record.statistics.get("neighbourhoods"),
            settings=record.settings,
        ),
    )


def rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(float(value), decimals)


def digest(content: object) -> str:
    """Letters only, or a spreadsheet would take some digests for numbers and rewrite them."""
    hashed = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).digest()
    return "".join(ascii_lowercase[byte % 26] for byte in hashed[:_KEY_LENGTH])


def _short_key(key: str) -> str:
    return key and digest(key)
