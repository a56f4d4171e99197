"""Sweeps on a real Slurm of one node, without accounting."""

import os
import re
import signal
import subprocess

import pytest

from clusters import read_until
from sweeping import (
    SMALL,
    add_solver,
    in_background,
    record_files,
    records,
    started,
    timeless,
    wait_until,
)

pytestmark = pytest.mark.slow

SLURM = "hydra/launcher=submitit_slurm"
THREE = ("-m", "algorithm=dealer", SMALL, "seed=range(3)")

# While the file "gate" exists, the run with seed 1 waits.
WAITER = """
    import time
    from pathlib import Path
    from dealer import Dealer

    class Waiter(Dealer):
        def solve(self, instance, run):
            super().solve(instance, run)
            while run.seed == 1 and Path("gate").exists():
                Path("waiting").touch()
                time.sleep(0.05)
"""
GATED = ("-m", "algorithm=waiter", SMALL, "seed=range(3)")


@pytest.fixture
def gate(project):
    add_solver(project, WAITER, "waiter.Waiter")
    (project / "gate").touch()
    return project / "gate"


def job_at_the_gate(project, slurm):
    wait_until((project / "waiting").exists)
    [job] = slurm.states()
    return job


def statuses(project):
    return [record.status for record in records(project)]


def inboxes(project):
    return list(project.glob("outputs/results/incoming-*"))


def test_an_array_gives_the_records_of_a_local_sweep(command, project, slurm):
    words = (*THREE, "algorithm.fault=vanishes", "stop.generations=5", "stop.seconds=300")
    command(*words, "results=local")
    done = command(*words, SLURM, "runs_per_job=2", "hydra.launcher.cpus_per_task=2")
    assert done.returncode == 1 and "exited with status 3" in done.stderr, done.stderr
    assert timeless(records(project)) == timeless(records(project, "local"))
    assert not inboxes(project)
    array = re.search(r"array (\d+) of 2 jobs, each with 19 minutes and 4 GB", done.stderr)[1]
    granted = slurm("scontrol", "show", "job", f"{array}_0").split()
    assert {"TimeLimit=00:19:00", "MinMemoryNode=4G", "CPUs/Task=2"} <= set(granted)


def test_memory_per_cpu_is_accepted(command, slurm):
    done = command("algorithm=dealer", SMALL, SLURM, "hydra.launcher.mem_per_cpu=1G")
    assert done.returncode == 0, done.stderr
    job = re.search(r"Slurm job (\d+)", done.stderr)[1]
    assert "MinMemoryCPU=1G" in slurm("scontrol", "show", "job", job).split()


def test_what_slurm_refuses_gets_one_line(command, project, slurm):
    done = command(*THREE, SLURM, "hydra.launcher.partition=nowhere")
    assert done.returncode == 2 and "invalid partition" in done.stderr.splitlines()[-1]
    assert not inboxes(project)


def test_a_job_that_times_out_replaces_no_good_record(command, project, slurm, gate):
    gate.unlink()
    command(*GATED)
    before = [path.read_bytes() for path in record_files(project)]
    gate.touch()
    with in_background(
        *GATED, SLURM, "redo=true", "hydra.launcher.timeout_min=9", cwd=project
    ) as sweep:
        job = job_at_the_gate(project, slurm)
        # What is left is now less than signal_delay_s.
        slurm("scontrol", "update", f"JobId={job}", "TimeLimit=1")
        output = sweep.communicate(timeout=120)[0]
    assert sweep.returncode == 1 and "ran out of time" in output, output
    assert statuses(project) == ["ok"] * 3
    assert [path.read_bytes() for path in record_files(project)][1:] == before[1:]


def test_a_suspended_job_is_awaited(project, slurm, gate):
    with in_background(*GATED, SLURM, cwd=project) as sweep:
        job = job_at_the_gate(project, slurm)
        slurm("scontrol", "suspend", job)
        read_until(sweep, f"suspended job {job}")
        with pytest.raises(subprocess.TimeoutExpired):
            sweep.wait(timeout=4)
        gate.unlink()
        slurm("scontrol", "resume", job)
        output = sweep.communicate(timeout=60)[0]
    assert sweep.returncode == 0 and statuses(project) == ["ok"] * 3, output


def test_a_dead_job_costs_only_its_unfinished_runs(command, project, slurm, gate):
    with in_background(*GATED, SLURM, cwd=project) as sweep:
        slurm("scancel", job_at_the_gate(project, slurm))
        output = sweep.communicate(timeout=60)[0]
    assert sweep.returncode == 1 and "ended before this run did (CANCELLED)" in output, output
    assert statuses(project) == ["ok", "failed", "failed"] and not inboxes(project)


def test_a_requeued_job_goes_on_where_it_was(project, slurm, gate):
    with in_background(*GATED, SLURM, cwd=project) as sweep:
        job = job_at_the_gate(project, slurm)
        slurm("scontrol", "requeue", job)
        wait_until(lambda: slurm.states() == {job: "PENDING"})
        gate.unlink()
        # A node refuses a job that starts again within the second in which it was stopped.
        slurm("scontrol", "update", f"JobId={job}", "StartTime=now+2")
        output = sweep.communicate(timeout=120)[0]
    assert sweep.returncode == 0 and started(project) == [0, 1, 1, 2], output


def test_a_sweep_started_again_submits_only_what_is_not_queued(project, slurm):
    slurm.pause()
    with in_background(*THREE, SLURM, "runs_per_job=2", cwd=project) as first:
        read_until(first, "Submitted")
    with in_background(*THREE, "seed=range(4)", SLURM, cwd=project) as second:
        assert "3" in read_until(second, "earlier sweep")
        read_until(second, "Submitted")
        assert len(slurm.states()) == 3
        slurm.resume()
        output = second.communicate(timeout=120)[0]
    assert second.returncode == 0 and started(project) == [0, 1, 2, 3], output
    assert statuses(project) == ["ok"] * 4 and not inboxes(project)


def test_two_sweeps_can_wait_for_one_job(project, slurm, gate):
    with in_background(*GATED, SLURM, cwd=project) as first:
        job_at_the_gate(project, slurm)
        with in_background(*GATED, SLURM, cwd=project) as second:
            read_until(second, "earlier sweep")
            gate.unlink()
            outputs = [sweep.communicate(timeout=120)[0] for sweep in (first, second)]
    assert (first.returncode, second.returncode) == (0, 0), outputs
    assert started(project) == [0, 1, 2] and statuses(project) == ["ok"] * 3


def test_ctrl_c_cancels_the_jobs_of_this_sweep_alone(project, slurm):
    too_long = (SLURM, "hydra.launcher.partition=short", "runs_per_job=2")
    with in_background(*THREE, *too_long, cwd=project) as first:
        read_until(first, "PartitionTimeLimit")
    mixed, _ = sorted(slurm.states())
    with in_background(*THREE, "seed=1,2,3,4,5", *too_long, cwd=project) as second:
        read_until(second, "Submitted")
        assert len(slurm.states()) == 4
        os.killpg(second.pid, signal.SIGINT)
        output = second.communicate(timeout=60)[0]
    assert second.returncode == 130 and "To resume" in output
    assert list(slurm.states()) == [mixed]
