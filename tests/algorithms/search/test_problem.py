"""The kernels' numbering of the customers."""

import numpy as np
import pytest

from llrp_algorithms.core.problem import prepare
from llrp_algorithms.core.route_arrays import from_solution, to_solution
from llrp_algorithms.rlhea import RLHEA
from llrp_algorithms.search.construction import random_plan
from llrp_algorithms.search.descent.descent import GuidedDescent
from llrp_bench import generate_instance, verify
from small_instances import KINDS, random_instance


@pytest.mark.parametrize("kind", KINDS)
def test_a_renumbered_plan_has_the_latency_and_loads_that_the_verifier_finds(kind):
    instance = random_instance(0, kind, customers=320, vehicles=20)
    problem, rng, settings = prepare(instance, 20), np.random.default_rng(0), RLHEA()
    assert problem.original.tolist() != list(range(320))
    descent = GuidedDescent(problem, settings.ordering, settings.penalty, rng, lambda: False)
    optimum = descent.improve(random_plan(problem, rng))
    solution = to_solution(problem, optimum.plan)
    verdict = verify(instance, solution)
    assert not verdict.violations
    assert verdict.latency == pytest.approx(optimum.latency)
    assert from_solution(problem, solution).routes == optimum.plan.routes


def test_near_customers_get_near_numbers():
    problem = prepare(generate_instance(1000), 5)
    apart = np.abs(problem.near.astype(int) - np.arange(1000)[:, None])
    assert np.median(apart) < 10
