"""Units of time, length and load: their spellings, and how they convert."""

from functools import cache
from typing import NamedTuple

from llrp_bench.formats.text.vocabulary import section, word_key

_SIGNS = {"°": "deg", "º": "deg", "€": "money", "$": "money", "£": "money", "R$": "money"}


class _Unit(NamedTuple):
    kind: str
    size: float


def unit_named(text: str) -> str | None:
    """The usual short name, as ``min`` for ``Minuten``."""
    return _SIGNS.get(text.strip()) or _spellings().get(word_key(text))


def kind_of(unit: str | None) -> str | None:
    """Such as ``time`` or ``length``. Only units of one kind convert into each other."""
    return _units()[unit].kind if unit in _units() else None


def is_time(unit: str | None) -> bool:
    return kind_of(unit) == "time"


def factor(unit: str, into: str) -> float:
    """What a value in ``unit`` is multiplied by. The two must be of one kind."""
    return _units()[unit].size / _units()[into].size


def converted(value: float, unit: str, into: str) -> float:
    """Multiplies first, so that 2280 s are exactly 38 min."""
    return value if unit == into else value * _units()[unit].size / _units()[into].size


@cache
def _units() -> dict[str, _Unit]:
    return {
        name: _Unit(kind, size)
        for kind, units in section("units").items()
        for name, (size, _) in units.items()
    }


@cache
def _spellings() -> dict[str, str]:
    return {
        spelling: name
        for units in section("units").values()
        for name, (_, spellings) in units.items()
        for spelling in spellings.split()
    }
