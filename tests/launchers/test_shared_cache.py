"""Nodes of a cluster share a home folder, and with it the cache of compiled code."""

import os
import subprocess
import sys

# Prints how often the kernel was loaded from the cache, and from where.
PROBE = """
from pathlib import Path
import llrp_algorithms.core.cache as cache
cache._PACKAGE = Path.cwd()
from llrp_algorithms.core.compiler import kernel

@kernel
def double(x):
    return 2 * x

assert double(2) == 4
print(sum(double.stats.cache_hits.values()), double.stats.cache_path)
"""


def test_nodes_with_other_processors_never_share_compiled_code(tmp_path):
    (tmp_path / "probe.py").write_text(PROBE)

    def on_node(**processor):
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "home")} | processor
        command = [sys.executable, str(tmp_path / "probe.py")]
        output = subprocess.check_output(command, cwd=tmp_path, env=env, text=True)
        hits, folder = output.strip().split(" ", 1)
        return int(hits), folder

    nodes = [on_node(), on_node(NUMBA_CPU_FEATURES=""), on_node(NUMBA_CPU_NAME="generic")]
    hits, folders = zip(*nodes, strict=True)
    assert hits == (0, 0, 0) and len(set(folders)) == 3
    assert on_node() == (1, folders[0])
