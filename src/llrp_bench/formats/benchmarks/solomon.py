"""Solomon's layout for vehicle routing with time windows, which Gehring and Homberger's share."""

import re

from llrp_bench.formats.benchmarks.number_lines import NumberLines
from llrp_bench.formats.parsed_instance import ParsedInstance, Site, check_size_at
from llrp_bench.formats.read_options import Notify

_FLEET_HEADING = re.compile(r"^[ \t]*NUMBER[ \t]+CAPACITY[ \t]*$", re.IGNORECASE | re.MULTILINE)
_HEADING = re.compile(r"^[ \t]*CUST.*", re.IGNORECASE | re.MULTILINE)


def is_solomon(top: str) -> bool:
    return _FLEET_HEADING.search(top) is not None


def parse_solomon(text: str, name: str, notify: Notify) -> ParsedInstance:
    title, rest = _FLEET_HEADING.split(text, maxsplit=1)
    # Without the headings only numbers remain, each on its own line as before.
    file = NumberLines("\n" * title.count("\n") + _HEADING.sub("", rest), name)
    vehicles = file.count(file.seek("the number of vehicles"))
    capacity = file.number("the vehicle capacity")
    file.end_line("only the number of vehicles and their capacity")
    sites = [_site(file, 0)]
    while file.has_more_lines():
        check_size_at(file.place, len(sites) + 1)
        sites.append(_site(file, len(sites)))
    notify(f"{name}: time windows and service times are not used")
    return ParsedInstance(
        name=name, customers=sites[1:], depots=sites[:1], capacity=capacity, vehicles=vehicles
    )


def _site(file: NumberLines, number: int) -> Site:
    point = file.numbered_point(site := f"site {number}", number)
    demand = file.number(f"the demand of {site}")
    for value in ("ready time", "due date", "service time"):
        file.number(f"the {value} of {site}")
    file.end_line(f"seven numbers for {site}")
    return Site(id=number, place=file.place, point=point, demand=demand)
