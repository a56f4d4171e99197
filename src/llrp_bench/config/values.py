"""Sets values in a composed config."""

from typing import Any

from llrp_bench.config.overrides import Override
from llrp_bench.errors import InputError, unknown_name

Config = dict[str, Any]

# The classes that these sections configure know their keys, which a YAML need not list.
_OPEN_SECTIONS = ("algorithm.", "instance_set.", "stop.", "hydra.launcher.ray.")


def set_value(config: Config, override: Override) -> None:
    key = override.key.replace("/", ".")
    is_open = key.startswith(_OPEN_SECTIONS) or override.prefix.startswith("+")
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
        raise unknown_setting(key, config) from None


def with_changes(config: Config, *, before: Config, after: Config) -> Config:
    """The config, with whatever differs between the two others."""
    changed = dict(config)
    for key, value in after.items():
        if all(isinstance(each.get(key), dict) for each in (config, before, after)):
            changed[key] = with_changes(config[key], before=before[key], after=value)
        elif key not in before or value != before[key]:
            changed[key] = value
    return changed


def unknown_setting(key: str, config: Config) -> InputError:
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
