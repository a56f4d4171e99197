"""An algorithm: a solver's settings, under a name that tells it from every other."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from llrp_bench.config import plug_ins
from llrp_bench.config.composer import Composer, Config, dotted
from llrp_bench.config.overrides import Override
from llrp_bench.errors import InputError
from llrp_bench.experiment.code_key import code_key, source_files
from llrp_bench.problem.run import Solver
from llrp_bench.problem.stop import Stop

_ABSENT = object()


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """``label`` is the config's name plus any changed settings: ``rlhea[crossover=ox]``.

    ``folder`` holds the user's ``algorithms/``. ``code_key`` is the digest of ``files``, and
    ``default_stop`` the solver's own budget.
    """

    label: str
    settings: dict[str, Any] = field(hash=False)
    folder: Path
    code_key: str
    files: tuple[Path, ...]
    default_stop: Stop

    def build(self) -> Solver:
        plug_ins.make_importable(self.folder)
        return plug_ins.build(self.settings)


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
    return configured_algorithm(composer, chosen, composer.compose(chosen))


def configured_algorithm(
    composer: Composer, overrides: Sequence[Override], config: Config
) -> Algorithm:
    """The algorithm in the ``config`` that the overrides gave."""
    name, settings = config["hydra"]["choices"].get("algorithm"), config.get("algorithm")
    if not isinstance(settings, dict) or "_target_" not in settings:
        raise InputError(f"conf/algorithm/{name}.yaml needs a line like '_target_: mine.MySolver'")
    plug_ins.make_importable(composer.folder)
    groups, _ = composer.split(overrides)
    unchanged = composer.compose(groups) if _sets_values(overrides) else config
    changes = _changed_values(settings, unchanged["algorithm"], composer.folder)
    changes = _changed_components(composer, groups) | changes
    described = ",".join(f"{key}={_spelled(value)}" for key, value in changes.items())
    return make_algorithm(f"{name}[{described}]" if changes else name, settings, composer.folder)


def make_algorithm(label: str, settings: dict[str, Any], folder: Path) -> Algorithm:
    """Builds the solver once, so that a bad setting is refused before any run."""
    plug_ins.make_importable(folder)
    solver = plug_ins.build(settings)
    modules = [part["_target_"] for _, part in plug_ins.targets(settings)]
    sources = source_files(modules, folder / plug_ins.FOLDER)
    try:
        dependencies = [folder / path for path in getattr(solver, "dependencies", list)()]
        default_stop = Stop().for_solver(solver)
    except InputError:
        raise
    except Exception as error:
        raise plug_ins.broken(f"cannot use {label}", error) from None
    return Algorithm(
        label=label,
        settings=settings,
        folder=folder,
        code_key=code_key(sources, dependencies),
        files=(*sources.values(), *dependencies),
        default_stop=default_stop,
    )


def _sets_values(overrides: Sequence[Override]) -> bool:
    return any(o.key.startswith("algorithm.") or isinstance(o.value, dict) for o in overrides)


def _changed_components(composer: Composer, groups: list[Override]) -> Config:
    plain = [override for override in groups if not override.key.startswith("algorithm/")]
    before, after = (composer.choose(chosen)["hydra"]["choices"] for chosen in (plain, groups))
    removed = {override.key: None for override in groups if override.prefix == "~"}
    return {
        group.removeprefix("algorithm/"): choice
        for group, choice in sorted((after | removed).items())
        if group.startswith("algorithm/") and choice != before.get(group)
    }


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
