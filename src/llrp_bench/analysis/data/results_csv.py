"""Reads a table of runs: results from elsewhere, and the report's own ``runs.csv``."""

import re
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import get_args

import pandas as pd

from llrp_bench.analysis.data.labels import unlabel
from llrp_bench.analysis.data.run_row import (
    COLUMNS,
    LATENCY_DECIMALS,
    SECONDS_DECIMALS,
    RunRow,
    rounded,
)
from llrp_bench.datasets.catalogue import Entry, all_entries
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.experiment.record import Status
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Row, frame_grid
from llrp_bench.formats.tables.header import find_table
from llrp_bench.formats.tables.labels import header_key
from llrp_bench.formats.tables.loading import as_grids, load
from llrp_bench.formats.tables.rows import data_rows, summary_kind
from llrp_bench.formats.tables.table import Table, check_named
from llrp_bench.formats.tables.unused import note_unused
from llrp_bench.formats.text.numbers import is_number
from llrp_bench.formats.text.safe_text import from_csv_text
from llrp_bench.formats.text.units import converted
from llrp_bench.formats.text.vocabulary import columns, is_blank, meaning, truth, word_key, words
from llrp_bench.formats.text.wording import column_option

_HEADERS = {name: (header_key(name), *columns("results").get(name, ())) for name in COLUMNS} | {
    "feasible": ("feasible", *columns("results")["feasible"])
}
_REQUIRED = ("instance", "algorithm", "seed", "latency")
_NUMBERS = {
    **dict.fromkeys(("latency", "objective", "lower_bound", "best_known"), LATENCY_DECIMALS),
    **dict.fromkeys(("seconds", "time_to_best", "time_to_proof"), SECONDS_DECIMALS),
}
_TEXTS = ("instance_key", "settings_key", "code_key", "solver_class", "cpu", "error", "variant")
_AS_NUMBER = re.compile(r"(\d{3})[,.\s'’]?(\d{3})(?:[.,]0+)?")


def read_results(source: Path | pd.DataFrame, options: ReadOptions) -> list[RunRow]:
    options.check_roles(_HEADERS)
    if isinstance(source, Path):
        grids = as_grids(load(source, options), str(source))
    else:
        grids = [frame_grid(source, "the DataFrame")]
    # Alone, a column "objective" is the latency.
    table = find_table(grids, _HEADERS, options)
    check_named(options, _HEADERS, [table])
    table.require(*_REQUIRED)
    rows = data_rows(table, _REQUIRED[:-1], lambda row: _is_run(table, row))
    note_unused(table, rows)
    return [_run_row(table, row) for row in rows]


def _is_run(table: Table, row: Row) -> bool:
    return is_number(table.cell(row, "seed")) and not summary_kind(table.cell(row, "instance"))


def _run_row(table: Table, row: Row) -> RunRow:
    texts = {name: _text(table, row, name) for name in ("instance", "algorithm", "set", *_TEXTS)}
    for name in ("instance", "algorithm", "seed"):
        if not table.text(row, name):
            raise InputError(f"{table.place(row)} has no {name}")
    numbers = {name: rounded(_number(table, row, name), to) for name, to in _NUMBERS.items()}
    value = numbers["objective" if numbers["latency"] is None else "latency"]
    status = _status(table, row, value)
    run = RunRow(
        instance_set=texts["set"],
        instance=_instance(unlabel(texts["instance"], texts["instance_key"]), texts["set"]),
        algorithm=unlabel(texts["algorithm"], texts["variant"]),
        seed=_whole(table, row, "seed") or 0,
        status=status,
        latency=numbers["latency"] if status == "ok" else None,
        objective=numbers["objective"] if status == "ok" else None,
        lower_bound=numbers["lower_bound"],
        proven_infeasible=_truth(table, row, "proven_infeasible"),
        seconds=numbers["seconds"],
        time_to_proof=numbers["time_to_proof"],
        time_to_best=numbers["time_to_best"],
        generations=_whole(table, row, "generations"),
        stop_generations=_whole(table, row, "stop_generations"),
        stop_seconds=_number(table, row, "stop_seconds"),
        stop_target=_number(table, row, "stop_target"),
        best_known=numbers["best_known"],
        proven_optimal=_truth(table, row, "proven_optimal"),
        instance_key=texts["instance_key"],
        settings_key=texts["settings_key"],
        code_key=texts["code_key"],
        solver_class=texts["solver_class"],
        cpu=texts["cpu"],
        error=texts["error"],
    )
    return run.checked_against(table.text(row, "checksum"))


