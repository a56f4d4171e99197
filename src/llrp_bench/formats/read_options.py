"""How files are to be read, and where remarks about them go."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

from llrp_bench.errors import InputError
from llrp_bench.formats.text.safe_text import terminal_text

Notify = Callable[[str], object]


def warn(note: str) -> None:
    warnings.warn(terminal_text(note), stacklevel=2)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What is left out is detected. ``notify`` is told all that is assumed or not used."""

    encoding: str | None = None
    decimal: str | None = None
    notify: Notify = warn

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")
        try:
            "".encode(self.encoding or "utf-8")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"unknown encoding {self.encoding!r}; try cp1252 or utf-8") from None
