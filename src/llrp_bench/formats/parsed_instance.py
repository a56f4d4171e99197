"""What a file says, before the user's options complete it to an instance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from llrp_bench.errors import InputError
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.instance import SiteId, check_size

# They change the problem, so they apply only when the user names them.
DEPOT_ROLES = ("depot_capacity", "opening_cost", "must_open")
OPTIONAL_ROLES = ("priority", *DEPOT_ROLES)

# How distances follow from points. The last two are TSPLIB's.
Metric = Literal["euclidean", "great_circle", "att", "geo"]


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
    priority: float | None = None
    depot_capacity: float | None = None
    opening_cost: float | None = None
    must_open: bool | None = None


@dataclass(frozen=True, kw_only=True)
class ParsedInstance:
    """Without ``travel_times`` (customers first), every site has a point.

    The units are those that the input states: of the travel times or else the points' distances,
    of the service times, and of the opening costs. ``timed`` says that the travel times are times,
    though their unit is not stated.
    """

    name: str
    customers: Sequence[Site]
    depots: Sequence[Site]
    metric: Metric = "euclidean"
    travel_times: Floats | None = None
    capacity: float | None = None
    vehicles: int | None = None
    unit: str | None = None
    timed: bool = False
    service_unit: str | None = None
    cost_unit: str | None = None

    @property
    def geographic(self) -> bool:
        return self.metric in ("great_circle", "geo")


def check_size_at(place: str, sites: int) -> None:
    try:
        check_size(sites)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
