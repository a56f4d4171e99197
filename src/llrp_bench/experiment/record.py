"""The run record: one JSON file per run, which every later release must read."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, get_args

from llrp_bench.errors import InputError

FORMAT = 1

Status = Literal["ok", "infeasible", "invalid", "failed", "timeout"]


class DamagedRecordError(InputError):
    """A file that is not a whole run record."""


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
    # {"depot": id, "customers": [id, ...]}, with the input's own ids.
    routes: list[dict[str, Any]] = field(default_factory=list)
    generations: int = 0
    # [seconds, generation, latency] for each improvement.
    trace: list[list[float]] = field(default_factory=list)
    # {"latency": ..., "routes": [...]} for each kept local optimum, best first.
    optima: list[dict[str, Any]] = field(default_factory=list)
    # What the solver passed to Run.note.
    statistics: dict[str, Any] = field(default_factory=dict)
    # {"message": ..., "location": "file:line", "traceback": ...} unless the status is ok.
    error: dict[str, str] | None = None

    # The instance's own family (tuzun, never large or all), and what is known about it.
    instance_set: str = ""
    best_known: float | None = None
    proven_optimal: bool = False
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


def read_record(path: Path) -> Record:
    try:
        content = json.loads(path.read_bytes())
        if (version := content.pop("format")) > FORMAT:
            raise NewerRecordError(
                f"{path} has record format {version}, and this release reads up to {FORMAT}: "
                "upgrade llrp-bench"
            )
        record = Record(**content)
    except NewerRecordError:
        raise
    except (OSError, ValueError, TypeError, KeyError, AttributeError) as error:
        raise DamagedRecordError(f"{path} is not a whole run record ({error})") from None
    if record.status not in get_args(Status) or (record.status == "ok") != bool(record.routes):
        raise DamagedRecordError(f"{path} is not a whole run record (its status does not fit)")
    return record
