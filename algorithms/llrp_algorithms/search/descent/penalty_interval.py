"""The values of β for which no move of a scan improves F = latency + β · overload.

F is linear in β, so these values form an interval. A scan's result can thus be reused, exactly,
while β oscillates.
"""

from typing import NamedTuple

from llrp_algorithms.core.compiler import inline

# Finite, so that it can multiply zero, and within single precision.
MAX_BETA = 1e30


class Change(NamedTuple):
    """What a move would add."""

    latency: float
    overload: float


class PenaltyInterval(NamedTuple):
    low: float
    high: float


@inline
def any_beta() -> PenaltyInterval:
    return PenaltyInterval(0.0, MAX_BETA)


@inline
def no_beta() -> PenaltyInterval:
    return PenaltyInterval(MAX_BETA, 0.0)


@inline
def is_empty(interval: PenaltyInterval) -> bool:
    return interval.low > interval.high


@inline
def holds(interval: PenaltyInterval, beta: float) -> bool:
    return (interval.low <= beta) & (beta <= interval.high)


@inline
def intersect(first: PenaltyInterval, second: PenaltyInterval) -> PenaltyInterval:
    return PenaltyInterval(max(first.low, second.low), min(first.high, second.high))


@inline
def matters(change: Change, interval: PenaltyInterval) -> bool:
    """Whether the move improves for some β of the interval."""
    at_low, at_high = interval.low * change.overload, interval.high * change.overload
    return change.latency + (at_low if at_low < at_high else at_high) < 0


@inline
def narrow(interval: PenaltyInterval, change: Change) -> PenaltyInterval:
    """The part of the interval in which a move that matters does not improve."""
    if change.overload > 0:
        return PenaltyInterval(-change.latency / change.overload, interval.high)
    if change.overload < 0:
        return PenaltyInterval(interval.low, -change.latency / change.overload)
    return no_beta()
