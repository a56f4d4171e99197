"""Carries the user's plug-in files to machines that do not share the user's disk."""

import hashlib
import shutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from os.path import normpath
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple, Self

from platformdirs import user_cache_path

from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.code_key import files_under


class _File(NamedTuple):
    name: str
    mode: int
    content: bytes


@dataclass(frozen=True)
class CodeBundle:
    """The files under the user's folder that the algorithms' code keys cover."""

    files: tuple[_File, ...]
    digest: str

    @classmethod
    def of(cls, algorithms: Iterable[Algorithm]) -> Self:
        paths = {
            file.relative_to(algorithm.folder).as_posix(): file
            for algorithm in algorithms
            for path in algorithm.files
            for file in files_under(Path(normpath(path)))
            if _is_own(file, algorithm.folder)
        }
        files = tuple(
            _File(name, path.stat().st_mode & 0o777, path.read_bytes())
            for name, path in sorted(paths.items())
        )
        summary = [(name, mode, hashlib.sha256(content).digest()) for name, mode, content in files]
        return cls(files, hashlib.sha256(repr(summary).encode()).hexdigest()[:16])

    def unpack(self) -> Path:
        """The folder that stands in for the user's. It is kept, with what gets compiled in it."""
        folder = user_cache_path("llrp-bench") / "plug-ins" / self.digest
        if folder.is_dir():
            return folder
        folder.parent.mkdir(parents=True, exist_ok=True)
        partial = Path(mkdtemp(dir=folder.parent))
        # Renaming onto an empty folder would succeed, and pull it from under another worker.
        (partial / ".unpacked").touch()
        for name, mode, content in self.files:
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            (partial / name).write_bytes(content)
            (partial / name).chmod(mode)
        try:
            partial.rename(folder)
        except OSError:  # Another worker on this machine was quicker.
            shutil.rmtree(partial)
        return folder


def _is_own(file: Path, folder: Path) -> bool:
    """A virtual environment within the folder is not the user's work."""
    environment = Path(sys.prefix)
    installed = environment.is_relative_to(folder) and file.is_relative_to(environment)
    return file.is_relative_to(folder) and not installed
