"""An instance's travel times and their unit: distances, then speed, rounding and service."""

from dataclasses import dataclass

import numpy as np

from llrp_bench.errors import InputError, check_number, unknown_name
from llrp_bench.formats.benchmarks.tsplib_distances import att_distances, geo_distances
from llrp_bench.formats.parsed_instance import ParsedInstance
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.numbers import LARGEST
from llrp_bench.formats.text.units import factor, is_time
from llrp_bench.problem.distances import (
    AS_GIVEN,
    EUCLIDEAN,
    GREAT_CIRCLE,
    Floats,
    euclidean,
    great_circle,
)

_WHOLE = {"nearest": "to the nearest whole number", "down": "down", "up": "up"}
ROUNDINGS = ("none", *_WHOLE, "att")
_SPEEDS_KMH = (0.001, 1e6)


@dataclass(frozen=True, kw_only=True)
class TravelOptions:
    """``speed`` is in km/h and ``service`` in minutes."""

    rounding: str | None
    speed: float | None
    service: float | None

    def __post_init__(self) -> None:
        if self.rounding is not None and self.rounding not in ROUNDINGS:
            raise unknown_name("rounding", str(self.rounding), ROUNDINGS)
        if self.speed is not None:
            check_number("speed", self.speed, *_SPEEDS_KMH)
        if self.service is not None:
            check_number("service", self.service, 0, LARGEST)


@dataclass
class Travel:
    times: Floats
    convention: str
    unit: str | None


def travel_between(
    parsed: ParsedInstance, points: Floats | None, options: TravelOptions, notify: Notify
) -> Travel:
    travel = _as_read(parsed, points, options.rounding)
    if options.speed is not None:
        _apply_speed(travel, parsed, options.speed, notify)
    if options.rounding in _WHOLE:
        _round(travel, options.rounding)
    service, service_unit = _service_times(parsed, options.service, notify)
    if travel.unit is None and parsed.travel_times is not None:
        _assume_unit(travel, service_unit if service.any() else None, parsed.timed, notify)
    if service.any():
        _add_service(travel, service, service_unit, parsed, notify)
    np.fill_diagonal(travel.times, 0)
    travel.times.flags.writeable = False
    return travel


def _as_read(parsed: ParsedInstance, points: Floats | None, rounding: str | None) -> Travel:
    if rounding == "att" and (parsed.travel_times is not None or parsed.geographic):
        raise InputError(f"{parsed.name}: the rounding att applies only to x and y in a plane")
    if parsed.travel_times is not None:
        return Travel(parsed.travel_times, AS_GIVEN, parsed.unit)
    points = np.asarray(points)
    if parsed.metric == "great_circle":
        return Travel(great_circle(points), GREAT_CIRCLE, "km")
    # TSPLIB's two rules round by themselves, unless the user says how.
    rounded = rounding in (None, "att")
    ending = "" if rounded else ", unrounded"
    if parsed.metric == "geo":
        return Travel(geo_distances(points, rounded), f"TSPLIB's GEO kilometres{ending}", "km")
    if "att" in (parsed.metric, rounding):
        return Travel(att_distances(points, rounded), f"TSPLIB's ATT distances{ending}", None)
    return Travel(euclidean(points), EUCLIDEAN, parsed.unit)


def _apply_speed(travel: Travel, parsed: ParsedInstance, speed: float, notify: Notify) -> None:
    if parsed.timed or is_time(travel.unit):
        raise InputError(
            "--speed turns distances into times, and the matrix holds times already; leave it "
            "out, or name a column of distances with --column time=HEADER"
        )
    if travel.unit is None:
        notify("the distances have no stated unit, and are taken for km to apply --speed")
    travel.times *= factor(travel.unit or "km", "km") * 60
    travel.times /= speed
    source = "distances as given" if travel.convention == AS_GIVEN else travel.convention
    travel.convention = f"{source.removesuffix(', unrounded')}, at {speed:g} km/h"
    travel.unit = "min"


def _round(travel: Travel, rounding: str) -> None:
    # Halves go up, as in TSPLIB. NumPy would round them to the even neighbour.
    travel.times += 0.5 * (rounding == "nearest")
    (np.ceil if rounding == "up" else np.floor)(travel.times, out=travel.times)
    unrounded = travel.convention.removesuffix(", unrounded")
    travel.convention = f"{unrounded}, rounded {_WHOLE[rounding]}"


def _service_times(
    parsed: ParsedInstance, minutes: float | None, notify: Notify
) -> tuple[Floats, str | None]:
    service = np.array([site.service_time for site in (*parsed.customers, *parsed.depots)])
    if minutes is None:
        return service, parsed.service_unit
    if service.any():
        notify(f"--service takes the place of the service times in {parsed.name}")
    service[: len(parsed.customers)] = minutes
    return service, "min"


def _assume_unit(travel: Travel, service_unit: str | None, timed: bool, notify: Notify) -> None:
    if timed or service_unit:
        travel.unit = service_unit or "min"
        notify(
            f"the travel times have no stated unit and are taken to be in {travel.unit}; "
            "a header or a corner cell such as 'time (s)' states one"
        )


def _add_service(
    travel: Travel, service: Floats, unit: str | None, parsed: ParsedInstance, notify: Notify
) -> None:
    if travel.unit and is_time(travel.unit):
        service = service * factor(unit or travel.unit, travel.unit)
        if unit is None and travel.unit != "min":
            notify(
                f"the service times have no stated unit and are taken to be in {travel.unit}, "
                "like the travel times; a header such as 'service (min)' states one"
            )
    elif travel.unit and unit:
        raise InputError(
            f"service times in {unit} cannot be added to distances in {travel.unit}: "
            "give --speed KMH, or travel times with --matrix"
        )
    elif travel.unit or parsed.travel_times is None:
        notify(
            f"service times are added to distances, as if 1 {travel.unit or 'unit of distance'} "
            "took one unit of time; --speed turns distances into minutes"
        )
        travel.unit = None
    travel.times += service[:, np.newaxis]
    travel.convention += ", plus service times"
