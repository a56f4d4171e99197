"""Labelling, fixing and enumeration against a list of all routes, at random prices."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from brute_force import awkward_instance, optimum
from llrp_algorithms.exact.first_bounds import earliest_times
from llrp_algorithms.exact.labelling.dominance import EXACT
from llrp_algorithms.exact.labelling.graph import LevelGraph
from llrp_algorithms.exact.master.rows import RowSet, SubsetRow, departures, entries, served
from llrp_algorithms.exact.pricing.enumeration import enumerate_routes
from llrp_algorithms.exact.pricing.fixing import fix_arcs
from llrp_algorithms.exact.pricing.inspection import reduced_costs
from llrp_algorithms.exact.pricing.labeller import Labeller
from llrp_algorithms.exact.pricing.pricer import GraphPricer
from llrp_algorithms.exact.problem import ExactProblem
from llrp_algorithms.exact.progress import Progress
from llrp_algorithms.exact.routes import RouteSet
from llrp_bench import Route, Run, Stop

CUSTOMERS = 6


class Case:
    """With so few customers, every ng-route is elementary."""

    def __init__(self, seed):
        features = [(), ("priority",), ("closed_leg", "priority")][seed % 3]
        drawn = (awkward_instance(each, CUSTOMERS, features) for each in itertools.count(seed, 100))
        instance = next(each for each in drawn if optimum(each) < np.inf)
        self.problem = problem = ExactProblem(instance, 1.0)
        progress = Progress(Run(instance, Stop()), 1.0, np.inf, np.inf)
        self.labeller = Labeller(problem, earliest_times(instance), 100_000, progress)
        self.labeller._looks_ahead = seed % 2
        self.graph = LevelGraph.complete(problem)
        self.routes = RouteSet.from_routes(problem, list(every_route(instance)))
        rng = np.random.default_rng(seed)
        rows = RowSet(problem, random_rows(problem, rng))
        size = self.routes.costs.mean() / 4 + 1
        duals = np.where(np.isinf(rows.lower), -0.03, 1) * rng.uniform(0, size, len(rows))
        self.prices = rows.prices(duals)
        self.reduced = self.routes.costs - rows.coefficients(self.routes) @ duals
        self.gap = np.quantile(self.reduced, 0.1) + 1e-6


def every_route(instance):
    """Those that leave the other vehicles no more than they can take."""
    everyone = frozenset(range(CUSTOMERS))
    sets = [frozenset(s) for size in everyone for s in itertools.combinations(everyone, size + 1)]
    fitting = [s for s in sets if instance.demands[list(s)].sum() <= instance.capacity * (1 + 1e-9)]
    coverable = {frozenset()}
    for _ in range(instance.vehicles - 1):
        coverable |= {covered | more for covered in coverable for more in fitting}
    for members in fitting:
        for stops in itertools.permutations(members) if everyone - members in coverable else ():
            for depot in range(instance.depot_count):
                if np.isfinite(
                    instance.travel_times[(CUSTOMERS + depot, *stops[:-1]), stops]
                ).all():
                    yield Route(depot, stops)


def random_rows(problem, rng):
    rows = [
        replace(entries(problem, rng.random(CUSTOMERS) < 0.5), lower=1),
        replace(departures(problem, np.arange(problem.depots) == 0), upper=1),
        replace(served(CUSTOMERS, problem.depots - 1, 2), upper=1),
    ]
    # More than one word of cuts.
    for denominator in rng.integers(2, 5, 70).tolist():
        numerators = rng.integers(denominator, size=CUSTOMERS).astype(np.uint8)
        memory = (numerators > 0) | (rng.random(CUSTOMERS) < 0.5)
        rows.append(
            SubsetRow(numerators=numerators, denominator=denominator, memory=memory, upper=1)
        )
    return rows


@pytest.fixture(params=range(40), scope="module")
def case(request):
    return Case(request.param)


def test_inspection_agrees_with_the_master(case):
    assert reduced_costs(case.routes, case.prices) == pytest.approx(case.reduced)


def test_exact_pricing_misses_no_route(case):
    priced = GraphPricer(case.labeller, case.graph, case.routes[:0]).price(case.prices, EXACT)
    assert priced.least <= min(0, case.reduced.min()) + 1e-7
    assert reduced_costs(priced.routes, case.prices).min(initial=0) == pytest.approx(priced.least)


def test_fixing_keeps_every_route_within_the_gap(case):
    graph = fix_arcs(case.labeller, case.graph, case.prices, case.gap, 100_000)
    arcs = set(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))
    for depot, stops in case.routes[case.reduced < case.gap]:
        levels = case.problem.steps[list(stops)][::-1].cumsum()[::-1]
        path = (levels * CUSTOMERS + stops).tolist()
        assert graph.starts[depot, path[0]] and set(itertools.pairwise(path)) <= arcs


def test_enumeration_has_every_set_within_the_gap_at_its_least_cost(case):
    closed = np.zeros(case.problem.depots, bool)
    pool = enumerate_routes(case.labeller, case.graph, case.prices, case.gap, closed, 100_000)
    listed = {
        (d, frozenset(stops)): cost for (d, stops), cost in zip(pool, pool.costs, strict=True)
    }
    assert len(listed) == len(pool) and (reduced_costs(pool, case.prices) < case.gap).all()
    cheapest = {}
    for (depot, stops), cost, reduced in zip(
        case.routes, case.routes.costs, case.reduced, strict=True
    ):
        key = depot, frozenset(stops)
        cheapest[key] = min(cheapest.get(key, (np.inf,)), (round(cost, 9), -reduced))
    for key, (cost, reduced) in cheapest.items():
        if -reduced < case.gap:
            assert listed[key] == pytest.approx(cost)
