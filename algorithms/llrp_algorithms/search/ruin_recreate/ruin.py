"""String removal, after Christiaens and Vanden Berghe."""

from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.core.rng import below, uniform
from llrp_algorithms.search.descent.exchange import TAIL, exchange_between, piece_from
from llrp_algorithms.search.linked_routes import refresh, unlink
from llrp_algorithms.search.ruin_recreate.state import RuinState, refresh_touched, touch

_LONGEST_STRING = 10
# The shares of strings that keep a stretch in their middle, and of ruins that cross two tails.
_SPLIT, _CROSSING = 0.5, 0.25
# Tails cross at one of this many nearest customers.
_CROSSING_RANKS = 10


@subroutine
def ruin(shop: RuinState, seed: int, mean_removed: float) -> None:
    """Remove a string of customers from each of a few routes that pass near one another."""
    fleet = shop.fleet
    longest = min(_LONGEST_STRING, fleet.totals.customers / len(fleet.routes))
    strings = 1 + int(uniform(shop.dice) * (4 * mean_removed / (1 + longest) - 1))
    if uniform(shop.dice) < _CROSSING:
        _cross_tails(shop, seed, longest)
    else:
        _remove_string(shop, seed, longest, _SPLIT)
    for rank in range(shop.near.shape[1]):
        if shop.counts.touched >= strings:
            break
        customer = shop.near[seed, rank]
        if not shop.is_touched[fleet.stops[customer].route]:
            _remove_string(shop, customer, longest, _SPLIT)
    refresh_touched(shop)


@inline
def _remove(shop: RuinState, customer: int) -> None:
    unlink(shop.fleet.stops, customer)
    shop.is_removed[customer] = True
    shop.removed[shop.counts.removed] = customer
    shop.counts.removed += 1


@subroutine
def _remove_string(shop: RuinState, customer: int, longest: float, split: float) -> None:
    """A string through the customer. If it is split, a stretch in its middle stays."""
    stops = shop.fleet.stops
    touch(shop, stops[customer].route)
    size = shop.fleet.routes[stops[customer].route].size
    length = 1 + int(uniform(shop.dice) * min(size, longest))
    kept = 0
    if 1 < length < size and uniform(shop.dice) < split:
        kept = 1 + below(shop.dice, size - length)
    span, onward = length + kept, int(stops[customer].remaining)
    least_back, most_back = max(0, span - onward), min(span - 1, size - onward)
    at = customer
    for _ in range(least_back + below(shop.dice, most_back - least_back + 1)):
        at = stops[at].before
    kept_from = 1 + below(shop.dice, length - 1)
    for place in range(span):
        if not kept_from <= place < kept_from + kept:
            _remove(shop, at)
        at = stops[at].after


@inline
def _cross_tails(shop: RuinState, u: int, longest: float) -> None:
    """Insertions alone cannot hand a long tail to another vehicle."""
    fleet = shop.fleet
    ranks = min(_CROSSING_RANKS, shop.near.shape[1])
    v = shop.near[u, below(shop.dice, ranks)] if ranks else u
    a, b = fleet.stops[u].route, fleet.stops[v].route
    if a != b:
        touch(shop, a)
        touch(shop, b)
        ours, theirs = piece_from(fleet, u, TAIL, False), piece_from(fleet, v, TAIL, False)
        exchange_between(fleet.stops, ours, theirs)
        refresh(fleet, a)
        refresh(fleet, b)
        _remove_string(shop, v, longest / 2, 0.0)
    _remove_string(shop, u, longest / 2, 0.0)
