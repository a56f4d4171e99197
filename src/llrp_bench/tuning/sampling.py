"""Asks Optuna for the next values to try."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from llrp_bench.tuning.space import Interval, Space, Values, is_number
from llrp_bench.tuning.study import Trial

# A sampler may propose what has been tried. After so many such proposals the next one takes over.
_GUIDED_ATTEMPTS, _RANDOM_ATTEMPTS = 10, 2000
_DIGITS = 4


def propose(space: Space, trials: Sequence[Trial], seed: int) -> Values | None:
    """Untried values, or None if none are left.

    They depend on the arguments alone, so a resumed study goes on as an unbroken one would.
    """
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    distributions = {key: _distribution(space[key]) for key in sorted(space)}
    own_seed = int(np.random.SeedSequence([seed, len(trials)]).generate_state(1)[0])
    # Spelled out, because the defaults differ between Optuna 4 and 5.
    sampler = optuna.samplers.TPESampler(seed=own_seed, multivariate=False, constant_liar=False)
    guided = optuna.create_study(sampler=sampler)
    for trial in trials:
        if all(key in trial.values and trial.values[key] in axis for key, axis in space.items()):
            past = optuna.trial.create_trial(
                params={key: _encoded(axis, trial.values[key]) for key, axis in space.items()},
                distributions=distributions,
                value=math.inf if trial.score is None else trial.score,
            )
            guided.add_trial(past)
    blind = optuna.create_study(sampler=optuna.samplers.RandomSampler(seed=own_seed))
    tried = [trial.values for trial in trials]
    for study in [guided] * _GUIDED_ATTEMPTS + [blind] * _RANDOM_ATTEMPTS:
        proposal = study.ask(distributions).params
        values = {key: _decoded(axis, proposal[key]) for key, axis in space.items()}
        if values not in tried:
            return values
    return None


def _distribution(axis: list[Any] | Interval) -> BaseDistribution:
    """Optuna sees positions in a list. Among numbers they are ordered: neighbours are alike."""
    if isinstance(axis, Interval):
        if axis.whole:
            return IntDistribution(int(axis.low), int(axis.high), log=axis.log)
        return FloatDistribution(axis.low, axis.high, log=axis.log)
    if all(map(is_number, axis)):
        return IntDistribution(0, len(axis) - 1)
    return CategoricalDistribution(range(len(axis)))


def _encoded(axis: list[Any] | Interval, value: Any) -> Any:
    return value if isinstance(axis, Interval) else axis.index(value)


def _decoded(axis: list[Any] | Interval, value: Any) -> Any:
    if isinstance(axis, list):
        return axis[value]
    # Further digits would be noise, and make names and configs hard to read.
    short = value if axis.whole else float(f"{value:.{_DIGITS}g}")
    return short if short in axis else value
