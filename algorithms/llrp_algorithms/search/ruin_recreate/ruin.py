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
def ruin(partial: RuinState, seed: int, mean_removed: float) -> None:
    """Remove a string of customers from each of a few routes that pass near one another."""
    linked = partial.linked
    longest = min(_LONGEST_STRING, linked.totals.customers / len(linked.routes))
    strings = 1 + int(uniform(partial.rng) * (4 * mean_removed / (1 + longest) - 1))
    if uniform(partial.rng) < _CROSSING:
        _cross_tails(partial, seed, longest)
    else:
        _remove_string(partial, seed, longest, _SPLIT)
    for rank in range(partial.near.shape[1]):
        if partial.counts.touched >= strings:
            break
        customer = partial.near[seed, rank]
        if not partial.is_touched[linked.stops[customer].route]:
            _remove_string(partial, customer, longest, _SPLIT)
    refresh_touched(partial)


@inline
def _remove(partial: RuinState, customer: int) -> None:
    unlink(partial.linked.stops, customer)
    partial.is_removed[customer] = True
    partial.removed[partial.counts.removed] = customer
    partial.counts.removed += 1


@subroutine
def _remove_string(partial: RuinState, customer: int, longest: float, split: float) -> None:
    """A string through the customer. If it is split, a stretch in its middle stays."""
    stops = partial.linked.stops
    touch(partial, stops[customer].route)
    size = partial.linked.routes[stops[customer].route].size
    length = 1 + int(uniform(partial.rng) * min(size, longest))
    kept = 0
    if 1 < length < size and uniform(partial.rng) < split:
        kept = 1 + below(partial.rng, size - length)
    span, onward = length + kept, int(stops[customer].remaining)
    least_back, most_back = max(0, span - onward), min(span - 1, size - onward)
    at = customer
    for _ in range(least_back + below(partial.rng, most_back - least_back + 1)):
        at = stops[at].before
    kept_from = 1 + below(partial.rng, length - 1)
    for place in range(span):
        if not kept_from <= place < kept_from + kept:
            _remove(partial, at)
        at = stops[at].after


@inline
def _cross_tails(partial: RuinState, u: int, longest: float) -> None:
    """Insertions alone cannot hand a long tail to another vehicle."""
    linked = partial.linked
    ranks = min(_CROSSING_RANKS, partial.near.shape[1])
    v = partial.near[u, below(partial.rng, ranks)] if ranks else u
    a, b = linked.stops[u].route, linked.stops[v].route
    if a != b:
        touch(partial, a)
        touch(partial, b)
        ours, theirs = piece_from(linked, u, TAIL, False), piece_from(linked, v, TAIL, False)
        exchange_between(linked.stops, ours, theirs)
        refresh(linked, a)
        refresh(linked, b)
        _remove_string(partial, v, longest / 2, 0.0)
    _remove_string(partial, u, longest / 2, 0.0)
