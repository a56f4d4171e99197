"""Makes the algorithm that a trial's values stand for."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from operator import attrgetter
from typing import Any

from llrp_bench.config.composer import Composer
from llrp_bench.config.overrides import Override
from llrp_bench.config.plug_ins import broken
from llrp_bench.config.values import dotted
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.experiment.algorithms import Algorithm, configured_algorithm
from llrp_bench.experiment.solver_objects import object_algorithm
from llrp_bench.problem.run import Solver
from llrp_bench.tuning.space import Interval, Space, Values


class Candidates(ABC):
    """Variations of the algorithm called ``name``."""

    name: str

    @abstractmethod
    def algorithm(self, values: Values) -> Algorithm: ...

    @abstractmethod
    def defaults(self, space: Space) -> Values:
        """The values before tuning, as far as they are stated."""

    def is_given(self, key: str) -> bool:
        """Whether an override fixes the setting."""
        return False

    def check(self, space: Space) -> None:
        """Refuse a mistyped setting or an unusable value before any run."""
        for key, axis in space.items():
            if self.is_given(key):
                raise InputError(f"{key} is both set on the command line and in the space")
            for value in (axis.low, axis.high) if isinstance(axis, Interval) else axis:
                try:
                    self.algorithm({key: value})
                except InputError as error:
                    raise InputError(f"the space has {key}={value}: {error}") from None


class ConfigCandidates(Candidates):
    """Of the algorithm that overrides choose and set."""

    def __init__(self, composer: Composer, overrides: Sequence[Override]) -> None:
        self._composer, self._given = composer, overrides
        self._config = composer.compose(overrides)
        self.name = self._config["hydra"]["choices"].get("algorithm", "own")

    def algorithm(self, values: Values) -> Algorithm:
        changes = [Override(self._full_key(key), value) for key, value in values.items()]
        overrides = list({each.key: each for each in (*self._given, *changes)}.values())
        return configured_algorithm(self._composer, overrides)

    def defaults(self, space: Space) -> Values:
        stated = dotted(self._config) | self._config["hydra"]["choices"]
        return {key: stated[self._full_key(key)] for key in space if self._full_key(key) in stated}

    def is_given(self, key: str) -> bool:
        return any(override.key == self._full_key(key) for override in self._given)

    def _full_key(self, key: str) -> str:
        is_component = self._composer.reader.is_group(f"algorithm/{key}")
        return f"algorithm/{key}" if is_component else f"algorithm.{key}"


class ObjectCandidates(Candidates):
    """Of a solver object, whose class is called again with other arguments."""

    def __init__(self, composer: Composer, solver: Solver) -> None:
        self._composer, self._solver = composer, solver
        self.name = type(solver).__name__

    def algorithm(self, values: Values) -> Algorithm:
        solver = _changed(self._solver, values) if values else self._solver
        return object_algorithm(solver, self._composer)

    def defaults(self, space: Space) -> Values:
        stated = {}
        for key in space:
            with suppress(AttributeError):
                if isinstance(value := attrgetter(key)(self._solver), int | float | str | None):
                    stated[key] = value
        return stated


def _changed(part: object, values: Values) -> Any:
    """A copy with other values. A dotted key is a setting of one of its parts."""
    kind, arguments = type(part), {}
    names = list(inspect.signature(kind).parameters)
    for name in {key.partition(".")[0] for key in values}.difference(names):
        raise unknown_name("setting", name, names)
    for name in names:
        if name not in values and not hasattr(part, name):
            raise InputError(f"to be tuned, {kind.__name__} must keep {name} as self.{name}")
        prefix = f"{name}."
        inner = {key.removeprefix(prefix): values[key] for key in values if key.startswith(prefix)}
        value = values[name] if name in values else getattr(part, name)
        arguments[name] = _changed(value, inner) if inner else value
    try:
        return kind(**arguments)
    except InputError:
        raise
    except Exception as error:
        raise broken(f"cannot make {kind.__name__}", error) from None
