"""Reads a table of runs: results from elsewhere, and the report's own ``runs.csv``."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import get_args

import pandas as pd

from llrp_bench.analysis.data.labels import unlabel
from llrp_bench.analysis.data.run_row import (
    COLUMNS,
    LATENCY_DECIMALS,
    SECONDS_DECIMALS,
    VERIFIED,
    RunRow,
    rounded,
)
from llrp_bench.datasets.catalogue import Entry, entries
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.experiment.record import Status
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.tables.cells import Row, frame_grid
from llrp_bench.formats.tables.header import Table, find_table, header_key, read_table
from llrp_bench.formats.text.safe_text import from_csv_text

_OTHER_HEADERS = {
    "algorithm": ("solver", "method"),
    "seed": ("run",),
    "latency": ("objective", "cost"),
    "seconds": ("time", "runtime"),
}
_HEADERS = {name: (header_key(name), *_OTHER_HEADERS.get(name, ())) for name in COLUMNS}
_NUMBERS = {
    **dict.fromkeys(("latency", "objective", "lower_bound", "best_known"), LATENCY_DECIMALS),
    **dict.fromkeys(("seconds", "time_to_best", "time_to_proof"), SECONDS_DECIMALS),
}
_TEXTS = ("instance_key", "settings_key", "code_key", "solver_class", "cpu", "error", "variant")
# How R, spreadsheets and databases write that there is no value.
_BLANKS = ("", "-", "na", "n/a", "#n/a", "null", "none")
_AS_NUMBER = re.compile(r"(\d{3})[,.\s'’]?(\d{3})(?:[.,]0+)?")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}


def read_results(source: Path | pd.DataFrame, options: ReadOptions) -> list[RunRow]:
    if isinstance(source, Path):
        table = read_table(source, _HEADERS, options)
    else:
        table = find_table([frame_grid(source, "the DataFrame")], _HEADERS, options)
    table.require("instance", "algorithm", "seed", "latency")
    table.number_positions = [table.positions[name] for name in _NUMBERS if name in table]
    return [_run_row(table, row) for row in table]


def _run_row(table: Table, row: Row) -> RunRow:
    texts = {name: _text(table, row, name) for name in ("instance", "algorithm", "set", *_TEXTS)}
    for name in ("instance", "algorithm", "seed"):
        if not table.text(row, name):
            raise InputError(f"{table.place(row)} has no {name}")
    numbers = {name: rounded(_number(table, row, name), to) for name, to in _NUMBERS.items()}
    status = _status(table, row, numbers["latency"])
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
    return replace(run, source=VERIFIED) if table.text(row, "checksum") == run.checksum else run


def _text(table: Table, row: Row, column: str) -> str:
    return from_csv_text(table.text(row, column)).replace("\xa0", " ")


def _number(table: Table, row: Row, column: str) -> float | None:
    blank = table.text(row, column).casefold() in _BLANKS and column != "seed"
    return None if blank else table.number(row, column)


def _whole(table: Table, row: Row, column: str) -> int | None:
    # Seeds may have more digits than a float holds.
    if (text := table.text(row, column)).isdecimal() and len(text) < 100:
        return int(text)
    number = _number(table, row, column)
    if number is not None and not number.is_integer():
        raise InputError(f"{table.place(row)}: {column} must be a whole number, not {text}")
    return None if number is None else int(number)


def _truth(table: Table, row: Row, column: str) -> bool:
    if (text := table.text(row, column).casefold()) not in _TRUTH:
        raise InputError(f"{table.place(row)}: {column} must be true or false, not {text!r}")
    return _TRUTH[text]


def _status(table: Table, row: Row, latency: float | None) -> str:
    """Without a status, a row that has no latency is a failed run."""
    status = table.text(row, "status").casefold() or ("failed" if latency is None else "ok")
    if status not in get_args(Status):
        raise InputError(f"{table.place(row)}: {unknown_name('status', status, get_args(Status))}")
    if status == "ok" and latency is None:
        raise InputError(f"{table.place(row)} has the status ok and no latency")
    return status


def _instance(name: str, instance_set: str) -> str:
    """A benchmark's own name, where a spreadsheet has made 111,112 or 111112.0 of it."""
    spelling = name.casefold()
    if digits := _AS_NUMBER.fullmatch(name):
        spelling = digits[1] + digits[2]
    entry = _by_spelling().get(spelling)
    return entry.name if entry and instance_set in ("", entry.set) else name


@cache
def _by_spelling() -> dict[str, Entry]:
    """Other programs know an instance by its file."""
    return {
        spelling.casefold(): entry
        for entry in entries().values()
        for spelling in (entry.name, Path(entry.path).name, Path(entry.path).stem)
    }
