"""Ray and submitit give the records of a local sweep. Ray is kept to loopback."""

import os
import signal
from pathlib import Path

import pytest

from clusters import assert_on_loopback, wait_for
from support import llrp_bench, need
from sweeping import (
    SMALL,
    add_solver,
    command_line,
    descendants,
    in_background,
    living,
    record_files,
    records,
    timeless,
    wait_until,
    write,
)

FAULTY = ("-m", "algorithm=dealer", SMALL, "seed=range(4)", "algorithm.fault=vanishes", "workers=2")


@pytest.fixture(params=[pytest.param("ray", marks=pytest.mark.slow), "submitit_local"])
def launcher(request):
    """The override, and the environment that it needs."""
    need(request.param.removesuffix("_local"))
    env = request.getfixturevalue("ray_env") if request.param == "ray" else {}
    return f"hydra/launcher={request.param}", env


def test_the_records_are_those_of_a_local_sweep_and_resume_alike(command, project, launcher):
    override, env = launcher
    command(*FAULTY, "results=local")
    command(*FAULTY, "seed=0")
    [first] = record_files(project / "outputs")
    before = first.read_bytes()
    done = llrp_bench(*FAULTY, override, cwd=project, env=env)
    assert done.returncode == 1 and "exited with status 3" in done.stderr, done.stderr
    assert "1 already done" in done.stdout and first.read_bytes() == before
    assert timeless(records(project)) == timeless(records(project, "local"))
    paths = [
        [path.relative_to(folder) for path in record_files(folder)]
        for folder in (project / "local", project / "outputs/results")
    ]
    assert paths[0] == paths[1]


def test_ctrl_c_keeps_the_finished_runs_and_ends_the_rest(project, launcher):
    override, env = launcher
    words = ("-m", "algorithm=dealer", SMALL, "seed=range(2)", "algorithm.fault=hangs", "workers=1")
    with in_background(*words, override, cwd=project, env=env) as sweep:
        hanging = Path(env.get("HOME", project))
        wait_for(
            sweep, lambda: list(hanging.rglob("hanging")) and list(project.glob("*/*/dealer*/*/s*"))
        )
        processes = descendants(sweep)
        assert_on_loopback(processes)
        os.killpg(sweep.pid, signal.SIGINT)
        output = sweep.communicate(timeout=20)[0]
    wait_until(lambda: not living(processes), seconds=10)
    assert sweep.returncode == 130 and "To resume" in output and "Traceback" not in output
    assert [record.seed for record in records(project)] == [0]


TRAVELLER = """
    import os, subprocess, time
    from pathlib import Path
    from dealer import deal

    class Traveller:
        def dependencies(self):
            return ["tools/say"]

        def solve(self, instance, run):
            began = time.time()
            run.note("file", __file__)
            run.note("data", Path(__file__).with_name("data.txt").read_text())
            run.note("said", subprocess.check_output("tools/say", text=True))
            run.note("threads", os.environ["OMP_NUM_THREADS"])
            while not run.should_stop():
                run.report(deal(instance, run.rng))
            run.note("span", [began, time.time()])
"""


@pytest.fixture
def traveller(project):
    add_solver(project, TRAVELLER, "traveller.Traveller")
    write(project, "algorithms/data.txt", "cargo")
    write(project, "tools/say", "#!/bin/sh\nprintf hello\n").chmod(0o755)
    return ("-m", "algorithm=traveller", SMALL, "seed=range(4)", "stop.seconds=0.2")


def most_at_once(found):
    spans = [record.statistics["span"] for record in found]
    return max(sum(begin <= moment < end for begin, end in spans) for moment, _ in spans)


@pytest.mark.slow
def test_ray_workers_need_none_of_the_callers_files(project, traveller, ray_env):
    with in_background(
        *traveller, "hydra/launcher=ray", "workers=1", cwd=project, env=ray_env
    ) as sweep:
        wait_for(sweep, lambda: record_files(project))
        for name in ("algorithms", "conf", "tools"):
            (project / name).rename(project / f"gone-{name}")
        output = sweep.communicate()[0]
    found = records(project)
    assert sweep.returncode == 0 and len(found) == 4 and most_at_once(found) == 1, output
    for notes in (record.statistics for record in found):
        assert (notes["data"], notes["said"], notes["threads"]) == ("cargo", "hello", "1")
        assert not Path(notes["file"]).is_relative_to(project)


def test_local_submitit_jobs_do_not_oversubscribe(command, project, traveller):
    need("submitit")
    words = ("hydra/launcher=submitit_local", "workers=1", "hydra.launcher.cpus_per_task=4")
    assert command(*traveller, *words).returncode == 0
    assert most_at_once(records(project)) == 1


def test_a_killed_cluster_job_costs_only_its_unfinished_runs(project):
    need("submitit")
    words = (*FAULTY, "algorithm.fault=hangs", "hydra/launcher=submitit_local")
    with in_background(*words, cwd=project) as sweep:
        wait_for(sweep, (project / "hanging").exists)
        [sleeper] = [p for p in descendants(sweep) if "time.sleep(600)" in command_line(p)]
        sleeper.parent().parent().kill()
        output = sweep.communicate(timeout=60)[0]
    assert sweep.returncode == 1 and "its cluster job ended" in output
    assert [record.status for record in records(project)] == ["ok", "failed", "ok", "failed"]


@pytest.mark.parametrize("name", ["basic", "ray", "submitit_slurm"])
def test_a_platform_without_process_groups_gets_one_line(command, monkeypatch, name):
    if name != "basic":
        need(name.removesuffix("_slurm"))
    monkeypatch.delattr(os, "killpg")
    done = command("algorithm=dealer", SMALL, f"hydra/launcher={name}")
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert done.stderr.splitlines()[-1].endswith("on Windows, use WSL")
