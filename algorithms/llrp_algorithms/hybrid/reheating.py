"""Which routes to anneal anew, and how."""

import math
from typing import NamedTuple

import numpy as np

from llrp_algorithms.hybrid.decomposition import Part, local_groups, split
from llrp_algorithms.hybrid.temperatures import Temperatures
from llrp_algorithms.search.annealing.annealer import Schedule
from llrp_algorithms.search.individual import Individual
from llrp_algorithms.search.model import SearchModel

# A part has between so many customers, and gets so many sweeps.
_SIZES, _SWEEPS = (70, 170), 30
# It starts between these multiples of the warm temperature.
_HEAT = (1.3, 4.0)


class Reheating(NamedTuple):
    """``others`` has the remaining routes as one part, if there are any."""

    parts: list[Part]
    others: list[Part]
    schedule: Schedule


def draw_reheating(
    model: SearchModel, whole: Individual, count: int, heat: Temperatures, rng: np.random.Generator
) -> Reheating:
    """Of at most so many parts, which share no route."""
    groups = local_groups(model, whole.plan, count, _between(*_SIZES, rng), rng)
    parts = split(model, whole, groups)
    steps = _SWEEPS * len(parts[0].plan.tour)
    schedule = Schedule(steps, heat.warm * _between(*_HEAT, rng), heat.cold)
    return Reheating(parts[: len(groups)], parts[len(groups) :], schedule)


def _between(least: float, most: float, rng: np.random.Generator) -> float:
    return math.exp(rng.uniform(math.log(least), math.log(most)))
