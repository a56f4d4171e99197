"""Lalla-Ruiz and Voß's layout for the multi-depot cumulative vehicle routing problem."""

from dataclasses import replace

from llrp_bench.errors import InputError
from llrp_bench.formats.benchmarks.number_lines import NumberLines
from llrp_bench.formats.parsed_instance import ParsedInstance, Site, check_size_at
from llrp_bench.formats.read_options import Notify


def parse_lalla_ruiz(text: str, name: str, notify: Notify) -> ParsedInstance:
    file = NumberLines(text, name)
    customer_count = file.count(file.seek("the number of customers"))
    depot_count = file.count(file.seek("the number of depots"))
    check_size_at(file.place, customer_count + depot_count)
    capacity = file.number(file.seek("the vehicle capacity"))
    sites = [_site(file, number) for number in range(1, customer_count + depot_count + 1)]
    for index, site in enumerate(sites):
        file.next_line(what := f"the demand of site {site.id}")
        sites[index] = replace(site, demand=file.number(what), place=file.place)
        file.end_line(f"{what} alone")
    file.finish()
    if loaded := [depot for depot in sites[customer_count:] if depot.demand]:
        raise InputError(
            f"{loaded[0].place}: site {loaded[0].id} has a demand, "
            "though in Lalla-Ruiz's layout the last sites are the depots"
        )
    return ParsedInstance(
        name=name,
        customers=sites[:customer_count],
        depots=sites[customer_count:],
        capacity=capacity,
    )


def _site(file: NumberLines, number: int) -> Site:
    file.next_line(f"the coordinates of site {number}")
    point = file.point(f"site {number}")
    file.end_line(f"only x and y of site {number}")
    return Site(id=number, place=file.place, point=point)
