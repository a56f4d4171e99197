"""A column of quantities: its decimal mark and its unit, into which every cell is converted."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Formula, formula_error
from llrp_bench.formats.tables.labels import Label
from llrp_bench.formats.text.numbers import (
    Typed,
    checked_number,
    is_ambiguous,
    parse_number,
    proven_mark,
    shorten,
)
from llrp_bench.formats.text.quantities import duration_seconds, is_short_clock, split_unit
from llrp_bench.formats.text.units import converted, kind_of
from llrp_bench.formats.text.vocabulary import section

_PLAIN_NUMBER = re.compile(r"\d{1,15}(?:\.(?:\d\d?|\d{4,}))?")
_BARE = re.compile(r"[\d.,]*")


class NumberColumn:
    """``cells`` are the column's, or the first of very many. ``table_mark`` is asked for the
    decimal mark if they prove none. ``unit`` is the header's, or else that of most cells.
    """

    def __init__(
        self,
        role: str,
        label: Label,
        cells: Sequence[str],
        delimiter: str,
        options: ReadOptions,
        table_mark: Callable[[], str | None] = lambda: None,
    ) -> None:
        self._kinds: list[str] = section("measures").get(role, "").split()
        self._label, self._delimiter, self._options = label, delimiter, options
        self._clock_unit = "s" if role in section("words")["in_seconds"].split() else "min"
        self._told: set[str] = set()
        distinct = {cell: self._split(cell) for cell in dict.fromkeys(cells)}
        self._numbers = [number for number, _ in distinct.values()]
        self._own_mark = options.decimal or proven_mark(self._numbers)
        self._table_mark = table_mark
        self._is_typed = all(isinstance(cell, Typed) for cell in cells if cell)
        self._stated = self._allowed(label.unit)
        units = Counter(unit for cell in cells if (unit := distinct[cell][1]))
        commonest = units.most_common(1)[0][0] if units else None
        several_times = len(units) > 1 and kind_of(commonest) == "time"
        self.unit = self._stated or (self._clock_unit if several_times else commonest)

    @property
    def unit_is_in_cells(self) -> bool:
        """Then a bare number among them is worth a note."""
        return bool(self.unit and not self._stated and "bare" not in self._told)

    @property
    def plain_mark(self) -> str | None:
        """The decimal mark with which bare numbers can be converted in bulk, with no remark due."""
        if self.unit_is_in_cells:
            return None
        if self._own_mark or not (self._is_typed or self._delimiter == "," or "mark" in self._told):
            return self._own_mark
        return self._table_mark() or "."

    def parse(self, text: str, what: str, *, negative: bool = False) -> float:
        """``what`` starts any message."""
        if _PLAIN_NUMBER.fullmatch(text):
            return self._bare(float(text), what)
        if isinstance(text, Formula):
            raise formula_error(text, what)
        number, unit = self._split(text)
        if unit is None:
            return self._bare(self._number(number, what, negative), what)
        self.unit = self.unit or unit
        if kind_of(unit) != kind_of(self.unit):
            raise InputError(f"{what} is {shorten(text)}, which cannot be converted to {self.unit}")
        if number:
            value = self._number(number, what, negative)
        else:
            value, unit = self._duration(text, what), "s"
        if unit != self.unit and number:
            self._tell("unit", f"{what} {text} is converted to {self.unit}, as are others like it")
        return checked_number(converted(value, unit, self.unit), what, negative=negative)

    def _split(self, text: str) -> tuple[str, str | None]:
        """The number and its unit. A duration of several parts has no one number."""
        if not self._kinds or _BARE.fullmatch(text):
            return text, None
        if "time" in self._kinds and duration_seconds(text) is not None:
            return "", self._clock_unit
        number, unit = split_unit(text)
        return (number, allowed) if (allowed := self._allowed(unit)) else (text, None)

    def _allowed(self, unit: str | None) -> str | None:
        if unit == "m" and self._kinds[:1] == ["time"]:
            return "min"
        return unit if kind_of(unit) in self._kinds else None

    def _bare(self, value: float, what: str) -> float:
        if value and self.unit and not self._stated:
            self._tell("bare", f"{what} {value:g} has no unit and is taken to be in {self.unit}")
        return value

    def _duration(self, text: str, what: str) -> float:
        shown = re.search(r"(?i)\b(h+:m+|m+(?:in)?:s+)", self._label.text)
        from_minutes = shown[0][0] in "mM" if shown else False
        if is_short_clock(text) and not shown:
            self._tell(
                "clock",
                f"{what} {text} is read as hours and minutes; "
                "(mm:ss) in the header makes it minutes and seconds",
            )
        return duration_seconds(text, "min" if from_minutes else "h") or 0.0

    def _number(self, text: str, what: str, negative: bool) -> float:
        if not is_ambiguous(text):
            return parse_number(text, what, negative=negative)
        proven = self._own_mark or self._table_mark()
        # Semicolons are the sign of a country where 1.234 may be a thousand and more.
        usual = "." if "." in text and self._delimiter != ";" else None
        number = parse_number(text, what, decimal=proven or usual, negative=negative)
        plain = proven in text if proven else self._delimiter == ","
        if not self._options.decimal and (not plain or self._suggests_thousands(text)):
            other = "" if (proven or ".") not in text else " and not as thousands"
            self._tell(
                "mark", f"{what} {text} is read as {number:g}{other}; --decimal sets the mark"
            )
        return number

    def _suggests_thousands(self, text: str) -> bool:
        if self._own_mark or "mark" in self._told:
            return False
        if text.endswith("000") or ("." in text and self._delimiter == ";"):
            return True
        # Beside 950, the 1.200 is hardly a little more than one.
        return any(len(cell) == 3 and cell.isdecimal() for cell in self._numbers)

    def _tell(self, topic: str, note: str) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._options.notify(note)
