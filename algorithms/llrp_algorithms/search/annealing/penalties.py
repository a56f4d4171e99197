"""The price of overload: β for all, times a markup for each route."""

import numpy as np

from llrp_algorithms.core.arrays import Record
from llrp_algorithms.core.compiler import inline, subroutine
from llrp_algorithms.search.annealing.routing import Routing, overload_of

# β drifts, at its rate a step, towards the value at which this share of the steps is feasible.
_FEASIBLE_SHARE = 0.25
# It speeds up by that rate again after each so many steps on one side. It therefore overshoots,
# and its swings let a nearly full fleet rearrange: a steady β gave worse solutions.
_PATIENCE, _TOP_SPEED = 500, 100
# At each review, a markup changes by the first factor if its route is overloaded, else the second.
_RISE, _FALL, _MOST_MARKUP = 1.1, 0.99, 1000.0

# These are part of the annealing's control record.
PENALTY_FIELDS = {
    "streak": np.int64,  # overloaded steps in a row, or feasible ones if negative
    "beta_rate": float,
    "least_beta": float,
    "most_beta": float,
    "feasible_beta": float,  # the last with which a step was feasible
    # In work, as counted in the routing's totals.
    "between_reviews": float,
    "next_review": float,
}


@inline
def adjust_penalties(routing: Routing, control: Record) -> None:
    """Call after each step."""
    totals = routing.totals
    _adjust_beta(totals, control)
    if totals.work >= control.next_review:
        control.next_review = totals.work + control.between_reviews
        _review_markups(routing)


@inline
def _adjust_beta(totals: Record, control: Record) -> None:
    if totals.overload == 0:
        control.streak, control.feasible_beta = min(control.streak, 0) - 1, totals.beta
        pull = _FEASIBLE_SHARE - 1
    else:
        control.streak = max(control.streak, 0) + 1
        pull = _FEASIBLE_SHARE
    speed = min(1 + abs(control.streak) / _PATIENCE, _TOP_SPEED)
    beta = totals.beta * (1 + control.beta_rate * speed * pull)
    totals.beta = min(max(beta, control.least_beta), control.most_beta)


@subroutine
def _review_markups(routing: Routing) -> None:
    """One β high enough for the most wanted vehicle would freeze all the other loads."""
    totals = routing.totals
    totals.marked_up = 0.0
    for number in range(totals.vehicles):
        route = routing.routes[number]
        overload = overload_of(totals, route.load)
        route.markup = min(max(route.markup * (_RISE if overload else _FALL), 1.0), _MOST_MARKUP)
        totals.marked_up += (route.markup - 1) * overload
