"""A folder of run records. A file's name identifies its run, wherever in the folder it lies."""

import os
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from llrp_bench.errors import InputError
from llrp_bench.experiment.record import (
    DamagedRecordError,
    ForeignFileError,
    Record,
    read_record,
)

OnDamaged = Callable[[DamagedRecordError], object]

_RECORD_NAME = re.compile(r"seed\d+-[0-9a-f]{16}\.json")
_PARTIAL_NAME = re.compile(r"\.[0-9a-f]{32}\.partial")
# Younger partial files may belong to a sweep that is still running.
_ABANDONED_SECONDS = 3600
_LONGEST_FOLDER_NAME = 60


class SaveError(Exception):
    """A record could not be written, as on a full disk."""


def record_path(algorithm: str, instance: str, seed: int, key: str) -> Path:
    """Where a run's record belongs within a results folder."""
    return Path(_folder_name(algorithm), _folder_name(instance), f"seed{seed}-{key}.json")


def read_records(folder: str | Path, on_damaged: OnDamaged | None = None) -> list[Record]:
    """Every run under the folder, once each. JSON files of other kinds are passed over.

    A damaged record raises, unless ``on_damaged`` takes its error. One from a newer release
    always raises.
    """
    return list(iter_records(folder, on_damaged))


def iter_records(folder: str | Path, on_damaged: OnDamaged | None = None) -> Iterator[Record]:
    """``read_records`` one at a time, for sweeps too large to hold whole."""
    if not Path(folder).is_dir():
        raise InputError(f"there is no results folder {folder}")
    copies = defaultdict(list)
    for path in _files(Path(folder)):
        if _RECORD_NAME.fullmatch(path.name):
            copies[path.name].append(path)
        elif path.suffix == ".json" and not path.name.startswith("."):
            copies[str(path)].append(path)
    records = (_best_copy(paths, on_damaged) for paths in copies.values())
    return (record for record in records if record is not None)


def write_whole(path: Path, content: str | bytes) -> None:
    """Whatever happens meanwhile, the file afterwards has its old content or all of the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid4().hex}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


class Store:
    """A results folder, opened for a sweep. Paths are those of ``record_path``."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.check_writable([Path()])
        self._copies: dict[str, list[Path]] = defaultdict(list)
        for path in _files(folder):
            if _PARTIAL_NAME.fullmatch(path.name):
                _remove_if_abandoned(path)
            else:
                self._copies[path.name].append(path)

    def check_writable(self, subfolders: Iterable[Path]) -> None:
        for subfolder in subfolders:
            folder = self.folder / subfolder
            try:
                if subfolder == Path() or folder.exists():
                    probe = folder / f".{uuid4().hex}.partial"
                    write_whole(probe, "\n")
                    probe.unlink()
            except OSError as error:
                reason = "it is a file" if os.path.isfile(folder) else error.strerror  # noqa: PTH113
                raise InputError(f"cannot write results to {folder}: {reason}") from None

    def find(self, path: Path, on_damaged: OnDamaged) -> Record | None:
        """The run's record, if a whole one was there on opening or has been saved since."""
        return _best_copy(self._copies.get(path.name, ()), on_damaged)

    def save(self, path: Path, record: Record) -> bool:
        """Write the record in place of any earlier one of the run, unless that ended better."""
        target = self.folder / path
        copies = self._copies[path.name]
        if record.status != "ok":
            # Another sweep may have saved the target since the folder was opened.
            earlier = _best_copy([*copies, target], on_damaged=lambda _: None)
            if earlier is not None and _worth(earlier) > _worth(record):
                copies.append(target)
                return False
        try:
            write_whole(target, record.to_json())
        except OSError as error:
            raise SaveError(f"cannot save {target}: {error.strerror}") from None
        for copy in copies:
            with suppress(OSError):
                if copy.resolve() != target.resolve():
                    copy.unlink()
        self._copies[path.name] = [target]
        return True


def _worth(record: Record) -> tuple[bool, bool]:
    """A solution counts before the finding that there is none, and that before any failure."""
    return record.status == "ok", record.status == "infeasible"


def _folder_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.=,-]+", "_", name)[:_LONGEST_FOLDER_NAME].strip("._-") or "_"


def _files(folder: Path) -> Iterator[Path]:
    seen = set()
    for parent, subfolders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            subfolders.clear()
            continue
        seen.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names))


def _best_copy(paths: Iterable[Path], on_damaged: OnDamaged | None) -> Record | None:
    """Merged folders may hold a run twice. A success counts before a failure."""
    records = []
    for path in paths:
        try:
            records.append(read_record(path))
        except DamagedRecordError as error:
            foreign = isinstance(error, ForeignFileError) and not _RECORD_NAME.fullmatch(path.name)
            if foreign or not path.exists():
                continue
            if on_damaged is None:
                raise
            on_damaged(error)
    return max(records, key=lambda copy: (_worth(copy), copy.keep_optima), default=None)


def _remove_if_abandoned(path: Path) -> None:
    with suppress(OSError):
        if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
            path.unlink()
