"""RLHEA is the paper's, so a seed and a number of generations must always give the same result."""

import json
from pathlib import Path

import pytest

from llrp_algorithms import rlhea
from llrp_bench import Run, Stop, generate_instance
from small_instances import random_instance

VARIANTS = {
    "rlhea": {},
    "rlhea1": {"crossover": rlhea.OX()},
    "rlhea2": {"crossover": rlhea.EAX()},
    "rlhea3": {"ordering": rlhea.RandomOrder()},
    "rlhea4": {"ordering": rlhea.FixedOrder()},
    "rlhea5": {"penalty": rlhea.FeasibleOnly()},
    "rlhea6": {"penalty": rlhea.FixedPenalty()},
}


def course(variant):
    """The generation and latency of each improvement, on three kinds of instance."""
    instances = [
        generate_instance(120, seed=1),
        generate_instance(90, layout="clustered", seed=2),
        random_instance(3, "asymmetric", customers=45, vehicles=5, depots=6),
    ]
    steps = []
    for seed, instance in enumerate(instances):
        run = Run(instance, Stop(generations=150), seed)
        rlhea.RLHEA(**VARIANTS[variant], stall_generations=60).solve(instance, run)
        steps.append([[step.generation, round(step.latency, 6)] for step in run.trace])
    return steps


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_improvement_is_as_first_released(variant):
    pinned = json.loads(Path(__file__).with_name("pinned.json").read_text())
    assert course(variant) == pinned[variant]
