"""How files are to be read, and where remarks about them go."""

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from llrp_bench.errors import InputError, unknown_name
from llrp_bench.formats.text.safe_text import terminal_text

Notify = Callable[[str], object]
# Is told a file's name, and the share of it that has been read.
Progress = Callable[[str, float], object]
# The headers that the user named for each role. Without any, the vocabulary finds the column.
NamedColumns = Mapping[str, tuple[str, ...]]
ColumnChoices: TypeAlias = Mapping[str, str | Iterable[str] | None] | Iterable[str] | None


def warn(note: str) -> None:
    warnings.warn(terminal_text(note), stacklevel=2)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What is left out is detected. ``notify`` is told all that is assumed or not used."""

    encoding: str | None = None
    decimal: str | None = None
    columns: NamedColumns = field(default_factory=dict)
    notify: Notify = warn
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")
        try:
            "".encode(self.encoding or "utf-8")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"unknown encoding {self.encoding!r}; try cp1252 or utf-8") from None

    def check_roles(self, roles: Collection[str]) -> None:
        for role in self.columns:
            if role not in roles:
                mistake = unknown_name("role", role, roles)
                raise InputError(f"--column: {mistake} The roles are {', '.join(roles)}")


def parse_columns(choices: ColumnChoices) -> NamedColumns:
    """From ``{"priority": "people"}`` or ``["priority=people"]``. A header may be left out."""
    named: dict[str, tuple[str, ...]] = {}
    for role, headers in _pairs(choices):
        role = str(role).strip().casefold().replace("-", "_").replace(" ", "_")
        given = (
            [headers] if isinstance(headers, str) or not isinstance(headers, Iterable) else headers
        )
        texts = (str(text).strip() for text in given if text is not None and text is not True)
        named[role] = (*named.get(role, ()), *filter(None, texts))
    return named


def _pairs(choices: ColumnChoices) -> Iterable[tuple[object, object]]:
    if isinstance(choices, Mapping):
        return choices.items()
    items = [choices] if isinstance(choices, str) else [] if choices is None else choices
    if isinstance(items, Iterable):
        items = list(items)
        if all(isinstance(item, str) for item in items):
            return [item.partition("=")[::2] for item in items]
    raise InputError(f"columns must map roles to headers, or list ROLE=HEADER, not {choices!r}")
