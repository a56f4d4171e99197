"""Finds the benchmark files on this machine, or downloads them once."""

import hashlib
import logging
import os
import time
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from typing import Any, Self

from omegaconf import OmegaConf
from platformdirs import user_cache_path

from llrp_bench.config.composer import PRIMARY
from llrp_bench.config.loader import BUILT_IN
from llrp_bench.config.user_files import user_path
from llrp_bench.datasets.catalogue import Entry
from llrp_bench.errors import InputError

_DOWNLOAD_TIMEOUT_SECONDS = 20
_RETRY_PAUSES_SECONDS = (0.5, 1, 3)
_SOURCE = "{source}"


@dataclass(frozen=True)
class InstanceFiles:
    """The ``data`` section of the config.

    ``url`` has ``{source}`` in it, or is a mirror that holds each file under its ``path``.
    """

    folders: tuple[Path, ...]
    url: str

    @classmethod
    def from_config(cls, data: Any = None) -> Self:
        """Without a section, the built-in one."""
        if data is None:
            data = OmegaConf.to_object(OmegaConf.load(BUILT_IN / f"{PRIMARY}.yaml").data)
        if not isinstance(data, dict) or not isinstance(data.get("folders"), list):
            raise InputError("data.folders must be a list of folders")
        folders = tuple(path for item in data["folders"] if item for path in _folders(str(item)))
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

    def address(self, entry: Entry) -> str:
        if _SOURCE in self.url:
            return self.url.replace(_SOURCE, entry.source)
        return f"{self.url}/{entry.path}"

    def _download(self, entry: Entry, target: Path) -> None:
        if not self.url:
            raise self._missing(entry, target, "downloads are switched off")
        address = self.address(entry)
        try:
            _fetch_with_retries(address, entry.sha256, target)
        except OSError as error:  # As are all the errors of requests.
            response = getattr(error, "response", None)
            cause = error.strerror or type(error).__name__ if response is None else response.reason
            raise self._missing(entry, target, f"{address} cannot be fetched ({cause})") from None
        except ValueError:
            raise self._missing(entry, target, f"{address} has the wrong checksum") from None

    def _missing(self, entry: Entry, cached: Path, cause: str) -> InputError:
        place = self.folders[0].absolute() / entry.path if self.folders else cached
        return InputError(
            f"instance {entry.name} needs the file {entry.path}, and {cause}; put the file at "
            f"{place}, or add a folder that holds it to LLRP_BENCH_DATA"
        )


def _folders(text: str) -> list[Path]:
    """One folder, or several joined as in ``PATH``."""
    whole = os.path.isdir(user_path(text))  # noqa: PTH112 (this never raises)
    names = [text] if whole else text.split(os.pathsep)
    return [user_path(name) for name in names if name]


def _fetch_with_retries(address: str, sha256: str, target: Path) -> None:
    for pause in _RETRY_PAUSES_SECONDS:
        try:
            return _fetch(address, sha256, target)
        except (OSError, ValueError) as error:  # A wrong checksum may be a transfer cut short.
            if _is_final(error):
                raise
        time.sleep(pause)
    return _fetch(address, sha256, target)


def _fetch(address: str, sha256: str, target: Path) -> None:
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)
    pooch.retrieve(
        address,
        known_hash=f"sha256:{sha256}",
        fname=target.name,
        path=target.parent,
        downloader=pooch.HTTPDownloader(timeout=_DOWNLOAD_TIMEOUT_SECONDS),
    )


def _is_final(error: Exception) -> bool:
    """Asking again does not mend a refusal by the server, or a fault of our own disk."""
    if (response := getattr(error, "response", None)) is None:
        return getattr(error, "errno", None) is not None
    status = response.status_code
    busy = status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
    return not busy and status < HTTPStatus.INTERNAL_SERVER_ERROR


def _matches(path: Path, entry: Entry) -> bool:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() == entry.sha256
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
