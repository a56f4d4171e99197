"""String removal, after Christiaens and Vanden Berghe."""

from typing import NamedTuple

from llrp_algorithms.core.arrays import Records
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.core.rng import Rng, below, uniform
from llrp_algorithms.search.annealing.draft import Draft, remove
from llrp_algorithms.search.annealing.routing import Routing, is_customer

LONG, SHORT = 1.0, 0.5
# Short strings polish faster, and long ones change the shapes of routes.
_LONG_SHARE = 0.25
MEAN_SCALE = _LONG_SHARE * LONG + (1 - _LONG_SHARE) * SHORT
# The share of strings that keep a stretch in their middle, and the longest such stretch.
_SPLIT, _LONGEST_KEPT = 0.5, 12
# A route loses a second string only if it passes by again after so many stops.
_STOPS_BETWEEN = 25


class Ruin(NamedTuple):
    """``longest`` bounds the length of a string, and ``strings`` their number."""

    neighbours: Records
    longest: float
    strings: float
    rng: Rng


@inline
def draw_scale(ruin: Ruin) -> float:
    return LONG if uniform(ruin.rng) < _LONG_SHARE else SHORT


@inline
def remove_near(
    routing: Routing, draft: Draft, ruin: Ruin, seed: int, scale: float, at_ends: bool
) -> None:
    """Remove a string from each of a few routes where it passes the seed, or else at its end."""
    strings, removed = 1 + int(uniform(ruin.rng) * ruin.strings), routing.totals.touched
    for rank in range(ruin.neighbours.shape[1]):
        if removed >= strings:
            break
        customer = ruin.neighbours[seed, rank].customer
        stop = routing.stops[customer]
        route = routing.routes[stop.route]
        is_same_pass = at_ends or abs(stop.rank - route.ruined_at) <= _STOPS_BETWEEN
        if not (stop.absent or (route.shifts and is_same_pass)):
            through = routing.stops[route.end].before if at_ends else customer
            remove_string(routing, draft, ruin, through, scale)
            removed += 1


@subroutine
def remove_string(routing: Routing, draft: Draft, ruin: Ruin, customer: int, scale: float) -> None:
    """A string through the customer, on the scale ``LONG`` or ``SHORT``."""
    stops, rng = routing.stops, ruin.rng
    if stops[customer].absent:
        return
    route = routing.routes[stops[customer].route]
    route.ruined_at = stops[customer].rank
    length = 1 + int(uniform(rng) * min(route.size, scale * ruin.longest))
    kept = 0
    if 1 < length < route.size and uniform(rng) < _SPLIT:
        kept = 1 + below(rng, min(route.size - length, _LONGEST_KEPT))
    span, onward = length + kept, int(stops[route.end].rank) - route.ruined_at
    least_back, most_back = max(0, span - onward), min(span, route.ruined_at) - 1
    at = customer
    for _ in range(least_back + below(rng, most_back - least_back + 1)):
        at = stops[at].before if stops[at].before != route.start else at
    before_kept = 1 + below(rng, length - 1) if kept else length
    at = remove(routing, draft, at, before_kept)
    for _ in range(kept):
        at = stops[at].after if at != route.end else at
    if kept and is_customer(routing, at):
        remove(routing, draft, at, length - before_kept)
