"""The rows under a header, and which column plays which role."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Formula, Grid, Header, Row, formula_error
from llrp_bench.formats.tables.labels import Label, read_label
from llrp_bench.formats.tables.number_column import NumberColumn
from llrp_bench.formats.text.numbers import proven_mark
from llrp_bench.formats.text.vocabulary import Columns, section, split_words
from llrp_bench.formats.text.wording import column_option, listing

# Decimal marks and units are judged by this many rows, which is every site of an instance.
_SAMPLE_ROWS = 10_000


class Table:
    """Errors name the file, the line and the column.

    A role gets the column that the user named, or else the one whose header fits best. The roles
    in ``undecided`` get only a named one: their cells decide, through ``choose``.
    """

    def __init__(
        self,
        grid: Grid,
        header: Header,
        columns: Columns,
        options: ReadOptions,
        undecided: Collection[str] = (),
    ) -> None:
        self.grid, self.header, self.columns, self.options = grid, header, columns, options
        self.named = {role: at for role in columns if (at := self._named(role)) is not None}
        self.positions = dict(self.named)
        for role in columns:
            if role not in undecided:
                self.choose(role)
        self._numbers: dict[str, NumberColumn] = {}

    def __iter__(self) -> Iterator[Row]:
        return map(self.checked, self.body())

    def __contains__(self, role: object) -> bool:
        return role in self.positions

    @cached_property
    def labels(self) -> list[Label]:
        return list(map(read_label, self.header.cells))

    @cached_property
    def sample(self) -> Sequence[Row]:
        """The rows that tell units and decimal marks. Set it once totals have been taken out."""
        return list(islice(self.body(), _SAMPLE_ROWS))

    def body(self, rows: Iterable[Row] | None = None) -> Iterator[Row]:
        """Comments, rows of dashes and repeats of the header are passed over."""
        for row in self.grid.rows() if rows is None else rows:
            if row.number > self.header.last and not self._is_aside(row):
                yield row

    def checked(self, row: Row) -> Row:
        width = len(self.header.cells)
        if self.grid.delimiter and len(row.cells) > width and any(row.cells[width:]):
            raise InputError(
                f"{self.place(row)}: there are {len(row.cells)} cells and the header has "
                f"{width}; a cell that holds {self.grid.delimiter!r} needs quotes"
            )
        return row

    def candidates(self, role: str) -> list[tuple[tuple[int, int], int]]:
        """The fit and the position of each header that may name the role, best first."""
        fits = ((label.fit(self.columns[role]), at) for at, label in enumerate(self.labels))
        found = sorted((fit, at) for fit, at in fits if fit is not None)
        free = [(fit, at) for fit, at in found if at not in self.positions.values()]
        # A column called by the role's own name keeps it, even if it plays another too.
        return free or [(fit, at) for fit, at in found if fit[0] == 0 and self._may_share(at)]

    def choose(self, role: str, suits: Callable[[int], bool] = lambda _: True) -> None:
        """Give the role the best column that suits it, unless it has one."""
        if role in self:
            return
        fits = [(fit, at) for fit, at in self.candidates(role) if suits(at)]
        if len(fits) > 1 and fits[0][0] == fits[1][0]:
            first, second = (self.header.cells[at] for _, at in fits[:2])
            way_out = f"choose with {column_option(role, first)}"
            raise InputError(
                f"{self.place(self.header)}: both '{first}' and '{second}' could be the {role}; "
                + (f"rename one, and {way_out}" if first == second else way_out)
            )
        if fits:
            self.positions[role] = fits[0][1]

    def guess(self, role: str, suits: Callable[[int], bool] | None = None) -> None:
        """As a last resort, the one free column that suits, or that has one of the role's words."""

        def mentions_role(at: int) -> bool:
            parts = (
                read_label(word) for word in split_words(self.header.cell(at)) if len(word) > 2
            )
            return any(part.fit(self.columns[role]) for part in parts)

        free = (at for at in range(len(self.labels)) if at not in self.positions.values())
        if role not in self and len(found := list(filter(suits or mentions_role, free))) == 1:
            self.positions[role] = found[0]
            self.options.notify(
                f"{self.grid.name}: '{self.heading(role)}' is taken for the {role}; "
                f"{column_option(role)} names another column"
            )

    def place(self, row: Row | Header) -> str:
        return self.grid.place(row.number)

    def heading(self, role: str) -> str:
        return self.header.cell(self.positions[role])

    def require(self, *roles: str) -> None:
        for role in roles:
            if role not in self:
                raise InputError(
                    f"{self.place(self.header)}: there is no column '{role}' among "
                    f"{listing([text for text in self.header.cells if text])}; "
                    f"name it with {column_option(role)}"
                )

    def cell(self, row: Row, role: str) -> str:
        """Empty if the cell or the whole column is missing."""
        return row.cell(self.positions[role]) if role in self.positions else ""

    def text(self, row: Row, role: str) -> str:
        """A cell that is going to be used."""
        if isinstance(cell := self.cell(row, role), Formula):
            raise formula_error(cell, f"{self.place(row)}: {role}")
        return cell

    def filled(self, row: Row, role: str) -> str:
        if not (text := self.text(row, role)):
            raise InputError(f"{self.place(row)} has no {role}")
        return text

    def number(self, row: Row, role: str, *, negative: bool = False) -> float:
        """In the column's ``unit``."""
        text = self.filled(row, role)
        try:
            return self.numbers(role).parse(text, f"{self.place(row)}: {role}", negative=negative)
        except InputError as error:
            # Without a digit anywhere, it is the column that is wrong.
            if any(map(str.isdigit, "".join(self.cell(other, role) for other in self.sample))):
                raise
            raise InputError(f"{error}; {column_option(role)} names another column") from None

    def unit(self, role: str) -> str | None:
        return self.numbers(role).unit if role in self else None

    def numbers(self, role: str) -> NumberColumn:
        if role not in self._numbers:
            self._numbers[role] = NumberColumn(
                role,
                read_label(self.heading(role)),
                [self.cell(row, role) for row in self.sample],
                self.grid.delimiter,
                self.options,
                lambda: self._mark,
            )
        return self._numbers[role]

    @property
    def number_roles(self) -> list[str]:
        return [role for role in self.positions if role in section("measures")]

    @cached_property
    def _mark(self) -> str | None:
        roles = self.number_roles
        return proven_mark(self.cell(row, role) for row in self.sample for role in roles)

    def _is_aside(self, row: Row) -> bool:
        if row.cells[0].startswith("#") and not any(row.cells[1:]):
            return len(self.header.cells) > 1 or row.cells[0].startswith("# ")
        if not "".join(row.cells).strip("-–—"):
            return True
        return row.cells == self.header.cells and len(self.positions) > 1

    def _may_share(self, at: int) -> bool:
        others = [role for role, position in self.positions.items() if position == at]
        return all(role in ("priority", "depot_capacity", "opening_cost") for role in others)

    def _named(self, role: str) -> int | None:
        for header in self.options.columns.get(role, ()):
            exact = [at for at, text in enumerate(self.header.cells) if text == header]
            alike = exact or [at for at, label in enumerate(self.labels) if label.is_called(header)]
            if len(alike) > 1:
                raise InputError(
                    f"{self.place(self.header)}: two columns fit {column_option(role, header)}; "
                    "give the header exactly, or rename one"
                )
            if alike:
                return alike[0]
        return None


def check_named(options: ReadOptions, roles: Iterable[str], tables: Sequence[Table]) -> None:
    """Refuse a ``--column`` for one of these roles that none of the tables could follow."""
    for role in filter(options.columns.__contains__, roles):
        able = [table for table in tables if role in table.columns]
        labels = [label for table in able for label in table.labels if label.text]
        headers = options.columns[role]
        lost = [name for name in headers if not any(label.is_called(name) for label in labels)]
        if not able:
            raise InputError(f"--column {role} does not apply: no table here has that role")
        if lost or not any(role in table or table.candidates(role) for table in able):
            raise InputError(
                f"{listing([table.grid.name for table in able], paths=True)}: there is no column "
                f"'{(lost or [role])[0]}' among {listing([label.text for label in labels])}; "
                f"name one of them with {column_option(role)}"
            )
