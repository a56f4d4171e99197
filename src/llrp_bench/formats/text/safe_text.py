"""Keeps users' text from acting as a formula in a spreadsheet or as a command in a terminal."""

import re

# Apostrophes count too, so that the escape can be undone whatever the text.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")
# Control characters, line separators, lone surrogates, and what reverses the writing direction.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def csv_text(text: str) -> str:
    """A text cell that no spreadsheet takes for a formula. Numbers need no such care."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_csv_text(cell: str) -> str:
    """The inverse of ``csv_text``."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def terminal_text(text: object) -> str:
    """One line with its control characters spelled out. For rich, wrap it in ``Text`` as well."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(text))
