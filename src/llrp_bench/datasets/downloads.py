"""Finds the benchmark files on this machine, or downloads them once."""

import hashlib
import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from omegaconf import OmegaConf
from platformdirs import user_cache_path

from llrp_bench.config.composer import BUILT_IN, PRIMARY
from llrp_bench.datasets.catalogue import Entry
from llrp_bench.errors import InputError

_DOWNLOAD_TIMEOUT_SECONDS = 20


@dataclass(frozen=True)
class InstanceFiles:
    """The ``data`` section of the config."""

    folders: tuple[Path, ...]
    url: str

    @classmethod
    def from_config(cls, data: Any = None) -> Self:
        """Without a section, the built-in one."""
        if data is None:
            data = OmegaConf.to_object(OmegaConf.load(BUILT_IN / f"{PRIMARY}.yaml").data)
        if not isinstance(data, dict) or not isinstance(data.get("folders"), list):
            raise InputError("data.folders must be a list of folders")
        folders = tuple(Path(str(folder)).expanduser() for folder in data["folders"] if folder)
        return cls(folders, str(data.get("url") or "").rstrip("/"))

    def find(self, entry: Entry) -> Path:
        """The entry's file, with the right checksum."""
        cached = user_cache_path("llrp-bench") / "instances" / entry.path
        names = (entry.path, Path(entry.path).name)
        for path in (folder / name for folder in self.folders for name in names):
            if path.is_file():
                if not _matches(path, entry):
                    raise InputError(
                        f"{path} is not the file of instance {entry.name}: its SHA-256 checksum "
                        f"should be {entry.sha256}; replace or remove it"
                    )
                return path
        if not (cached.is_file() and _matches(cached, entry)):
            self._download(entry, cached)
        return cached

    def _download(self, entry: Entry, target: Path) -> None:
        if not self.url:
            raise self._missing(entry, target, "downloads are switched off")
        import pooch

        source = f"{self.url}/{entry.path}"
        pooch.get_logger().setLevel(logging.WARNING)
        try:
            pooch.retrieve(
                source,
                known_hash=f"sha256:{entry.sha256}",
                fname=target.name,
                path=target.parent,
                downloader=pooch.HTTPDownloader(timeout=_DOWNLOAD_TIMEOUT_SECONDS),
            )
        except OSError as error:  # As are all the errors of requests.
            response = getattr(error, "response", None)
            cause = error.strerror or type(error).__name__ if response is None else response.reason
            raise self._missing(entry, target, f"{source} cannot be fetched ({cause})") from None
        except ValueError:
            raise self._missing(entry, target, f"{source} has the wrong checksum") from None

    def _missing(self, entry: Entry, cached: Path, cause: str) -> InputError:
        place = self.folders[0].absolute() / entry.path if self.folders else cached
        return InputError(
            f"instance {entry.name} needs the file {entry.path}, and {cause}; put the file at "
            f"{place}, or set LLRP_BENCH_DATA to a copy of the lrp-instances collection"
        )


def _matches(path: Path, entry: Entry) -> bool:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() == entry.sha256
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
