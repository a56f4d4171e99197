"""Turns the arguments of a call in Python into the settings that a command line would give."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from numbers import Integral
from typing import Any

from llrp_bench.config.composer import Composer
from llrp_bench.config.overrides import Override, literal
from llrp_bench.datasets.instance_sets import NamedInstance, name_of
from llrp_bench.errors import InputError
from llrp_bench.experiment.algorithms import Algorithm, configured_algorithm
from llrp_bench.experiment.solver_objects import object_algorithm
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Solver
from llrp_bench.problem.stop import Stop
from llrp_bench.sweeping.sweep import Setting

Algorithms = str | Solver | Iterable[str | Solver] | Mapping[str, str | Solver]
Instances = str | Instance | Iterable[str | Instance] | Mapping[str, Instance]

_OWN_SET = "own"


def algorithm_axis(algorithms: Algorithms | None, composer: Composer) -> list[Setting]:
    if algorithms is None:
        return []
    chosen: list[str | Algorithm]
    if isinstance(algorithms, Mapping):
        chosen = [replace(_algorithm(a, composer), label=str(n)) for n, a in algorithms.items()]
    else:
        given = _listed("algorithms", algorithms)
        chosen = [each if isinstance(each, str) else _algorithm(each, composer) for each in given]
    return [[Override("algorithm", each) for each in _listed("algorithms", chosen)]]


def instance_settings(
    instances: Instances | None, composer: Composer
) -> tuple[list[Setting], list[NamedInstance]]:
    """The settings for those that have a built-in name or a set's, and the others themselves."""
    if instances is None:
        return [], []
    if isinstance(instances, Mapping):
        return [], [
            _named(str(name), each) for name, each in _listed("instances", instances.items())
        ]
    given = _listed("instances", instances)
    given = [name_of(each) or each if isinstance(each, Instance) else each for each in given]
    names = [each for each in given if isinstance(each, str)]
    own = [_named(None, each) for each in given if not isinstance(each, str)]
    sets = [name for name in names if name in composer.options("instance_set")]
    if sets and len(sets) < len(given):
        raise InputError(f"'{sets[0]}' is a set: give either sets or single instances")
    if sets:
        return [[Override("instance_set", name) for name in sets]], []
    return [[Override("instances", literal(names))]] if names else [], own


def value_settings(
    seeds: int | Iterable[int] | None, stop: Stop | None, **values: object
) -> list[Setting]:
    """What is ``None`` is left to the config."""
    if stop is not None and not isinstance(stop, Stop):
        raise InputError(f"stop must be a Stop, such as Stop(seconds=10), not {stop!r}")
    given = {key: literal(value) for key, value in values.items() if value is not None}
    if stop is not None:
        given |= {f"stop.{name}": limit for name, limit in asdict(stop).items()}
    if seeds is not None:
        given["seed"] = _listed("seeds", seeds)
    return [[Override(key, _plain(value))] for key, value in given.items()]


def _algorithm(given: str | Solver, composer: Composer) -> Algorithm:
    if isinstance(given, str):
        return configured_algorithm(composer, [Override("algorithm", given)])
    return object_algorithm(given, composer)


def _named(name: str | None, instance: object) -> NamedInstance:
    if not isinstance(instance, Instance):
        raise InputError(f"an instance is a name in quotes or an Instance, unlike {instance!r}")
    name = name or f"instance-{instance.fingerprint[:8]}"
    return NamedInstance(name=name, instance=instance, family=_OWN_SET)


def _listed(what: str, given: object) -> list[Any]:
    is_many = isinstance(given, Iterable) and not isinstance(given, str | type)
    if not (items := list(given) if is_many else [given]):  # type: ignore[call-overload]
        raise InputError(f"{what} is empty: give at least one")
    return list(items)


def _plain(value: object) -> object:
    """A config takes no NumPy integer."""
    return int(value) if isinstance(value, Integral) and not isinstance(value, bool) else value
