"""What a file says, and how the user's options complete it to an instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from llrp_bench.errors import InputError, check_count, unknown_name
from llrp_bench.formats.read_options import Notify
from llrp_bench.problem.distances import (
    AS_GIVEN,
    EUCLIDEAN,
    GREAT_CIRCLE,
    Floats,
    euclidean,
    great_circle,
)
from llrp_bench.problem.instance import LOAD_TOLERANCE, Instance, SiteId, check_capacity

ROUNDINGS = {"nearest": "to the nearest whole number", "down": "down", "up": "up"}


@dataclass(frozen=True, kw_only=True)
class Site:
    """``place`` is where the input defines it, as in ``sites.csv, line 4``."""

    id: SiteId
    place: str
    point: tuple[float, float] | None = None
    demand: float = 0.0
    service_time: float = 0.0
    # The id of the customer at which a depot stands.
    at_customer: str | None = None


@dataclass(frozen=True, kw_only=True)
class ParsedInstance:
    """Without ``travel_times`` (customers first), every site has a point."""

    name: str
    customers: Sequence[Site]
    depots: Sequence[Site]
    geographic: bool = False
    travel_times: Floats | None = None
    capacity: float | None = None
    vehicles: int | None = None


@dataclass(frozen=True, kw_only=True)
class InstanceOptions:
    """What is given here overrides the file."""

    vehicles: int | None = None
    max_depots: int | None = None
    capacity: float | None = None
    rounding: str | None = None

    def __post_init__(self) -> None:
        for name, count in (("vehicles", self.vehicles), ("max_depots", self.max_depots)):
            if count is not None:
                check_count(name, count)
        if self.capacity is not None:
            check_capacity(self.capacity)
        if self.rounding is not None and self.rounding not in ROUNDINGS:
            raise unknown_name("rounding", str(self.rounding), ROUNDINGS)


def complete(draft: ParsedInstance, options: InstanceOptions, notify: Notify) -> Instance:
    """The instance. The draft's matrix becomes the instance's, to spare a copy."""
    for kind, sites in (("customer", draft.customers), ("depot", draft.depots)):
        if not sites:
            raise InputError(f"{draft.name} has no {kind}")
    capacity = _capacity(draft, options)
    vehicles = _vehicles(draft, options, capacity)
    if options.max_depots is None and len(draft.depots) > 1:
        notify(f"all {len(draft.depots)} depots may open; --max-depots sets a limit")
    points = [site.point for site in (*draft.customers, *draft.depots)]
    coordinates = None if None in points else np.array(points, dtype=float)
    times, convention = _travel_times(draft, coordinates, options.rounding)
    try:
        return Instance(
            travel_times=times,
            demands=np.array([customer.demand for customer in draft.customers]),
            capacity=capacity,
            vehicles=vehicles,
            max_depots=options.max_depots or len(draft.depots),
            customer_ids=tuple(customer.id for customer in draft.customers),
            depot_ids=tuple(depot.id for depot in draft.depots),
            coordinates=coordinates,
            geographic=draft.geographic and coordinates is not None,
            convention=convention,
        )
    except InputError as error:
        raise InputError(f"{draft.name}: {error}") from None


def _capacity(draft: ParsedInstance, options: InstanceOptions) -> float:
    capacity = draft.capacity if options.capacity is None else options.capacity
    if capacity is None:
        raise InputError(f"{draft.name} does not say what a vehicle carries: give --capacity")
    for customer in draft.customers:
        if customer.demand > capacity * (1 + LOAD_TOLERANCE):
            raise InputError(
                f"{customer.place}: {customer.id} needs {customer.demand:.12g} "
                f"and a vehicle carries {capacity:.12g}"
            )
    return capacity


def _vehicles(draft: ParsedInstance, options: InstanceOptions, capacity: float) -> int:
    if vehicles := options.vehicles or draft.vehicles:
        return vehicles
    total = sum(customer.demand for customer in draft.customers)
    needed = math.ceil(total / capacity / (1 + LOAD_TOLERANCE)) if total else 1
    hint = f" (the demand of {total:.12g} needs at least {needed})" * (needed > 1)
    raise InputError(f"{draft.name} does not say how large the fleet is: give --vehicles{hint}")


def _travel_times(
    draft: ParsedInstance, points: Floats | None, rounding: str | None
) -> tuple[Floats, str]:
    if draft.travel_times is not None:
        times, convention = draft.travel_times, AS_GIVEN
    elif draft.geographic:
        times, convention = great_circle(np.asarray(points)), GREAT_CIRCLE
    else:
        times, convention = euclidean(np.asarray(points)), EUCLIDEAN
    if rounding is not None:
        # Halves go up, as in TSPLIB. NumPy would round them to the even neighbour.
        times += 0.5 * (rounding == "nearest")
        (np.ceil if rounding == "up" else np.floor)(times, out=times)
        convention = f"{convention.removesuffix(', unrounded')}, rounded {ROUNDINGS[rounding]}"
    service = np.array([site.service_time for site in (*draft.customers, *draft.depots)])
    if service.any():
        times += service[:, np.newaxis]
        convention += ", plus service times"
    np.fill_diagonal(times, 0)
    times.flags.writeable = False
    return times, convention
