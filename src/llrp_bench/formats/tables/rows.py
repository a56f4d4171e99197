"""The one classifier of rows: units, data, totals and footers."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import islice, pairwise, takewhile
from statistics import fmean, median

from llrp_bench.formats.tables.cells import Header, Row
from llrp_bench.formats.tables.labels import header_key, read_label
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.text.numbers import is_number, readings, shorten
from llrp_bench.formats.text.quantities import split_unit
from llrp_bench.formats.text.vocabulary import is_blank, split_words, words
from llrp_bench.formats.text.wording import listing

_SUMMARIES = ("sum", "mean", "statistic")
_CLOCK_FORMAT = re.compile(r"(?i)[(\[]?[hms]+(:[hms]+)+[)\]]?")
_SENTENCE_WORDS = 4
_BESIDE = 5
_LEAST_ADDED_UP = 3
# More rows than this that are named like totals are sites with such names, and are not added up.
_MOST_ADDED_UP = 200


def is_units_row(row: Row, header: Header) -> bool:
    """Whether it holds units, and else only blanks, a caption or the header's own merged cells."""
    if any(cell[:1].isdigit() for cell in row.cells):
        return False
    cells = [(at, cell) for at, cell in enumerate(row.cells) if cell != header.cell(at)]
    filled = [(at, cell) for at, cell in cells if not is_blank(cell)]
    if filled and header_key(filled[0][1]) in words("units_caption"):
        filled = filled[1:]
    # Alone in the first column, it is the name of a site.
    return any(at for at, _ in filled) and all(_is_unit(cell) for _, cell in filled)


def _is_unit(cell: str) -> bool:
    if len(split_words(cell)) > 3:
        return False
    bracketed = cell[0] + cell[-1] in ("()", "[]") and not any(map(str.isdigit, cell))
    stated = read_label(f"x ({cell.strip('()[]')})").unit and not re.match(r"\S+ [A-Z]", cell)
    return bool(stated or bracketed or _CLOCK_FORMAT.fullmatch(cell))


def summary_kind(cell: str) -> str | None:
    """``sum``, ``mean`` or ``statistic``, for a caption such as ``Average`` or ``North total``."""
    if is_number(cell):
        return None
    key, ends = header_key(cell), split_words(cell)
    exact = next((kind for kind in _SUMMARIES if key in words(kind)), None)
    partly = (kind for kind in ("sum", "mean") if words(kind) & {*ends[:1], *ends[-1:]})
    return exact or next(partly, None)


def is_remark(cell: str) -> bool:
    """Whether it starts like a footnote or a line about the file."""
    first = split_words(cell)[:1]
    return cell[:1] in "*©" or ": " in f"{cell} " or not words("remark").isdisjoint(first)


def data_rows(
    table: Table,
    essential: Collection[str],
    is_record: Callable[[Row], bool] = lambda _: False,
    most: int | None = None,
) -> list[Row]:
    """The rows less totals and footers, each of which gets a note.

    A record fills the ``essential`` roles, and a total has no reason to. ``is_record`` may vouch
    for a row. At ``most`` so many rows are looked at.
    """
    rows = list(islice(table.body(), most))
    classifier = _RowClassifier(table, rows, essential, is_record)
    totals = classifier.totals()
    footer = classifier.footer(totals)
    for numbers, what in ((totals, "a total or an average"), (footer, "a footer")):
        if numbers:
            first = next(row for row in rows if row.number in numbers)
            table.options.notify(
                f"{table.grid.name}, {table.grid.unit} {listing(sorted(numbers))} "
                f"({shorten(_first_cell(first))!r}) is taken for {what} and not used"
            )
    dropped = totals | footer
    table.sample = data = [table.checked(row) for row in rows if row.number not in dropped]
    if data and not is_record(data[-1]) and classifier.is_doubtful(data[-1], data[:-1]):
        table.options.notify(
            f"{table.place(data[-1])}: {shorten(_first_cell(data[-1]))!r} may be a total or an "
            "average, but is read like the other rows"
        )
    return data


def _first_cell(row: Row) -> str:
    return next(filter(None, row.cells))


def _plain_captions() -> frozenset[str]:
    return words("sum") | words("mean")


