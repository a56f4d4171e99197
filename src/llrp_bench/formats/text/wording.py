"""Users' values as they stand in messages."""

from collections.abc import Sequence
from shlex import quote

from llrp_bench.formats.text.numbers import shorten

_MOST_LISTED = 8


def listing(items: Sequence[object], *, paths: bool = False) -> str:
    """The first few items. Long ones are cut, except paths, which differ at their ends."""
    hidden = len(items) - _MOST_LISTED
    texts = map(str, items[:_MOST_LISTED])
    shown = ", ".join(text if paths else shorten(text, 80) for text in texts)
    return shown + f" and {hidden:,} more" * (hidden > 0)


def column_option(role: str, header: str = "HEADER") -> str:
    """The option, as it can be pasted into a shell."""
    value = f"{role}={header}"
    plain = all(character.isalnum() or character in "=_.-" for character in value)
    return f"--column {value if plain else quote(value)}"
