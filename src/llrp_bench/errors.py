"""The error for bad input, and the checks that many settings share."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral, Real


class InputError(ValueError):
    """A file, name or setting that cannot be used. The message names the cause."""


def unknown_name(kind: str, name: str, valid: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the nearest valid one."""
    by_folded = {option.casefold(): option for option in valid}
    nearest = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0)
    hint = f"; did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
    return InputError(f"unknown {kind} '{name}'{hint}")


def check_count(name: str, value: object, least: int = 1) -> None:
    """Raise ``InputError`` unless the setting is a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def check_number(name: str, value: object, least: float = 0, most: float = math.inf) -> None:
    """Raise ``InputError`` unless the setting is a finite number from ``least`` to ``most``."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not (math.isfinite(number) and least <= number <= most):
        span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{name} must be a number {span}, not {value!r}")
