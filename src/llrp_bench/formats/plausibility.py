"""Notes on values that can be read but are hardly meant: stray sites and huge placeholders."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from llrp_bench.formats.parsed_instance import Site
from llrp_bench.problem.distances import EARTH_RADIUS_KM, Floats
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.solution import Solution

# A site is far if it lies so many times farther from the middle than most do.
_FAR = 10
# Less will do for a site at 0, 0, or one that would fit with its coordinates swapped.
_SUSPICIOUS = 3
_MOST_NAMED = 5
# A placeholder is at least this, and so many times the longest ordinary leg.
_LEAST_PLACEHOLDER, _PLACEHOLDER_GAP, _GAP_OF_NINES = 999, 20, 3


def far_site_notes(sites: Sequence[Site], geographic: bool) -> Iterator[str]:
    placed = [site for site in sites if site.point]
    if len(placed) < len(sites) and placed:
        missing = next(site for site in sites if not site.point)
        yield f"{missing.place}: {missing.id} has no coordinates, so there is no map"
    if len(placed) < 3:
        return
    points = np.array([site.point for site in placed], dtype=float)
    at_origin = ~points.any(axis=1) & geographic
    middle = np.median(_in_space(points[~at_origin | at_origin.all()], geographic), axis=0)
    away, swapped = (
        np.linalg.norm(_in_space(each, geographic) - middle, axis=1)
        for each in (points, points[:, ::-1])
    )
    usual = np.quantile(away[~at_origin | at_origin.all()], 0.75, method="lower")
    is_swapped = swapped <= 2 * usual
    limit = np.where(at_origin | (is_swapped & geographic), _SUSPICIOUS, _FAR) * usual
    far = np.flatnonzero(away > limit) if usual else np.flatnonzero(at_origin & (away > 0))
    for at in far[:_MOST_NAMED]:
        distance = f"{_along_surface(away[at]):,.0f} km" if geographic else f"{away[at]:,.6g}"
        cause = "are its coordinates " + ("swapped?" if is_swapped[at] else "right?")
        cause = "it is at 0, 0: was its address not found?" if not points[at].any() else cause
        site = placed[at]
        yield f"{site.place}: {site.id} is far from the other sites, {distance} away; {cause}"
    if len(far) > _MOST_NAMED:
        yield f"{len(far) - _MOST_NAMED:,} more sites are far from the others"


def least_placeholder(times: Floats) -> float:
    """The value from which on travel times look like stand-ins for no road, or infinity."""
    least = math.inf
    top = float(times.max(where=times < math.inf, initial=0))
    # A file may use two, such as 9999 and 99999.
    for _ in range(2):
        if top < _LEAST_PLACEHOLDER:
            break
        below = float(times.max(where=times < top / 2, initial=0))
        lowest = float(times.min(where=times >= top / 2, initial=top))
        nines = f"{top:.0f}".startswith("99")
        if (
            below
            and lowest > below * (_GAP_OF_NINES if nines else _PLACEHOLDER_GAP)
            and lowest > 0.9 * top
        ):
            least = lowest
        top = below
    return least


def placeholder_notes(instance: Instance, solution: Solution) -> Iterator[str]:
    """A note for each leg of the plan whose time looks like a stand-in for no road."""
    if "as given" not in instance.convention:
        return
    least = least_placeholder(instance.travel_times[:, : instance.customer_count])
    ids = instance.customer_ids + instance.depot_ids
    for depot, customers in solution.routes:
        for start, end in pairwise([instance.customer_count + depot, *customers]):
            if least <= (time := instance.travel_times[start, end]) < math.inf:
                yield (
                    f"the plan goes from {ids[start]} to {ids[end]}, which takes {time:.12g}: "
                    "that looks like a placeholder for no road"
                )


def _in_space(points: Floats, geographic: bool) -> Floats:
    """Degrees become points on the globe, where the 180th meridian is no gap."""
    if not geographic:
        return points
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _along_surface(chord: float) -> float:
    return 2 * EARTH_RADIUS_KM * math.asin(min(chord / 2, 1))
