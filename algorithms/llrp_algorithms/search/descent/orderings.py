"""The orders in which the descent explores its neighbourhoods (section 2.6.2)."""

import math
from dataclasses import asdict, dataclass

import numpy as np

from llrp_algorithms.core.arrays import Record
from llrp_algorithms.core.compiler import inline
from llrp_algorithms.search.descent.components import OrderingRules
from llrp_algorithms.search.descent.neighbourhoods import COUNT
from llrp_bench import check_number

_STATES = 1 << COUNT


@dataclass(frozen=True, kw_only=True)
class QLearning:
    """ε-greedy on Q, where ε is the probability of the greedy action.

    R(st, a) ← ξ R(st, a) + Δr + max(0, Δb) e^(|N| − |A(st)|), the last term only if Δr > 0
    Q(st, a) ← (1 − α) Q(st, a) + α [R(st, a) + γ max Q(st′, a′)]
    """

    alpha: float = 0.2
    gamma: float = 0.85
    epsilon: float = 0.7
    xi: float = 0.95

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            check_number(name, value, most=1)

    def rules(self) -> OrderingRules:
        settings = {name: float(value) for name, value in asdict(self).items()}
        tables = {"q": np.zeros((_STATES, COUNT)), "reward": np.zeros((_STATES, COUNT))}
        return OrderingRules(choose=_epsilon_greedy, learn=_update, state=settings | tables)


@dataclass(frozen=True)
class RandomOrder:
    def rules(self) -> OrderingRules:
        return OrderingRules(choose=_any_unexplored)


@dataclass(frozen=True)
class FixedOrder:
    def rules(self) -> OrderingRules:
        return OrderingRules(choose=_first_unexplored)


@inline
def _explored_count(explored: int) -> int:
    count = 0
    for action in range(COUNT):
        count += explored >> action & 1
    return count


@inline
def _unexplored(explored: int, draw: float) -> int:
    """The unexplored neighbourhood that lies the share ``draw`` of the way through them."""
    skip = int(draw * (COUNT - _explored_count(explored)))
    chosen = 0
    for action in range(COUNT):
        free = not explored >> action & 1
        chosen = action if free and skip >= 0 else chosen
        skip -= free
    return chosen


@inline
def _greedy(state: Record, explored: int) -> int:
    best, best_value = 0, -math.inf
    for action in range(COUNT):
        value = -math.inf if explored >> action & 1 else state.q[explored, action]
        if value > best_value:
            best, best_value = action, value
    return best


def _first_unexplored(state: Record, explored: int, draw: float) -> int:
    return _unexplored(explored, 0.0)


def _any_unexplored(state: Record, explored: int, draw: float) -> int:
    return _unexplored(explored, draw)


def _epsilon_greedy(state: Record, explored: int, draw: float) -> int:
    if draw < state.epsilon:
        return _greedy(state, explored)
    return _unexplored(explored, (draw - state.epsilon) / (1 - state.epsilon))


def _update(state: Record, explored: int, chosen: int, gain: float, record: float) -> None:
    reward = state.xi * state.reward[explored, chosen] + gain
    if gain > 0 and record > 0:
        reward += record * math.exp(_explored_count(explored))
    following = explored | 1 << chosen
    future = 0.0 if following == _STATES - 1 else state.q[following, _greedy(state, following)]
    value = (1 - state.alpha) * state.q[explored, chosen]
    value += state.alpha * (reward + state.gamma * future)
    state.reward[explored, chosen] = _flushed(reward)
    state.q[explored, chosen] = _flushed(value)


@inline
def _flushed(value: float) -> float:
    """A value that only decays would become subnormal, and arithmetic on those is slow."""
    return value if abs(value) > 1e-200 else 0.0
