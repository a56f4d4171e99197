"""Which rows of a table of sites are depots."""

from functools import lru_cache, partial
from itertools import product

from llrp_bench.errors import InputError
from llrp_bench.formats.tables.cells import Row
from llrp_bench.formats.tables.labels import header_key
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.text.numbers import shorten
from llrp_bench.formats.text.vocabulary import is_blank, meaning, split_words, truth
from llrp_bench.formats.text.wording import column_option, listing

KIND_ROLES = ("type", "is_depot")

_ALLOWED = {"type": "customer or depot", "is_depot": "yes or no"}


def choose_kind_column(table: Table, *, depots_apart: bool) -> None:
    """A column's cells must bear its header out: a category A, B or C is no type of site."""
    if table.named.keys().isdisjoint(KIND_ROLES) and "type" in table.columns:
        for test, role in product((_all_fit_with_depots, _some_fit), KIND_ROLES):
            if not any(other in table for other in KIND_ROLES):
                table.choose(role, partial(test, table, role))
        if not depots_apart and "is_depot" not in table:
            table.guess("type", partial(_holds_types, table))
    if "type" in table:
        table.positions.pop("is_depot", None)


def is_marked(table: Table, row: Row) -> bool:
    """Whether the row says what kind of site it is."""
    return any(_kind(role, text) for role in KIND_ROLES if (text := table.cell(row, role)))


def depot_rows(table: Table, rows: list[Row], *, depots_apart: bool) -> set[int]:
    """The numbers of the rows that are depots."""
    role = next((role for role in KIND_ROLES if role in table), None)
    if role is None:
        return set()
    if not depots_apart or role in table.named:
        return {row.number for row in rows if _checked_kind(table, row, role) == "depot"}
    marked = [row for row in rows if _kind(role, table.text(row, role)) == "depot"]
    depots = {row.number for row in marked if _cannot_be_served(table, row, role)}
    where = f"{table.grid.name}, {table.grid.unit}"
    if customers := [row.number for row in marked if row.number not in depots]:
        table.options.notify(
            f"{where} {listing(customers)} stays a customer whatever '{table.heading(role)}' says, "
            f"since the depots are given apart; "
            f"{column_option(role, table.heading(role))} follows it"
        )
    if depots:
        table.options.notify(f"{where} {listing(sorted(depots))} has no demand and is a depot too")
    elif not marked and not all(is_marked(table, row) for row in rows):
        del table.positions[role]
    return depots


def _cannot_be_served(table: Table, row: Row, role: str) -> bool:
    """Beside a table of depots, only a row that is plainly no customer is one more depot."""
    says_depot = header_key(table.text(row, role)) == "depot"
    if "demand" not in table:
        return says_depot
    demand = table.text(row, "demand")
    return is_blank(demand) or ((says_depot or role == "is_depot") and not demand.strip("0.,"))


def _kind(role: str, text: str) -> str | None:
    if role == "type":
        return _type_named(text)
    return {True: "depot", False: "customer", None: meaning(text, "site_types")}[truth(text)]


@lru_cache(maxsize=1024)
def _type_named(text: str) -> str | None:
    """By the whole cell, or else by its words, as in ``Main depot``."""
    kinds = {meaning(word, "site_types") for word in split_words(text) if len(word) > 1} - {None}
    return meaning(text, "site_types") or (kinds.pop() if len(kinds) == 1 else None)


def _checked_kind(table: Table, row: Row, role: str) -> str:
    text = table.text(row, role)
    if kind := _kind(role, text):
        return kind
    if not text:
        raise InputError(f"{table.place(row)} has no type: it must be customer or depot")
    raise InputError(
        f"{table.place(row)}: '{table.heading(role)}' is {shorten(text)!r} and must be "
        f"{_ALLOWED[role]}; if another column tells them apart, name it with {column_option(role)}"
    )


def _kinds(table: Table, role: str, at: int) -> dict[str, str | None]:
    # A row with nothing else is a footer, and says nothing about the column.
    cells = {row.cell(at) for row in table.sample if sum(map(bool, row.cells)) > 1}
    return {cell: _kind(role, cell) for cell in cells if cell}


def _all_fit_with_depots(table: Table, role: str, at: int) -> bool:
    kinds = set(_kinds(table, role, at).values())
    return "depot" in kinds and None not in kinds


def _holds_types(table: Table, at: int) -> bool:
    """Names such as ``Customer 1`` and ``Depot 1`` fit too, but are the sites' ids."""
    kinds = _kinds(table, "type", at)
    is_id = table.labels[at].fit(table.columns["id"]) or any(map(str.isdigit, "".join(kinds)))
    return set(kinds.values()) == {"customer", "depot"} and not is_id


def _some_fit(table: Table, role: str, at: int) -> bool:
    kinds = _kinds(table, role, at)
    return any(kind and len(cell) > 1 for cell, kind in kinds.items()) or all(kinds.values())
