from tempfile import TemporaryDirectory

import pytest

from clusters import one_node_slurm
from support import need
from sweeping import write


@pytest.fixture
def ray_env():
    """Keeps Ray on loopback, and from asking cloud metadata addresses."""
    need("ray")
    # Not under pytest's folder, whose long name would overflow the paths of Ray's sockets.
    with TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as home:
        write(home, "ray_bootstrap_config.yaml", "{}")
        yield {
            "HOME": home,
            "XDG_CACHE_HOME": f"{home}/cache",
            "RAY_TMPDIR": home,
            "RAY_ADDRESS": "",
            # Other tests keep the cores busy meanwhile.
            "RAY_raylet_start_wait_time_s": "60",
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        }


@pytest.fixture(scope="session")
def slurm_daemons():
    need("submitit")
    with one_node_slurm() as slurm:
        yield slurm


@pytest.fixture
def slurm(slurm_daemons, monkeypatch):
    monkeypatch.setenv("SLURM_CONF", str(slurm_daemons.config))
    yield slurm_daemons
    slurm_daemons.clear()
