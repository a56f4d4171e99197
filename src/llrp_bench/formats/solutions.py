"""Reads solutions: JSON, a table of stops, the paper's authors' lines, and CVRPLIB's."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from llrp_bench.errors import InputError
from llrp_bench.formats.plan_workbook import is_plan_workbook, workbook_routes
from llrp_bench.formats.read_options import ColumnChoices, Notify, ReadOptions, parse_columns, warn
from llrp_bench.formats.tables.cells import Grid, text_grids
from llrp_bench.formats.tables.loading import load
from llrp_bench.formats.tables.stops import has_stop_header, read_stops
from llrp_bench.formats.text.decoding import lines
from llrp_bench.formats.text.json_text import is_json, json_id, json_number, parse_json
from llrp_bench.formats.text.numbers import shorten
from llrp_bench.formats.text.vocabulary import columns as vocabulary_columns
from llrp_bench.problem.instance import Instance, SiteId
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.verifier import Verdict, verify, verify_known

_CVRPLIB_ROUTE = re.compile(r"\s*Route\s*#?\s*\d+\s*:", re.IGNORECASE)
_CVRPLIB_REMARK = re.compile(r"\s*(cost|time)\b", re.IGNORECASE)
_NO_DEPOT = -1


@dataclass
class Claim:
    """What a solution file says. Each id that the instance lacks has a message in ``unknown``."""

    instance: Instance
    routes: list[tuple[int, list[int]]] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    latency: float | None = None
    objective: float | None = None

    def verdict(self) -> Verdict:
        if self.unknown:
            return verify_known(self.instance, Solution(self.routes), self.unknown)
        return verify(self.instance, Solution(self.routes), self.latency, objective=self.objective)


class _Sites:
    """Adds routes to a claim, by whatever the file calls the sites."""

    def __init__(self, claim: Claim, customers: Sequence[SiteId], depots: Sequence[SiteId]) -> None:
        self._claim = claim
        self._index = {
            kind: {str(name): at for at, name in enumerate(names)}
            for kind, names in (("customer", customers), ("depot", depots))
        }

    def start_route(self, place: str, depot: SiteId) -> None:
        found = self._find(place, "depot", depot)
        self._claim.routes.append((_NO_DEPOT if found is None else found, []))

    def visit(self, place: str, customer: SiteId) -> None:
        if (found := self._find(place, "customer", customer)) is not None:
            self._claim.routes[-1][1].append(found)

    def _find(self, place: str, kind: str, name: SiteId) -> int | None:
        index = self._index[kind]
        if str(name) not in index:
            first, last = next(iter(index)), next(reversed(index))
            hint = f" (the {kind}s are {first} to {last})" * (first + last).isdecimal()
            self._claim.unknown.append(f"{place}: there is no {kind} {shorten(str(name))}{hint}")
        return index.get(str(name))


def read_solution(
    path: str | PathLike[str],
    instance: Instance,
    *,
    encoding: str | None = None,
    columns: ColumnChoices = None,
    notify: Notify = warn,
) -> Solution:
    """The routes in a file, which ``verify`` can then check. An unknown id is an ``InputError``.

    ``columns`` names the headers of a table's ``route``, ``depot``, ``stop`` or ``customer``.
    """
    options = ReadOptions(encoding=encoding, columns=parse_columns(columns), notify=notify)
    claim = read_claim(Path(path), instance, options)
    if claim.unknown:
        raise InputError(claim.unknown[0])
    return Solution(claim.routes)


def read_claim(path: Path, instance: Instance, options: ReadOptions) -> Claim:
    options.check_roles(vocabulary_columns("stops"))
    content = load(path, options, instance.customer_ids + instance.depot_ids)
    claim = Claim(instance)
    if not isinstance(content, str) and is_plan_workbook(content):
        _from_plan_workbook(claim, content, options.notify)
    elif not isinstance(content, str):
        _from_stops(claim, content, options)
    elif is_json(content):
        _from_json(claim, parse_json(content, str(path)), str(path))
    elif _CVRPLIB_ROUTE.search(content[:5000]) and not options.columns:
        _from_cvrplib(claim, content, str(path))
    elif has_stop_header(grids := text_grids(content, str(path)), options) or options.columns:
        _from_stops(claim, grids, options)
    else:
        _from_lines(claim, content, str(path))
    if not claim.routes:
        raise InputError(f"{path} has no routes")
    return claim


def _by_id(claim: Claim) -> _Sites:
    return _Sites(claim, claim.instance.customer_ids, claim.instance.depot_ids)


def _from_json(claim: Claim, content: Any, name: str) -> None:
    content = content if isinstance(content, dict) else {"routes": content}
    if not isinstance(content.get("routes"), list):
        raise InputError(f"{name}: a JSON solution needs a list 'routes'")
    if content.get("latency") is not None:
        claim.latency = json_number(content["latency"], f"{name}: the latency")
    # A plan may be checked under other priorities or costs than it was made for.
    features = sorted(claim.instance.features)
    if features and content.get("features") == features and content.get("objective") is not None:
        claim.objective = json_number(content["objective"], f"{name}: the objective")
    sites = _by_id(claim)
    for number, route in enumerate(content["routes"], 1):
        place = f"{name}, route {number}"
        if not isinstance(route, dict) or not isinstance(route.get("customers"), list):
            raise InputError(f'{place}: expected {{"depot": id, "customers": [id, ...]}}')
        sites.start_route(place, json_id(route.get("depot"), f"{place}: the depot"))
        for customer in route["customers"]:
            sites.visit(place, json_id(customer, f"{place}: a customer"))


def _from_plan_workbook(claim: Claim, sheets: Sequence[Grid], notify: Notify) -> None:
    sites = _by_id(claim)
    for depot, stops in workbook_routes(sheets, claim.instance, notify):
        sites.start_route(*depot)
        for stop in stops:
            sites.visit(*stop)


def _from_stops(claim: Claim, grids: Sequence[Grid], options: ReadOptions) -> None:
    sites = _by_id(claim)
    for route in read_stops(grids, claim.instance, options):
        sites.start_route(*route.depot)
        for stop in route.stops:
            sites.visit(*stop)


def _from_lines(claim: Claim, text: str, name: str) -> None:
    customers, depots = claim.instance.customer_count, claim.instance.depot_count
    sites = _Sites(claim, range(1, customers + 1), range(customers + 1, customers + depots + 1))
    for place, line in _filled_lines(text, name):
        if numbers := _whole_numbers(line, place):
            sites.start_route(place, numbers[0])
            # Some list the way back, which costs nothing.
            for customer in numbers[1 : -1 if numbers[-1] == numbers[0] else None]:
                sites.visit(place, customer)


def _from_cvrplib(claim: Claim, text: str, name: str) -> None:
    if claim.instance.depot_count > 1:
        raise InputError(f"{name} names no depots, and the instance has more than one")
    sites = _Sites(claim, range(1, claim.instance.customer_count + 1), [0])
    for place, line in _filled_lines(text, name):
        # Its cost is the routes' length, not their latency.
        if not _CVRPLIB_REMARK.match(line):
            sites.start_route(place, 0)
            for customer in _whole_numbers(_CVRPLIB_ROUTE.sub("", line, count=1), place):
                sites.visit(place, customer)


def _filled_lines(text: str, name: str) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(lines(text), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            yield f"{name}, line {number}", line


def _whole_numbers(line: str, place: str) -> list[int]:
    words = re.findall(r"[^\s,;]+", line.partition("#")[0])
    for word in words:
        if not re.fullmatch(r"-?\d{1,15}", word):
            raise InputError(f"{place}: expected the numbers of sites, not {shorten(word)!r}")
    return list(map(int, words))
