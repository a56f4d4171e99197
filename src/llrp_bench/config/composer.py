"""Composes configs from the package's ``conf/`` and the user's own.

Hydra takes a tenth of a second to compose, so it does that once for each choice of config groups.
Values are then set on a copy, which keeps a sweep over thousands of them quick.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from difflib import get_close_matches
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

import yaml
from hydra.core.hydra_config import HydraConfig
from hydra.core.object_type import ObjectType
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from llrp_bench.config.launchers import check_launcher
from llrp_bench.config.loader import BUILT_IN, config_loader
from llrp_bench.config.overrides import Override, OverrideReader
from llrp_bench.config.user_files import config_text
from llrp_bench.config.values import Config, set_value, unknown_setting, with_changes
from llrp_bench.errors import InputError, unknown_name

PRIMARY = "llrp_bench"

_MAIN_GROUPS = ("algorithm", "instance_set", "stop")


class Composer:
    """The configs as seen from the current folder, which holds the user's ``conf/``.

    ``primary`` and ``config_folders`` are Hydra's ``--config-name`` and ``--config-dir``.
    """

    def __init__(self, primary: str = PRIMARY, config_folders: Sequence[Path] = ()) -> None:
        self.folder = Path.cwd()
        for folder in config_folders:
            if not folder.is_dir():
                raise InputError(f"there is no folder of configs {folder}")
        self._folders = [self.folder / folder for folder in (*config_folders, Path("conf"))]
        self._loader = config_loader(self._folders)
        self._primary = primary.removesuffix(".yaml")
        self.reader = OverrideReader(self._loader)
        self._loaded: dict[tuple[str, ...], tuple[Config, DictConfig]] = {}
        # So that ${now:...} is one moment for all the configs of a sweep.
        self._resolver_cache: dict[str, Any] | None = None
        if not self._exists(self._primary):
            raise unknown_name("config", primary, self.options(""))

    def options(self, group: str) -> list[str]:
        return self._loader.get_group_options(group)

    def subgroups(self, group: str) -> list[str]:
        names = self._loader.get_group_options(group, results_filter=ObjectType.GROUP)
        return [f"{group}/{name}" for name in names if self.options(f"{group}/{name}")]

    def text(self, group: str, name: str) -> str:
        """The YAML of one of a group's options."""
        paths = (folder / group / f"{name}.yaml" for folder in (*self._folders, BUILT_IN))
        return next((config_text(path) for path in paths if path.is_file()), "")

    def comment(self, group: str, name: str) -> str:
        """The comment with which the option's YAML begins."""
        lines = takewhile(lambda line: line.startswith("#"), self.text(group, name).splitlines())
        return " ".join(line.lstrip("# ") for line in lines if "@package" not in line)

    def plain(self, groups: Sequence[Override]) -> Config:
        """The unresolved config for these choices alone. It is shared: do not change it."""
        return self._load(PRIMARY, groups)[0]

    def chosen(self, overrides: Sequence[Override]) -> Config:
        """Like ``plain``, from the primary config. Overrides that set a value are passed over."""
        return self._choose(overrides)[0]

    def compose(self, overrides: Sequence[Override]) -> Config:
        """The resolved config. Under ``hydra`` it has the ``launcher`` and groups' ``choices``."""
        config, source = self._merged(overrides)
        if re.search(r"(?<!\\)\$\{\.*seed\}", repr(config)):
            raise InputError(
                "a setting cannot depend on ${seed}: solvers have run.seed and run.rng"
            )
        _check_top_level(config, overrides)
        return self._resolved(config, source, complete=True)

    def resolved_section(self, overrides: Sequence[Override], key: str, section: Config) -> Config:
        """What the section would come to in the place of the config's own."""
        if "${" not in repr(section):
            return section
        config, source = self._merged(overrides)
        return dict(self._resolved(config | {key: section}, source, complete=False)[key])

    def _merged(self, overrides: Sequence[Override]) -> tuple[Config, DictConfig]:
        chosen, source = self._choose(overrides)
        config = deepcopy(chosen)
        for override in overrides:
            if not self._chooses(override):
                set_value(config, override)
        return config, source

    def _resolved(self, config: Config, source: DictConfig, *, complete: bool) -> Config:
        with _one_line_errors(), _as_hydra_config(source):
            node = OmegaConf.create(config)
            if self._resolver_cache is not None:
                OmegaConf.set_cache(node, self._resolver_cache)
            resolved: Any = OmegaConf.to_container(node, resolve=True, throw_on_missing=complete)
        self._resolver_cache = OmegaConf.get_cache(node)
        return dict(resolved)

    def _choose(self, overrides: Sequence[Override]) -> tuple[Config, DictConfig]:
        groups = [override for override in overrides if self._chooses(override)]
        if self._primary != PRIMARY:
            groups = self._with_missing_groups(groups)
        config, source = self._load(self._primary, groups)
        if (launcher := config["hydra"]["choices"]["hydra/launcher"]) == "basic":
            return config, source
        check_launcher(launcher)
        # Hydra would put conf/cluster/ last, over what an experiment says of the launcher.
        alone = [Override("hydra/launcher", launcher)]
        bare, ready = (
            self._load(PRIMARY, choice)[0]["hydra"]["launcher"]
            for choice in (alone, [*alone, Override("cluster", launcher, "+")])
        )
        settings = with_changes(ready, before=bare, after=config["hydra"]["launcher"])
        return config | {"hydra": config["hydra"] | {"launcher": settings}}, source

    def _with_missing_groups(self, groups: list[Override]) -> list[Override]:
        """A primary config of the user's need not list the groups that it leaves as they are."""
        own, given = self._load(self._primary, [])[0], {each.key for each in groups}
        missing = [group for group in _MAIN_GROUPS if group not in own["hydra"]["choices"]]
        usual = self.plain([])["hydra"]["choices"]
        added = [Override(key, usual[key]) for key in missing if key not in own.keys() | given]
        return [
            each._replace(prefix="+") if each.key in missing else each for each in added + groups
        ]

    def _load(self, primary: str, groups: Sequence[Override]) -> tuple[Config, DictConfig]:
        words = list(map(_group_word, groups))
        if (key := (primary, *words)) not in self._loaded:
            for override in groups:
                self._check_choice(override)
            with _one_line_errors():
                source = self._loader.load_configuration(primary, words, RunMode.RUN)
            config: Any = OmegaConf.to_container(source, enum_to_str=True)
            hydra = config["hydra"]
            config["hydra"] = {
                "launcher": hydra["launcher"],
                "choices": hydra["runtime"]["choices"],
                "mode": hydra["mode"],
                "sweeper": {"params": hydra["sweeper"].get("params")},
            }
            left_out = {key: value for key, value in _defaults().items() if key not in config}
            self._loaded[key] = config | left_out, source
        return self._loaded[key]

    def _chooses(self, override: Override) -> bool:
        key = override.key
        is_group = key in _MAIN_GROUPS or "/" in key or key.partition("@")[0] == "experiment"
        is_added = override.prefix == "+" and self.reader.is_group(key)
        return (is_group or is_added) and not isinstance(override.value, dict)

    def _check_choice(self, override: Override) -> None:
        group, name = override.key.partition("@")[0], override.value
        for path in Path("conf", group).glob("*.yml"):
            if path.stem == name and not self._exists(f"{group}/{name}"):
                raise InputError(f"rename {path} to {name}.yaml: Hydra reads no other ending")
        options = self.options(group)
        if not options and "/" not in group:
            raise InputError(f"there is no conf/{group}/{name}.yaml under this folder")
        if not options:
            known = ["algorithm", *self.subgroups("algorithm"), "hydra/launcher"]
            raise unknown_name("group", group, known)
        if group == "hydra/launcher":
            check_launcher(name)
        elif override.prefix != "~" and not self._exists(f"{group}/{name}"):
            raise unknown_name(group.rpartition("/")[2].replace("_", " "), name, options)

    def _exists(self, name: str) -> bool:
        return any(source.is_config(name) for source in self._loader.get_sources())


