"""A route under construction. Each piece of an existing route joins it in constant time."""

from typing import NamedTuple

from llrp_algorithms.core.compiler import inline
from llrp_algorithms.search.linked_routes import LinkedRoutes


class Walk(NamedTuple):
    site: int
    time: float
    latency: float
    load: float


@inline
def up_to(linked: LinkedRoutes, last: int) -> Walk:
    """An existing route, from its depot to the stop ``last``."""
    stop = linked.stops[last]
    return Walk(stop.site, stop.time, stop.latency, stop.load)


@inline
def visit(linked: LinkedRoutes, walk: Walk, customer: int) -> Walk:
    stop = linked.stops[customer]
    time = walk.time + linked.times[walk.site, stop.site]
    return Walk(stop.site, time, walk.latency + time, walk.load + stop.demand)


@inline
def finish(linked: LinkedRoutes, walk: Walk, first: int) -> Walk:
    """Go on from the stop ``first`` to the end of its route. Nothing can follow."""
    stop = linked.stops[first]
    time = walk.time + linked.times[walk.site, stop.site]
    latency = walk.latency + stop.onward_latency + stop.remaining * time
    return Walk(stop.site, time, latency, walk.load + stop.onward_load)


@inline
def follow(linked: LinkedRoutes, walk: Walk, first: int, end: int, flipped: bool) -> Walk:
    """Visit the stops from ``first`` up to but not including ``end``, backwards if ``flipped``."""
    if first == end:
        return walk
    head, tail = linked.stops[first], linked.stops[linked.stops[end].before]
    count = head.remaining - tail.remaining + 1
    load = walk.load + tail.load - head.load + head.demand
    if flipped:
        start = walk.time + linked.times[walk.site, tail.site]
        waits = count * tail.back_time - (tail.back_latency - head.back_latency + head.back_time)
        time = start + tail.back_time - head.back_time
        return Walk(head.site, time, walk.latency + count * start + waits, load)
    start = walk.time + linked.times[walk.site, head.site]
    waits = tail.latency - head.latency - (count - 1) * head.time
    time = start + tail.time - head.time
    return Walk(tail.site, time, walk.latency + count * start + waits, load)
