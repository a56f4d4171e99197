"""Numbers as people write them: 1234.5, 1234,5, 1.234,5, 1 234,5 or 1,234.5."""

import re
from collections.abc import Iterable

from llrp_bench.errors import InputError

# Beyond this, whole numbers are not exact and sums of travel times mean nothing.
LARGEST = 1e15

_OTHER_MARK = {".": ",", ",": "."}
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?"
    )
    for mark, other in _OTHER_MARK.items()
}
_TYPOGRAPHY = str.maketrans("−–－．\xa0\u202f\u2009", "---.   ")
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity|∞)", re.IGNORECASE)


class Typed(str):
    """The text of a cell that a workbook or DataFrame held as a number, so it is not ambiguous."""


def parse_number(
    text: str, what: str, *, decimal: str | None = ".", negative: bool = False
) -> float:
    """``what`` starts any message. ``decimal`` settles ``1,234``; without it that is refused."""
    found = readings(text)
    if not found:
        cause = "is not finite" if _NOT_FINITE.fullmatch(text) else "is not a number"
        raise InputError(f"{what} {cause}: {shorten(text)!r}")
    if decimal is None and is_ambiguous(text):
        small, large = sorted(found.values(), key=abs)
        raise InputError(
            f"{what} is {text}, which may mean {small:g} or {large:g}: "
            "give the decimal mark, as --decimal . or --decimal ,"
        )
    number = found.get(decimal or ".", next(iter(found.values())))
    return checked_number(number, what, negative=negative)


def bare_number(word: str, what: str, *, negative: bool = False) -> float:
    """For formats that never group thousands, where a comma can only be a decimal one."""
    return parse_number(word, what, decimal="," if "," in word else ".", negative=negative)


def bare_value(word: str) -> float | None:
    """Like ``bare_number``, but None for what is no number."""
    found = readings(word)
    return found.get("," if "," in word else ".", next(iter(found.values()), None))


def checked_number(number: float, what: str, *, negative: bool = False) -> float:
    if not abs(number) <= LARGEST:
        raise InputError(f"{what} must be finite and at most {LARGEST:g} in size")
    if number < 0 and not negative:
        raise InputError(f"{what} is negative: {number:g}")
    return number + 0.0  # Turns -0 into 0.


def is_number(text: str) -> bool:
    return bool(readings(text))


def is_ambiguous(text: str) -> bool:
    return len(set(readings(text).values())) > 1


def proven_mark(cells: Iterable[str]) -> str | None:
    """The first decimal mark that a cell proves, as ``1,5`` does and ``1,500`` does not."""
    written = (cell for cell in cells if not cell.isdigit() and not isinstance(cell, Typed))
    return next((min(found) for found in map(readings, written) if len(found) == 1), None)


def shorten(text: str, most: int = 40) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that the text allows."""
    if isinstance(text, Typed):
        return {".": float(text)} if _SPELLINGS["."].fullmatch(text) else {}
    plain = text.translate(_TYPOGRAPHY)
    return {
        mark: float(re.sub(f"[{_OTHER_MARK[mark]} '’]", "", plain).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(plain)
    }
