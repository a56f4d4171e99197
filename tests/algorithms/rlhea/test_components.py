"""A faulty component is named, in a run and by the contract test."""

import numpy as np
import pytest

from llrp_algorithms import rlhea
from llrp_algorithms.rlhea import RLHEA, OrderingRules, PenaltyRules, Plan, check_component
from llrp_bench import Run, Stop, generate_instance
from llrp_bench.failure import from_exception

SHIPPED = (
    "EAX MPEAX OX FixedOrder QLearning RandomOrder FeasibleOnly FixedPenalty OscillatingPenalty"
)


class Cross:
    parent_count = 2

    def __init__(self, make):
        self.make = make

    def __call__(self, problem, parents, rng):
        return self.make(problem, parents[0])


class Rules:
    def __init__(self, rules):
        self.given = rules

    def rules(self):
        return self.given


def drops(problem, parent):
    routes = [[customer for customer in route if customer != 7] for route in parent.routes]
    return Plan.from_routes(problem, routes, parent.depots)


def overwrites(problem, parent):
    return parent._replace(tour=np.where(parent.tour == 7, 8, parent.tour))


def scribbles(problem, parent):
    parent.tour[:] = parent.tour[::-1]
    return parent


def unseeded(problem, parent):
    return parent._replace(tour=np.random.default_rng().permutation(parent.tour))


def always_first(state, explored, draw):
    return 0


def falls(state, beta, feasible, draw):
    return beta - 0.5


@pytest.mark.parametrize(
    ("component", "message"),
    [
        ({"crossover": Cross(drops)}, "Cross made a wrong child: customer 7 (index"),
        ({"crossover": Cross(overwrites)}, "Cross made a wrong child: customer 7 (index"),
        ({"crossover": Cross(lambda _, parent: parent.routes)}, "it is a list, not a Plan"),
        ({"ordering": Rules(OrderingRules(choose=always_first))}, "Rules must choose"),
    ],
)
def test_a_run_blames_the_component_and_its_file(component, message):
    instance = generate_instance(12)
    with pytest.raises(ValueError) as caught:
        RLHEA(**component).solve(instance, Run(instance, Stop(generations=3)))
    error = from_exception(caught.value)
    assert message in error["message"] and error["location"].startswith(__file__)


@pytest.mark.parametrize(
    ("component", "message"),
    [
        (Cross(drops), "customer 7 .* is not visited"),
        (Cross(scribbles), "changed a parent"),
        (Cross(unseeded), "randomness from rng"),
        (Rules(OrderingRules(choose=always_first)), r"chose 0 when .* \[1, 2, 3, 4, 5, 6\]"),
        (Rules(PenaltyRules(adjust=falls)), "β = -0.5"),
        (object(), "is no component"),
    ],
)
def test_the_contract_test_names_the_breach(component, message):
    with pytest.raises(AssertionError, match=message):
        check_component(component)


@pytest.mark.parametrize("name", SHIPPED.split())
def test_the_shipped_components_keep_the_contract(name):
    check_component(getattr(rlhea, name)())
