"""A solver's fault costs that run alone."""

import resource
import sys
import threading

import psutil
import pytest

from llrp_bench.launchers.local import watch
from sweeping import SMALL, add_solver, in_background, living, records, started, write

SWEEP = ("-m", "algorithm=dealer", SMALL, "seed=range(3)", "workers=1")


def line_of(project, text):
    lines = (project / "algorithms/dealer.py").read_text().splitlines()
    [number] = [number for number, line in enumerate(lines, 1) if text in line]
    return f"dealer.py:{number}"


@pytest.mark.parametrize(
    ("fault", "status", "message", "line"),
    [
        ("raises", "failed", "RuntimeError: out of \\x1b[2J [red]ideas", "raise RuntimeError"),
        ("exits", "failed", "SystemExit", "sys.exit(0)"),
        ("vanishes", "failed", "exited with status 3", None),
        ("segfaults", "failed", "signal 11", "string_at"),
        ("crashes_leaving_a_child", "failed", "signal 9", None),
        ("hangs", "timeout", "past the limit of 0.5 s", "PyDLL"),
        ("freezes", "timeout", "past the limit of 0.5 s", None),
        ("omits", "invalid", "is not visited", "[1:]"),
        ("hides", "invalid", "the stated latency is 1.0000", "latency=1.0"),
        ("forges", "invalid", "the stated latency is 1.0000", None),
        ("tampers", "invalid", "the stated latency", None),
        ("gives_up", "infeasible", "no feasible solution", None),
    ],
)
def test_a_fault_costs_one_run(command, project, fault, status, message, line):
    before = set(psutil.Process().children(recursive=True))
    done = command(*SWEEP, f"algorithm.fault={fault}", "stop.seconds=0.5", "stop.generations=20")
    first, faulty, last = records(project)
    assert (done.returncode, first.status, faulty.status, last.status) == (1, "ok", status, "ok")
    assert faulty.latency is None and faulty.seconds < 0.5 + 6
    assert f"{status}: dealer[fault={fault}] on uniform-20 seed 1" in done.stderr
    assert message in done.stderr and "2 of 3" in done.stdout
    if line is not None:
        assert faulty.error["location"].endswith(line_of(project, line))
        assert faulty.error["location"] in done.stderr and "dealer.py" in faulty.error["traceback"]
    assert not living(set(psutil.Process().children(recursive=True)) - before)


def test_an_infeasible_run_is_a_result_and_still_listed(command, project):
    command(*SWEEP, "algorithm.fault=gives_up")
    started(project)
    done = command(*SWEEP, "algorithm.fault=gives_up")
    assert done.returncode == 1 and "infeasible" in done.stderr and started(project) == []


def test_what_a_solver_prints_is_shown_and_does_no_harm(command):
    done = command(*SWEEP, "algorithm.fault=chatters")
    assert done.returncode == 0 and "[bold]hello" in done.stderr and "from C" in done.stderr


WARM = """
    import os, time
    from pathlib import Path
    from threading import Lock
    from dealer import deal

    class Warm:
        def __init__(self, crash=False):
            self.crash, self.lock = crash, Lock()

        def warm_up(self):
            if self.crash:
                os.abort()
            if not Path("cache").exists():
                with open("compiled", "a") as log:
                    log.write("once")
                time.sleep(3.5)
                Path("cache").touch()
            self.ready = True

        def solve(self, instance, run):
            assert self.ready
            run.note("threads", [os.environ[f"{name}_NUM_THREADS"] for name in ("OMP", "OPENBLAS")])
            run.note("pid", os.getpid())
            while not run.should_stop():
                run.report(deal(instance, run.rng))
"""


def test_the_warm_up_compiles_once_and_outside_the_time_limit(command, project, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "8")
    add_solver(project, WARM, "warm.Warm")
    done = command("-m", "algorithm=warm", SMALL, "seed=range(4)", "workers=2", "stop.seconds=0.3")
    found = records(project)
    assert done.returncode == 0 and (project / "compiled").read_text() == "once"
    assert all(0.3 <= record.seconds < 2 for record in found)
    assert all(record.statistics["threads"] == ["1", "1"] for record in found)
    assert len({record.statistics["pid"] for record in found}) == 2


def test_a_crash_in_the_warm_up_spares_the_other_algorithms(command, project):
    add_solver(project, WARM.replace("crash=False", "crash=True"), "warm.Warm")
    assert command("-m", "algorithm=warm,dealer", SMALL, "workers=2").returncode == 1
    assert [record.status for record in records(project)] == ["ok", "failed"]


def test_a_stuck_warm_up_is_named_and_ended_once(command, project, monkeypatch):
    monkeypatch.setattr(watch, "_FIRST_NOTICE_SECONDS", 0.5)
    add_solver(project, WARM.replace("sleep(3.5)", "sleep(600)"), "warm.Warm")
    done = command(*SWEEP, "algorithm=warm,dealer", "timeout.warm_up=3")
    assert [record.status for record in records(project)] == ["ok"] * 3 + ["timeout"] * 3
    assert "warm on uniform-20 seed 0 is still warming up after" in done.stderr
    assert "raise timeout.warm_up (at " in done.stderr and "warm.py:" in done.stderr
    assert (project / "compiled").read_text() == "once"


def test_a_stuck_run_without_a_time_limit_is_named_and_ended(command, project, monkeypatch):
    monkeypatch.setattr(watch, "_FIRST_NOTICE_SECONDS", 0.5)
    done = command(*SWEEP, "seed=1,2", "algorithm.fault=hangs", "timeout.run=2")
    stuck, after = records(project)
    assert (stuck.status, after.status) == ("timeout", "ok")
    assert stuck.error["location"].endswith(line_of(project, "PyDLL"))
    assert "seed 1 is still running after" in done.stderr and "raise timeout.run" in done.stderr


def test_no_room_for_a_thread_gets_one_line(command):
    usual = threading.stack_size(1 << 47)
    try:
        done = command(*SWEEP)
    finally:
        threading.stack_size(usual)
    assert done.returncode == 2 and "too little memory" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_too_little_memory_gets_one_line(project):
    rows = (
        f"{n},{'customer' if n else 'depot'},{n},{n * n % 97},{int(n > 0)}" for n in range(10_000)
    )
    write(project, "big.csv", "\n".join(["id,type,x,y,demand", *rows]))
    fleet = "vehicles: 100, capacity: 200, max_depots: 1"
    write(project, "conf/instance_set/big.yaml", f"{{files: big.csv, {fleet}}}")

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (700 << 20, 700 << 20))

    words, env = ("algorithm=dealer", "instance_set=big"), {"OPENBLAS_NUM_THREADS": "1"}
    with in_background(*words, cwd=project, env=env, preexec_fn=limit) as sweep:
        [line] = sweep.communicate()[0].splitlines()
    assert sweep.returncode == 2 and "memory" in line
