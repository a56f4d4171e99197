"""Instance sets: catalogue and demo instances by name, and the user's own files."""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from glob import glob
from pathlib import Path
from typing import Any

from llrp_bench.config.user_files import user_path
from llrp_bench.datasets.catalogue import Entry, all_entries
from llrp_bench.datasets.demo import DEMO
from llrp_bench.datasets.downloads import InstanceFiles
from llrp_bench.errors import InputError, check_count, check_number, unknown_name
from llrp_bench.formats.read_options import Notify, warn
from llrp_bench.formats.reading import read_instance
from llrp_bench.problem.instance import Instance

_READING_OPTIONS = tuple(
    name
    for name, parameter in inspect.signature(read_instance).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY and name not in ("notify", "progress")
)
_SET_KEYS = ("include", "least_customers", "files", *_READING_OPTIONS)
_FILE_KEYS = ("path", "name", "best_known", "proven_optimal", *_READING_OPTIONS)

_loaded: dict[str, str] = {}


@dataclass(frozen=True, kw_only=True)
class NamedInstance:
    """An instance with what a record says about it. Solvers see only the ``instance``."""

    name: str
    instance: Instance
    family: str = ""
    best_known: float | None = None
    proven_optimal: bool = False


@dataclass(frozen=True, kw_only=True)
class Member:
    """An instance of a set, not yet read. Without a ``path`` it is the catalogue's."""

    name: str
    family: str
    path: Path | None = None
    options: dict[str, Any] = field(default_factory=dict)
    customers: int | None = None
    best_known: float | None = None
    proven_optimal: bool = False

    def load(self, files: InstanceFiles | None = None, notify: Notify = warn) -> NamedInstance:
        path = self.path or (files or InstanceFiles.from_config()).find(all_entries()[self.name])
        # What the benchmark files hold beyond this problem is known, and needs no remark.
        remark = _ignore if self.customers else lambda note: notify(f"{self.name}: {note}")
        try:
            instance = read_instance(path, **self.options, notify=remark)
        except InputError as error:
            raise InputError(f"instance {self.name} of set {self.family}: {error}") from None
        return NamedInstance(
            name=self.name,
            instance=instance,
            family=self.family,
            best_known=self.best_known,
            proven_optimal=self.proven_optimal,
        )


def built_in_members() -> dict[str, Member]:
    """The catalogue's and the demo's instances, by name."""
    members = [
        Member(
            name=entry.name,
            family=entry.set,
            options=_reading_options(entry),
            customers=entry.customers,
            best_known=entry.best_known,
            proven_optimal=entry.proven_optimal,
        )
        for entry in all_entries().values()
    ]
    members += [
        Member(
            name=demo.name,
            family="demo",
            path=demo.path,
            options={"vehicles": demo.vehicles, "max_depots": demo.max_depots},
            customers=demo.customers,
        )
        for demo in DEMO.values()
    ]
    return {member.name: member for member in members}


def _reading_options(entry: Entry) -> dict[str, Any]:
    options: dict[str, Any] = {"vehicles": entry.vehicles, "max_depots": entry.max_depots}
    return options | {"rounding": entry.rounding} if entry.rounding else options


def load_instance(name: str) -> Instance:
    """A catalogue or demo instance. Its file is found or downloaded."""
    members = built_in_members()
    if name not in members:
        raise unknown_name("instance", name, members)
    instance = members[name].load().instance
    _loaded[instance.fingerprint] = name
    return instance


def name_of(instance: Instance) -> str | None:
    """The name under which ``load_instance`` has given an equal instance, if it has."""
    return _loaded.get(instance.fingerprint)


def set_members(name: str, config: Any) -> list[Member]:
    """The instances that the config of the set ``name`` lists."""
    try:
        _check_keys(config, _SET_KEYS)
        shared = {key: config[key] for key in _READING_OPTIONS if key in config}
        members = list(_included(config))
        if given := [key for key in shared if members and not config.get("files")]:
            raise InputError(f"{given[0]} applies to files, and the set has none")
        for item in _listed(config.get("files")):
            members += _file_members(name, item, shared)
        return _distinct(members)
    except InputError as error:
        raise InputError(f"instance set {name}: {error}") from None


def _included(config: dict[str, Any]) -> Iterator[Member]:
    members = built_in_members().values()
    check_count("least_customers", least := config.get("least_customers", 1))
    for word in map(str, _listed(config.get("include"))):
        named = [member for member in members if word in (member.name, member.family)]
        if not named:
            known = (name for member in members for name in (member.name, member.family))
            raise unknown_name("instance", word, known)
        yield from (member for member in named if (member.customers or 0) >= least)


def _file_members(family: str, item: Any, shared: dict[str, Any]) -> Iterator[Member]:
    item = item if isinstance(item, dict) else {"path": item}
    _check_keys(item, _FILE_KEYS)
    if not item.get("path"):
        raise InputError("each of its files needs a path")
    options = shared | {key: item[key] for key in _READING_OPTIONS if key in item}
    for key in ("depots", "matrix"):
        if options.get(key) is not None:
            options[key] = user_path(options[key])
    if (best_known := item.get("best_known")) is not None:
        check_number("best_known", best_known)
    if not isinstance(proven := item.get("proven_optimal", False), bool):
        raise InputError(f"proven_optimal must be true or false, not {proven!r}")
    # YAML has by now made 7 of 007, and False of no.
    if not isinstance(name := item.get("name"), str | None):
        raise InputError(f"YAML read the name of {item['path']} as {name!r}: put it in quotes")
    member = Member(
        name="",
        family=family,
        options=options,
        best_known=best_known,
        proven_optimal=proven,
    )
    for path in _matching(user_path(item["path"])):
        yield replace(member, name=name or path.stem, path=path)


def _matching(pattern: Path) -> list[Path]:
    if pattern.is_file():
        return [pattern]
    paths = map(Path, sorted(glob(str(pattern), recursive=True)))  # noqa: PTH207
    if not (files := [path for path in paths if path.is_file()]):
        raise InputError(f"there is no file {pattern} (paths start at the current folder)")
    return files


def _distinct(members: list[Member]) -> list[Member]:
    by_name: dict[str, Member] = {}
    for member in members:
        if by_name.setdefault(member.name, member) != member:
            raise InputError(f"two instances are called {member.name}: give each a name")
    if not by_name:
        raise InputError("it has no instances: list them under 'files' or 'include'")
    return list(by_name.values())


def _check_keys(config: Any, valid: tuple[str, ...]) -> None:
    if not isinstance(config, dict):
        raise InputError("its config must consist of 'key: value' lines")
    for key in config:
        if key not in valid:
            raise unknown_name("setting", str(key), valid)


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def _ignore(_note: str) -> None:
    pass
