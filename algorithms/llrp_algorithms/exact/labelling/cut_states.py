"""What a label knows about the subset-row cuts: its remainder in each, in two bits."""

from typing import NamedTuple

import numpy as np

from llrp_algorithms.core.arrays import Floats, Index, Indices, Records, layout, records
from llrp_algorithms.core.compiler import inline
from llrp_algorithms.exact.labelling.bits import ONE, WORD, lowest_bit, pack
from llrp_algorithms.exact.master.rows import SubsetRow

# The low and high bits of the remainders in 64 cuts.
STATE = layout(low=np.uint64, high=np.uint64)
_TERM = layout(word=Index, bit=Index, numerator=Index, denominator=Index, penalty=np.float64)


class PricedCuts(NamedTuple):
    """Customer ``c`` is a member of the cuts in ``terms[first[c]:first[c + 1]]``."""

    first: Indices
    terms: Records
    memories: Indices
    penalties: Floats


def price_cuts(customers: int, cuts: list[SubsetRow], penalties: Floats) -> PricedCuts:
    # The dearest come first, so that a test of dominance fails early.
    order = np.argsort(-penalties, kind="stable")
    cuts, penalties = [cuts[cut] for cut in order], penalties[order]
    numerators = np.reshape([cut.numerators for cut in cuts], (len(cuts), customers)).T
    members, numbers = np.nonzero(numerators)
    terms = records(_TERM, len(members))
    terms["word"], terms["bit"] = np.divmod(numbers, WORD)
    terms["numerator"], terms["penalty"] = numerators[members, numbers], penalties[numbers]
    terms["denominator"] = np.array([cut.denominator for cut in cuts])[numbers]
    memories = pack(np.reshape([cut.memory for cut in cuts], (len(cuts), customers)).T)
    first = np.searchsorted(members, np.arange(customers + 1)).astype(Index)
    return PricedCuts(first, terms, memories, penalties)


@inline
def _total(state: Records, term: Records) -> np.uint64:
    word = state[term["word"]]
    low, high = word.low >> term["bit"] & ONE, word.high >> term["bit"] & ONE
    return np.uint64(low + high + high + term["numerator"])


@inline
def visit_penalty(cuts: PricedCuts, state: Records, customer: int) -> float:
    penalty = 0.0
    for place in range(cuts.first[customer], cuts.first[customer + 1]):
        term = cuts.terms[place]
        penalty += term.penalty * (_total(state, term) >= term.denominator)
    return penalty


@inline
def visit(cuts: PricedCuts, state: Records, customer: int, after: Records) -> None:
    """Write the state after a visit. It may replace the state before."""
    for word in range(len(state)):
        after[word].low = state[word].low & cuts.memories[customer, word]
        after[word].high = state[word].high & cuts.memories[customer, word]
    for place in range(cuts.first[customer], cuts.first[customer + 1]):
        term = cuts.terms[place]
        total = _total(after, term)
        left = total - term.denominator if total >= term.denominator else total
        both, others = after[term.word], ~(ONE << term.bit)
        both.low = both.low & others | (left & ONE) << term.bit
        both.high = both.high & others | (left >> ONE) << term.bit


@inline
def risks_at_most(cuts: PricedCuts, state: Records, other: Records, margin: float) -> bool:
    """Whether the penalties that one state may yet pay, and the other not, are within a margin."""
    for word in range(len(state)):
        mine, theirs = state[word], other[word]
        ahead = mine.high & ~theirs.high | ~(mine.high ^ theirs.high) & mine.low & ~theirs.low
        while ahead:
            margin -= cuts.penalties[np.uint64(word * WORD) + lowest_bit(ahead)]
            if margin < 0:
                return False
            ahead &= ahead - ONE
    return True
