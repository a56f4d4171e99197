"""The folder of a report. It replaces an earlier report's files, and never anything else."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from llrp_bench.errors import InputError

_LISTING = ".report-files"
_OWN_NAMES = (
    *("index.html", "runs.csv", "comparisons.csv", "settings.csv"),
    *("tables", "figures", "solutions"),
)


class ReportFolder:
    """Made before the slow work, so that a folder that will not do is refused at once."""

    def __init__(self, path: Path, inputs: Iterable[Path]) -> None:
        self._path = path
        self._listing = path / _LISTING
        try:
            self._earlier = self._read_listing()
            self._check_free(inputs)
            path.mkdir(parents=True, exist_ok=True)
            self._listing.touch()
        except OSError as error:
            raise self._refusal(error) from None

    def replace_with(self, files: dict[str, bytes]) -> None:
        try:
            # Listed first, so that an interrupted report can still be replaced.
            self._write_listing({*self._earlier, *files})
            for name in self._earlier - set(files):
                self._remove(self._path / name)
            for name, content in files.items():
                (self._path / name).parent.mkdir(parents=True, exist_ok=True)
                (self._path / name).write_bytes(content)
            self._write_listing(files)
        except OSError as error:
            raise self._refusal(error) from None

    def _read_listing(self) -> set[str]:
        if not self._listing.exists():
            return set()
        names = self._listing.read_text(encoding="utf-8", errors="replace").split()
        paths = ((name, Path(name).parts) for name in names)
        return {
            name for name, parts in paths if parts and parts[0] in _OWN_NAMES and ".." not in parts
        }

    def _check_free(self, inputs: Iterable[Path]) -> None:
        earlier = {(self._path / name).resolve() for name in self._earlier}
        for path in inputs:
            if path.resolve() in earlier:
                raise InputError(f"the report would overwrite its input {path}: give another --out")
        used = {Path(name).parts[0] for name in self._earlier}
        for name in _OWN_NAMES:
            path = self._path / name
            if name not in used and (path.is_file() or any(path.glob("*"))):
                raise InputError(f"{path} is not from an earlier report: give another --out")

    def _write_listing(self, names: Iterable[str]) -> None:
        self._listing.write_text("".join(f"{name}\n" for name in sorted(names)), encoding="utf-8")

    def _remove(self, path: Path) -> None:
        path.unlink(missing_ok=True)
        with suppress(OSError):
            path.parent.rmdir()

    def _refusal(self, error: OSError) -> InputError:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        return InputError(f"cannot write the report to {error.filename or self._path}: {reason}")
