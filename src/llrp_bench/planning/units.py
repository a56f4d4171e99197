"""How arrivals are put to a reader: in the instance's unit, and on the clock."""

import re
from datetime import time, timedelta

from llrp_bench.errors import InputError
from llrp_bench.formats.text.units import factor, is_time
from llrp_bench.problem.instance import Instance

_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])")


def noun(instance: Instance) -> str:
    """What an arrival measures. In the problem's own terms, one without a unit is a wait."""
    return "wait" if instance.unit is None or is_time(instance.unit) else "distance"


def is_weighted(instance: Instance) -> bool:
    return "priority" in instance.features


def has_own_objective(instance: Instance) -> bool:
    """Whether the objective is more than the latency."""
    return is_weighted(instance) or "opening_cost" in instance.features


def objective_name(instance: Instance) -> str:
    return "objective" if has_own_objective(instance) else f"total {noun(instance)}"


def objective_unit(instance: Instance) -> str | None:
    return instance.unit and "priority × " * is_weighted(instance) + instance.unit


def with_unit(number: str, unit: str | None) -> str:
    return f"{number} {unit}" if unit else number


def heading(title: str, unit: str | None) -> str:
    return f"{title} ({unit})" if unit else title


def departure(given: str | time | None, instance: Instance) -> time | None:
    """The time of day at which the vehicles leave, if the instance allows clock times."""
    if given is None:
        return None
    if isinstance(given, str) and (match := _CLOCK.fullmatch(given.strip())):
        given = time(int(match[1]), int(match[2]))
    if not isinstance(given, time):
        raise InputError(f"depart must be a time of day such as 07:30, not {given!r}")
    if not is_time(instance.unit):
        state = f"are in {instance.unit}" if instance.unit else "have no unit"
        raise InputError(f"clock times need travel times, and the distances {state}: give --speed")
    return given


def since_midnight(depart: time, arrival: float, instance: Instance) -> timedelta:
    """To the nearest minute, from the start of the day of departure."""
    minutes = depart.minute + depart.second / 60 + arrival * factor(instance.unit or "min", "min")
    try:
        return timedelta(hours=depart.hour, minutes=round(minutes))
    except OverflowError:
        return timedelta.max


def clock_text(moment: timedelta) -> str:
    hours, minutes = divmod(moment.seconds // 60, 60)
    return f"{hours:02}:{minutes:02}" + f" +{moment.days}d" * (moment.days > 0)
