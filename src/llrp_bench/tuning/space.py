"""The settings to tune, and the values that each may take."""

import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from llrp_bench.config.user_files import load_yaml
from llrp_bench.config.values import dotted
from llrp_bench.errors import InputError, unknown_name

# A value for each of some settings, by its key within the algorithm's config.
Values = dict[str, Any]

# The paper's table "Parameter tuning results".
PAPER: dict[str, list[float]] = {
    "mutation_probability": [0.0, 0.1, 0.2, 0.3],
    "mutation_length": [1, 2, 3, 4, 5],
    "ordering.alpha": [0.1, 0.2, 0.3, 0.4, 0.5],
    "ordering.gamma": [0.8, 0.85, 0.9, 0.95],
    "ordering.epsilon": [0.7, 0.75, 0.8, 0.85, 0.9, 0.95],
    "penalty.window": [2, 4, 6, 8, 10],
    "granularity": [10, 15, 20, 25, 30],
}

_INTERVAL_KEYS = ("low", "high", "log")
_FORMS = "a list of values, or a range like {low: 0.1, high: 0.5}"


@dataclass(frozen=True)
class Interval:
    """Of whole numbers if both ends are written as such."""

    low: float
    high: float
    log: bool = False

    def __post_init__(self) -> None:
        ends = (self.low, self.high)
        if not all(is_number(end) and math.isfinite(end) for end in ends) or self.low >= self.high:
            raise InputError("low and high must be numbers, and low the smaller")
        if not isinstance(self.log, bool) or (self.log and self.low <= 0):
            raise InputError("log must be true or false, and needs a low above 0")

    @property
    def whole(self) -> bool:
        return isinstance(self.low, int) and isinstance(self.high, int)

    def __contains__(self, value: Any) -> bool:
        fits = isinstance(value, int) or not self.whole
        return is_number(value) and fits and self.low <= value <= self.high


Space = dict[str, list[Any] | Interval]


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def paper_space(settings: dict[str, Any]) -> Space:
    """As much of the paper's table as the algorithm has settings for."""
    return {key: values for key, values in PAPER.items() if key in dotted(settings)}


def read_space(path: Path) -> Space:
    try:
        content = OmegaConf.to_container(load_yaml(path))
    except InputError:
        raise
    except (yaml.YAMLError, OmegaConfBaseException, OSError, ValueError) as error:
        raise InputError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None
    return make_space(content, str(path))


def make_space(content: object, source: str) -> Space:
    if not isinstance(content, dict) or not content:
        raise InputError(
            f"{source} must have lines of 'setting: values', where values are {_FORMS}"
        )
    space: Space = {}
    for key, values in content.items():
        try:
            space[str(key).removeprefix("algorithm.").removeprefix("algorithm/")] = _axis(values)
        except InputError as error:
            raise InputError(f"{source}, {key!s}: {error}") from None
    return space


def plain_space(space: Space) -> dict[str, Any]:
    return {key: axis if isinstance(axis, list) else asdict(axis) for key, axis in space.items()}


def _axis(values: object) -> list[Any] | Interval:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, list | tuple | range) and values:
        try:
            distinct = list(map(json.loads, dict.fromkeys(map(json.dumps, values))))
        except TypeError:
            raise InputError("a study can save only numbers, text and lists of them") from None
        return sorted(distinct) if all(map(is_number, distinct)) else distinct
    if not isinstance(values, dict) or not values.keys() & _INTERVAL_KEYS:
        raise InputError(f"give {_FORMS}; write a nested setting with a dot, as in ordering.alpha")
    for key in values.keys() - _INTERVAL_KEYS:
        raise unknown_name("key", str(key), _INTERVAL_KEYS)
    return Interval(**{"low": math.nan, "high": math.nan, **values})
