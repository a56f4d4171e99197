"""Counts, lists and numbers as they stand in sentences."""

import math
from collections.abc import Iterable

_MOST_LISTED = 6
_SMALL_P = 0.001


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Iterable[object], most: int = _MOST_LISTED) -> str:
    """``a, b and c``. A long list is cut short, and says so."""
    words = [str(name) for name in names]
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def p_text(p: float) -> str:
    """Three significant digits, as in the paper."""
    if math.isnan(p):
        return ""
    return f"{p:.2e}".replace("e-0", "e-") if p < _SMALL_P else f"{p:.3g}"
