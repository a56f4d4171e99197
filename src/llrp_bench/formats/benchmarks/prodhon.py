"""Prodhon's ``.dat`` format, in which the three classic benchmark sets come."""

from dataclasses import replace

from llrp_bench.formats.benchmarks.number_lines import NumberLines
from llrp_bench.formats.parsed_instance import ParsedInstance, Site, check_size_at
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
    file.end_line("the capacity alone")
    for index, depot in enumerate(depots):
        stock = file.number(file.seek(f"the capacity of depot {depot.id}"))
        depots[index] = replace(depot, depot_capacity=stock)
    for index, customer in enumerate(customers):
        demand = file.number(file.seek(f"the demand of customer {customer.id}"))
        customers[index] = replace(customer, demand=demand, place=file.place)
    for index, depot in enumerate(depots):
        cost = file.number(file.seek(f"the opening cost of depot {depot.id}"))
        depots[index] = replace(depot, opening_cost=cost)
    file.number(file.seek("the route cost"))
    file.number(file.seek("the rounding flag"))
    file.finish()
    notify(f"{name}: the route cost and the rounding flag are not used")
    return ParsedInstance(name=name, customers=customers, depots=depots, capacity=capacity)


def _site(file: NumberLines, kind: str, number: int) -> Site:
    file.next_line(f"the coordinates of {kind} {number}")
    point = file.point(f"{kind} {number}")
    # Some published files have further columns for depots.
    if kind == "customer":
        file.end_line(f"only x and y of customer {number}")
    return Site(id=number, place=file.place, point=point)
