"""Composes configs from the package's ``conf/`` and the user's own.

Hydra takes a tenth of a second to compose, so it does that once for each choice of config groups.
Values are then set on a copy, which keeps a sweep over thousands of them quick.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.config_search_path_impl import ConfigSearchPathImpl
from hydra._internal.sources_registry import SourcesRegistry
from hydra.core.object_type import ObjectType
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.core.plugins import Plugins
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from llrp_bench.config.launchers import check_launcher, register_launchers
from llrp_bench.config.overrides import Override, OverrideReader
from llrp_bench.config.user_files import UserConfigSource, config_text
from llrp_bench.errors import InputError, unknown_name

Config = dict[str, Any]

PRIMARY = "llrp_bench"
BUILT_IN = Path(str(files("llrp_bench_conf")))

# The classes that these sections configure know their keys, which a YAML need not list.
_OPEN_SECTIONS = ("algorithm.", "instance_set.", "stop.", "hydra.launcher.ray.")


class Composer:
    """The configs as seen from one folder, the current one."""

    def __init__(self) -> None:
        self.folder = Path.cwd()
        Plugins.instance()  # Registers the config sources.
        register_launchers()
        SourcesRegistry.instance().register(UserConfigSource)
        setup_globals()
        search_path = ConfigSearchPathImpl()
        search_path.append("hydra", "pkg://hydra.conf")
        if (self.folder / "conf").is_dir():
            search_path.append("user", f"{UserConfigSource.scheme()}://{self.folder / 'conf'}")
        search_path.append("main", f"file://{BUILT_IN}")
        search_path.append("schema", "structured://")
        self._loader = ConfigLoaderImpl(search_path)
        self.reader = OverrideReader(self._loader)
        self._composed: dict[tuple[str, ...], Config] = {}

    def options(self, group: str) -> list[str]:
        return self._loader.get_group_options(group)

    def subgroups(self, group: str) -> list[str]:
        names = self._loader.get_group_options(group, results_filter=ObjectType.GROUP)
        return [f"{group}/{name}" for name in names if self.options(f"{group}/{name}")]

    def text(self, group: str, name: str) -> str:
        """The YAML of one of a group's options."""
        paths = (folder / group / f"{name}.yaml" for folder in (self.folder / "conf", BUILT_IN))
        return next((config_text(path) for path in paths if path.is_file()), "")

    def split(self, overrides: Sequence[Override]) -> tuple[list[Override], list[Override]]:
        """Those that choose a config from a group, and those that set a value."""
        groups: list[Override] = []
        values: list[Override] = []
        for override in overrides:
            (groups if _chooses(override) else values).append(override)
        return groups, values

    def choose(self, groups: Sequence[Override]) -> Config:
        """The unresolved config for a choice of groups. It is shared: do not change it."""
        words = tuple(_group_word(override) for override in groups)
        if words not in self._composed:
            for override in groups:
                self._check_choice(override)
            config = self._load(words)
            if (launcher := config["hydra"]["choices"]["hydra/launcher"]) != "basic":
                check_launcher(launcher)
                config = self._load((*words, f"+cluster={launcher}"))
            self._composed[words] = config
        return self._composed[words]

    def compose(self, overrides: Sequence[Override]) -> Config:
        """The resolved config. Under ``hydra`` it has the ``launcher`` and groups' ``choices``."""
        groups, values = self.split(overrides)
        config = deepcopy(self.choose(groups))
        for override in values:
            _set(config, override)
        if re.search(r"\$\{\.*seed\}", repr(config)):
            raise InputError(
                "a setting cannot depend on ${seed}: solvers have run.seed and run.rng"
            )
        with _one_line_errors():
            resolved: Any = OmegaConf.to_container(
                OmegaConf.create(config), resolve=True, throw_on_missing=True
            )
        return dict(resolved)

    def _load(self, words: Sequence[str]) -> Config:
        with _one_line_errors():
            composed = self._loader.load_configuration(PRIMARY, list(words), RunMode.RUN)
        config: Any = OmegaConf.to_container(composed)
        hydra = config["hydra"]
        kept = {"launcher": hydra["launcher"], "choices": hydra["runtime"]["choices"]}
        return {**config, "hydra": kept}

    def _check_choice(self, override: Override) -> None:
        group, name = override.key.partition("@")[0], override.value
        options = self.options(group)
        if not options:
            known = ["algorithm", *self.subgroups("algorithm"), "hydra/launcher"]
            raise unknown_name("group", group, known)
        if group == "hydra/launcher":
            check_launcher(name)
        elif override.prefix != "~" and not self._exists(group, name):
            for path in Path("conf", group).glob("*.yml"):
                if path.stem == name:
                    raise InputError(f"rename {path} to {name}.yaml: Hydra reads no other ending")
            raise unknown_name(group.rpartition("/")[2].replace("_", " "), name, options)

    def _exists(self, group: str, name: str) -> bool:
        return self._loader.repository.config_exists(f"{group}/{name}")


def _chooses(override: Override) -> bool:
    named = override.key in ("algorithm", "instance_set", "stop") or "/" in override.key
    return named and not isinstance(override.value, dict)


def _group_word(override: Override) -> str:
    if override.prefix == "~":
        return f"~{override.key}"
    name = QuotedString(text=str(override.value), quote=Quote.single).with_quotes()
    return f"{override.prefix}{override.key}={name}"


def _set(config: Config, override: Override) -> None:
    key = override.key.replace("/", ".")
    is_open = key.startswith(_OPEN_SECTIONS) or (override.prefix.startswith("+") and "." in key)
    *parents, last = key.split(".")
    node: Any = config
    try:
        for part in parents:
            node = node[int(part) if isinstance(node, list) else part]
        place = int(last) if isinstance(node, list) else last
        if override.prefix == "~" or not is_open:
            node[place]
        if override.prefix == "~":
            del node[place]
        elif isinstance(override.value, dict) and isinstance(node, dict) and node.get(place):
            node[place] = {**node[place], **override.value}
        else:
            node[place] = override.value
    except (LookupError, TypeError, ValueError):
        raise _unknown_setting(key, config) from None


def _unknown_setting(key: str, config: Config) -> InputError:
    known = [name for name in dotted(config) if not name.startswith("hydra.choices")]
    # A bare "generations" means stop.generations, however much nearer another name is spelled.
    same_ending = [name for name in known if name.endswith(f".{key}")]
    return unknown_name("setting", key, same_ending or [*known, "algorithm", "instance_set"])


def dotted(config: Config, prefix: str = "") -> Config:
    """A nested config as one level of dotted keys."""
    flat: Config = {}
    for key, value in config.items():
        nested = isinstance(value, dict) and value
        flat |= dotted(value, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value}
    return flat


@contextmanager
def _one_line_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except yaml.YAMLError as error:
        raise InputError(f"a config is not valid YAML: {' '.join(str(error).split())}") from None
    except (HydraException, OmegaConfBaseException, OSError, ValueError) as error:
        lines = (str(error) or str(error.__cause__)).strip().splitlines()
        raise InputError(f"cannot compose the config: {lines[0]}") from None
