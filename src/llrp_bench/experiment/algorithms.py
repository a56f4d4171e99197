"""An algorithm: a solver's settings, under a name that tells it from every other."""

import json
import pickle
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from llrp_bench.config import plug_ins
from llrp_bench.config.composer import Composer
from llrp_bench.config.overrides import Override
from llrp_bench.config.values import Config, dotted
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.experiment.code_key import code_key, imported_names, library_versions, source_files
from llrp_bench.problem.features import FEATURES
from llrp_bench.problem.run import Solver
from llrp_bench.problem.stop import Stop

_ABSENT = object()


@dataclass(frozen=True)
class PickledSolver:
    """A solver that no config can make. ``definition`` is the digest of its class.

    The code key covers the files of the ``modules`` that it uses, and the ``libraries``' versions.
    """

    content: bytes
    definition: str
    modules: tuple[str, ...]
    libraries: tuple[str, ...]
    original: Solver | None = field(default=None, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"original": None}

    def load(self) -> Solver:
        """Unpickling it where it came from would cut its class off from the notebook's globals."""
        return pickle.loads(self.content) if self.original is None else self.original


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """``label`` is the config's name plus any changed settings: ``rlhea[crossover=ox]``.

    ``folder`` holds the user's ``algorithms/``. ``code_key`` is the digest of ``files`` and of the
    versions in ``libraries``. ``default_stop`` and ``handles`` are the solver's own.
    """

    label: str
    settings: dict[str, Any] = field(hash=False)
    folder: Path
    code_key: str
    files: tuple[Path, ...]
    libraries: dict[str, str] = field(hash=False)
    default_stop: Stop
    handles: frozenset[str]
    pickled: PickledSolver | None = field(repr=False)

    def build(self) -> Solver:
        return _build(self.settings, self.folder, self.pickled)


def load_algorithm(name: str, overrides: Sequence[str] = ()) -> Algorithm:
    """From the built-in configs and those under the current folder.

    Overrides are as on the command line: ``algorithm.noise=0.1``, ``algorithm/crossover=ox``.
    """
    composer = Composer()
    chosen = [Override("algorithm", name)]
    for word in overrides:
        choices = composer.reader.choices(word)
        if len(choices) > 1:
            raise InputError(f"{word} gives several values, and only one can be used here")
        chosen += choices
    return configured_algorithm(composer, chosen)


def configured_algorithm(composer: Composer, overrides: Sequence[Override]) -> Algorithm:
    """It has the same label whether its changes come from overrides or from an experiment."""
    config = composer.compose(overrides)
    choices, settings = config["hydra"]["choices"], config.get("algorithm")
    name = choices.get("algorithm")
    if not isinstance(settings, dict) or "_target_" not in settings:
        place = f"conf/algorithm/{name}.yaml" if name else "the config's algorithm"
        raise InputError(f"{place} needs a line like '_target_: mine.MySolver'")
    plug_ins.make_importable(composer.folder)
    components, unchanged = [], {"_target_": settings["_target_"]}
    if name is not None:
        components = _changed_components(composer, name, choices)
        plain = composer.plain([Override("algorithm", name), *components])["algorithm"]
        unchanged = composer.resolved_section(overrides, "algorithm", plain)
    changes = {each.key.removeprefix("algorithm/"): each.value for each in components}
    changes |= _changed_values(settings, unchanged, composer.folder)
    label = labelled(name or str(settings["_target_"]).rpartition(".")[2], changes)
    return make_algorithm(label, settings, composer.folder)


def labelled(name: str, changes: dict[str, Any]) -> str:
    described = ",".join(f"{key}={_spelled(value)}" for key, value in changes.items())
    return f"{name}[{described}]" if changes else name


def make_algorithm(
    label: str, settings: dict[str, Any], folder: Path, pickled: PickledSolver | None = None
) -> Algorithm:
    """Builds the solver once, so that a bad setting is refused before any run."""
    solver = _build(settings, folder, pickled)
    targets = tuple(part["_target_"] for _, part in plug_ins.targets(settings))
    sources = source_files(pickled.modules if pickled else targets, folder / plug_ins.FOLDER)
    used = pickled.libraries if pickled else ()
    libraries = library_versions([*imported_names(sources), *used])
    try:
        dependencies = [folder / path for path in getattr(solver, "dependencies", list)()]
        default_stop, handles = Stop().for_solver(solver), declared_features(solver)
    except InputError:
        raise
    except Exception as error:
        raise plug_ins.broken(f"cannot use {label}", error) from None
    return Algorithm(
        label=label,
        settings=settings,
        folder=folder,
        code_key=code_key(sources, dependencies, libraries, pickled and pickled.definition),
        files=(*sources.values(), *dependencies),
        libraries=libraries,
        default_stop=default_stop,
        handles=handles,
        pickled=pickled,
    )


def declared_features(solver: object) -> frozenset[str]:
    handles = getattr(solver, "handles", ())
    if isinstance(handles, str):
        raise InputError(f"handles must be a set of features: write {{{handles!r}}}")
    for name in set(handles) - FEATURES:
        raise unknown_name("feature in handles", str(name), FEATURES)
    return frozenset(handles)


def _build(settings: dict[str, Any], folder: Path, pickled: PickledSolver | None) -> Solver:
    plug_ins.make_importable(folder)
    return pickled.load() if pickled else plug_ins.build(settings)


def _changed_components(composer: Composer, name: str, choices: Config) -> list[Override]:
    usual = composer.plain([Override("algorithm", name)])["hydra"]["choices"]
    return [
        Override(group, choice, "~" if choice is None else "" if group in usual else "+")
        for group in sorted(usual | choices)
        if group.startswith("algorithm/") and (choice := choices.get(group)) != usual.get(group)
    ]


def _changed_values(settings: Config, unchanged: Config, folder: Path) -> Config:
    """Also respells the settings, so that 1 for 1.0, or a default spelled out, is no new run."""
    before = dotted(unchanged, "algorithm.")
    for key, part in plug_ins.targets(settings):
        defaults = plug_ins.parameter_defaults(key, part, folder)
        for name, value in list(part.items()):
            usual = before.get(f"{key}.{name}", defaults.get(name, _ABSENT))
            if type(usual) is float and type(value) is int:
                part[name] = float(value)
            if f"{key}.{name}" not in before and _same(part[name], usual):
                del part[name]
    after = dotted(settings, "algorithm.")
    return {
        key.removeprefix("algorithm."): after.get(key)
        for key in sorted(before | after)
        if after.get(key, _ABSENT) != before.get(key, _ABSENT)
    }


def _same(value: object, default: object) -> bool:
    return type(value) is type(default) and value == default


def _spelled(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_spelled, value))}]"
    return value if isinstance(value, str) else json.dumps(value, default=str)