@cache
def _defaults() -> Config:
    """The built-in values, for those that a primary config of the user's leaves out."""
    config: Any = OmegaConf.to_container(OmegaConf.load(BUILT_IN / f"{PRIMARY}.yaml"))
    return {key: value for key, value in config.items() if key not in ("defaults", "hydra")}


def _check_top_level(config: Config, overrides: Sequence[Override]) -> None:
    """A key of the user's own is for interpolations. Unused, it is probably a mistake."""
    known = [*_defaults(), *_MAIN_GROUPS, "hydra"]
    for key in config.keys() - known:
        if re.search(rf"\$\{{\.*{re.escape(str(key))}\b", repr(config)):
            continue
        if name := config["hydra"]["choices"].get(key):
            raise InputError(f"conf/{key}/{name}.yaml must begin with '# @package _global_'")
        if get_close_matches(str(key), known, cutoff=0.7) or any(o.key == key for o in overrides):
            raise unknown_setting(str(key), {name: config.get(name) for name in known})


@contextmanager
def _as_hydra_config(source: DictConfig) -> Iterator[None]:
    """For ``${hydra:...}``. The caller may be a Hydra application, which keeps its own."""
    holder = HydraConfig.instance()
    earlier = holder.cfg
    holder.set_config(source)
    try:
        yield
    finally:
        holder.cfg = earlier


def _group_word(override: Override) -> str:
    if override.prefix == "~":
        return f"~{override.key}"
    name = QuotedString(text=str(override.value), quote=Quote.single).with_quotes()
    return f"{override.prefix}{override.key}={name}"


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
        # Hydra's advice to add a group suits an experiment, and not a component.
        advice = [line for line in lines if line.startswith("To append") and "/" not in line]
        raise InputError(" ".join(["cannot compose the config:", lines[0], *advice])) from None
