"""Nothing is lost, and nothing is done twice."""

import json
import os
import resource
import shutil
import signal
import time

import pytest

from llrp_bench.datasets.demo import DEMO
from sweeping import (
    SMALL,
    descendants,
    in_background,
    living,
    record_files,
    records,
    started,
    wait_until,
    write,
)

SWEEP = ("-m", "algorithm=dealer", SMALL, "workers=1")


def contents(folder):
    return {path: path.read_bytes() for path in record_files(folder)}


def test_only_missing_runs_are_done(command, project):
    first = command(*SWEEP, "seed=range(2)")
    before = contents(project)
    assert started(project) == [0, 1]
    again = command(*SWEEP, "seed=range(2)", "stop.generations=20", "algorithm.pause=0")
    assert started(project) == [] and "2 already done" in again.stdout
    assert again.stdout.splitlines()[1:] == first.stdout.splitlines()[1:]
    command(*SWEEP, "seed=range(3)", "instances=[uniform-20,clustered-30]")
    assert started(project) == [0, 1, 2, 2]
    assert before.items() < contents(project).items()


def test_each_kind_of_change_gives_new_runs_beside_the_old(command, project):
    sites = write(project, "a.dat", DEMO["uniform-20"].path.read_text())
    write(project, "conf/instance_set/own.yaml", "{files: [a.dat], vehicles: 3, max_depots: 2}")
    own = ("algorithm=dealer", "instance_set=own")
    solver = project / "algorithms/dealer.py"

    def adds_a_run(*words):
        before = contents(project)
        assert command(*own, *words).returncode == 0
        return before.items() < contents(project).items()

    assert adds_a_run()
    assert adds_a_run("algorithm.pause=0.001")
    assert adds_a_run("stop.generations=21")
    assert adds_a_run("instance_set.vehicles=4")
    sites.write_text(sites.read_text().replace(".", ".1", 1))
    assert adds_a_run()
    solver.write_text(solver.read_text() + "\nCHANGED = True\n")
    assert adds_a_run()
    write(project, "algorithms/unrelated.py", "")
    solver.write_text(solver.read_text() + "# A comment.\n")
    sites.write_bytes(sites.read_bytes().replace(b"\n", b"\r\n"))
    assert not adds_a_run("workers=3")


def test_redo_and_more_optima_replace_the_record(command, project):
    for words, runs in [((), 1), (("redo=true",), 1), (("keep_optima=3",), 1), ((), 0)]:
        command(*SWEEP, *words)
        assert len(started(project)) == runs
    assert [len(record.optima) for record in records(project)] == [3]


def test_failed_runs_are_tried_again(command, project):
    words = (*SWEEP, "seed=range(3)", "algorithm.fault=raises")
    assert command(*words).returncode == 1 and started(project) == [0, 1, 2]
    (project / "mended").touch()
    assert command(*words).returncode == 0 and started(project) == [1]
    assert [record.status for record in records(project)] == ["ok"] * 3


@pytest.mark.parametrize("again", ["redo=true", "keep_optima=2"])
@pytest.mark.parametrize("fault", ["raises", "gives_up"])
def test_a_failure_never_replaces_a_good_record(command, project, fault, again):
    words = (*SWEEP, "seed=1", f"algorithm.fault={fault}")
    (project / "mended").touch()
    command(*words)
    before = contents(project)
    (project / "mended").unlink()
    done = command(*words, again)
    assert done.returncode == 1 and "better record stays" in done.stderr
    assert contents(project) == before and started(project) == [1, 1]


def test_damaged_files_are_named_and_redone(command, project):
    command(*SWEEP, "seed=range(5)")
    started(project)
    *damaged, whole = record_files(project)
    text = whole.read_text()
    wrong_kind = json.dumps(json.loads(text) | {"latency": "low"})
    for path, content in zip(damaged, ["", text[:-40], "{}", wrong_kind], strict=True):
        path.write_text(content)
    done = command(*SWEEP, "seed=range(5)")
    assert done.returncode == 0 and started(project) == [0, 1, 2, 3]
    assert all(path.name in done.stderr for path in damaged) and len(records(project)) == 5


