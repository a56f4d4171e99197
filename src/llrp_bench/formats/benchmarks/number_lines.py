"""Reads files that are only numbers, in which a value's position gives its meaning."""

from collections import deque
from collections.abc import Iterator

from llrp_bench.errors import InputError
from llrp_bench.formats.text.decoding import lines
from llrp_bench.formats.text.numbers import bare_number, shorten


def worded_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """The number and words of each line that is neither empty nor a ``#`` comment."""
    for number, line in enumerate(lines(text), 1):
        if words := line.partition("#")[0].split():
            yield number, words


class NumberLines:
    """A cursor whose errors name the line, and the value that was expected there."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.line = 0
        self._lines = worded_lines(text)
        self._next = next(self._lines, None)
        self._words: deque[str] = deque()

    @property
    def place(self) -> str:
        return f"{self.name}, line {self.line}"

    def has_more_lines(self) -> bool:
        return self._next is not None

    def next_line(self, what: str) -> None:
        """Leave what remains of this line, and go to the one that holds ``what``."""
        if self._next is None:
            raise InputError(f"{self.place}: the file ends before {what}; is it cut off?")
        self.line, self._words = self._next[0], deque(self._next[1])
        self._next = next(self._lines, None)

    def end_line(self, expected: str) -> None:
        if self._words:
            raise InputError(f"{self.place}: expected {expected}; are the counts at the top right?")

    def number(self, what: str, *, negative: bool = False) -> float:
        """The next value on this line."""
        if not self._words:
            raise InputError(f"{self.place}: {what} is missing")
        return bare_number(self._words.popleft(), f"{self.place}: {what}", negative=negative)

    def count(self, what: str, least: int = 1) -> int:
        number = self.number(what)
        if number < least or not number.is_integer():
            raise InputError(
                f"{self.place}: {what} must be a whole number of at least {least}, not {number:g}"
            )
        return int(number)

    def point(self, site: str) -> tuple[float, float]:
        x, y = (self.number(f"{axis} of {site}", negative=True) for axis in "xy")
        return x, y

    def numbered_point(self, site: str, number: int) -> tuple[float, float]:
        """From the start of the next line: the site's number, x and y."""
        self.next_line(site)
        if (written := self.count(f"the number of {site}", least=0)) != number:
            raise InputError(f"{self.place}: expected {site}, not the number {written}")
        return self.point(site)

    def seek(self, what: str) -> str:
        """Go to the next value, on this line or a later one. Returns ``what``, to read it by."""
        if not self._words:
            self.next_line(what)
        return what

    def skip_line(self) -> None:
        self._words.clear()

    def finish(self) -> None:
        if self.has_more_lines():
            self.seek("the end")
        if self._words:
            raise InputError(
                f"{self.place}: {shorten(self._words[0])!r} follows what should be the end; "
                "are the counts at the top right?"
            )
