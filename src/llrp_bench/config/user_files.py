"""Reads the user's YAML files, however an editor or a shell has saved them."""

import os
from io import StringIO
from pathlib import Path

from hydra._internal.core_plugins.file_config_source import FileConfigSource
from hydra.plugins.config_source import ConfigResult
from omegaconf import DictConfig, ListConfig, OmegaConf

from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.text.decoding import decode, read_bytes


def user_path(text: object) -> Path:
    """As a shell reads it: ``~x`` is a plain name unless there is a user x."""
    return Path(os.path.expanduser(str(text)))  # noqa: PTH111


def config_text(path: Path) -> str:
    """UTF-8, or what a byte-order mark says. YAML allows no code pages, so none is guessed."""
    return decode(read_bytes(path), str(path), ReadOptions(encoding="utf-8"))


def load_yaml(path: Path) -> DictConfig | ListConfig:
    stream = StringIO(config_text(path))
    stream.name = str(path)  # For the parser's messages.
    return OmegaConf.load(stream)


class UserConfigSource(FileConfigSource):
    """Hydra's own source fails on UTF-16, and does not say in which file."""

    @staticmethod
    def scheme() -> str:
        return "llrp-user"

    def is_config(self, config_path: str) -> bool:
        # Hydra would list a .yml file, with a warning, and then not find it.
        return not config_path.endswith(".yml") and super().is_config(config_path)

    def load_config(self, config_path: str) -> ConfigResult:
        path = Path(self.path, self._normalize_file_name(config_path))
        return ConfigResult(
            config=load_yaml(path),
            path=self.full_path(),
            provider=self.provider,
            header=self._get_header_dict(config_text(path)),
        )
