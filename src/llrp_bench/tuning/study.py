"""A study's file, which every later release must read. It does not depend on Optuna's storage."""

import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from llrp_bench.config.values import dotted
from llrp_bench.errors import InputError
from llrp_bench.experiment.store import SaveError, write_whole
from llrp_bench.tuning.space import Values, is_number

FORMAT = 1
FILE_NAME = "study.json"
# By method 1 a code key covered the files' bytes. Keys of two methods say nothing of each other.
KEY_METHOD = 2


@dataclass(frozen=True, kw_only=True)
class Setup:
    """All that must be the same for two trials to be compared. Instances map to fingerprints."""

    algorithm: str
    settings: dict[str, Any]
    space: dict[str, Any]
    training_instances: dict[str, str]
    test_instances: dict[str, str]
    seeds: list[int]
    stop: dict[str, Any]
    search_seed: int


@dataclass
class Trial:
    """``score`` is the geometric mean objective in training, or None unless every run gave one."""

    values: Values
    score: float | None = None


@dataclass(kw_only=True)
class TuningStudy:
    """The first trial is the defaults. The scores are those of the code with ``code_key``."""

    setup: Setup
    code_key: str
    key_method: int = KEY_METHOD
    trials: list[Trial] = field(default_factory=list)

    @property
    def best(self) -> Trial | None:
        """The earliest of equals, so that the defaults stand unless they are beaten."""
        scored = [trial for trial in self.trials if trial.score is not None]
        return min(scored, key=lambda trial: trial.score or 0, default=None)

    def save(self, folder: Path) -> None:
        save_text(folder / FILE_NAME, json.dumps({"format": FORMAT, **asdict(self)}, indent=1))


def save_text(path: Path, text: str) -> None:
    try:
        write_whole(path, text.rstrip() + "\n")
    except OSError as error:
        raise SaveError(f"cannot save {path}: {error.strerror}") from None


def open_study(folder: Path, setup: Setup, code_key: str) -> TuningStudy:
    """The study in the folder, provided that it has this setup, or else a new one."""
    if not (folder / FILE_NAME).exists():
        return TuningStudy(setup=setup, code_key=code_key)
    study = read_study(folder / FILE_NAME)
    if changes := _changes(study.setup, setup, new_code=study.code_key != code_key):
        raise InputError(
            f"the study in {folder} was begun with other settings ({'; '.join(changes)}): "
            "repeat those to resume it, or begin another with --name or --out"
        )
    study.setup = setup
    return study


def read_study(path: Path) -> TuningStudy:
    try:
        content = json.loads(path.read_bytes())
        if (version := content["format"]) <= FORMAT:
            return _study(content)
    except (OSError, ValueError, TypeError, KeyError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} is not a whole study ({cause}): delete it to search again; "
            "the runs beside it will be reused"
        ) from None
    raise InputError(
        f"{path} has study format {version}, and this release reads up to {FORMAT}: "
        "upgrade llrp-bench"
    )


def _study(content: dict[str, Any]) -> TuningStudy:
    setup = Setup(**content["setup"])
    trials = [Trial(**trial) for trial in content["trials"]]
    mappings = [setup.settings, *(trial.values for trial in trials)]
    if not all(isinstance(mapping, dict) for mapping in mappings):
        raise ValueError("settings must be a mapping")
    if not all(trial.score is None or is_number(trial.score) for trial in trials):
        raise ValueError("a score must be a number")
    key, method = content["code_key"], content.get("key_method", 1)
    return TuningStudy(setup=setup, code_key=key, key_method=method, trials=trials)


def _changes(before: Setup, now: Setup, *, new_code: bool) -> list[str]:
    changes = []
    for name in (item.name for item in fields(Setup)):
        old, new = (_flat(name, getattr(setup, name)) for setup in (before, now))
        # New code, as in a later release, may bring new settings.
        may_grow = new_code and name == "settings"
        keys = [key for key in old | new if not may_grow or (key in old and key in new)]
        if (key := next((key for key in keys if old.get(key) != new.get(key)), None)) is None:
            continue
        if name.endswith("instances"):
            changes.append(f"the {name.replace('_', ' ')} differ in {key.partition('.')[2]}")
        else:
            changes.append(f"{key} was {_shown(old.get(key))} and is now {_shown(new.get(key))}")
    return changes


def _flat(name: str, value: object) -> dict[str, Any]:
    return dotted(json.loads(json.dumps({name: value})))


def _shown(value: object) -> str:
    return "not given" if value is None else str(value)
