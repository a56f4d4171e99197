"""An instance of the latency location routing problem."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property, partial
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
from llrp_bench.problem.feasibility import LOAD_TOLERANCE as LOAD_TOLERANCE
from llrp_bench.problem.feasibility import check_plainly_solvable
from llrp_bench.problem.frames import frame_columns, frame_ids, frame_times, frame_values
from llrp_bench.problem.validation import MAX_SITES as MAX_SITES
from llrp_bench.problem.validation import SiteId as SiteId
from llrp_bench.problem.validation import check_capacity as check_capacity
from llrp_bench.problem.validation import check_size as check_size
from llrp_bench.problem.validation import (
    checked_ids,
    checked_points,
    first_unusable,
    flag_per_site,
    frozen_floats,
    per_site,
    without_unused_gaps,
)

if TYPE_CHECKING:
    from pandas import DataFrame

# The optional arrays, by the feature that each gives.
_OPTIONS = {
    "priority": "priorities",
    "depot_capacity": "depot_capacities",
    "opening_cost": "opening_costs",
    "must_open": "must_open",
}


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

    An instance that plainly has no solution is refused with an ``InputError`` that names the cause.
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
        self._set("travel_times", frozen_floats("travel_times", self.travel_times))
        self._set("demands", frozen_floats("demands", self.demands))
        if self.coordinates is not None:
            self._set("coordinates", frozen_floats("coordinates", self.coordinates))
        self._check_shapes()
        self._set("customer_ids", checked_ids("customer", self.customer_ids, self.customer_count))
        self._set("depot_ids", checked_ids("depot", self.depot_ids, self.depot_count))
        self._check_values()
        self._set("travel_times", without_unused_gaps(self.travel_times, self.customer_count))
        self._set_options()
        self._set_fleet()
        check_plainly_solvable(self)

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
        unit: str | None = None,
        priorities: ArrayLike | None = None,
        depot_capacities: ArrayLike | None = None,
        opening_costs: ArrayLike | None = None,
        must_open: ArrayLike | None = None,
    ) -> Self:
        """From rows of ``x, y`` in ``unit``, or of ``longitude, latitude`` if ``geographic``."""
        parts = [checked_points("customers", customers), checked_points("depots", depots)]
        points = np.vstack(parts)
        check_size(len(points))
        if np.shape(demands) != (len(parts[0]),):
            raise InputError(f"demands must have one number for each of {len(parts[0])} customers")
        if geographic and (np.abs(points) > (180, 90)).any():
            raise InputError("longitudes must lie within ±180 and latitudes within ±90")
        if geographic and unit not in (None, "km"):
            raise InputError(f"longitudes and latitudes give distances in km, not in {unit}")
        options: dict[str, Any] = {
            "priorities": priorities,
            "depot_capacities": depot_capacities,
            "opening_costs": opening_costs,
            "must_open": must_open,
        }
        times = great_circle(points) if geographic else euclidean(points)
        times.flags.writeable = False
        return cls(
            travel_times=times,
            demands=frozen_floats("demands", demands),
            capacity=capacity,
            vehicles=vehicles,
            max_depots=max_depots,
            customer_ids=tuple(customer_ids),
            depot_ids=tuple(depot_ids),
            coordinates=points,
            geographic=geographic,
            convention=GREAT_CIRCLE if geographic else EUCLIDEAN,
            unit="km" if geographic else unit,
            **options,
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
        unit: str | None = None,
        priorities: str | ArrayLike | None = None,
        depot_capacities: str | ArrayLike | None = None,
        opening_costs: str | ArrayLike | None = None,
        must_open: str | ArrayLike | None = None,
    ) -> Self:
        """From the columns ``demand`` and ``x, y`` or ``longitude, latitude``.

        Ids are the column ``id``, or else the index. ``travel_times``, labelled with those ids,
        takes the place of coordinates. ``read_instance`` takes DataFrames that are less tidy.
        ``priorities`` and the three after it are each a column's name, or values in row order.
        """
        shared: dict[str, Any] = {
            "demands": frame_values(customers, "customers", "demand"),
            "capacity": capacity,
            "vehicles": vehicles,
            "max_depots": max_depots,
            "customer_ids": frame_ids(customers),
            "depot_ids": frame_ids(depots),
            "unit": unit,
            "priorities": frame_values(customers, "customers", priorities),
            "depot_capacities": frame_values(depots, "depots", depot_capacities),
            "opening_costs": frame_values(depots, "depots", opening_costs),
            "must_open": frame_values(depots, "depots", must_open),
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
        """A digest of all that decides a solution and its objective."""
        sizes = (self.capacity, self.vehicles, self.max_depots, self.customer_ids, self.depot_ids)
        digest = hashlib.sha256(repr(sizes).encode())
        digest.update(self.demands.tobytes())
        for feature, name in _OPTIONS.items():
            if feature in self.features:
                digest.update(name.encode() + getattr(self, name).tobytes())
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
        if (bad := first_unusable(self.travel_times, may_be_infinite=True)) is not None:
            sites = self.customer_ids + self.depot_ids
            raise InputError(
                f"the travel time from {sites[bad[0]]} to {sites[bad[1]]} is "
                f"{self.travel_times[bad]:g}; it must be 0 or more, or inf if there is no road"
            )
        if (bad := first_unusable(self.demands)) is not None:
            raise InputError(
                f"the demand of {self.customer_ids[bad[0]]} is {self.demands[bad]:g}; "
                "it must be finite and not negative"
            )

    def _set_options(self) -> None:
        for name, check, ids in (
            ("priorities", per_site, self.customer_ids),
            ("depot_capacities", partial(per_site, may_be_infinite=True), self.depot_ids),
            ("opening_costs", per_site, self.depot_ids),
            ("must_open", flag_per_site, self.depot_ids),
        ):
            if (given := getattr(self, name)) is not None:
                self._set(name, check(name, given, ids))
        if not isinstance(self.unit, str | None):
            raise InputError(f"unit must be a word such as 'min' or 'km', not {self.unit!r}")

    def _set_fleet(self) -> None:
        check_count("vehicles", self.vehicles)
        check_count("max_depots", self.max_depots)
        check_capacity(self.capacity)
        self._set("capacity", float(self.capacity))
        self._set("vehicles", int(self.vehicles))
        self._set("max_depots", min(int(self.max_depots), self.depot_count))


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return bool(first == second)
