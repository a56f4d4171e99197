"""Reads files that are only numbers, in which a value's position gives its meaning."""

from collections import deque
from collections.abc import Iterator

from llrp_bench.errors import InputError
from llrp_bench.formats.text.decoding import lines
from llrp_bench.formats.text.numbers import bare_number, shorten
from llrp_bench.problem.instance import check_size


def worded_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """The number and words of each line that is neither empty nor a ``#`` comment."""
    for number, line in enumerate(lines(text), 1):
        if words := line.partition("#")[0].split():
            yield number, words


def check_size_at(place: str, sites: int) -> None:
    try:
        check_size(sites)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


class NumberLines:
    """A cursor whose errors name the line, and the value that was expected there."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.line = 0
        self._lines = worded_lines(text)
        self._words: deque[str] = deque()

    @property
    def place(self) -> str:
        return f"{self.name}, line {self.line}"

    @property
    def words_left(self) -> int:
        """On the current line."""
        return len(self._words)

    def next_line(self, what: str) -> None:
        """Leave what remains of this line, and go to the one that holds ``what``."""
        if (found := next(self._lines, None)) is None:
            raise InputError(f"{self.place}: the file ends before {what}; is it cut off?")
        self.line, self._words = found[0], deque(found[1])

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

    def seek(self, what: str) -> str:
        """Go to the next value, on this line or a later one. Returns ``what``, to read it by."""
        if not self._words:
            self.next_line(what)
        return what

    def skip_line(self) -> None:
        self._words.clear()

    def finish(self) -> None:
        if not self._words and (found := next(self._lines, None)) is not None:
            self.line, self._words = found[0], deque(found[1])
        if self._words:
            raise InputError(
                f"{self.place}: {shorten(self._words[0])!r} follows what should be the end; "
                "are the counts at the top right?"
            )
