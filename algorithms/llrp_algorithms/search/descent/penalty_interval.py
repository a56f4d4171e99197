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
def is_empty(window: PenaltyInterval) -> bool:
    return window.low > window.high


@inline
def holds(window: PenaltyInterval, beta: float) -> bool:
    return (window.low <= beta) & (beta <= window.high)


@inline
def intersect(first: PenaltyInterval, second: PenaltyInterval) -> PenaltyInterval:
    return PenaltyInterval(max(first.low, second.low), min(first.high, second.high))


@inline
def matters(change: Change, window: PenaltyInterval) -> bool:
    """Whether the move improves for some β of the window."""
    at_low, at_high = window.low * change.overload, window.high * change.overload
    return change.latency + (at_low if at_low < at_high else at_high) < 0


@inline
def narrow(window: PenaltyInterval, change: Change) -> PenaltyInterval:
    """The part of the window in which a move that matters does not improve."""
    if change.overload > 0:
        return PenaltyInterval(-change.latency / change.overload, window.high)
    if change.overload < 0:
        return PenaltyInterval(window.low, -change.latency / change.overload)
    return no_beta()
