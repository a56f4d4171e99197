"""TSPLIB's own distances, as Reinelt's "TSPLIB 95" defines them."""

import math

import numpy as np

from llrp_bench.problem.distances import EARTH_RADIUS_KM, Floats, great_circle

_RADIUS_KM = 6378.388
# The published optima rest on these few digits.
_PI = 3.141592


def att_distances(points: Floats, rounded: bool) -> Floats:
    """The pseudo-Euclidean distance. Its rule comes down to rounding up."""
    times = np.empty((len(points), len(points)))
    for row, point in enumerate(points):
        np.sqrt(((points - point) ** 2).sum(axis=1) / 10, out=times[row])
    return np.ceil(times, out=times) if rounded else times


def geo_distances(points: Floats, rounded: bool) -> Floats:
    """Kilometres between rows of ``longitude, latitude``. The rule adds 1 and rounds down."""
    times = great_circle(points * (_PI / math.pi))
    times *= _RADIUS_KM / EARTH_RADIUS_KM
    if rounded:
        times += 1
        np.floor(times, out=times)
    return times


def geo_degrees(written: float) -> float:
    """From DDD.MM, in which the two decimals are minutes."""
    minutes, degrees = math.modf(written)
    return degrees + 5 * minutes / 3
