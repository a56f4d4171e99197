"""Routes that grow side by side, each by a near customer who fits."""

import math

from llrp_algorithms.core.arrays import Floats, Indices, Records, layout
from llrp_algorithms.core.compiler import inline, kernel
from llrp_algorithms.core.rng import Rng, uniform

WAITING = -1
VEHICLE = layout(site=int, room=float)


@kernel
def extend(
    times: Floats,
    demands: Floats,
    vehicles: Records,
    noise: float,
    rng: Rng,
    order: Indices,
    owners: Indices,
) -> None:
    """Fill ``order`` with the customers as they are taken, and ``owners`` with their vehicles."""
    taken = turn = refusals = 0
    while taken < len(demands):
        is_stuck = refusals >= len(vehicles)
        number = _emptiest(vehicles) if is_stuck else turn % len(vehicles)
        vehicle, turn = vehicles[number], turn + 1
        room = math.inf if is_stuck else vehicle.room
        chosen, shortest = WAITING, math.inf
        for customer in range(len(demands)):
            if owners[customer] == WAITING and demands[customer] <= room:
                leg = times[vehicle.site, customer]
                if leg < shortest:
                    leg *= 1 + noise * uniform(rng)
                if leg < shortest:
                    chosen, shortest = customer, leg
        if chosen == WAITING:
            refusals += 1
            continue
        order[taken], owners[chosen] = chosen, number
        vehicle.site, vehicle.room = chosen, vehicle.room - demands[chosen]
        taken, refusals = taken + 1, refusals if is_stuck else 0


@inline
def _emptiest(vehicles: Records) -> int:
    best = 0
    for number in range(len(vehicles)):
        if vehicles[number].room > vehicles[best].room:
            best = number
    return best
