"""What a header says: the role that it names, and the unit that it states."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from llrp_bench.formats.text.units import unit_named
from llrp_bench.formats.text.vocabulary import split_words, word_key, words

_BRACKETS = re.compile(r"(?<=\S)\s*[(\[]([^(\[]*)[)\]]")
_LONGEST = 200


class Label(NamedTuple):
    """``keys`` are the header's spellings: as it stands, then less fillers, then less its unit."""

    text: str
    keys: tuple[str, ...]
    unit: str | None

    def fit(self, ranks: Sequence[str]) -> tuple[int, int] | None:
        """How well it names the role that has these ranks of headers. Less is better."""
        known = _rank_of(tuple(ranks))
        fits = [(known[key], loose) for loose, key in enumerate(self.keys) if key in known]
        return min(fits, default=None)

    def is_called(self, header: str) -> bool:
        return self.keys[0] == header_key(header) != "" or self.text == header


def header_key(header: str) -> str:
    """Lower-case letters and digits, less accents and anything in brackets."""
    return word_key(_BRACKETS.sub("", header[:_LONGEST])) or "no" * (header == "#")


@lru_cache(maxsize=4096)
def read_label(header: str) -> Label:
    main = _meaningful(_BRACKETS.sub("", header[:_LONGEST]))
    last = unit_named(main[-1]) if main else None
    stated = next(filter(None, map(_unit_within, _BRACKETS.findall(header[:_LONGEST]))), None)
    keys = (header_key(header), "".join(main), "".join(main[:-1] if last else main))
    return Label(header, keys, stated or last or ("deg" if "°" in header[-1:] else None))


def _meaningful(text: str) -> list[str]:
    every = split_words(text)
    # The last word may be a unit that is spelled like a filler.
    return [
        word
        for at, word in enumerate(every, 1)
        if word not in words("fillers") or (at == len(every) and unit_named(word))
    ]


def _unit_within(bracket: str) -> str | None:
    """As in ``min``, ``in minutes``, ``CPU sec`` or ``t per day``."""
    inner = _meaningful(bracket)
    if ":" in bracket or any(word.isdecimal() for word in inner):
        return None
    candidates = [bracket, *inner[:1], *(word for word in inner[1:] if len(word) > 1)]
    return next(filter(None, map(unit_named, candidates)), None)


@cache
def _rank_of(ranks: tuple[str, ...]) -> dict[str, int]:
    return {key: rank for rank, keys in reversed(list(enumerate(ranks))) for key in keys.split()}
