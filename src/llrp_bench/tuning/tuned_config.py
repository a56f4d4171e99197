"""The YAML that a study leaves, which runs as an algorithm."""

import hashlib
import os
import re
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from llrp_bench.config.loader import BUILT_IN
from llrp_bench.config.overrides import literal
from llrp_bench.errors import InputError
from llrp_bench.tuning.study import save_text

_NAME = re.compile(r"\w[\w-]{0,99}", re.ASCII)
_STAMP = "# Written by llrp-bench tune, which replaces it unless it is edited: "


def config_path(name: str) -> Path:
    """Where the config belongs. It never hides a built-in one or replaces the user's own."""
    if not _NAME.fullmatch(name):
        raise InputError(f"the name '{name}' may have only letters, digits, _ and -: use --name")
    if (BUILT_IN / "algorithm" / f"{name}.yaml").exists():
        raise InputError(f"'{name}' is a built-in algorithm: choose another --name")
    path = Path("conf", "algorithm", f"{name}.yaml")
    if path.exists() and not _is_untouched(path):
        raise InputError(f"{path} is your own or was edited: move it, or choose another --name")
    nearest = next(folder for folder in path.parents if folder.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise InputError(f"cannot write {path}")
    return path


def write_config(name: str, settings: dict[str, Any]) -> Path:
    """With every setting spelled out, so that it does not follow later changes of the defaults."""
    text = f"# Tuned settings.\n{OmegaConf.to_yaml(literal(settings))}"
    save_text(path := config_path(name), text + _STAMP + _digest(text))
    return path


def _is_untouched(path: Path) -> bool:
    try:
        text, _, digest = path.read_text("utf-8").rpartition(_STAMP)
    except (OSError, ValueError):
        return False
    return digest.strip() == _digest(text)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]
