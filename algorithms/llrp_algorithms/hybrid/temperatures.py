"""The temperatures that suit an instance."""

from typing import NamedTuple

from llrp_algorithms.core.route_arrays import RouteArrays
from llrp_algorithms.search.annealing.annealer import bridge_work
from llrp_algorithms.search.model import SearchModel

# As multiples of what a leg costs: its time, times the weight of those who wait for it.
_HOT, _WARM, _COLD = 1.3, 0.15, 0.03
# First legs count only so much, since steps seldom change their length by much.
_FIRST_LEGS = 0.1


class Temperatures(NamedTuple):
    """Annealing starts hot from nothing and warm from a good solution, and ends cold."""

    hot: float
    warm: float
    cold: float


def temperatures_for(model: SearchModel, plan: RouteArrays) -> Temperatures:
    first_legs, other_legs = model.waits(plan)
    leg = (other_legs + _FIRST_LEGS * first_legs) / model.customers or 1.0
    # The first legs of a long route weigh far more than the mean, and must melt too.
    hot = _HOT * (1 + bridge_work(model) / 2)
    return Temperatures(hot * leg, _WARM * leg, _COLD * leg)
