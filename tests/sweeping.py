"""What the tests of sweeps share: a user's folder with plug-ins, and sweeps in the background."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from textwrap import dedent

import psutil

from llrp_bench.experiment.store import read_records

SMALL = "instances=[uniform-20]"

# Deals the customers out at random. With the seeds in ``on`` it then commits its ``fault``.
SOLVER = """
    import ctypes, os, signal, subprocess, sys, time
    from dataclasses import dataclass
    from pathlib import Path

    from llrp_bench import Stop


    def deal(instance, rng):
        order = rng.permutation(instance.customer_count)
        return [(0, order[first :: instance.vehicles]) for first in range(instance.vehicles)]


    @dataclass(frozen=True)
    class Dealer:
        fault: str = ""
        on: tuple = (1,)
        pause: float = 0.0
        default_stop = Stop(generations=20)

        def solve(self, instance, run):
            with open("started", "a") as log:
                print(run.seed, file=log)
            while not run.should_stop():
                run.report(deal(instance, run.rng))
            time.sleep(self.pause)
            if self.fault and run.seed in self.on and not Path("mended").exists():
                globals()[self.fault](instance, run)


    def raises(instance, run):
        raise RuntimeError("out of \\x1b[2J [red]ideas")

    def exits(instance, run):
        sys.exit(0)

    def vanishes(instance, run):
        os._exit(3)

    def segfaults(instance, run):
        ctypes.string_at(0)

    def crashes_leaving_a_child(instance, run):
        if os.fork() == 0:
            time.sleep(600)
        os.kill(os.getpid(), signal.SIGKILL)

    def hangs(instance, run):
        subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        Path("hanging").touch()
        ctypes.PyDLL(None).sleep(600)  # holds the interpreter lock

    def freezes(instance, run):
        os.kill(os.getpid(), signal.SIGSTOP)

    def omits(instance, run):
        run.report(deal(instance, run.rng)[1:])

    def hides(instance, run):
        try:
            run.report(deal(instance, run.rng), latency=1.0)
        except Exception:
            pass

    def forges(instance, run):
        run.best_latency = 1.0

    def tampers(instance, run):
        object.__setattr__(instance, "travel_times", instance.travel_times / 2)
        run.report(run.best)

    def gives_up(instance, run):
        run.best = None

    def chatters(instance, run):
        print("[bold]hello")
        os.write(1, b"from C \\xff\\n")
        assert sys.stdin.read() == ""
"""


def write(folder, name, text):
    path = Path(folder, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def add_solver(folder, source=SOLVER, target="dealer.Dealer"):
    module = target.partition(".")[0]
    write(folder, f"conf/algorithm/{module}.yaml", f"_target_: {target}\n")
    return write(folder, f"algorithms/{module}.py", source)


def started(folder):
    """The seeds with which the dealer has been started since the last call."""
    log = folder / "started"
    seeds = sorted(map(int, log.read_text().split())) if log.exists() else []
    log.unlink(missing_ok=True)
    return seeds


def records(folder, results="outputs/results"):
    return sorted(read_records(folder / results), key=lambda r: (r.algorithm, r.instance, r.seed))


def timeless(found):
    """The records without what depends on the clock."""
    return [{**asdict(r), "seconds": 0, "trace": [step[1:] for step in r.trace]} for r in found]


def record_files(folder):
    return sorted(folder.rglob("seed*.json"))


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def living(processes):
    alive = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                alive.append(process)
    return alive


def command_line(process):
    """Empty for a process that has ended."""
    try:
        return " ".join(process.cmdline())
    except psutil.NoSuchProcess:
        return ""


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


@contextmanager
def in_background(*arguments, cwd, env=None, **options):
    """A command with a process group of its own, as under a shell."""
    with subprocess.Popen(
        [sys.executable, "-m", "llrp_bench", *arguments],
        cwd=cwd,
        env={**os.environ, **(env or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        **options,
    ) as process:
        try:
            yield process
        finally:
            process.kill()
