"""Changes that insertions alone cannot make. Each is followed by a repair within the same step."""

import math

from llrp_algorithms.core.arrays import Index
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.core.rng import below, uniform
from llrp_algorithms.search.annealing.depots import list_open_depots, trip
from llrp_algorithms.search.annealing.draft import Draft, remove, start_from, start_from_best
from llrp_algorithms.search.annealing.or_opt import OrOpt, move_and_enqueue
from llrp_algorithms.search.annealing.pieces import Segment, cross, move, settle
from llrp_algorithms.search.annealing.routing import Routing, is_customer
from llrp_algorithms.search.annealing.ruin import LONG, SHORT, Ruin, remove_string

# Tails cross at one of this many nearest customers.
_CROSSING_RANKS = 10
# A route is dissolved only if it is at most so many times as long as the longest string.
_DISSOLVED_STRINGS = 1.5
# A change of depots ruins the starts of at most this many routes.
_MOST_STARTS = 5
# The trip from each other depot is weighed by this plus a draw, and the lightest is tried.
_DEPOT_BIAS = 0.3
# A double bridge moves pieces up to this long. In this share, they need not lie near each other.
_LONGEST_PIECE, _FAR_BRIDGES = 50.0, 0.1
NO_DEPOT = -1


@inline
def _neighbour(routing: Routing, ruin: Ruin, customer: int, ranks: int) -> int:
    """A random one of the nearest, or else the customer itself."""
    ranks = min(ranks, ruin.neighbours.shape[1])
    near: int = ruin.neighbours[customer, below(ruin.rng, ranks)].customer if ranks else customer
    return customer if routing.stops[near].absent else near


@subroutine
def reconnect(routing: Routing, draft: Draft, ruin: Ruin, u: int) -> None:
    """Exchange the tails of two routes at u and a neighbour, or reverse what lies between them."""
    stops, v = routing.stops, _neighbour(routing, ruin, u, _CROSSING_RANKS)
    a, b = stops[u].route, stops[v].route
    early, late = (u, v) if stops[u].rank < stops[v].rank else (v, u)
    if a != b:
        cross(routing, stops[u].before, stops[v].before)
        settle(routing, a, b)
    elif stops[late].rank > stops[early].rank + ruin.longest / 2:
        move(routing, Segment(stops[early].after, late, True), early)
        settle(routing, a, b)
    remove_string(routing, draft, ruin, v, SHORT)
    remove_string(routing, draft, ruin, u, SHORT)


@subroutine
def move_vehicle(routing: Routing, draft: Draft, ruin: Ruin, u: int) -> None:
    """Dissolve a short route anywhere, and give its vehicle the tail that begins with u."""
    stops, a = routing.stops, routing.stops[u].route
    b = Index(below(ruin.rng, routing.totals.vehicles))
    route, size = routing.routes[b], routing.routes[b].size
    if a != b and size <= _DISSOLVED_STRINGS * ruin.longest:
        tail = Segment(u, stops[routing.routes[a].end].before, False)
        move(routing, tail, stops[route.end].before)
        settle(routing, a, b)
        if size:
            remove(routing, draft, stops[route.start].after, size)
    remove_string(routing, draft, ruin, u, SHORT)


@inline
def _other_depot(routing: Routing, ruin: Ruin, customer: int, own: int) -> int:
    """One near the customer, more or less. Of the open ones only if they differ in more."""
    best, least = NO_DEPOT, math.inf
    for depot in range(len(routing.depots)):
        if depot != own and not (routing.totals.plain and routing.depots[depot].is_open):
            time = trip(routing, depot, customer) * (_DEPOT_BIAS + uniform(ruin.rng))
            if time < least:
                best, least = depot, time
    return best


@subroutine
def change_depot(
    routing: Routing, draft: Draft, ruin: Ruin, seed: int, max_depots: int
) -> tuple[int, int]:
    """Start the seed's route from another depot. Returns the depots that it opens and closes."""
    depots, totals, number = routing.depots, routing.totals, routing.stops[seed].route
    first, own = routing.stops[routing.routes[number].start].after, routing.routes[number].depot
    new = _other_depot(routing, ruin, seed if uniform(ruin.rng) < 0.5 else first, own)
    opens = new != NO_DEPOT and not depots[new].is_open
    saves = depots[own].cost > 0 and uniform(ruin.rng) < 0.5
    closes = saves or (opens and totals.opened == max_depots)
    if new == NO_DEPOT or (closes and depots[own].required):
        remove_string(routing, draft, ruin, seed, LONG)
        return NO_DEPOT, NO_DEPOT
    depots[new].is_open, depots[own].is_open = True, not closes
    list_open_depots(routing)
    for other in range(totals.vehicles):
        start_from_best(routing, draft, Index(other))
    for place in range(min(totals.touched, _MOST_STARTS)):
        head = routing.stops[routing.routes[routing.touched[place]].start].after
        if is_customer(routing, head):
            remove_string(routing, draft, ruin, head, LONG)
    remove_string(routing, draft, ruin, first, SHORT)
    if not totals.plain:
        start_from(routing, draft, number, Index(new))
    return new if opens else NO_DEPOT, int(own) if closes else NO_DEPOT


@inline
def _piece_from(routing: Routing, ruin: Ruin, first: int, end: int) -> Segment:
    """Of a random length, short more often than long. It stops short of ``end``."""
    last = first
    for _ in range(int(_LONGEST_PIECE ** uniform(ruin.rng)) - 1):
        following = routing.stops[last].after
        if following == end or not is_customer(routing, following):
            break
        last = following
    return Segment(first, last, False)


@subroutine
def double_bridge(routing: Routing, descent: OrOpt, ruin: Ruin, u: int) -> None:
    """Exchange the pieces that begin with u and with a neighbour, in one route or in two."""
    stops, v = routing.stops, _neighbour(routing, ruin, u, ruin.neighbours.shape[1])
    if uniform(ruin.rng) < _FAR_BRIDGES:
        v = Index(below(ruin.rng, routing.totals.customers))
    if u == v or stops[v].absent:
        return
    if stops[v].rank < stops[u].rank:
        u, v = v, u
    ours, theirs = _piece_from(routing, ruin, u, v), _piece_from(routing, ruin, v, u)
    gap = stops[u].before
    move_and_enqueue(routing, descent, ours, theirs.last)
    move_and_enqueue(routing, descent, theirs, gap)
    settle(routing, stops[u].route, stops[v].route)
