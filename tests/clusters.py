"""A real Slurm and a real Ray for tests, on loopback only."""

import getpass
import os
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from ipaddress import ip_address
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Timer

import psutil

from support import unavailable
from sweeping import descendants, wait_until

# There is no accounting, so sacct fails. The node claims more CPUs than it may have.
SLURM_CONF = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket={home}/socket
SlurmUser={user}
SlurmdUser={user}
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/controller.pid
SlurmdPidFile={home}/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
KillWait=1
MessageTimeout=5
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=node Default=YES State=UP
PartitionName=short Nodes=node MaxTime=5 State=UP
"""


def assert_on_loopback(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            for connection in process.net_connections():
                for address in filter(None, (connection.laddr, connection.raddr)):
                    assert ip_address(address.ip.removeprefix("::ffff:")).is_loopback, process


def wait_for(sweep, condition):
    """A background command that ends meanwhile fails the test at once, with its output."""
    wait_until(lambda: condition() or sweep.poll() is not None)
    assert condition(), sweep.communicate()[0]


def read_until(sweep, text, seconds=120):
    """The line of a background command's output that has the text."""
    watchdog, lines = Timer(seconds, sweep.kill), []
    watchdog.start()
    try:
        for line in sweep.stdout:
            lines.append(line)
            if text in line:
                return line
    finally:
        watchdog.cancel()
    raise AssertionError(f"no {text!r} in:\n{''.join(lines)}")


class Slurm:
    def __init__(self, config):
        self.config = config
        self.env = os.environ | {"SLURM_CONF": str(config)}

    def __call__(self, *command):
        return subprocess.check_output(command, env=self.env, text=True, timeout=60).strip()

    def states(self):
        """Of the jobs that are not over, by id."""
        listing = self("squeue", "--noheader", "--array", "--format=%i %T")
        return dict(line.split() for line in listing.splitlines())

    def pause(self):
        """Jobs stay in the queue until ``resume``."""
        self("scontrol", "update", "PartitionName=test", "State=DOWN")

    def resume(self):
        self("scontrol", "update", "PartitionName=test", "State=UP")

    def clear(self):
        self("scancel", "--partition=test")
        self("scancel", "--partition=short")
        wait_until(lambda: not self.states())
        self.resume()


@contextmanager
def one_node_slurm():
    for name in ("munged", "slurmctld", "slurmd"):
        if not Path("/usr/sbin", name).exists():
            unavailable("needs Debian's slurmctld, slurmd, slurm-client and munge")
    with TemporaryDirectory(dir="/tmp") as name, ExitStack() as daemons:
        home = Path(name)
        home.chmod(0o755)
        (home / "state").mkdir()
        (home / "spool").mkdir()
        (home / "key").touch(0o600)
        (home / "key").write_bytes(os.urandom(256))
        host, user = socket.gethostname().partition(".")[0], getpass.getuser()
        slurm = Slurm(home / "slurm.conf")
        slurm.config.write_text(SLURM_CONF.format(home=home, host=host, user=user, ports=_ports()))

        def start(program, *arguments):
            log = daemons.enter_context((home / f"{program}.out").open("w"))
            command = [f"/usr/sbin/{program}", *arguments]
            daemon = subprocess.Popen(command, env=slurm.env, stdout=log, stderr=log)
            daemons.callback(daemon.wait)
            daemons.callback(daemon.terminate)

        files = (f"--{kind}-file={home / kind}" for kind in ("key", "pid", "log", "seed"))
        start("munged", "-F", "-f", f"--socket={home / 'socket'}", *files)
        wait_until((home / "socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D", "-N", "node")
        wait_until(lambda: _is_idle(slurm))
        yield slurm


def _is_idle(slurm):
    with suppress(subprocess.CalledProcessError):
        return slurm("sinfo", "--noheader", "--format=%t") == "idle"


def _ports():
    with socket.socket() as first, socket.socket() as second:
        for each in (first, second):
            each.bind(("127.0.0.1", 0))
        return first.getsockname()[1], second.getsockname()[1]


# A line on its input kills the second node, and the end of its input the rest.
TWO_NODES = """
import os, sys
from ray.cluster_utils import Cluster

cluster = Cluster()
quick = {"health_check_initial_delay_ms": 0, "health_check_period_ms": 1000}
for name, options in {"first": {"_system_config": quick}, "second": {}}.items():
    os.environ["NODE"] = name
    node = cluster.add_node(node_ip_address="127.0.0.1", include_dashboard=False, **options)
print("address", cluster.address, flush=True)
if sys.stdin.readline():
    cluster.remove_node(node, allow_graceful=False)
sys.stdin.read()
cluster.shutdown()
"""


class TwoNodeRay:
    """Each node has one CPU, and its name in the variable ``NODE``."""

    def __init__(self, env):
        self.process = subprocess.Popen(
            [sys.executable, "-c", TWO_NODES],
            env=os.environ | env,
            cwd=env["HOME"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def __enter__(self):
        self.address = next(
            line.split()[1] for line in self.process.stdout if line.startswith("address ")
        )
        return self

    def kill_second_node(self):
        print(file=self.process.stdin, flush=True)

    def __exit__(self, *_):
        started = descendants(self.process)
        with suppress(subprocess.TimeoutExpired):
            self.process.communicate(timeout=20)
        for process in (self.process, *started):
            with suppress(psutil.NoSuchProcess):
                process.kill()
