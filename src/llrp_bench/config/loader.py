"""Hydra's config loader, with the user's folders ahead of the built-in configs."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import ClassVar

from hydra import initialize_config_dir
from hydra.core.config_loader import ConfigLoader
from hydra.core.config_search_path import ConfigSearchPath, SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.plugins.search_path_plugin import SearchPathPlugin
from hydra.version import VersionBase

from llrp_bench.config.launchers import register_launchers
from llrp_bench.config.user_files import UserConfigSource

BUILT_IN = Path(str(files("llrp_bench_conf")))


class _UserFolders(SearchPathPlugin):
    """Hydra keeps its plug-ins for good, so this one is empty except within ``config_loader``."""

    folders: ClassVar[Sequence[Path]] = ()

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        for folder in self.folders:
            path = f"{UserConfigSource.scheme()}://{folder}"
            search_path.prepend("user", path, anchor=SearchPathQuery(provider="main"))


def config_loader(folders: Sequence[Path]) -> ConfigLoader:
    """The caller may be a Hydra application itself, and finds Hydra as it left it."""
    for plug_in in (UserConfigSource, _UserFolders):
        Plugins.instance().register(plug_in)
    register_launchers()
    _UserFolders.folders = [folder for folder in folders if folder.is_dir()]
    callers, base = GlobalHydra.instance().hydra, VersionBase.instance().version_base
    GlobalHydra.instance().clear()
    try:
        with initialize_config_dir(str(BUILT_IN), "llrp-bench", version_base="1.3"):
            return GlobalHydra.instance().config_loader()
    finally:
        _UserFolders.folders = ()
        GlobalHydra.instance().hydra, VersionBase.instance().version_base = callers, base
