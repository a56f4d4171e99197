"""Subset-row cuts with limited memory, after Pecin, Pessoa, Poggi and Uchoa.

Multiply the rows of a few customers by fractions, add them, and round both sides down. Of three
customers, say, at most one route visits two or more. A cut remembers only the customers that it
takes to stay violated, which keeps labels comparable.
"""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.core.compiler import inline, kernel
from llrp_algorithms.exact.master.lp import EPSILON, LpSolution
from llrp_algorithms.exact.master.rows import MasterRow, SubsetRow

# The numerators and denominator of each strongest cut on up to five rows (Pecin and others).
_PATTERNS = (
    ((1, 1, 1), 2),
    ((2, 1, 1, 1), 3),
    ((1, 1, 1, 1, 1), 3),
    ((1, 1, 1, 1, 1), 2),
    ((2, 2, 1, 1, 1), 4),
    ((3, 1, 1, 1, 1), 4),
    ((2, 2, 2, 1, 1), 3),
    ((3, 3, 2, 2, 1), 4),
)
_LEAST_VIOLATION = 0.03
_NEIGHBOURS, _STARTS = 20, 3
_MOST_CUTS, _CUTS_PER_CUSTOMER = 100, 5
_ORDER_PENALTY = 0.02


class Support(NamedTuple):
    """The fractional routes. Customer ``c`` is visited by ``routes[first[c]:first[c + 1]]``.

    ``near[c]`` are the customers that share most with it. ``sums`` is room for a number per route.
    """

    values: Floats
    first: Indices
    routes: Indices
    near: Indices
    sums: Indices


def separate_subset_rows(
    solution: LpSolution, rng: np.random.Generator, *, full_memory: bool
) -> list[MasterRow]:
    fractional = solution.values < 1 - EPSILON
    routes, values = solution.routes[fractional], solution.values[fractional]
    visits = solution.visits[fractional]
    found = _violated_sets(_support(visits, values), rng)
    uses = np.zeros(routes.end, int)
    cuts: list[MasterRow] = []
    for _, denominator, terms in sorted(found):
        members, multipliers = map(list, zip(*terms, strict=True))
        if uses[members].max() < _CUTS_PER_CUSTOMER and len(cuts) < _MOST_CUTS:
            uses[members] += 1
            numerators = np.zeros(routes.end, np.uint8)
            numerators[members] = multipliers
            memory = (numerators > 0) | full_memory
            _remember(routes.stops, numerators, denominator, memory)
            upper = sum(multipliers) // denominator
            cuts.append(
                SubsetRow(
                    numerators=numerators, denominator=denominator, memory=memory, upper=upper
                )
            )
    return cuts


def _support(visits: Indices, values: Floats) -> Support:
    customers, routes = np.nonzero(visits.T)
    repeats = visits[routes, customers]
    customers, routes = np.repeat(customers, repeats), np.repeat(routes, repeats)
    shared = (visits.T * values) @ visits
    # Customers that always travel together make no cut, so fractional pairs come first.
    shared = np.minimum(shared, 1.2 - shared).round(6)
    np.fill_diagonal(shared, -np.inf)
    near = np.argsort(-shared, axis=1, kind="stable")[:, : min(_NEIGHBOURS, len(shared) - 1)]
    first = np.searchsorted(customers, np.arange(len(shared) + 1))
    return Support(values, first, routes, np.ascontiguousarray(near), np.zeros(len(values), int))


def _violated_sets(
    support: Support, rng: np.random.Generator
) -> set[tuple[float, int, tuple[tuple[int, int], ...]]]:
    """Each has its rank, its denominator, and its customers with their numerators."""
    found = set()
    seeds = np.repeat(np.flatnonzero(np.diff(support.first)), _STARTS)
    for pattern, denominator in _PATTERNS:
        if len(pattern) > support.near.shape[1] + 1:
            continue
        mates = rng.permuted(support.near[seeds], axis=1)[:, : len(pattern) - 1]
        sets, sides = np.column_stack([seeds, mates]), np.zeros(len(seeds))
        numerators = rng.permuted(np.tile(pattern, (len(seeds), 1)), axis=1)
        _improve_sets(support, sets, numerators, denominator, sides)
        violations = sides - sum(pattern) // denominator
        for at in np.flatnonzero(violations > _LEAST_VIOLATION):
            terms = tuple(sorted(zip(sets[at].tolist(), numerators[at].tolist(), strict=True)))
            rank = round(_ORDER_PENALTY * len(pattern) - violations[at], 6)
            found.add((rank, denominator, terms))
    return found


@kernel
def _improve_sets(
    support: Support, sets: Indices, numerators: Indices, denominator: int, sides: Floats
) -> None:
    """Replace members while that raises the cut's left side. The first member stays."""
    for at in range(len(sets)):
        members, weights, side = sets[at], numerators[at], 0.0
        for place in range(len(members)):
            side += _shift(support, members[place], weights[place], denominator)
        place, unchanged = 0, 0
        while unchanged < len(members) - 1:
            place = place % (len(members) - 1) + 1
            loss = _shift(support, members[place], -weights[place], denominator)
            best = _best_member(support, members, place, weights[place], denominator, -loss)
            unchanged = unchanged + 1 if best == members[place] else 1
            members[place] = best
            side += loss + _shift(support, best, weights[place], denominator)
        sides[at] = side
        support.sums[:] = 0


@inline
def _best_member(
    support: Support, members: Indices, place: int, numerator: int, denominator: int, gain: float
) -> int:
    best: int = members[place]
    for other in support.near[members[0]]:
        taken = False
        for member in members:
            taken |= member == other
        offer = 0.0 if taken else _gain(support, other, numerator, denominator)
        if offer > gain + EPSILON:
            best, gain = other, offer
    return best


@inline
def _gain(support: Support, customer: int, numerator: int, denominator: int) -> float:
    """What ``_shift`` would return, for a numerator below the denominator."""
    gain, previous, total = 0.0, -1, 0
    for at in range(support.first[customer], support.first[customer + 1]):
        route = support.routes[at]
        total = (total if route == previous else support.sums[route]) + numerator
        full = total >= denominator
        gain, total, previous = (
            gain + full * support.values[route],
            total - full * denominator,
            route,
        )
    return gain


@inline
def _shift(support: Support, customer: int, numerator: int, denominator: int) -> float:
    """Add a customer's row to the routes' remainders, and return the change of the left side."""
    change = 0.0
    for at in range(support.first[customer], support.first[customer + 1]):
        route = support.routes[at]
        total = support.sums[route] + numerator
        wholes = (total >= denominator) - (total < 0)
        support.sums[route] = total - wholes * denominator
        change += wholes * support.values[route]
    return change


@kernel
def _remember(stops: Indices, numerators: Indices, denominator: int, memory: Indices) -> None:
    """Mark the customers over which a remainder is carried to the next whole."""
    for route in range(len(stops)):
        remainder = since = 0
        for place in range(stops.shape[1]):
            customer = stops[route, place]
            if customer == len(numerators):
                break
            since = since if remainder else place
            remainder += numerators[customer]
            if remainder >= denominator:
                for between in range(since, place):
                    memory[stops[route, between]] = True
                remainder, since = remainder - denominator, place
