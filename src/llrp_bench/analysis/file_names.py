"""File names and anchors for names that users chose."""

import re
import unicodedata
from collections.abc import Iterable

_LONGEST = 60
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def slugs(names: Iterable[str]) -> dict[str, str]:
    """Safe on every file system, in a URL and in LaTeX, and distinct even where case is not."""
    taken: set[str] = set()
    result = {}
    for name in names:
        letters = "".join(
            char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char)
        )
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", letters)[:_LONGEST].strip("-") or "unnamed"
        slug, number = stem, 1
        while slug.casefold() in taken or _WINDOWS_DEVICES.fullmatch(slug):
            number += 1
            slug = f"{stem}-{number}"
        taken.add(slug.casefold())
        result[name] = slug
    return result
