"""Random numbers inside kernels: SplitMix64, with its state passed explicitly."""

import numpy as np

from llrp_algorithms.core.arrays import Indices, Record, layout
from llrp_algorithms.core.compiler import inline

Rng = Record

_STATE = layout(state=np.uint64)
_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_FACTOR = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_FACTOR = np.uint64(0x94D049BB133111EB)
_MANTISSA = 53


def new_rng(rng: np.random.Generator) -> Rng:
    return rng.random(1).view(_STATE)[0]


@inline
def scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_FACTOR
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_FACTOR
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(rng: Rng) -> float:
    """From 0 up to, but not including, 1."""
    rng.state += _STEP
    return float(np.int64(scramble(rng.state) >> np.uint64(64 - _MANTISSA))) * 2.0**-_MANTISSA


@inline
def below(rng: Rng, count: int) -> int:
    return int(uniform(rng) * count)


@inline
def shuffle(rng: Rng, items: Indices, count: int) -> None:
    """Shuffle the first ``count`` items."""
    for last in range(1, count):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
