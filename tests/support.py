"""What many tests share: third-party files, outside tools and the command line."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SHARED_BENCHMARKS = ROOT.parent / "shared" / "benchmarks"


def unavailable(reason):
    """Skip the test, except in CI, where everything must run."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def third_party(name):
    """A file or folder that the project may not contain."""
    path = SHARED_BENCHMARKS / name
    if not path.exists():
        unavailable(f"needs the third-party {name} in ../shared/benchmarks")
    return path


def need(module):
    return find_spec(module) or unavailable(f"needs the optional {module}")


def tool(name):
    return shutil.which(name) or unavailable(f"needs {name} on the PATH")


def llrp_bench(*arguments, cwd, env=None, timeout=600):
    """Run the command line in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "llrp_bench", *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, "COLUMNS": "200", **(env or {})},
        capture_output=True,
        text=True,
        timeout=timeout,
    )
