"""The run record: one JSON file per run, which every later release must read."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from types import UnionType
from typing import Any, Literal, NoReturn, get_args

from llrp_bench.errors import InputError

FORMAT = 1

Status = Literal["ok", "infeasible", "invalid", "failed", "timeout"]


class DamagedRecordError(InputError):
    """A file that is not a whole run record."""


class ForeignFileError(DamagedRecordError):
    """Whole JSON that does not claim to be a run record."""


class NewerRecordError(InputError):
    """A record that a later release wrote."""


@dataclass(frozen=True, kw_only=True)
class Record:
    """What one run leaves. Only a record with status ``ok`` has a solution."""

    instance: str
    algorithm: str
    seed: int
    status: Status
    seconds: float
    latency: float | None = None
    # The sum of priority × arrival time, plus opening costs: the latency, in the plain problem.
    objective: float | None = None
    # The solver's bound on the objective, and [seconds, generation, bound] for each rise.
    lower_bound: float | None = None
    bound_trace: list[list[float]] = field(default_factory=list)
    # With the status infeasible: the solver has shown that no solution exists.
    proven_infeasible: bool = False
    # {"depot": id, "customers": [id, ...]}, with the input's own ids.
    routes: list[dict[str, Any]] = field(default_factory=list)
    # Those with routes, and those that must open even if idle.
    open_depots: list[int | str] = field(default_factory=list)
    # {"latency": ..., "objective": ..., "routes": [...]}: the verified best of a run that then
    # failed or was ended. It is not the run's result.
    last_solution: dict[str, Any] | None = None
    generations: int = 0
    # [seconds, generation, objective] for each improvement.
    trace: list[list[float]] = field(default_factory=list)
    # {"latency": ..., "objective": ..., "routes": [...]} for each kept local optimum, best first.
    optima: list[dict[str, Any]] = field(default_factory=list)
    # How many were asked for.
    keep_optima: int = 0
    # What the solver passed to Run.note.
    statistics: dict[str, Any] = field(default_factory=dict)
    # {"message": ..., "location": "file:line", "traceback": ...} unless the status is ok.
    error: dict[str, str] | None = None

    # The instance's own family (tuzun, never large or all), and what is known about it.
    instance_set: str = ""
    best_known: float | None = None
    proven_optimal: bool = False
    # Of its travel times, if known, and what it adds to the plain problem.
    unit: str | None = None
    features: list[str] = field(default_factory=list)
    # {"geographic": bool, "customers": [[id, x, y], ...], "depots": [[id, x, y], ...]}
    sites: dict[str, Any] | None = None

    # The algorithm's resolved config, and the limits in force: generations, seconds, target.
    settings: dict[str, Any] = field(default_factory=dict)
    stop: dict[str, Any] = field(default_factory=dict)
    # Digests of the instance's content and of the solver's source.
    instance_key: str = ""
    code_key: str = ""
    versions: dict[str, str] = field(default_factory=dict)
    cpu: str = ""

    def to_json(self) -> str:
        content = {item.name: getattr(self, item.name) for item in fields(self)}
        return json.dumps({"format": FORMAT, **content}, allow_nan=False) + "\n"


# What JSON must hold under each field. Fields that a later release has added are passed over.
_KINDS: dict[str, type | UnionType] = {
    **dict.fromkeys(("instance", "algorithm", "status", "instance_set"), str),
    **dict.fromkeys(("instance_key", "code_key", "cpu"), str),
    **dict.fromkeys(("seed", "generations", "keep_optima"), int),
    **dict.fromkeys(("routes", "trace", "bound_trace", "optima", "open_depots", "features"), list),
    **dict.fromkeys(("statistics", "settings", "stop", "versions"), dict),
    **dict.fromkeys(("error", "sites", "last_solution"), dict | None),
    **dict.fromkeys(("latency", "objective", "lower_bound", "best_known"), int | float | None),
    "seconds": int | float,
    "unit": str | None,
    **dict.fromkeys(("proven_optimal", "proven_infeasible"), bool),
}


def read_record(path: Path) -> Record:
    damaged = f"{path} is not a whole run record"
    try:
        content = json.loads(path.read_bytes(), parse_constant=_refuse)
    except (OSError, ValueError, RecursionError) as error:
        raise DamagedRecordError(f"{damaged} ({error})") from None
    if not isinstance(content, dict) or not isinstance(content.get("format"), int):
        raise ForeignFileError(f"{damaged} (it has no format number)")
    if content["format"] > FORMAT:
        raise NewerRecordError(
            f"{path} has record format {content['format']}, and this release reads up to "
            f"{FORMAT}: upgrade llrp-bench"
        )
    if fault := _fault(content):
        raise DamagedRecordError(f"{damaged} ({fault})")
    # Before there were priorities and opening costs, the objective was the latency.
    content.setdefault("objective", content.get("latency"))
    return Record(**{name: content[name] for name in _KINDS if name in content})


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"it holds {constant}")


def _fault(content: dict[str, Any]) -> str | None:
    for name in ("instance", "algorithm", "seed", "status", "seconds"):
        if name not in content:
            return f"it has no {name}"
    for name, kind in _KINDS.items():
        if name in content and not isinstance(content[name], kind):
            return f"its {name} is of the wrong kind"
    solved = content["status"] == "ok"
    has = (bool(content.get("routes")), content.get("latency") is not None)
    if content["status"] not in get_args(Status) or has != (solved, solved):
        return "its status does not fit"
    return None
