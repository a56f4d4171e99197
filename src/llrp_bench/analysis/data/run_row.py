"""One run as the report sees it, whether it came from a record or from a row of a CSV."""

import hashlib
import json
from dataclasses import dataclass, field, fields, replace
from string import ascii_lowercase
from typing import Any

import numpy as np

from llrp_bench.experiment.record import Record
from llrp_bench.problem.bounds import is_optimal
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.stop import Stop

VERIFIED, UNVERIFIED, PUBLISHED = "verified", "unverified", "published"

# Values are rounded as they come in, so that runs.csv is short and rebuilds the same tables.
LATENCY_DECIMALS = 6
SECONDS_DECIMALS = 4
_KEY_LENGTH = 6
_LITERATURE = "llrp_algorithms.literature."
_RECONSTRUCTIONS = ("ma", "rga", "gbils", "sa_vnd0", "sa_vnd1", "sa_vnd2", "m_ils")
# The columns of a trace.
SECONDS, GENERATION, VALUE = range(3)

# The columns of runs.csv. New ones go last, so that none changes its place.
COLUMNS = (
    *("set", "instance", "algorithm", "seed", "status", "latency", "seconds", "time_to_best"),
    *("generations", "stop_generations", "stop_seconds", "stop_target", "best_known"),
    *("proven_optimal", "instance_key", "settings_key", "code_key", "cpu", "error", "source"),
    *("variant", "checksum", "objective", "lower_bound", "time_to_proof", "proven_infeasible"),
    "solver_class",
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Details:
    """What a record holds and a CSV does not.

    ``trace`` has rows of seconds, generation and objective, and ``bound_trace`` the same for the
    lower bound.
    """

    routes: list[dict[str, Any]]
    sites: dict[str, Any] | None
    trace: Floats
    bound_trace: Floats
    optima: list[dict[str, Any]]
    neighbourhoods: object
    settings: dict[str, Any]
    features: list[str]


@dataclass(frozen=True, kw_only=True)
class RunRow:
    """The keys are digests: runs that differ in one of them are never pooled."""

    instance_set: str = ""
    instance: str
    algorithm: str
    seed: int
    status: str = "ok"
    latency: float | None = None
    # What runs are compared by. It is the latency unless given.
    objective: float | None = None
    lower_bound: float | None = None
    proven_infeasible: bool = False
    seconds: float | None = None
    time_to_best: float | None = None
    # When the run's own bound showed its solution to be optimal.
    time_to_proof: float | None = None
    generations: int | None = None
    stop_generations: int | None = None
    stop_seconds: float | None = None
    stop_target: float | None = None
    best_known: float | None = None
    proven_optimal: bool = False
    instance_key: str = ""
    settings_key: str = ""
    code_key: str = ""
    # The ``_target_`` of its settings.
    solver_class: str = ""
    cpu: str = ""
    error: str = ""
    source: str = UNVERIFIED
    # What tells this algorithm from others of the same name. It ends ``algorithm``, in brackets.
    variant: str = ""
    details: Details | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.objective is None:
            object.__setattr__(self, "objective", self.latency)

    @property
    def checksum(self) -> str:
        """Keeps a row that was edited or added by hand from passing for a verified one."""
        latency, objective, bound = (
            None if value is None else f"{value:.2f}"
            for value in (self.latency, self.objective, self.lower_bound)
        )
        instance = self.instance.removesuffix(f" [{self.instance_key}]")
        covered = [instance, self.seed, self.status, latency, self.settings_key, self.code_key]
        # Only where they say something, so that files without these columns stay verified.
        later = [objective, bound, self.proven_infeasible]
        return digest(covered + later * (later != [latency, None, False]))

    def checked_against(self, checksum: str) -> "RunRow":
        """A row of a table is verified while the checksum that it was written with fits."""
        if checksum == self.checksum:
            return replace(self, source=VERIFIED)
        # Whoever edits the latency of a plain instance means its objective too.
        if (
            self.objective != self.latency
            and checksum == replace(self, latency=self.objective).checksum
        ):
            return replace(self, objective=self.latency)
        return self

    @property
    def solved(self) -> bool:
        return self.status == "ok"

    @property
    def has_features(self) -> bool:
        """Whether its instance is known to be more than the plain problem."""
        return self.objective != self.latency or bool(self.details and self.details.features)

    @property
    def own_name(self) -> str:
        """The algorithm's name, less its variant."""
        return self.algorithm.removesuffix(f" [{self.variant}]")

    @property
    def is_reconstruction(self) -> bool:
        """Whether it is our version of a heuristic whose authors' code is not public."""
        config = self.algorithm.partition("[")[0].strip()
        if not self.solver_class:
            return self.source == VERIFIED and config in _RECONSTRUCTIONS
        is_model = "milp" in self.solver_class.casefold() or config.startswith("milp")
        return self.solver_class.startswith(_LITERATURE) and not is_model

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
    trace, bound_trace = (
        np.array(steps, dtype=float).reshape(-1, 3) for steps in (record.trace, record.bound_trace)
    )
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
        objective=rounded(record.objective, LATENCY_DECIMALS),
        lower_bound=rounded(record.lower_bound, LATENCY_DECIMALS),
        proven_infeasible=record.proven_infeasible,
        seconds=rounded(record.seconds, SECONDS_DECIMALS),
        time_to_best=rounded(trace[-1, SECONDS], SECONDS_DECIMALS) if len(trace) else None,
        time_to_proof=time_to_proof(trace, bound_trace) if record.status == "ok" else None,
        generations=record.generations,
        stop_generations=stop.generations,
        stop_seconds=stop.seconds,
        stop_target=stop.target,
        best_known=rounded(record.best_known, LATENCY_DECIMALS),
        proven_optimal=record.proven_optimal,
        instance_key=_short_key(record.instance_key),
        settings_key=digest(record.settings) if record.settings else "",
        code_key=_short_key(record.code_key),
        solver_class=str(record.settings.get("_target_", "")),
        cpu=" ".join(record.cpu.split()),
        error=" ".join(str(error.get("message", "")).split()),
        source=VERIFIED,
        details=Details(
            routes=record.routes,
            sites=sites,
            trace=trace,
            bound_trace=bound_trace,
            optima=record.optima,
            neighbourhoods=record.statistics.get("neighbourhoods"),
            settings=record.settings,
            features=record.features,
        ),
    )


def time_to_proof(trace: Floats, bound_trace: Floats) -> float | None:
    """The first moment at which the best solution so far met the bound so far."""
    moments = [
        max(found, bounded)
        for bounded, _, bound in bound_trace
        if len(trace) and is_optimal(trace[-1, VALUE], bound)
        for found, _, objective in trace
        if is_optimal(objective, bound)
    ]
    return rounded(min(moments, default=None), SECONDS_DECIMALS)


def rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(float(value), decimals)


def digest(content: object) -> str:
    """Letters only, or a spreadsheet would take some digests for numbers and rewrite them."""
    hashed = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).digest()
    return "".join(ascii_lowercase[byte % 26] for byte in hashed[:_KEY_LENGTH])


def _short_key(key: str) -> str:
    return key and digest(key)
