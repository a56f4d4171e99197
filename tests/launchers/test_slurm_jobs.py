"""The sizes of Slurm jobs, and answers of squeue that one idle node never gives."""

import os
from dataclasses import asdict

import pytest

from llrp_bench import InputError, Stop, generate_instance
from llrp_bench.config.launchers import SlurmSettings
from llrp_bench.datasets.instance_sets import NamedInstance
from llrp_bench.experiment.algorithms import load_algorithm
from llrp_bench.experiment.job import Job
from llrp_bench.launchers.slurm import queue
from llrp_bench.launchers.slurm.batch import Batch, Ticket
from llrp_bench.launchers.slurm.sizing import JobSizes
from sweeping import SMALL, write


@pytest.fixture(scope="module")
def runs():
    algorithm = load_algorithm("greedy")

    def make(count, customers=10, **limits):
        instance = NamedInstance(name="one", instance=generate_instance(customers))
        common = {"algorithm": algorithm, "instance": instance, "stop": Stop(**limits)}
        return [Job(seed=seed, **common) for seed in range(count)]

    return make


def sized(jobs, cpus=1, **settings):
    sizes = JobSizes(asdict(SlurmSettings(**settings)), cpus)
    batches = sizes.batches(jobs, runs_per_job=50)
    assert [job for batch in batches for job in batch] == jobs
    return [len(batch) for batch in batches], sizes.resources(batches)


@pytest.mark.parametrize(
    ("count", "limits", "cpus", "lengths", "minutes", "gigabytes"),
    [
        (50, {"seconds": 300}, 1, [44, 6], 237, 2),
        (50, {"seconds": 300}, 16, [50], 34, 32),
        (60, {"seconds": 10}, 1, [50, 10], 26, 2),
        (3, {"seconds": 86400}, 2, [2, 1], 1454, 4),
        (60, {"generations": 5000}, 1, [50, 10], 240, 2),
    ],
)
def test_time_and_memory_follow_the_budget(runs, count, limits, cpus, lengths, minutes, gigabytes):
    resources = {"timeout_min": minutes, "mem_gb": gigabytes}
    assert sized(runs(count, **limits), cpus) == (lengths, resources)


def test_runs_are_packed_into_the_users_time_limit(runs):
    assert sized(runs(20, seconds=300), timeout_min=60, mem_gb=7) == ([9, 9, 2], {})
    assert sized(runs(2, seconds=30), timeout_min=1, mem_per_cpu="1G") == ([1, 1], {})
    with pytest.raises(InputError, match="3600 s does not fit"):
        sized(runs(1, seconds=3600), timeout_min=60)


def test_large_instances_get_more_memory(runs):
    assert sized(runs(1, customers=6000), cpus=16)[1]["mem_gb"] == 34


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("hydra.launcher.mem_gb=4 hydra.launcher.mem_per_cpu=1G", "exclude each other"),
        ("hydra.launcher.mem_gb=4 +hydra.launcher.additional_parameters.mem=1G", "exclude each"),
        ("hydra.launcher.timeout_min=soon", "timeout_min must be"),
        ("hydra.launcher.nodes=2", "one task on one node"),
        ("hydra.launcher.partition=short", "sbatch is not on the PATH"),
    ],
)
def test_what_cannot_be_submitted_gets_one_line(command, tmp_path, monkeypatch, setting, message):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = command("algorithm=dealer", SMALL, "hydra/launcher=submitit_slurm", *setting.split())
    assert done.returncode == 2 and message in done.stderr.splitlines()[-1]


@pytest.fixture
def ticket(tmp_path):
    facts = {"job_id": "7_1", "clusters": None, "runs": [], "keep_optima": 0}
    return Ticket(batch=Batch(tmp_path, 1), log="/r/.submitit/7_1/log", **facts)


@pytest.fixture
def watch(tmp_path, monkeypatch, ticket):
    """What a watcher makes of one answer of squeue after another."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(queue, "_LONGEST_PAUSE_SECONDS", 0)

    def watch(*scripts):
        notes = []
        watcher, ends = queue.QueueWatcher(notes.append), []
        for script in scripts:
            write(tmp_path, "squeue", f"#!/bin/sh\n{script}\n").chmod(0o755)
            ends.append(watcher.ended([ticket]).get(ticket))
        return ends, notes

    return watch


def says(state):
    return f"echo '7_1|{state}|None|/r/.submitit/s.sh'"


@pytest.mark.parametrize("state", ["CONFIGURING", "COMPLETING", "REQUEUE_HOLD", "STOPPED", "NOVEL"])
def test_a_job_that_may_yet_run_is_not_over(watch, state):
    assert watch(*[says(state)] * 3) == ([None] * 3, [])


def test_a_job_is_over_when_squeue_says_so_twice_running(watch):
    answers = (says("NODE_FAIL"), says("PENDING"), says("TIMEOUT"), says("TIMEOUT"))
    assert watch(*answers)[0] == [None, None, None, "TIMEOUT"]
    assert watch("", "")[0] == [None, queue.FORGOTTEN]


def test_a_silent_controller_ends_no_job(watch):
    ends, notes = watch(*["echo 'Socket timed out' >&2; exit 1"] * 3)
    assert ends == [None] * 3 and len(notes) == 1 and "Socket timed out" in notes[0]


def test_a_job_of_the_same_number_from_elsewhere_is_not_ours(ticket):
    assert queue.QueuedJob("RUNNING", "None", "/r/.submitit/s.sh").belongs_to(ticket)
    assert not queue.QueuedJob("RUNNING", "None", "/other/s.sh").belongs_to(ticket)
