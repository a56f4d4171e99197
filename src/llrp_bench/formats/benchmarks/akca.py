"""Akca, Berger and Ralphs's layout for the location routing problem."""

from llrp_bench.formats.benchmarks.number_lines import NumberLines
from llrp_bench.formats.parsed_instance import ParsedInstance, Site, check_size_at
from llrp_bench.formats.read_options import Notify

_ROUNDINGS = {1: "up", 2: "nearest"}


def parse_akca(text: str, name: str, notify: Notify) -> ParsedInstance:
    file = NumberLines(text, name)
    customer_count = file.count(file.seek("the number of customers"))
    depot_count = file.count("the number of depots")
    check_size_at(file.place, customer_count + depot_count)
    capacity = file.number("the vehicle capacity")
    file.next_line("the bounds")
    file.number("the lower bound")
    file.number("the upper bound")
    rounding = _ROUNDINGS.get(file.count("the rounding flag", least=0))
    customers = [_customer(file, number) for number in range(1, customer_count + 1)]
    depots = [_depot(file, customer_count + number) for number in range(1, depot_count + 1)]
    file.finish()
    notify(f"{name}: the costs of vehicles, the bounds and the vehicles per depot are not used")
    if rounding:
        notify(f"{name}: the file's own rule rounds distances; --rounding {rounding} applies it")
    return ParsedInstance(name=name, customers=customers, depots=depots, capacity=capacity)


def _customer(file: NumberLines, number: int) -> Site:
    point = file.numbered_point(site := f"customer {number}", number)
    demand = file.number(f"the demand of {site}")
    file.end_line(f"only the number, x, y and demand of {site}")
    return Site(id=number, place=file.place, point=point, demand=demand)


def _depot(file: NumberLines, number: int) -> Site:
    point = file.numbered_point(site := f"depot {number}", number)
    cost = file.number(f"the opening cost of {site}")
    capacity = file.number(f"the capacity of {site}")
    file.number(f"the vehicles of {site}")
    file.end_line(f"six numbers for {site}")
    return Site(
        id=number, place=file.place, point=point, opening_cost=cost, depot_capacity=capacity
    )
