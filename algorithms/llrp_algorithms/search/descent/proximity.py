"""The granular lists, sorted by route: which customers of one route are near those of another."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Index, Indices, Records, layout, records
from llrp_algorithms.core.compiler import inline
from llrp_algorithms.core.problem import Problem

# A customer's list is cut into blocks of this many neighbours, one bit each.
_BLOCK = 32

_LIST = layout(neighbours=(Index, _BLOCK), one_way=Index)
_MENTION = layout(customer=Index, block=Index, bit=Index)
_CUSTOMER = layout(route=Index, mentions_from=Index, mentions_to=Index)


class Proximity(NamedTuple):
    """``within[r, block]`` has a bit for each of the block's neighbours that route ``r`` visits.

    ``contacts[r, s]`` counts the times that a customer of ``s`` lists one of ``r``. ``mentions``
    are the places where each customer is listed.
    """

    lists: Records
    within: Indices
    contacts: Indices
    customers: Records
    mentions: Records
    blocks_each: int


def new_proximity(problem: Problem) -> Proximity:
    """With every customer counted in route 0, until ``assign_route`` moves it."""
    count, width = problem.near.shape
    blocks_each = max(1, -(-width // _BLOCK))
    owner, rank = np.indices((count, width)).reshape(2, -1)
    listed = problem.near.ravel().astype(np.int64)
    block, bit = owner * blocks_each + rank // _BLOCK, (1 << rank % _BLOCK).astype(Index)

    lists = records(_LIST, count * blocks_each)
    lists["neighbours"][block, rank % _BLOCK] = listed
    one_way = ~np.isin(listed * count + owner, owner * count + listed)
    np.add.at(lists["one_way"], block[one_way], bit[one_way])

    order = np.argsort(listed, kind="stable")
    mentions = records(_MENTION, len(listed))
    mentions["customer"], mentions["block"], mentions["bit"] = (
        owner[order],
        block[order],
        bit[order],
    )
    customers = records(_CUSTOMER, count)
    bounds = np.searchsorted(listed[order], np.arange(count + 1))
    customers["mentions_from"], customers["mentions_to"] = bounds[:-1], bounds[1:]

    within = np.zeros((problem.vehicles, len(lists)), Index)
    np.add.at(within[0], block, bit)
    contacts = np.zeros((problem.vehicles, problem.vehicles), np.int32)
    contacts[0, 0] = len(listed)
    return Proximity(lists, within, contacts, customers, mentions, blocks_each)


@inline
def assign_route(proximity: Proximity, near: Indices, customer: int, route: int) -> None:
    """Note that the customer is in this route."""
    entry = proximity.customers[customer]
    old = entry.route
    if old == route:
        return
    entry.route = route
    for place in range(entry.mentions_from, entry.mentions_to):
        mention = proximity.mentions[Index(place)]
        proximity.within[old, mention.block] ^= mention.bit
        proximity.within[route, mention.block] ^= mention.bit
        theirs = proximity.customers[mention.customer].route
        proximity.contacts[old, theirs] -= 1
        proximity.contacts[route, theirs] += 1
    for rank in range(near.shape[1]):
        theirs = proximity.customers[near[customer, rank]].route
        proximity.contacts[theirs, old] -= 1
        proximity.contacts[theirs, route] += 1


@inline
def touch(proximity: Proximity, a: int, b: int) -> bool:
    return bool((proximity.contacts[a, b] | proximity.contacts[b, a]) != 0)