def test_a_newer_record_is_explained_and_left_alone(command, project):
    command(*SWEEP)
    [path] = record_files(project)
    path.write_text('{"format": 2}')
    done = command(*SWEEP, "redo=true")
    assert done.returncode == 2 and "upgrade" in done.stderr and path.name in done.stderr
    assert path.read_text() == '{"format": 2}'


def test_folders_from_other_machines_merge_by_copying(command, project, tmp_path, monkeypatch):
    elsewhere = shutil.copytree(project, tmp_path / "elsewhere")
    command(*SWEEP, "seed=0,1")
    started(project)
    monkeypatch.chdir(elsewhere)
    command(*SWEEP, "seed=1,2", "results=a")
    command(*SWEEP, "seed=2,3", "results=b")
    monkeypatch.chdir(project)
    shutil.copytree(elsewhere / "a", "outputs/results", dirs_exist_ok=True)
    shutil.copytree(elsewhere / "b", "outputs/results/laptop")
    command(*SWEEP, "seed=range(5)")
    assert started(project) == [4]
    assert [record.seed for record in records(project)] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("results", ["file", "file/below", "locked"])
def test_an_unwritable_folder_is_refused_before_any_work(command, project, results):
    (project / "file").touch()
    (project / "locked").mkdir(mode=0o555)
    if results == "locked" and os.geteuid() == 0:
        results = "/proc"  # Modes do not bind root.
    done = command(*SWEEP, f"results={results}")
    assert done.returncode == 2 and f"cannot write results to {results}" in done.stderr
    assert started(project) == []


def test_a_full_disk_stops_the_sweep_and_leaves_whole_records(command, project):
    def fill_disk():
        # Enough for a record of the small instance, and not of the large one.
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    words = ("algorithm=greedy", "instances=[uniform-20,clustered-200]", "stop.generations=1")
    env = {"PYTHONDONTWRITEBYTECODE": "1"}
    with in_background(*words, "workers=1", cwd=project, env=env, preexec_fn=fill_disk) as sweep:
        output = sweep.communicate()[0]
    assert sweep.returncode == 1 and "cannot save" in output and "Traceback" not in output
    assert [record.instance for record in records(project)] == ["uniform-20"]
    assert not list(project.rglob("*.partial"))
    assert "1 already done" in command(*words).stdout and len(records(project)) == 2


def test_kill_9_at_any_moment_leaves_whole_records(command, project):
    words = (*SWEEP, "seed=range(300)", "workers=2")
    for enough in (1, 30, 60):
        with in_background(*words, cwd=project) as sweep:
            wait_until(lambda: len(record_files(project)) >= enough)  # noqa: B023
            workers = descendants(sweep)
            sweep.kill()
        wait_until(lambda: not living(workers), seconds=5)  # noqa: B023
        assert enough <= len(records(project)) < 300
    before = contents(project)
    assert command(*words).returncode == 0
    assert len(records(project)) == 300 and before.items() < contents(project).items()


def test_two_sweeps_share_a_folder(project):
    words = (*SWEEP, "seed=range(100)")
    with in_background(*words, cwd=project) as one, in_background(*words, cwd=project) as other:
        outputs = [sweep.communicate()[0] for sweep in (one, other)]
    assert (one.returncode, other.returncode) == (0, 0) and "damaged" not in "".join(outputs)
    assert [record.seed for record in records(project)] == list(range(100))
    assert len(record_files(project)) == 100


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_even_a_hanging_solver_and_its_children(project, number):
    words = (*SWEEP, "seed=range(3)", "algorithm.fault=hangs", "redo=true")
    with in_background(*words, cwd=project) as sweep:
        wait_until(lambda: (project / "hanging").exists() and record_files(project))
        time.sleep(0.1)
        workers = descendants(sweep)
        os.killpg(sweep.pid, number)
        output = sweep.communicate(timeout=2)[0]
    wait_until(lambda: not living(workers), seconds=1)
    assert len(workers) == 4 and [record.seed for record in records(project)] == [0]
    if number != signal.SIGKILL:
        assert sweep.returncode == 130 and "Traceback" not in output
        resume = output.partition("To resume, run: llrp-bench ")[2]
        assert "'seed=range(3)'" in resume and "redo" not in resume
