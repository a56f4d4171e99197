"""The JSON form of Schneider and Löffler's location routing instances."""

from collections.abc import Iterator
from typing import Any

from llrp_bench.errors import InputError
from llrp_bench.formats.parsed_instance import ParsedInstance, Site, check_size_at
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.json_text import json_id, json_number, parse_json
from llrp_bench.formats.text.wording import listing

_DEPOT_KEYS = {"capacity": "depot_capacity", "costs": "opening_cost"}
_USED = {"customers": {"index", "x", "y", "demand"}, "depots": {"index", "x", "y", *_DEPOT_KEYS}}
_TOP_LEVEL = {*_USED, "vehicle_capacity", "name", "type"}


def parse_schneider(text: str, name: str, notify: Notify) -> ParsedInstance:
    content = parse_json(text, name)
    for group in _USED:
        if not isinstance(content, dict) or not isinstance(content.get(group), list):
            raise InputError(f"{name}: Schneider's layout needs a list '{group}'")
    check_size_at(name, len(content["customers"]) + len(content["depots"]))
    customers, depots = (list(_sites(content[group], name, group)) for group in _USED)
    unused = sorted(content.keys() - _TOP_LEVEL)
    for group, used in _USED.items():
        keys = {key for site in content[group] for key in site}
        unused += [f"the {group}' {key}" for key in sorted(keys - used)]
    if unused:
        notify(f"{name}: not used: {listing(unused)}")
    capacity = content.get("vehicle_capacity")
    return ParsedInstance(
        name=name,
        customers=customers,
        depots=depots,
        capacity=None if capacity is None else json_number(capacity, f"{name}: vehicle_capacity"),
    )


def _sites(items: list[Any], name: str, group: str) -> Iterator[Site]:
    entries: dict[str, int] = {}
    for number, item in enumerate(items, 1):
        place = f"{name}, entry {number} of '{group}'"
        if not isinstance(item, dict):
            raise InputError(f"{place}: expected an object with index, x and y")
        site = json_id(item.get("index"), f"{place}: index")
        if (earlier := entries.setdefault(str(site), number)) != number:
            raise InputError(f"{place}: entry {earlier} has the index {site} too")
        x, y = (json_number(item.get(axis), f"{place}: {axis}", negative=True) for axis in "xy")
        demand = json_number(item.get("demand"), f"{place}: demand") if group == "customers" else 0
        limits: dict[str, Any] = {
            role: json_number(item[key], f"{place}: {key}")
            for key, role in _DEPOT_KEYS.items()
            if group == "depots" and item.get(key) is not None
        }
        yield Site(id=site, place=place, point=(x, y), demand=demand, **limits)
