"""The one parser of quantities: numbers with units, durations, angles and points."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from llrp_bench.formats.text.numbers import bare_value, is_number
from llrp_bench.formats.text.units import converted, is_time, unit_named

# Longer cells are no quantities, which also bounds the work of the patterns.
_LONGEST = 120
_DECIMAL = r"\d+(?:[.,]\d+)?"
_WITH_UNIT = re.compile(r"(R?[$€£])?\s*(.*?[\d.,])\s*([^\W\d_]+[3³]?\.?|[$€£°])?")
_CLOCK = re.compile(
    r"(?:(?P<days>\d+) ?d(?:ays?)?,? )?(?P<parts>\d+(?::[0-5]?\d){1,2}(?:[.,]\d+)?)"
    r" ?(?P<suffix>[a-z]*)",
    re.IGNORECASE,
)
_DURATION_PART = re.compile(rf"({_DECIMAL})\s*([^\W\d_]*)\.?,?\s*")
_ISO_DURATION = re.compile(r"P(\d+D)?T((?:[\d.]+[HMS])+)")
_NEXT_SMALLER = {"d": "h", "h": "min", "min": "s"}
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[-+−–])?\s*(?P<degrees>{_DECIMAL})"
    rf"(?:[°º˚:\s]+(?P<minutes>{_DECIMAL})(?:['′’´:\s]+(?P<seconds>{_DECIMAL}))?)?"
    r"[°º˚'′’´\"″”\s]*(?P<after>[NSEW])?",
    re.IGNORECASE,
)
_WKT_POINT = re.compile(
    r"(?:SRID=(\d+);)?\s*(?:MULTI)?POINT\s*Z?M?\s*\(+\s*([^\s(),]+)\s+([^\s(),]+)[^(),]*\)+",
    re.IGNORECASE,
)
# What may stand between two coordinates, surest first.
_BETWEEN = [
    re.compile(pattern)
    for pattern in (r"[;/|]", r",\s", r"(?<=[NSEW])[\s,]+", r"\s(?=[NSEW])", r"\s+", r",")
]


class Angle(NamedTuple):
    """``axis`` is ``latitude`` or ``longitude`` if a hemisphere's letter says so."""

    degrees: float
    axis: str | None


class WrittenPoint(NamedTuple):
    """``srid`` is the reference system that WKT names."""

    first: str
    second: str
    is_wkt: bool = False
    srid: str | None = None


def split_unit(text: str) -> tuple[str, str | None]:
    """``7`` and ``kg`` for ``7 kg``. Text without a known unit comes back whole."""
    match = _WITH_UNIT.fullmatch(text) if len(text) <= _LONGEST else None
    if match and (unit := unit_named(match[3] or match[1] or "")) and is_number(match[2]):
        return match[2], unit
    return text, None


def duration_seconds(text: str, two_parts_from: str = "h") -> float | None:
    """For ``1:30:00``, ``1 h 30 min`` or ``PT1H30M``. ``1:30`` starts with ``two_parts_from``."""
    if len(text) > _LONGEST:
        return None
    if clock := _CLOCK.fullmatch(text):
        return _clock_seconds(clock, two_parts_from)
    if iso := _ISO_DURATION.fullmatch(text):
        return _sum_of_parts((iso[1] or "") + iso[2], least=1)
    return _sum_of_parts(text, least=2)


def is_short_clock(text: str) -> bool:
    """Whether it may be hours and minutes, or minutes and seconds."""
    return re.fullmatch(r"\d+:\d\d", text) is not None


def parse_angle(text: str) -> Angle | None:
    """Decimal degrees, or degrees, minutes and seconds. Degrees never group thousands."""
    match = _ANGLE.fullmatch(text) if len(text) <= _LONGEST else None
    if match is None:
        return None if (plain := bare_value(text)) is None else Angle(plain, None)
    parts = [_decimal(part) for part in match.group("degrees", "minutes", "seconds") if part]
    letter = ((match["before"] or "") + (match["after"] or "")).upper()
    whole = all(part.is_integer() for part in parts[:-1])
    if len(letter) > 1 or not whole or max(parts[1:], default=0) > 60:
        return None
    degrees = sum(part / 60**at for at, part in enumerate(parts))
    negative = match["sign"] not in (None, "+") or letter in ("S", "W")
    axis = None if not letter else "latitude" if letter in "NS" else "longitude"
    return Angle(-degrees + 0.0 if negative else degrees, axis)


def split_point(text: str) -> WrittenPoint | None:
    """The two coordinates in one cell, in the order written."""
    if len(text) > _LONGEST:
        return None
    if wkt := _WKT_POINT.fullmatch(text):
        halves: Iterator[list[str]] = iter([[wkt[2], wkt[3]]])
    else:
        halves = (between.split(text.strip("()[] ")) for between in _BETWEEN)
    for parts in halves:
        if len(parts) == 2 and all(parse_angle(part.strip()) for part in parts):
            return WrittenPoint(parts[0].strip(), parts[1].strip(), bool(wkt), wkt and wkt[1])
    return None


def _clock_seconds(clock: re.Match[str], two_parts_from: str) -> float | None:
    written = clock["parts"].split(":")
    parts, suffix = list(map(_decimal, written)), clock["suffix"].lower()
    if suffix in ("am", "pm"):
        # A spreadsheet shows 38 minutes as 12:38 AM.
        parts[0], first = parts[0] % 12 + 12 * (suffix == "pm"), "h"
    elif suffix and unit_named(suffix) not in ("h", "min"):
        return None
    elif len(parts) == 3:
        first = "h"
    else:
        first = unit_named(suffix) or (two_parts_from if written[1].isdecimal() else "min")
    sizes = (3600, 60, 1) if first == "h" else (60, 1)
    days = int(clock["days"] or 0)
    return days * 86400 + sum(part * size for part, size in zip(parts, sizes, strict=False))


def _sum_of_parts(text: str, least: int) -> float | None:
    parts = list(_DURATION_PART.finditer(text))
    if len(parts) < least or "".join(part[0] for part in parts) != text:
        return None
    seconds, unit = 0.0, None
    for part in parts:
        # The last unit may be left out, as in 1h30.
        unit = unit_named(part[2]) if part[2] else _NEXT_SMALLER.get(unit or "")
        unit = "min" if unit == "m" else unit
        if unit is None or not is_time(unit):
            return None
        seconds += converted(_decimal(part[1]), unit, "s")
    return seconds


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))
