"""Makes the algorithm that a trial's values stand for."""

from collections.abc import Sequence

from llrp_bench.config.composer import Composer, dotted
from llrp_bench.config.overrides import Override
from llrp_bench.errors import InputError
from llrp_bench.experiment.algorithms import Algorithm, configured_algorithm
from llrp_bench.tuning.space import Interval, Space, Values


class Candidates:
    """Variations of the algorithm that the words of a command line choose and set."""

    def __init__(self, words: Sequence[str]) -> None:
        self._composer = Composer()
        self._given = [
            override
            for word in words
            for override in self._composer.reader.choices(word)
            if override.key.startswith("algorithm")
        ]
        self._config = self._composer.compose(self._given)
        self.config_name: str = self._config["hydra"]["choices"]["algorithm"]

    def algorithm(self, values: Values) -> Algorithm:
        changes = [Override(self._full_key(key), value) for key, value in values.items()]
        overrides = list({each.key: each for each in (*self._given, *changes)}.values())
        return configured_algorithm(self._composer, overrides, self._composer.compose(overrides))

    def defaults(self, space: Space) -> Values:
        """The values before tuning, as far as the config states them."""
        stated = dotted(self._config) | self._config["hydra"]["choices"]
        return {key: stated[self._full_key(key)] for key in space if self._full_key(key) in stated}

    def is_given(self, key: str) -> bool:
        return any(override.key == self._full_key(key) for override in self._given)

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

    def _full_key(self, key: str) -> str:
        is_component = self._composer.reader.is_group(f"algorithm/{key}")
        return f"algorithm/{key}" if is_component else f"algorithm.{key}"