def _text(table: Table, row: Row, column: str) -> str:
    return from_csv_text(table.text(row, column)).replace("\xa0", " ")


def _number(table: Table, row: Row, column: str) -> float | None:
    """Times come in seconds. Programs write a value that they never found as blank or infinite."""
    text = table.text(row, column)
    if (is_blank(text) or word_key(text) in words("unlimited") or text == "∞") and column != "seed":
        return None
    number, unit = table.number(row, column), table.unit(column)
    return converted(number, unit, "s") if unit else number


def _whole(table: Table, row: Row, column: str) -> int | None:
    # Seeds may have more digits than a float holds.
    if (text := table.text(row, column)).isdecimal() and len(text) < 100:
        return int(text)
    number = _number(table, row, column)
    if number is not None and not number.is_integer():
        raise InputError(f"{table.place(row)}: {column} must be a whole number, not {text}")
    return None if number is None else int(number)


def _truth(table: Table, row: Row, column: str) -> bool:
    text = table.text(row, column)
    answer = truth(text)
    if answer is None and column == "feasible":
        answer = {"ok": True, "infeasible": False}.get(_status_named(text) or "")
    if answer is None:
        raise InputError(
            f"{table.place(row)}: {column} must be true or false, not {text!r}; "
            f"{column_option(column)} names another column"
        )
    return answer


def _status_named(text: str) -> str | None:
    return word_key(text) if word_key(text) in get_args(Status) else meaning(text, "statuses")


def _status(table: Table, row: Row, latency: float | None) -> str:
    """Without a status, a row that has no latency is a failed run."""
    text = table.text(row, "status")
    status = _status_named(text) if not is_blank(text) else "failed" if latency is None else "ok"
    if status is None:
        raise InputError(
            f"{table.place(row)}: {unknown_name('status', text, get_args(Status))} "
            f"If the column is no status, rename it, or name another with {column_option('status')}"
        )
    if word_key(text) in words("at_limit") and latency is not None:
        # An exact solver that stops at its limit still has its best solution.
        status = "ok"
    is_judged = not is_blank(table.text(row, "feasible"))
    if is_judged and not _truth(table, row, "feasible") and (status == "ok" or not text):
        return "infeasible"
    if status == "ok" and latency is None:
        raise InputError(f"{table.place(row)} has the status {text} and no latency")
    return status


def _instance(name: str, instance_set: str) -> str:
    """A benchmark's own name, from a path, or where a spreadsheet has made 111,112 of it."""
    path = PureWindowsPath(name.casefold())
    spellings = [name.casefold(), path.name, *[path.stem] * path.suffix[1:].isalpha()]
    if digits := _AS_NUMBER.fullmatch(name):
        spellings = [digits[1] + digits[2]]
    entry = next(filter(None, map(_by_spelling().get, spellings)), None)
    return entry.name if entry and instance_set in ("", entry.set) else name


@cache
def _by_spelling() -> dict[str, Entry]:
    """Other programs know an instance by its file. One that two share names neither."""
    owners: dict[str, list[Entry]] = {}
    for entry in all_entries().values():
        for spelling in {Path(entry.path).name, Path(entry.path).stem}:
            owners.setdefault(spelling.casefold(), []).append(entry)
    by_file = {spelling: found[0] for spelling, found in owners.items() if len(found) == 1}
    return by_file | {name.casefold(): entry for name, entry in all_entries().items()}
