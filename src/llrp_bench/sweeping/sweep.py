"""Turns the overrides of a sweep into one list of jobs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import product
from typing import Any, NamedTuple

import yaml

from llrp_bench.config.composer import Composer, Config
from llrp_bench.config.overrides import Override
from llrp_bench.config.user_files import user_path
from llrp_bench.datasets.downloads import InstanceFiles
from llrp_bench.datasets.instance_sets import (
    Member,
    built_in_members,
    set_members,
)
from llrp_bench.errors import InputError, check_count, unknown_name
from llrp_bench.experiment.algorithms import Algorithm, configured_algorithm
from llrp_bench.experiment.job import Job
from llrp_bench.formats.read_options import Notify
from llrp_bench.launchers.launch import SweepOptions
from llrp_bench.problem.stop import Stop

# These describe the sweep as a whole, and take one value.
_SWEEP_WIDE = ("results", "workers", "redo", "runs_per_job", "keep_optima", "data", "hydra")


class _Variant(NamedTuple):
    """One combination of all that is swept, but for the seed."""

    algorithm: Algorithm
    members: list[Member]
    stop: Stop


class Sweep:
    """Making a plan checks every name and setting. No instance is read until ``jobs``."""

    def __init__(self, words: Sequence[str], *, multirun: bool) -> None:
        self._composer = Composer()
        axes = self._axes(words, multirun)
        seeds = axes.pop("seed", [])
        combinations = [list(chosen) for chosen in product(*axes.values())]
        self._configs = [self._composer.compose(chosen) for chosen in combinations]
        first = self._configs[0]
        self._seeds = list(_seeds([seed.value for seed in seeds] or [first["seed"]]))
        self._keep_optima = first["keep_optima"]
        check_count("keep_optima", self._keep_optima, least=0)
        self._files = InstanceFiles.from_config(first["data"])
        self.options = _options(self._configs)
        self._algorithms: dict[str, Algorithm] = {}
        self._sets: dict[str, list[Member]] = {}
        self._variants = self._narrowed(
            [self._variant(*pair) for pair in zip(combinations, self._configs, strict=True)],
            set_is_given="instance_set" in axes,
        )

    def jobs(self, notify: Notify) -> list[Job]:
        """Seed by seed, so that an interrupted sweep has covered all algorithms evenly."""
        # Variants that use the same set share its members, which are thus read once.
        members = {id(member): member for variant in self._variants for member in variant.members}
        users = defaultdict(list)
        for variant in self._variants:
            for member in variant.members:
                users[id(member)].append(variant)
        instances = {key: member.load(self._files, notify) for key, member in members.items()}
        jobs = (
            Job(
                algorithm=variant.algorithm,
                instance=instance,
                seed=seed,
                stop=variant.stop,
                keep_optima=self._keep_optima,
            )
            for seed in self._seeds
            for key, instance in instances.items()
            for variant in users[key]
        )
        # Overlapping sets and repeated values name a run twice.
        return list({job.path.name: job for job in jobs}.values())

    def to_yaml(self) -> str:
        """The config of each combination."""
        seed = self._seeds if len(self._seeds) > 1 else self._seeds[0]
        shown: list[Config] = [config | {"seed": seed} for config in self._configs]
        for config in shown:
            config["hydra"] = {"launcher": config["hydra"]["launcher"]}
        return yaml.safe_dump_all(shown, sort_keys=False, allow_unicode=True)

    def _axes(self, words: Sequence[str], multirun: bool) -> dict[str, list[Override]]:
        axes = {}
        for word in words:
            choices = self._composer.reader.choices(word)
            key = choices[0].key
            if len(choices) > 1 and key.replace("/", ".").partition(".")[0] in _SWEEP_WIDE:
                raise InputError(f"{key} takes one value for the whole sweep")
            if len(choices) > 1 and not multirun:
                raise InputError(f"{word} gives several values: add -m to run them all")
            axes[key] = choices
        return axes

    def _variant(self, overrides: list[Override], config: Config) -> _Variant:
        own = [override for override in overrides if override.key.startswith("algorithm")]
        key = repr((own, config.get("algorithm")))
        if key not in self._algorithms:
            self._algorithms[key] = configured_algorithm(self._composer, overrides, config)
        listing = (config["hydra"]["choices"].get("instance_set"), config.get("instance_set"))
        if repr(listing) not in self._sets:
            self._sets[repr(listing)] = set_members(*listing)
        return _Variant(self._algorithms[key], self._sets[repr(listing)], _stop(config.get("stop")))

    def _narrowed(self, variants: list[_Variant], set_is_given: bool) -> list[_Variant]:
        """With only the chosen ``instances``. Without a set, they may be any built-in ones."""
        if (names := self._configs[0]["instances"]) is None:
            return variants
        if not names:
            raise InputError("instances is empty: name at least one")
        names = [str(name) for name in (names if isinstance(names, list) else [names])]
        built_in = built_in_members()
        if not set_is_given:
            variants = [variant._replace(members=list(built_in.values())) for variant in variants]
        known = {member.name for variant in variants for member in variant.members}
        for name in names:
            if name in built_in and name not in known:
                family = built_in[name].family
                raise InputError(f"instance '{name}' is not in this set: use instance_set={family}")
            if name not in known:
                raise unknown_name("instance", name, sorted(known))
        return [
            variant._replace(members=[m for m in variant.members if m.name in names])
            for variant in variants
        ]


def _seeds(values: list[Any]) -> Iterator[int]:
    for value in values:
        for seed in value if isinstance(value, list) and value else [value]:
            check_count("seed", seed, least=0)
            yield seed


def _stop(limits: Any) -> Stop:
    known = [f"stop.{item.name}" for item in fields(Stop)]
    for name in limits or ():
        if f"stop.{name}" not in known:
            raise unknown_name("setting", f"stop.{name}", known)
    return Stop(**limits or {})


def _options(configs: list[Config]) -> SweepOptions:
    first = configs[0]
    if not first["results"]:
        raise InputError("results must name a folder")
    if any(config["results"] != first["results"] for config in configs):
        raise InputError("results takes one value for the whole sweep")
    return SweepOptions(
        results=user_path(first["results"]),
        workers=first["workers"],
        redo=first["redo"],
        runs_per_job=first["runs_per_job"],
        launcher=first["hydra"]["choices"]["hydra/launcher"],
        launcher_settings=first["hydra"]["launcher"],
    )
