"""Completes what a file says to an instance, with the user's options."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from llrp_bench.errors import InputError, check_count
from llrp_bench.formats.parsed_instance import ParsedInstance, Site
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.units import factor, kind_of
from llrp_bench.formats.travel import TravelOptions, travel_between
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.instance import LOAD_TOLERANCE, Instance, check_capacity

_PLURALS = {
    "priority": "priorities",
    "depot_capacity": "depot capacities",
    "opening_cost": "opening costs",
    "must_open": "depots that must open",
}


@dataclass(frozen=True, kw_only=True)
class InstanceOptions:
    """What is given here overrides the file. ``roles`` are those that the user named."""

    vehicles: int | None
    max_depots: int | None
    capacity: float | None
    travel: TravelOptions
    roles: Collection[str]

    def __post_init__(self) -> None:
        for name, count in (("vehicles", self.vehicles), ("max_depots", self.max_depots)):
            if count is not None:
                check_count(name, count)
        if self.capacity is not None:
            check_capacity(self.capacity)


def complete(parsed: ParsedInstance, options: InstanceOptions, notify: Notify) -> Instance:
    """The parsed matrix becomes the instance's, to spare a copy."""
    for kind, sites in (("customer", parsed.customers), ("depot", parsed.depots)):
        if not sites:
            raise InputError(f"{parsed.name} has no {kind}")

    def optional(role: str, sites: Sequence[Site]) -> Floats | None:
        return _optional(parsed.name, role, sites, role in options.roles, notify)

    capacity = _capacity(parsed, options)
    vehicles = _vehicles(parsed, options, capacity)
    if options.max_depots is None and len(parsed.depots) > 1:
        notify(f"all {len(parsed.depots)} depots may open; --max-depots sets a limit")
    points = [site.point for site in (*parsed.customers, *parsed.depots)]
    coordinates = None if None in points else np.array(points, dtype=float)
    travel = travel_between(parsed, coordinates, options.travel, notify)
    priorities = optional("priority", parsed.customers)
    depot_capacities = optional("depot_capacity", parsed.depots)
    costs = optional("opening_cost", parsed.depots)
    costs = None if costs is None else costs * _cost_factor(parsed, travel.unit, notify)
    must_open = optional("must_open", parsed.depots)
    try:
        return Instance(
            travel_times=travel.times,
            demands=np.array([customer.demand for customer in parsed.customers]),
            capacity=capacity,
            vehicles=vehicles,
            max_depots=options.max_depots or len(parsed.depots),
            customer_ids=tuple(customer.id for customer in parsed.customers),
            depot_ids=tuple(depot.id for depot in parsed.depots),
            coordinates=coordinates,
            geographic=parsed.geographic and coordinates is not None,
            convention=travel.convention,
            unit=travel.unit,
            priorities=priorities,
            depot_capacities=depot_capacities,
            opening_costs=costs,
            must_open=None if must_open is None else must_open.astype(bool),
        )
    except InputError as error:
        raise InputError(f"{parsed.name}: {error}") from None


def _optional(
    name: str, role: str, sites: Sequence[Site], named: bool, notify: Notify
) -> Floats | None:
    values = [getattr(site, role) for site in sites]
    if not named:
        if None not in values:
            notify(f"{name}: the {_PLURALS[role]} are not used; --column {role} applies them")
        return None
    if set(values) == {None}:
        raise InputError(f"{name} has no {_PLURALS[role]}, so --column {role} does not apply")
    if None in values:
        site = sites[values.index(None)]
        raise InputError(f"{site.place}: {site.id} has no {role}, though others have")
    return np.array(values, dtype=float)


def _cost_factor(parsed: ParsedInstance, unit: str | None, notify: Notify) -> float:
    stated = parsed.cost_unit
    if stated is None or stated == unit:
        return 1.0
    if unit and kind_of(stated) == kind_of(unit):
        return factor(stated, unit)
    if unit and kind_of(stated) in ("time", "length"):
        raise InputError(f"{parsed.name}: opening costs in {stated} cannot be added to {unit}")
    notify(
        f"opening costs are added as they are, so 1 of them weighs as much as 1 {unit or 'unit'}"
    )
    return 1.0


def _capacity(parsed: ParsedInstance, options: InstanceOptions) -> float:
    capacity = parsed.capacity if options.capacity is None else options.capacity
    if capacity is None:
        raise InputError(f"{parsed.name} does not say what a vehicle carries: give --capacity")
    for customer in parsed.customers:
        if customer.demand > capacity * (1 + LOAD_TOLERANCE):
            raise InputError(
                f"{customer.place}: {customer.id} needs {customer.demand:.12g} "
                f"and a vehicle carries {capacity:.12g}"
            )
    return capacity


def _vehicles(parsed: ParsedInstance, options: InstanceOptions, capacity: float) -> int:
    if vehicles := options.vehicles or parsed.vehicles:
        return vehicles
    total = sum(customer.demand for customer in parsed.customers)
    needed = math.ceil(total / capacity / (1 + LOAD_TOLERANCE)) if total else 1
    hint = f" (the demand of {total:.12g} needs at least {needed})" * (needed > 1)
    raise InputError(f"{parsed.name} does not say how large the fleet is: give --vehicles{hint}")
