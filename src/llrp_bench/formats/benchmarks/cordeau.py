"""Cordeau's format for the multi-depot vehicle routing problem."""

from collections.abc import Iterator

from llrp_bench.errors import InputError
from llrp_bench.formats.benchmarks.number_lines import NumberLines
from llrp_bench.formats.parsed_instance import ParsedInstance, Site, check_size_at
from llrp_bench.formats.read_options import Notify

_MULTI_DEPOT, _WITH_TIME_WINDOWS = 2, 6


def parse_cordeau(text: str, name: str, notify: Notify) -> ParsedInstance:
    file = NumberLines(text, name)
    kind = file.count(file.seek("the problem type"), least=0)
    if kind not in (_MULTI_DEPOT, _WITH_TIME_WINDOWS):
        raise InputError(
            f"{file.place}: this looks like Cordeau's problem type {kind}; "
            "only the multi-depot types 2 and 6 can be read"
        )
    per_depot = file.count("the number of vehicles")
    customer_count = file.count("the number of customers")
    depot_count = file.count("the number of depots")
    check_size_at(file.place, customer_count + depot_count)
    durations, capacities = zip(*_limits(file, depot_count), strict=True)
    customers, services = zip(*_customers(file, customer_count), strict=True)
    depots = list(_depots(file, customer_count, depot_count))
    file.skip_line()
    file.finish()
    for present, what in (
        (any(durations), "route duration limits"),
        (any(services), "service durations"),
        (kind == _WITH_TIME_WINDOWS, "time windows"),
        (len(set(capacities)) > 1, "vehicle capacities, which differ between depots,"),
    ):
        if present:
            notify(f"{name}: {what} are not used")
    notify(
        f"{name}: the limit of {per_depot} vehicles per depot is not used; all depots share "
        f"one fleet, of {per_depot * depot_count} unless --vehicles is given"
    )
    return ParsedInstance(
        name=name,
        customers=customers,
        depots=depots,
        capacity=capacities[0] if len(set(capacities)) == 1 else None,
        vehicles=per_depot * depot_count,
    )


def _limits(file: NumberLines, depot_count: int) -> Iterator[tuple[float, float]]:
    for depot in range(1, depot_count + 1):
        file.next_line(f"the limits of depot {depot}")
        yield file.number("the route duration limit"), file.number("the vehicle capacity")
        file.end_line("only a duration and a capacity")


def _customers(file: NumberLines, count: int) -> Iterator[tuple[Site, float]]:
    for number in range(1, count + 1):
        site = f"customer {number}"
        point = file.numbered_point(site, number)
        service = file.number(f"the service duration of {site}")
        demand = file.number(f"the demand of {site}")
        yield Site(id=number, place=file.place, point=point, demand=demand), service


def _depots(file: NumberLines, customer_count: int, count: int) -> Iterator[Site]:
    for number in range(customer_count + 1, customer_count + count + 1):
        point = file.numbered_point(f"depot {number}", number)
        # Unless something follows it, the last y may have lost digits.
        file.number(f"the service duration of depot {number}")
        yield Site(id=number, place=file.place, point=point)