class _RowClassifier:
    """A site may be called Total, so a caption alone never drops a row."""

    def __init__(
        self,
        table: Table,
        rows: list[Row],
        essential: Collection[str],
        is_record: Callable[[Row], bool],
    ) -> None:
        self._table, self._rows, self._is_record = table, rows, is_record
        self._essential = [table.positions[role] for role in essential if role in table]
        self._numeric = [table.positions[role] for role in table.number_roles]

    def totals(self) -> set[int]:
        captions = [None if self._is_record(row) else self._caption(row) for row in self._rows]
        plain = [row for row, caption in zip(self._rows, captions, strict=True) if not caption]
        usual = [
            at for at in self._essential if sum(not r.cell(at) for r in plain) < len(plain) / 2
        ]
        may_add_up = len(self._rows) - len(plain) <= _MOST_ADDED_UP
        totals: set[int] = set()
        above: list[Row] = []
        group = 0
        for at, (row, caption) in enumerate(zip(self._rows, captions, strict=True)):
            is_expected = row is self._rows[-1] or bool(totals)
            groups = [above, above[group:], plain if caption else []] if may_add_up else []
            # One row is its own sum, so a site of the same demand after it would be taken for one.
            groups = [rows for rows in groups if len(rows) > 1 or is_expected]
            if caption:
                before, after = (
                    captions[max(at - _BESIDE, 0) : at][::-1],
                    captions[at : at + _BESIDE],
                )
                beside = {
                    header_key(t or "") for run in (before, after) for t in takewhile(bool, run)
                }
                is_total = self._is_hollow(row, usual) or self._is_summary(
                    row, caption, beside, groups
                )
            else:
                is_total = self._is_nameless(row, usual) and any(
                    self._adds_up(row, rows, "sum") or self._adds_up(row, rows, "mean")
                    for rows in groups
                )
            if is_total:
                totals.add(row.number)
                group = len(above)
            else:
                above.append(row)
        return totals

    def footer(self, totals: set[int]) -> set[int]:
        rest = [row for row in self._rows if row.number not in totals]
        run = list(takewhile(self._may_be_footer, reversed(rest[1:])))[::-1]
        data = rest[: len(rest) - len(run)]
        is_compact = all(
            b.number - a.number == 1 or a.number + 1 in totals for a, b in pairwise(data)
        )
        for at, (before, row) in enumerate(pairwise([*data[-1:], *run])):
            apart = row.number - before.number > 1 and (is_compact or bool(totals))
            text = _first_cell(row)
            if self._values(row) is None:
                # In a bare list of names, only a remark that stands apart is no name.
                starts = apart and ": " in text
            else:
                starts = apart or is_remark(text) or len(text.split()) >= _SENTENCE_WORDS
            if starts:
                return {row.number for row in run[at:]}
        return set()

    def is_doubtful(self, last: Row, above: list[Row]) -> bool:
        """Named like a total without adding up, or the other way round."""
        if header_key(_first_cell(last)) in _plain_captions():
            return True
        if len(above) < _LEAST_ADDED_UP or "demand" not in self._table:
            return False
        at = self._table.positions["demand"]
        is_mean = len(self._numeric) > 1 and self._adds_up(last, above, "mean")
        return bool(last.cell(at).strip("0.,")) and (
            is_mean or _is_aggregate(last.cell(at), at, above, [sum])
        )

    def _caption(self, row: Row) -> str | None:
        cells = [_first_cell(row), self._table.cell(row, "id"), *map(row.cell, self._numeric)]
        texts = (cell for cell in cells if cell[:1].isalpha() or cell[-1:].isalpha())
        return next(filter(summary_kind, texts), None)

    def _is_hollow(self, row: Row, usual: list[int]) -> bool:
        cells = [row.cell(at) for at in self._numeric]
        if any(is_blank(row.cell(at)) for at in usual) or any(map(summary_kind, cells)):
            return True
        return bool(cells) and not any(map(str.isdigit, "".join(cells)))

    def _is_summary(
        self, row: Row, caption: str, beside: set[str], groups: Sequence[list[Row]]
    ) -> bool:
        kind = summary_kind(caption) or ""
        exact = {key for key in beside if any(key in words(each) for each in _SUMMARIES)}
        if header_key(caption) not in exact:
            # One number may be the mean by chance.
            is_telling = kind == "sum" or len(self._numeric) > 1
            return is_telling and any(self._adds_up(row, rows, kind) for rows in groups)
        if len(exact) > 1 and not exact.isdisjoint(_plain_captions()):
            return True
        return kind != "statistic" and any(self._adds_up(row, rows, kind) for rows in groups)

    def _is_nameless(self, row: Row, usual: list[int]) -> bool:
        naming = [at for at in usual if at not in self._numeric] or usual
        return bool(naming) and not any(map(row.cell, naming))

    def _adds_up(self, row: Row, above: list[Row], kind: str) -> bool:
        """For a sum one column is proof enough. A mean must hold in all that the table uses."""
        numbers = [at for at, cell in enumerate(row.cells) if readings(split_unit(cell)[0])]
        used = [at for at in numbers if at in self._numeric] or numbers
        if kind == "sum":
            amounts = (at for at in used if at not in self._essential)
            return any(_is_aggregate(row.cell(at), at, above, [sum]) for at in amounts)
        fits = (_is_aggregate(row.cell(at), at, above, [fmean, median, sum]) for at in used)
        return bool(used) and len(above) > 1 and all(fits)

    def _may_be_footer(self, row: Row) -> bool:
        if self._is_record(row):
            return False
        values = self._values(row)
        return (
            values is None or not any(values) or (is_remark(_first_cell(row)) and not all(values))
        )

    def _values(self, row: Row) -> list[bool] | None:
        """Whether each column but the first holds what a record would. None if there are none."""
        first = min(self._table.positions.values(), default=0)
        texts = [bool(row.cell(at)) for at in self._essential if at not in (first, *self._numeric)]
        numbers = [
            bool(readings(split_unit(cell)[0])) or cell[:1].isdigit()
            for cell in map(row.cell, self._numeric)
        ]
        return texts + numbers or None


def _is_aggregate(
    cell: str, at: int, above: list[Row], aggregates: Sequence[Callable[[list[float]], float]]
) -> bool:
    """To the digits that the cell shows, under either decimal mark."""
    number = split_unit(cell)[0]
    found = [each for row in above if (each := readings(split_unit(row.cell(at))[0]))]
    for mark, shown in readings(number).items() if found else ():
        values = [each.get(mark, next(iter(each.values()))) for each in found]
        decimals = len(number.partition(mark)[2])
        tolerance = 0.5 * 10.0**-decimals + 1e-9 * abs(shown)
        if any(abs(aggregate(values) - shown) <= tolerance for aggregate in aggregates):
            return True
    return False
