"""Turns the values that an instance is given into checked, read-only ones."""

import math
from collections import Counter
from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from llrp_bench.errors import InputError
from llrp_bench.problem.distances import Floats

MAX_SITES = 10_000

SiteId = int | str


def check_size(sites: int) -> None:
    """Refuse an instance whose matrix would not fit. Call it before allocating."""
    if sites > MAX_SITES:
        raise InputError(f"there are {sites:,} sites, and the limit is {MAX_SITES:,}")


def check_capacity(capacity: object) -> None:
    if isinstance(capacity, bool) or not isinstance(capacity, Real) or not float(capacity) > 0:
        raise InputError(f"capacity must be a positive number, not {capacity!r}")


def frozen_floats(name: str, values: ArrayLike) -> Floats:
    """A read-only array: a copy, unless the caller's is read-only already."""
    copy = None if isinstance(values, np.ndarray) and not values.flags.writeable else True
    try:
        array = np.array(values, dtype=np.float64, order="C", copy=copy)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None
    array.flags.writeable = False
    return array


def checked_points(name: str, values: ArrayLike) -> Floats:
    points = frozen_floats(name, values)
    if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
        raise InputError(f"{name} must be one or more rows of two finite coordinates")
    return points


def checked_ids(kind: str, given: Sequence[SiteId], count: int) -> tuple[SiteId, ...]:
    if not len(given):
        return tuple(range(1, count + 1))
    ids = tuple(int(site) if isinstance(site, int | np.integer) else str(site) for site in given)
    if len(ids) != count:
        raise InputError(f"there are {len(ids)} {kind} ids for {count} {kind}s")
    [(commonest, times)] = Counter(map(str, ids)).most_common(1)
    if times > 1:
        raise InputError(f"the {kind} id {commonest} is used {times} times")
    return ids


def first_unusable(values: Floats, may_be_infinite: bool = False) -> tuple[int, ...] | None:
    if values.min() >= 0 and (may_be_infinite or values.max() < math.inf):
        return None
    usable = (may_be_infinite | np.isfinite(values)) & (values >= 0)
    return tuple(map(int, np.unravel_index(usable.argmin(), values.shape)))


def per_site(
    name: str, given: ArrayLike, ids: Sequence[SiteId], may_be_infinite: bool = False
) -> Floats:
    """One number, 0 or more, for each of the sites."""
    values = frozen_floats(name, given)
    if values.shape != (len(ids),):
        raise InputError(f"{name} must have {len(ids)} values, not the shape {values.shape}")
    if (bad := first_unusable(values, may_be_infinite)) is not None:
        raise InputError(f"{name} cannot be {values[bad]:g}, as it is for {ids[bad[0]]}")
    return values


def flag_per_site(name: str, given: ArrayLike, ids: Sequence[SiteId]) -> NDArray[np.bool_]:
    values = per_site(name, given, ids)
    flags: NDArray[np.bool_] = values == 1
    if (other := values != flags).any():
        at = int(other.argmax())
        raise InputError(f"{name} must be true or false, and is {values[at]:g} for {ids[at]}")
    flags.flags.writeable = False
    return flags


def without_unused_gaps(times: Floats, customers: int) -> Floats:
    """No route stays at a site or drives to a depot, so a missing road there is no closed leg."""
    if np.isfinite(times.diagonal()).all() and np.isfinite(times[:, customers:]).all():
        return times
    filled = times.copy()
    np.fill_diagonal(filled, np.nan_to_num(times.diagonal(), posinf=0))
    filled[:, customers:] = np.nan_to_num(times[:, customers:], posinf=0)
    filled.flags.writeable = False
    return filled
