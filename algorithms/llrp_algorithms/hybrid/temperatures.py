"""The temperatures that suit an instance."""

from typing import NamedTuple

from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.model import Model

# As multiples of what a leg costs: its time, times the weight of those who wait for it.
_HOT, _WARM, _COLD = 2.0, 0.3, 0.035
# First legs count only so much, since steps seldom change their length by much.
_FIRST_LEGS = 0.1


class Temperatures(NamedTuple):
    """Annealing starts hot from nothing and warm from a good solution, and ends cold."""

    hot: float
    warm: float
    cold: float


def temperatures_for(model: Model, plan: RouteArrays) -> Temperatures:
    first_legs, other_legs = model.waits(plan)
    leg = (other_legs + _FIRST_LEGS * first_legs) / model.customers or 1.0
    return Temperatures(_HOT * leg, _WARM * leg, _COLD * leg)
