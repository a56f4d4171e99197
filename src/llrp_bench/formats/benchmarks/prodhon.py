"""Prodhon's ``.dat`` format, in which the three classic benchmark sets come."""

from dataclasses import replace

from llrp_bench.errors import InputError
from llrp_bench.formats.benchmarks.number_lines import NumberLines, check_size_at
from llrp_bench.formats.parsed_instance import ParsedInstance, Site
from llrp_bench.formats.read_options import Notify


def parse_prodhon(text: str, name: str, notify: Notify) -> ParsedInstance:
    file = NumberLines(text, name)
    customer_count = file.count(file.seek("the number of customers"))
    check_size_at(file.place, customer_count)
    depot_count = file.count(file.seek("the number of depots"))
    check_size_at(file.place, customer_count + depot_count)
    depots = [_site(file, "depot", number) for number in range(1, depot_count + 1)]
    customers = [_site(file, "customer", number) for number in range(1, customer_count + 1)]
    file.next_line("the vehicle capacity")
    capacity = file.number("the vehicle capacity")
    if file.words_left:
        raise InputError(
            f"{file.place}: expected the capacity alone; are the counts at the top right?"
        )
    for depot in depots:
        file.number(file.seek(f"the capacity of depot {depot.id}"))
    for index, customer in enumerate(customers):
        demand = file.number(file.seek(f"the demand of customer {customer.id}"))
        customers[index] = replace(customer, demand=demand, place=file.place)
    # Not used, but only a file that has them all is sure to have whole demands.
    for depot in depots:
        file.number(file.seek(f"the opening cost of depot {depot.id}"))
    file.number(file.seek("the route cost"))
    file.number(file.seek("the rounding flag"))
    file.finish()
    notify(f"{name}: depot capacities, opening and route costs and the rounding flag are not used")
    return ParsedInstance(name=name, customers=customers, depots=depots, capacity=capacity)


def _site(file: NumberLines, kind: str, number: int) -> Site:
    file.next_line(f"the coordinates of {kind} {number}")
    point = file.point(f"{kind} {number}")
    # Some published files have further columns for depots.
    if kind == "customer" and file.words_left:
        raise InputError(f"{file.place}: customer {number} has more than two coordinates")
    return Site(id=number, place=file.place, point=point)
