"""Every shipped algorithm keeps the contract that outsiders' solvers are held to."""

import json
from importlib.util import find_spec
from pathlib import Path

import pytest

from llrp_bench import Stop, check_solver
from llrp_bench.experiment.algorithms import load_algorithm
from support import ROOT, unavailable

NAMES = sorted(path.stem for path in (ROOT / "conf" / "algorithm").glob("*.yaml"))
PROGRAM = str(Path(__file__).with_name("random_deal.py"))
ARGUMENTS = ["{python}", "-S", PROGRAM, "{instance}", "{seed}", "{generations}"]
OVERRIDES = {"command": [f"algorithm.arguments={json.dumps(ARGUMENTS)}"]}
# The MILPs refuse 2,000 customers, and their third generation, the first LP, takes seconds on 30.
# literature/test_milp.py tests the refusal, and their bounds up to the proof.
MILP = {"stop": Stop(generations=1), "skip": ["time_limit_large"]}
OPTIONS = {"milp1": MILP, "milp2": MILP}


@pytest.mark.parametrize("name", NAMES)
def test_keeps_the_contract(name):
    if name == "ortools" and find_spec("ortools") is None:
        unavailable("needs the extra llrp-bench[ortools]")
    check_solver(load_algorithm(name, OVERRIDES.get(name, ())).build(), **OPTIONS.get(name, {}))
