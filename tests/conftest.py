"""The environment of every test, and the fixtures of the tests of sweeps."""

import gc
import os
import signal
from subprocess import CompletedProcess

import pytest
from platformdirs import user_cache_path

from llrp_bench.cli.main import main
from support import SHARED_BENCHMARKS
from sweeping import add_solver

# No test downloads an instance from outside: it finds the local copies, or none.
os.environ["LLRP_BENCH_URL"] = ""
_copies = [str(SHARED_BENCHMARKS / name) for name in ("lrp-instances", "neighbours")]
os.environ.setdefault("LLRP_BENCH_DATA", os.pathsep.join(_copies))

# Without a configuration, Slurm's commands would look for a controller in DNS.
os.environ["SLURM_CONF"] = os.devnull
# Tests that move HOME or XDG_CACHE_HOME go on sharing the compiled code, which is keyed on content.
os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("llrp-bench")))

# The compiler leaves millions of objects, which each full collection would visit.
gc.set_threshold(50_000, 20, 100)

# A job in the background ignores SIGINT, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def _shared_compilation():
    """Under ``pytest -n`` the first two processes each compile a common solver at once."""
    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        import compiling

        compiling.compile_each_kernel_once()
        compiling.warm_up_a_common_solver(worker)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The current folder: a user's, with the plug-in ``dealer`` and an awkward name."""
    folder = tmp_path / "my work [é]"
    add_solver(folder)
    monkeypatch.chdir(folder)
    monkeypatch.setenv("COLUMNS", "200")
    return folder


@pytest.fixture
def command(project, capsys):
    """The command line in this process, which is quicker than ``support.llrp_bench``."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return CompletedProcess(arguments, status, *capsys.readouterr())

    return run
