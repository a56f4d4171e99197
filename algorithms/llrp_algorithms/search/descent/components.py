"""The three swappable roles.

Orderings and penalties are asked hundreds of times per descent, so they hand over plain functions
for Numba to compile. Each function first takes ``state``, a record with one field for each number
or array of the rules' ``state``, which lasts for the run. A ``draw`` is random, from 0 to 1.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

import numpy as np

from llrp_algorithms.core.arrays import Record
from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays


def _learn_nothing(state: Record, explored: int, chosen: int, gain: float, record: float) -> None:
    pass


def _start_as_suggested(state: Record, suggested: float) -> float:
    return suggested


def _keep_beta(state: Record, beta: float, feasible: bool, draw: float) -> float:
    return beta


@dataclass(frozen=True, kw_only=True)
class OrderingRules:
    """Bit ``k`` of ``explored`` is set if neighbourhood ``k`` has failed since the last move.

    ``choose(state, explored, draw)`` returns one of the others, from 0 to 6. After it is explored
    comes ``learn(state, explored, chosen, gain, record)``: ``gain`` is the latency saved (Δr), and
    ``record`` the margin by which a feasible solution now beats the best so far (Δb), or 0.
    """

    choose: Callable[[Record, int, float], int]
    learn: Callable[[Record, int, int, float, float], None] = _learn_nothing
    state: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class PenaltyRules:
    """Both functions return β, the price of a unit of overload. It may be infinite.

    ``start(state, suggested)`` opens each descent, where ``suggested`` is the solution's latency
    per unit of demand. ``adjust(state, beta, feasible, draw)`` follows each accepted move.
    """

    start: Callable[[Record, float], float] = _start_as_suggested
    adjust: Callable[[Record, float, bool, float], float] = _keep_beta
    state: dict[str, Any] = field(default_factory=dict)


@runtime_checkable
class Crossover(Protocol):
    """Makes a child of parents, the youngest of them last, and leaves them unchanged.

    The child may overload vehicles and open too many or too few depots: it is repaired.
    """

    @property
    def parent_count(self) -> int: ...

    def __call__(
        self, problem: Problem, parents: Sequence[RouteArrays], rng: np.random.Generator
    ) -> RouteArrays: ...


@runtime_checkable
class Ordering(Protocol):
    """Decides which neighbourhood the descent explores next."""

    def rules(self) -> OrderingRules: ...


@runtime_checkable
class Penalty(Protocol):
    """Decides how dear overload is during the descent."""

    def rules(self) -> PenaltyRules: ...
