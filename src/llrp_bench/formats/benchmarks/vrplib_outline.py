"""The parts of a VRPLIB file with their line numbers."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from llrp_bench.errors import InputError
from llrp_bench.formats.parsed_instance import check_size_at
from llrp_bench.formats.text.decoding import lines
from llrp_bench.formats.text.numbers import parse_number, shorten

_SECTION = re.compile(r"([A-Z_]+)_SECTION\s*:?", re.IGNORECASE)
_SPECIFICATION = re.compile(r"([A-Z][A-Z0-9_]*)\s*:\s*(.*)", re.IGNORECASE)
_START = re.compile(r"^\s*(DIMENSION\s*:|NAME\s*:.*\n\s*\w+\s*:|\w+_SECTION\s*$)", re.I | re.M)


class Line(NamedTuple):
    place: str
    text: str


@dataclass
class Outline:
    """A section is its heading, then its lines. Keys are in capitals."""

    name: str
    specifications: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    @property
    def is_tsp(self) -> bool:
        """Whether it is a tour without demands, as in TSPLIB."""
        plain = self.word("TYPE").partition(" ")[0] in ("TSP", "ATSP", "TRP", "MLP")
        untyped = not (self.word("TYPE") or self.word("CAPACITY"))
        return (plain or untyped) and "DEMAND" not in self.sections

    def word(self, key: str) -> str:
        return self.specifications[key].text.upper() if key in self.specifications else ""

    def count(self, key: str) -> int:
        if key not in self.specifications:
            raise InputError(f"{self.name}: {key} is missing")
        place, text = self.specifications[key]
        if (number := parse_number(text, f"{place}: {key}")) < 1 or not number.is_integer():
            raise InputError(f"{place}: {key} must be a whole number of at least 1, not {text}")
        return int(number)

    def section(self, key: str) -> list[Line]:
        if key not in self.sections:
            raise InputError(f"{self.name}: {key}_SECTION is missing")
        return self.sections[key]


def is_vrplib(text: str) -> bool:
    return _START.search(re.sub(r"\n\s+", "\n", text[:5000].lstrip())) is not None


def outline_vrplib(text: str, name: str) -> Outline:
    outline = Outline(name)
    section: list[Line] | None = None
    last = Line(name, "")
    for number, written in enumerate(lines(text), 1):
        if not (content := written.strip()) or content.startswith("#"):
            continue
        last = Line(f"{name}, line {number}", content)
        if content.upper() == "EOF":
            return outline
        if match := _SECTION.fullmatch(content):
            section = outline.sections.setdefault(match[1].upper(), [])
            if section:
                raise InputError(f"{last.place}: {match[1]}_SECTION comes twice")
        elif match := _SPECIFICATION.fullmatch(content):
            _specify(outline, match[1].upper(), Line(last.place, match[2].strip('"')))
            section = None
            continue
        if section is None:
            raise InputError(f"{last.place}: expected KEY : VALUE, not {shorten(content)!r}")
        section.append(last)
    # Some of TSPLIB's own files have no EOF, and only their last line's end shows it whole.
    is_whole_tsp = outline.is_tsp and text.rstrip(" \t").endswith("\n")
    if last.text.split()[-1:] != ["-1"] and not is_whole_tsp:
        raise InputError(f"{last.place}: the file ends without EOF; is it cut off?")
    return outline


def _specify(outline: Outline, key: str, line: Line) -> None:
    if outline.specifications.setdefault(key, line).text != line.text and key != "COMMENT":
        raise InputError(f"{line.place}: {key} comes twice")
    if key == "DIMENSION":
        check_size_at(line.place, outline.count(key))
