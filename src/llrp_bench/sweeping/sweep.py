"""Turns the settings of a sweep into one list of jobs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from itertools import product
from typing import Any, NamedTuple, TypeVar

import yaml

from llrp_bench.config.composer import Composer
from llrp_bench.config.overrides import Override
from llrp_bench.config.user_files import user_path
from llrp_bench.config.values import Config
from llrp_bench.datasets.downloads import InstanceFiles
from llrp_bench.datasets.instance_sets import Member, NamedInstance, built_in_members, set_members
from llrp_bench.errors import InputError, check_count, unknown_name
from llrp_bench.experiment.algorithms import Algorithm, configured_algorithm
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.messages import Timeouts
from llrp_bench.formats.read_options import Notify
from llrp_bench.launchers.launch import SweepOptions
from llrp_bench.problem.stop import Stop

# A word of the command line, or the values of one key. An algorithm's may be an ``Algorithm``.
Setting = str | list[Override]
_Axes = dict[str, list[Override]]
_Limits = TypeVar("_Limits", Stop, Timeouts)

# These describe the sweep as a whole, and take one value.
_SWEEP_WIDE = ("results", "workers", "redo", "runs_per_job", "keep_optima", "data", "hydra")


class Variant(NamedTuple):
    """One combination of all that is swept, but for the seed."""

    overrides: list[Override]
    config: Config
    algorithm: Algorithm
    members: list[Member]
    seeds: dict[int, None]
    stop: Stop
    timeouts: Timeouts


class Sweep:
    """Making it checks every name and setting. No instance is read until ``jobs``.

    ``instances`` take the place of the set's, unless the settings name some as well.
    """

    def __init__(
        self,
        settings: Sequence[Setting],
        *,
        multirun: bool,
        composer: Composer | None = None,
        instances: Sequence[NamedInstance] = (),
    ) -> None:
        self.composer = composer or Composer()
        self._given_instances = instances
        self._algorithms: dict[str, Algorithm] = {}
        self._sets: dict[str, list[Member]] = {}
        combinations = self._combinations(self._axes(settings), multirun)
        variants = [self._variant(*combination) for combination in combinations]
        self.variants = _narrowed(variants, only_by_name=bool(instances))
        self.options = _options([variant.config for variant in variants])
        self._files = InstanceFiles.from_config(variants[0].config["data"])

    def jobs(self, notify: Notify) -> list[Job]:
        """Seed by seed, so that an interrupted sweep has covered all algorithms evenly."""
        # Variants that use the same set share its members, which are thus read once.
        members = {id(member): member for variant in self.variants for member in variant.members}
        users = defaultdict(list)
        for variant in self.variants:
            for member in variant.members:
                users[id(member)].append(variant)
        uses = [(member.load(self._files, notify), users[key]) for key, member in members.items()]
        uses += [(instance, self.variants) for instance in self._given_instances]
        jobs = (
            Job(
                algorithm=variant.algorithm,
                instance=instance,
                seed=seed,
                stop=variant.stop,
                keep_optima=variant.config["keep_optima"],
                timeouts=variant.timeouts,
            )
            for seed in dict.fromkeys(seed for variant in self.variants for seed in variant.seeds)
            for instance, variants in uses
            for variant in variants
            if seed in variant.seeds
        )
        # Overlapping sets and repeated values name a run twice.
        return list({job.path.name: job for job in jobs}.values())

    def to_yaml(self, *, job: bool, hydra: bool) -> str:
        """The config of each combination: its own settings, Hydra's, or both."""
        shown = []
        for variant in self.variants:
            seeds = list(variant.seeds)
            own: Config = variant.config | {"seed": seeds if len(seeds) > 1 else seeds[0]}
            launcher = {"hydra": {"launcher": own.pop("hydra")["launcher"]}}
            shown.append((own if job else {}) | (launcher if hydra else {}))
        return yaml.safe_dump_all(shown, sort_keys=False, allow_unicode=True)

    def _axes(self, settings: Sequence[Setting]) -> _Axes:
        axes = {}
        for setting in settings:
            choices = self.composer.reader.choices(setting) if isinstance(setting, str) else setting
            key = choices[0].key
            if len(choices) > 1 and key.replace("/", ".").partition(".")[0] in _SWEEP_WIDE:
                raise InputError(f"{key} takes one value for the whole sweep")
            axes[key] = choices
        return axes

    def _combinations(
        self, axes: _Axes, multirun: bool
    ) -> Iterator[tuple[list[Override], list[Override]]]:
        """The overrides and the seeds of each, with what its config has under ``hydra.sweeper``."""
        for given in _product(axes):
            with _naming_algorithm(given):
                hydra = self.composer.chosen(_composable(given))["hydra"]
            params: dict[str, object] = {}
            if multirun or hydra["mode"] == "MULTIRUN":
                params = hydra["sweeper"]["params"] or {}
            elif swept := [key for key in axes if len(axes[key]) > 1]:
                raise InputError(f"{swept[0]} has several values: add -m to run them all")
            own = self._axes([f"{key}={values}" for key, values in params.items()])
            own |= axes | {each.key: [each] for each in given}
            for overrides in _product(own):
                yield overrides, own.get("seed", [])

    def _variant(self, overrides: list[Override], seeds: list[Override]) -> Variant:
        with _naming_algorithm(overrides):
            config = self.composer.compose(_composable(overrides))
        name = config["hydra"]["choices"].get("instance_set", "own")
        listing = (name, config.get("instance_set"))
        if repr(listing) not in self._sets:
            self._sets[repr(listing)] = set_members(*listing)
        check_count("keep_optima", config["keep_optima"], least=0)
        return Variant(
            overrides,
            config,
            self._algorithm(overrides, config),
            self._sets[repr(listing)],
            dict.fromkeys(_seeds([seed.value for seed in seeds] or [config["seed"]])),
            _limits(Stop, "stop", config),
            _limits(Timeouts, "timeout", config),
        )

    def _algorithm(self, overrides: list[Override], config: Config) -> Algorithm:
        if isinstance(ready := _value_of("algorithm", overrides), Algorithm):
            return ready
        choices = config["hydra"]["choices"]
        own = [(group, name) for group, name in choices.items() if group.startswith("algorithm")]
        if (key := repr((own, config.get("algorithm")))) not in self._algorithms:
            try:
                self._algorithms[key] = configured_algorithm(self.composer, overrides)
            except InputError as error:
                raise InputError(f"algorithm {choices.get('algorithm', 'own')}: {error}") from None
        return self._algorithms[key]


