"""Reads the user's YAML files, however an editor or a shell has saved them."""

import os
from io import StringIO
from pathlib import Path

from hydra.core.object_type import ObjectType
from hydra.plugins.config_source import ConfigResult, ConfigSource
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


class UserConfigSource(ConfigSource):
    """Hydra's own source fails on UTF-16, and does not say in which file."""

    @staticmethod
    def scheme() -> str:
        return "llrp-user"

    def available(self) -> bool:
        return self.is_group("")

    def is_group(self, config_path: str) -> bool:
        return os.path.isdir(Path(self.path, config_path))  # noqa: PTH112

    def is_config(self, config_path: str) -> bool:
        return os.path.isfile(self._file(config_path))  # noqa: PTH113

    def list(self, config_path: str, results_filter: ObjectType | None) -> list[str]:
        children = sorted(Path(self.path, config_path).iterdir())
        groups = [child.name for child in children if child.is_dir()]
        configs = [child.stem for child in children if child.suffix == ".yaml" and child.is_file()]
        kinds = {ObjectType.GROUP: groups, ObjectType.CONFIG: configs}
        return groups + configs if results_filter is None else kinds[results_filter]

    def load_config(self, config_path: str) -> ConfigResult:
        path = self._file(config_path)
        return ConfigResult(
            config=load_yaml(path),
            path=self.full_path(),
            provider=self.provider,
            header=self._get_header_dict(config_text(path)),
        )

    def _file(self, config_path: str) -> Path:
        return Path(self.path, f"{config_path.removesuffix('.yaml')}.yaml")
