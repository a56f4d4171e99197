"""Travel times between all pairs of points."""

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088

# How an instance's travel times came about, in the words of the output.
AS_GIVEN = "travel times as given"
EUCLIDEAN = "Euclidean, unrounded"
GREAT_CIRCLE = "great-circle kilometres, unrounded"

Floats = NDArray[np.float64]


def euclidean(points: Floats) -> Floats:
    """Unrounded straight-line distances between rows of ``x, y``."""
    x, y = points.T
    times = np.empty((len(points), len(points)))
    # Row by row, so that the result is the only large array.
    for row in range(len(points)):
        np.hypot(x - x[row], y - y[row], out=times[row])
    return times


def great_circle(points: Floats) -> Floats:
    """Haversine distances in kilometres between rows of ``longitude, latitude``."""
    lon, lat = np.radians(points).T
    cos_lat = np.cos(lat)
    times = np.empty((len(points), len(points)))
    for row in range(len(points)):
        north = np.sin((lat - lat[row]) / 2) ** 2
        east = cos_lat * cos_lat[row] * np.sin((lon - lon[row]) / 2) ** 2
        times[row] = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(north + east, 1)))
    return times
