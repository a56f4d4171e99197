"""Quick arguments that an instance has no solution. Passing them does not show that it has one."""

import math
from typing import TYPE_CHECKING

import numpy as np

from llrp_bench.errors import InputError

if TYPE_CHECKING:
    from llrp_bench.problem.instance import Instance

# Sums of fractional demands may pass the capacity by this share through rounding alone.
LOAD_TOLERANCE = 1e-9

_NAMES_SHOWN = 5


def check_plainly_solvable(instance: "Instance") -> None:
    _check_fleet(instance)
    _check_required_depots(instance)
    _check_stock(instance)
    _check_roads(instance)


def check_packing(instance: "Instance") -> None:
    """Refuse a fleet that carries the total demand but cannot take the heaviest customers."""
    heaviest = np.sort(instance.demands[instance.demands > 0])[::-1]
    if not len(heaviest):
        return
    # A vehicle takes no more of the k heaviest than it could of the lightest among them.
    per_vehicle = np.floor(instance.capacity * (1 + LOAD_TOLERANCE) / heaviest)
    needed = np.arange(1, len(heaviest) + 1) / per_vehicle
    if needed[worst := int(needed.argmax())] > instance.vehicles:
        raise InputError(
            f"no feasible plan exists: {worst + 1} customers need {heaviest[worst]:.12g} or more, "
            f"and a vehicle of capacity {instance.capacity:.12g} takes {per_vehicle[worst]:g} of "
            f"them, so at least {math.ceil(needed[worst])} vehicles are needed "
            f"and the fleet has {instance.vehicles}"
        )


def _check_fleet(instance: "Instance") -> None:
    limit = instance.capacity * (1 + LOAD_TOLERANCE)
    if instance.demands.max() > limit:
        raise InputError(f"{_heaviest(instance)} and a vehicle carries {instance.capacity:.12g}")
    total = float(instance.demands.sum())
    if (needed := math.ceil(total / limit)) > instance.vehicles:
        raise InputError(
            f"the demand of {total:.12g} needs at least {needed} vehicles "
            f"of capacity {instance.capacity:.12g}, and the fleet has {instance.vehicles}"
        )


def _check_required_depots(instance: "Instance") -> None:
    required = [instance.depot_ids[depot] for depot in instance.required_depots]
    if len(required) > instance.max_depots:
        raise InputError(
            f"{len(required)} depots must open ({_listing(required)}), "
            f"and at most {instance.max_depots} may"
        )


def _check_stock(instance: "Instance") -> None:
    if (stocks := instance.depot_capacities) is None:
        return
    required = instance.required_depots
    others = [depot for depot in np.argsort(-stocks).tolist() if depot not in required]
    opened = [*required, *others][: instance.max_depots]
    # A depot ships nothing without a vehicle.
    shipping = np.sort(stocks[opened])[::-1][: instance.vehicles]
    total, stock = instance.demands.sum(), shipping.sum()
    if total > stock * (1 + LOAD_TOLERANCE):
        if len(shipping) < len(opened):
            limit = f"a fleet of {instance.vehicles} can draw on at most"
        elif len(opened) < instance.depot_count:
            limit = f"with {len(opened)} of the {instance.depot_count} depots open there is at most"
        else:
            limit = "all depots together hold"
        raise InputError(f"too little stock: the demand is {total:.12g}, and {limit} {stock:.12g}")
    if instance.demands.max() > shipping[0] * (1 + LOAD_TOLERANCE):
        raise InputError(
            f"too little stock: {_heaviest(instance)}, "
            f"and no depot that can open holds more than {shipping[0]:.12g}"
        )


def _check_roads(instance: "Instance") -> None:
    if "closed_leg" not in instance.features:
        return
    required = list(instance.required_depots)
    from_depots = instance.depot_times
    no_choice = len(required) == instance.max_depots < instance.depot_count
    reached = np.isfinite(from_depots[required] if no_choice else from_depots).any(axis=0)
    frontier = np.flatnonzero(reached).tolist()
    while frontier and not reached.all():
        new = np.isfinite(instance.customer_times[frontier.pop()]) & ~reached
        reached |= new
        frontier += np.flatnonzero(new).tolist()
    if cut_off := [instance.customer_ids[at] for at in np.flatnonzero(~reached)]:
        origin = "the depots that must open, and no other may" if no_choice else "any depot"
        raise InputError(f"no road reaches {_listing(cut_off)} from {origin}")


def _heaviest(instance: "Instance") -> str:
    customer = int(instance.demands.argmax())
    return f"{instance.customer_ids[customer]} needs {instance.demands[customer]:.12g}"


def _listing(names: list[int | str]) -> str:
    hidden = len(names) - _NAMES_SHOWN
    return ", ".join(map(str, names[:_NAMES_SHOWN])) + f" and {hidden:,} more" * (hidden > 0)