def _composable(overrides: list[Override]) -> list[Override]:
    if not isinstance(ready := _value_of("algorithm", overrides), Algorithm):
        return overrides
    for key in _changes(overrides):
        raise InputError(f"{key} cannot change {ready.label}, which is given ready-made")
    return [each for each in overrides if each.key != "algorithm"]


def _changes(overrides: list[Override]) -> list[str]:
    return [each.key for each in overrides if each.key.startswith(("algorithm.", "algorithm/"))]


@contextmanager
def _naming_algorithm(overrides: list[Override]) -> Iterator[None]:
    """A setting may suit some of a sweep's algorithms and not others."""
    try:
        yield
    except InputError as error:
        name = _value_of("algorithm", overrides)
        if isinstance(name, str) and any(key in str(error) for key in _changes(overrides)):
            raise InputError(f"algorithm {name}: {error}") from None
        raise


def _product(axes: _Axes) -> Iterator[list[Override]]:
    return map(list, product(*(choices for key, choices in axes.items() if key != "seed")))


def _value_of(key: str, overrides: list[Override]) -> Any:
    return next((each.value for each in overrides if each.key == key), None)


def _narrowed(variants: list[Variant], *, only_by_name: bool) -> list[Variant]:
    """With only the chosen ``instances``. Without an override of the set, any built-in will do."""
    built_in, narrowed = built_in_members(), []
    wanted: dict[str, None] = {}
    for variant in variants:
        if (names := variant.config["instances"]) is None:
            narrowed.append(variant._replace(members=[]) if only_by_name else variant)
            continue
        if not names:
            raise InputError("instances is empty: name at least one")
        names = dict.fromkeys(map(str, names if isinstance(names, list) else [names]))
        wanted |= names
        members = {member.name: member for member in variant.members}
        if _value_of("instance_set", variant.overrides) is None:
            members = built_in | members
        narrowed.append(variant._replace(members=[members[n] for n in members if n in names]))
    found = {member.name for variant in narrowed for member in variant.members}
    for name in (name for name in wanted if name not in found):
        if name in built_in:
            family = built_in[name].family
            raise InputError(f"instance '{name}' is not in this set: use instance_set={family}")
        own = {member.name for variant in variants for member in variant.members}
        raise unknown_name("instance", name, sorted(own | built_in.keys()))
    return narrowed


def _seeds(values: list[Any]) -> Iterator[int]:
    for value in values:
        for seed in value if isinstance(value, list) and value else [value]:
            check_count("seed", seed, least=0)
            yield int(seed)


def _limits(kind: type[_Limits], key: str, config: Config) -> _Limits:
    known = [f"{key}.{item.name}" for item in fields(kind)]
    if not isinstance(limits := config.get(key) or {}, dict):
        raise InputError(f"{key} has several parts: set {' or '.join(known)}")
    for name in limits:
        if f"{key}.{name}" not in known:
            raise unknown_name("setting", f"{key}.{name}", known)
    return kind(**limits)


def _options(configs: list[Config]) -> SweepOptions:
    first = configs[0]
    if not first["results"]:
        raise InputError("results must name a folder")
    for key in ("results", "workers", "redo", "data"):
        if any(config[key] != first[key] for config in configs):
            raise InputError(f"{key} takes one value for the whole sweep")
    return SweepOptions(
        results=user_path(first["results"]),
        workers=first["workers"],
        redo=first["redo"],
        runs_per_job=first["runs_per_job"],
        launcher=first["hydra"]["choices"]["hydra/launcher"],
        launcher_settings=first["hydra"]["launcher"],
    )
