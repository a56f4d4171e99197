"""The cache of compiled code."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import llrp_algorithms
from llrp_algorithms.hybrid import Hybrid
from llrp_algorithms.rlhea import RLHEA

COUNT_COMPILATIONS = """
from numba.core import event
from llrp_algorithms.hybrid import Hybrid
from llrp_algorithms.rlhea import RLHEA
from llrp_bench import Run, Stop, generate_instance

with event.install_recorder("numba:run_pass") as recorder:
    instance = generate_instance(40, layout="clustered")
    {solver}().solve(instance, Run(instance, Stop(generations=300)))
print(len(recorder.buffer))
"""

PROBE = """
from llrp_algorithms.core.compiler import kernel
from llrp_algorithms.search.descent.penalty_interval import any_beta

@kernel
def lowest_beta():
    return any_beta().low
"""


def python(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize("solver", [RLHEA, Hybrid])
def test_after_a_warm_up_a_new_process_compiles_nothing(solver):
    solver().warm_up()
    assert python(COUNT_COMPILATIONS.format(solver=solver.__name__)) == "0"


def test_an_edit_to_a_helper_in_another_file_is_compiled_in(tmp_path):
    package = tmp_path / "llrp_algorithms"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(llrp_algorithms.__file__).parent, package, ignore=ignore)
    (package / "core" / "probe.py").write_text(PROBE)
    code = "from llrp_algorithms.core.probe import lowest_beta; print(lowest_beta())"
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    assert python(code, **options) == "0.0"
    assert list((tmp_path / "cache").rglob("*.nbc"))
    assert not list(package.rglob("*.nbc"))

    helper = package / "search" / "descent" / "penalty_interval.py"
    helper.write_text(
        helper.read_text().replace(
            "PenaltyInterval(0.0, MAX_BETA)", "PenaltyInterval(0.25, MAX_BETA)"
        )
    )
    assert python(code, **options) == "0.25"
