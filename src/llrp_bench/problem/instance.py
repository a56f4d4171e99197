"""An instance of the latency location routing problem."""

import hashlib
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from llrp_bench.errors import InputError, check_count
from llrp_bench.problem.distances import (
    AS_GIVEN,
    EUCLIDEAN,
    GREAT_CIRCLE,
    Floats,
    euclidean,
    great_circle,
)
from llrp_bench.problem.frames import frame_columns, frame_ids, frame_times

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_SITES = 10_000

# Sums of fractional demands may pass the capacity by this share through rounding alone.
LOAD_TOLERANCE = 1e-9

SiteId = int | str


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance:
    """Customers, candidate depots and a fleet. It has no name: solvers must not see one.

    Sites are the customers, then the depots. ``travel_times[i, j]`` runs from arriving at site
    ``i`` to arriving at site ``j``, so it includes any service at ``i``, and may be asymmetric.
    Ids are the input's own and default to counting from 1. ``coordinates`` has one row per site:
    ``x, y``, or ``longitude, latitude`` if ``geographic``. The arrays are read-only.

    An infinite travel time is a leg without a road. ``priorities`` has a number per customer, whose
    wait counts so many times. ``depot_capacities``, ``opening_costs`` and ``must_open`` have one
    per depot. ``unit`` is that of the travel times, such as ``min`` or ``km``, if it is known.
    """

    travel_times: Floats
    demands: Floats
    capacity: float
    vehicles: int
    max_depots: int
    customer_ids: tuple[SiteId, ...] = ()
    depot_ids: tuple[SiteId, ...] = ()
    coordinates: Floats | None = None
    geographic: bool = False
    convention: str = AS_GIVEN
    unit: str | None = None
    priorities: Floats | None = None
    depot_capacities: Floats | None = None
    opening_costs: Floats | None = None
    must_open: NDArray[np.bool_] | None = None

    def __post_init__(self) -> None:
        self._set("travel_times", _frozen_floats("travel_times", self.travel_times))
        self._set("demands", _frozen_floats("demands", self.demands))
        if self.coordinates is not None:
            self._set("coordinates", _frozen_floats("coordinates", self.coordinates))
        self._check_shapes()
        self._set("customer_ids", _ids("customer", self.customer_ids, self.customer_count))
        self._set("depot_ids", _ids("depot", self.depot_ids, self.depot_count))
        self._check_values()
        self._check_per_site("priorities", self.customer_ids)
        self._check_per_site("depot_capacities", self.depot_ids, may_be_infinite=True)
        self._check_per_site("opening_costs", self.depot_ids)
        self._check_per_site("must_open", self.depot_ids, kind=bool)
        self._check_fleet()
        self._set("capacity", float(self.capacity))
        self._set("vehicles", int(self.vehicles))
        self._set("max_depots", min(int(self.max_depots), self.depot_count))

    @classmethod
    def from_coordinates(
        cls,
        customers: ArrayLike,
        depots: ArrayLike,
        *,
        demands: ArrayLike,
        capacity: float,
        vehicles: int,
        max_depots: int,
        customer_ids: Sequence[SiteId] = (),
        depot_ids: Sequence[SiteId] = (),
        geographic: bool = False,
    ) -> Self:
        """From rows of ``x, y``, or of ``longitude, latitude`` if ``geographic``."""
        parts = [_points("customers", customers), _points("depots", depots)]
        points = np.vstack(parts)
        check_size(len(points))
        if np.shape(demands) != (len(parts[0]),):
            raise InputError(f"demands must have one number for each of {len(parts[0])} customers")
        if geographic and (np.abs(points) > (180, 90)).any():
            raise InputError("longitudes must lie within ±180 and latitudes within ±90")
        times = great_circle(points) if geographic else euclidean(points)
        times.flags.writeable = False
        return cls(
            travel_times=times,
            demands=_frozen_floats("demands", demands),
            capacity=capacity,
            vehicles=vehicles,
            max_depots=max_depots,
            customer_ids=tuple(customer_ids),
            depot_ids=tuple(depot_ids),
            coordinates=points,
            geographic=geographic,
            convention=GREAT_CIRCLE if geographic else EUCLIDEAN,
        )

    @classmethod
    def from_frames(
        cls,
        customers: "DataFrame",
        depots: "DataFrame",
        *,
        capacity: float,
        vehicles: int,
        max_depots: int,
        travel_times: "DataFrame | None" = None,
    ) -> Self:
        """From the columns ``demand`` and ``x, y`` or ``longitude, latitude``.

        Ids are the column ``id``, or else the index. ``travel_times``, labelled with those ids,
        takes the place of coordinates. ``read_instance`` takes DataFrames that are less tidy.
        """
        shared: dict[str, Any] = {
            "demands": frame_columns(customers, "customers", ["demand"])[:, 0],
            "capacity": capacity,
            "vehicles": vehicles,
            "max_depots": max_depots,
            "customer_ids": frame_ids(customers),
            "depot_ids": frame_ids(depots),
        }
        if travel_times is not None:
            check_size(len(customers) + len(depots))
            ids = [*shared["customer_ids"], *shared["depot_ids"]]
            return cls(travel_times=frame_times(travel_times, ids), **shared)
        geographic = "latitude" in customers and "x" not in customers
        axes = ["longitude", "latitude"] if geographic else ["x", "y"]
        return cls.from_coordinates(
            frame_columns(customers, "customers", axes),
            frame_columns(depots, "depots", axes),
            geographic=geographic,
            **shared,
        )

    @property
    def customer_count(self) -> int:
        return len(self.demands)

    @property
    def depot_count(self) -> int:
        return len(self.travel_times) - self.customer_count

    @property
    def customer_times(self) -> Floats:
        """``[i, j]``: from customer ``i`` to customer ``j``."""
        return self.travel_times[: self.customer_count, : self.customer_count]

    @property
    def depot_times(self) -> Floats:
        """``[d, j]``: from depot ``d`` to customer ``j``."""
        return self.travel_times[self.customer_count :, : self.customer_count]

    @cached_property
    def features(self) -> frozenset[str]:
        """Those of ``FEATURES`` that make this more than the plain problem."""
        capacities = self.depot_capacities
        present = {
            "priority": self.priorities is not None and (self.priorities != 1).any(),
            "depot_capacity": capacities is not None and np.isfinite(capacities).any(),
            "opening_cost": self.opening_costs is not None and self.opening_costs.any(),
            "must_open": bool(self.required_depots),
            "closed_leg": self.travel_times[:, : self.customer_count].max() == math.inf,
        }
        return frozenset(name for name, is_present in present.items() if is_present)

    @property
    def required_depots(self) -> tuple[int, ...]:
        """The indices of the depots that must open."""
        return () if self.must_open is None else tuple(np.flatnonzero(self.must_open).tolist())

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that decides a solution and its latency."""
        sizes = (self.capacity, self.vehicles, self.max_depots, self.customer_ids, self.depot_ids)
        digest = hashlib.sha256(repr(sizes).encode())
        digest.update(self.demands.tobytes())
        for name in ("priorities", "depot_capacities", "opening_costs", "must_open"):
            if (values := getattr(self, name)) is not None:
                digest.update(name.encode() + values.tobytes())
        # Single precision, because machines differ in the last bit of a computed distance.
        for row in self.travel_times:
            digest.update(row.astype("<f4").tobytes())
        return digest.hexdigest()[:16]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        names = [field.name for field in fields(self) if field.name not in ("convention", "unit")]
        return all(_same(getattr(self, name), getattr(other, name)) for name in names)

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return (
            f"Instance({self.customer_count} customers, {self.max_depots} of {self.depot_count} "
            f"depots, {self.vehicles} vehicles of capacity {self.capacity:g})"
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling makes arrays writeable again.
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(state)

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _check_shapes(self) -> None:
        shape = self.travel_times.shape
        if len(shape) != 2 or shape[0] != shape[1]:
            raise InputError(f"travel_times must be a square matrix, not of shape {shape}")
        check_size(shape[0])
        if self.demands.ndim != 1 or not self.customer_count:
            raise InputError("demands must have one number per customer, and at least one")
        if self.depot_count < 1:
            raise InputError("there is no depot: travel_times lists the customers, then the depots")
        if self.coordinates is not None and self.coordinates.shape != (shape[0], 2):
            raise InputError(f"coordinates must have two numbers for each of {shape[0]} sites")

    def _check_values(self) -> None:
        if (bad := _first_unusable(self.travel_times, may_be_infinite=True)) is not None:
            sites = self.customer_ids + self.depot_ids
            raise InputError(
                f"the travel time from {sites[bad[0]]} to {sites[bad[1]]} is "
                f"{self.travel_times[bad]:g}; it must be 0 or more, or inf if there is no road"
            )
        if (bad := _first_unusable(self.demands)) is not None:
            raise InputError(
                f"the demand of {self.customer_ids[bad[0]]} is {self.demands[bad]:g}; "
                "it must be finite and not negative"
            )

    def _check_per_site(
        self, name: str, ids: Sequence[SiteId], kind: type = float, may_be_infinite: bool = False
    ) -> None:
        if getattr(self, name) is None:
            return
        values = _frozen_floats(name, getattr(self, name))
        if values.shape != (len(ids),):
            raise InputError(f"{name} must have {len(ids)} values, not the shape {values.shape}")
        if (bad := _first_unusable(values, may_be_infinite)) is not None:
            raise InputError(f"{name} cannot be {values[bad]:g}, as it is for {ids[bad[0]]}")
        values = values.astype(kind)
        values.flags.writeable = False
        self._set(name, values)

    def _check_fleet(self) -> None:
        check_count("vehicles", self.vehicles)
        check_count("max_depots", self.max_depots)
        check_capacity(self.capacity)
        limit = self.capacity * (1 + LOAD_TOLERANCE)
        heaviest = int(self.demands.argmax())
        if self.demands[heaviest] > limit:
            raise InputError(
                f"{self.customer_ids[heaviest]} needs {self.demands[heaviest]:.12g} "
                f"and a vehicle carries {self.capacity:.12g}"
            )
        total = float(self.demands.sum())
        if (needed := math.ceil(total / limit)) > self.vehicles:
            raise InputError(
                f"the demand of {total:.12g} needs at least {needed} vehicles "
                f"of capacity {self.capacity:.12g}, and the fleet has {self.vehicles}"
            )


def check_size(sites: int) -> None:
    """Refuse an instance whose matrix would not fit. Call it before allocating."""
    if sites > MAX_SITES:
        raise InputError(f"there are {sites:,} sites, and the limit is {MAX_SITES:,}")


def check_capacity(capacity: object) -> None:
    if isinstance(capacity, bool) or not isinstance(capacity, Real) or not float(capacity) > 0:
        raise InputError(f"capacity must be a positive number, not {capacity!r}")


def _frozen_floats(name: str, values: ArrayLike) -> Floats:
    """A read-only array: a copy, unless the caller's is read-only already."""
    copy = None if isinstance(values, np.ndarray) and not values.flags.writeable else True
    try:
        array = np.array(values, dtype=np.float64, order="C", copy=copy)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None
    array.flags.writeable = False
    return array


def _points(name: str, values: ArrayLike) -> Floats:
    points = _frozen_floats(name, values)
    if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
        raise InputError(f"{name} must be one or more rows of two finite coordinates")
    return points


def _ids(kind: str, given: Sequence[SiteId], count: int) -> tuple[SiteId, ...]:
    if not len(given):
        return tuple(range(1, count + 1))
    ids = tuple(int(site) if isinstance(site, int | np.integer) else str(site) for site in given)
    if len(ids) != count:
        raise InputError(f"there are {len(ids)} {kind} ids for {count} {kind}s")
    [(commonest, times)] = Counter(map(str, ids)).most_common(1)
    if times > 1:
        raise InputError(f"the {kind} id {commonest} is used {times} times")
    return ids


def _first_unusable(values: Floats, may_be_infinite: bool = False) -> tuple[int, ...] | None:
    if values.min() >= 0 and (may_be_infinite or values.max() < math.inf):
        return None
    usable = (may_be_infinite | np.isfinite(values)) & (values >= 0)
    return tuple(map(int, np.unravel_index(usable.argmin(), values.shape)))


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second)
