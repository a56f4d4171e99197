"""The one vocabulary of headers, units and other words, which ``vocabulary.toml`` holds."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files
from itertools import product
from typing import Any

# For each role, the ranks of its headers, best first. A rank is keys with spaces between them.
Columns = Mapping[str, Sequence[str]]

_LONGEST_WORD = 200


def word_key(text: str) -> str:
    """Lower-case letters and digits, less accents."""
    letters = unicodedata.normalize("NFKD", text[:_LONGEST_WORD]).casefold()
    return "".join(filter(str.isalnum, letters))


@cache
def section(name: str) -> dict[str, Any]:
    return dict(_content()[name])


@cache
def words(name: str, of: str = "words") -> frozenset[str]:
    return frozenset(_spelled_out(section(of)[name]))


@cache
def group(name: str) -> frozenset[str]:
    return frozenset(section("groups")[name].split())


@lru_cache(maxsize=1024)
def meaning(text: str, of: str) -> str | None:
    """The entry of the section ``of`` that lists the text."""
    keys = {word_key(text), without_fillers(text)}
    return next((name for name in section(of) if not keys.isdisjoint(words(name, of))), None)


def split_words(text: str) -> list[str]:
    """The keys of the words in ``Travel time``, ``travel_time`` or ``TravelTime``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|['’]s\b", " ", text[:_LONGEST_WORD])
    return [key for word in re.split(r"[\W_]+", spaced) if (key := word_key(word))]


def without_fillers(text: str) -> str:
    return "".join(word for word in split_words(text) if word not in words("fillers"))


def truth(text: str) -> bool | None:
    """None if the text is neither a yes nor a no."""
    key = word_key(re.sub(r"(?<=\d)[.,]0+$", "", text))
    if key in words("yes") or text in ("✓", "✔"):
        return True
    return False if key in words("no") or is_blank(text) else None


def is_blank(text: str) -> bool:
    """Empty, a dash, or a program's word for no value."""
    return not text.strip("-–—") or (text[-1].isalpha() and word_key(text) in words("blank"))


@cache
def columns(*tables: str) -> Columns:
    return {
        role: tuple(_ranks(written, f"{table}.{role}" in _content()["ranked"]))
        for table in tables
        for role, written in section("columns")[table].items()
    }


@cache
def surest_headers(table: str, role: str) -> tuple[str]:
    """The first list of a role's headers, as one rank."""
    return (" ".join(_spelled_out(section("columns")[table][role][0])),)


def _ranks(written: list[str], ranked: bool) -> Iterator[str]:
    for rank in written:
        yield from _spelled_out(rank) if ranked else [" ".join(_spelled_out(rank))]


def _spelled_out(patterns: str) -> Iterator[str]:
    for pattern in patterns.split():
        # Every second part is the name of a group.
        parts = enumerate(re.split(r"[{}]", pattern))
        choices = [section("groups")[part].split() if at % 2 else [part] for at, part in parts]
        yield from map("".join, product(*choices))


@cache
def _content() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "vocabulary.toml").read_text(encoding="utf-8"))
