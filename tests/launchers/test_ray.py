"""A Ray of two nodes on loopback."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from clusters import TwoNodeRay, assert_on_loopback, read_until
from sweeping import (
    SMALL,
    add_solver,
    descendants,
    in_background,
    living,
    records,
    wait_until,
)

pytestmark = pytest.mark.slow

# Stays on the second node for ever, and on the first until the test lets it go.
STAYER = """
    import os, time
    from pathlib import Path
    from dealer import deal

    class Stayer:
        def solve(self, instance, run):
            sign = Path(os.environ["HOME"], "stuck")
            run.note("node", os.environ["NODE"])
            if os.environ["NODE"] == "second":
                sign.write_text(str(os.getpid()))
                time.sleep(600)
            while not sign.with_name("go").exists():
                time.sleep(0.05)
            while not run.should_stop():
                run.report(deal(instance, run.rng))
"""


def test_the_run_of_a_node_that_dies_is_done_on_the_other(project, ray_env):
    add_solver(project, STAYER, "stayer.Stayer")
    sign = Path(ray_env["HOME"], "stuck")
    ray_env |= {"RAY_AUTH_MODE": "token"}
    with TwoNodeRay(ray_env) as ray:
        words = (
            "-m",
            "algorithm=stayer",
            SMALL,
            "seed=range(4)",
            "stop.generations=20",
            "hydra/launcher=ray",
        )
        address = f"hydra.launcher.ray.init.address={ray.address}"
        with in_background(*words, address, cwd=project, env=ray_env) as sweep:
            wait_until(lambda: sign.exists() and sign.read_text(), seconds=180)
            stuck = psutil.Process(int(sign.read_text()))
            assert_on_loopback([psutil.Process(sweep.pid), *descendants(ray.process)])
            ray.kill_second_node()
            assert "CPUs left: 1" in read_until(sweep, "Ray has lost a node")
            sign.with_name("go").touch()
            output = sweep.communicate(timeout=180)[0]
        wait_until(lambda: not living([stuck]), seconds=10)
    assert sweep.returncode == 0 and "Traceback" not in output, output
    found = [(record.seed, record.status, record.statistics["node"]) for record in records(project)]
    assert found == [(seed, "ok", "first") for seed in range(4)]


CALLER = """
import ray
from llrp_bench.cli.main import main

ray.init(address="local", num_cpus=1, include_dashboard=False)
status = main(["algorithm=dealer", "instances=[uniform-20]", "hydra/launcher=ray"])
assert status == 0 and ray.is_initialized()
"""


def test_a_connection_of_the_callers_own_is_used_and_left_open(project, ray_env):
    subprocess.run([sys.executable, "-c", CALLER], env=os.environ | ray_env, check=True)
    assert [record.status for record in records(project)] == ["ok"]


def test_a_private_ray_is_kept_to_loopback_although_ray_was_imported_before(ray_env, monkeypatch):
    from ray._private import ray_constants

    from llrp_bench.launchers.ray import _kept_to_this_machine

    monkeypatch.setattr(ray_constants, "ENABLE_RAY_CLUSTER", True)
    with _kept_to_this_machine():
        assert not ray_constants.ENABLE_RAY_CLUSTER
        assert os.listdir(os.environ["HOME"]) == ["ray_bootstrap_config.yaml"]  # noqa: PTH208
    assert ray_constants.ENABLE_RAY_CLUSTER
