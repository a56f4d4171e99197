import json
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest

from llrp_algorithms.command import Command
from llrp_bench import InputError, Run, Stop, generate_instance
from llrp_bench.formats.reading import read_instance
from llrp_bench.problem.run import InvalidSolutionError
from support import ROOT, llrp_bench, tool

INSTANCE = generate_instance(4, depots=2, vehicles=2, fill=0.4)
SOLUTION = "print('1: 1 2\\n2: 3 4', flush=True)\n"
ROUTES = ((0, (0, 1)), (1, (2, 3)))
ONCE = Stop(generations=1)
# Leaves in argv[1] the ids of the program, a child and a child in a session of its own.
FAMILY = """
signal.signal(signal.SIGTERM, signal.SIG_IGN)
children = [subprocess.Popen(['sleep', '100'], start_new_session=own) for own in SESSIONS]
with open(sys.argv[1] + '~', 'w') as file:
    print(os.getpid(), *(child.pid for child in children), file=file)
os.rename(file.name, sys.argv[1])
"""


def program(code, *arguments):
    prelude = "import os, shutil, signal, subprocess, sys, time\n"
    return Command(arguments=["{python}", "-c", prelude + code, *arguments])


def solve(solver, stop=ONCE, instance=INSTANCE, seed=0):
    run = Run(instance, stop, seed)
    solver.solve(instance, run)
    return run


def eventually(condition):
    deadline = time.monotonic() + 20
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def all_end(path):
    pids = [int(word) for word in path.read_text().split()]
    return len(pids) > 1 and eventually(lambda: all(map(is_gone, pids)))


def test_placeholders_are_filled_in_and_no_shell_reads_the_rest():
    words = ["--seed={seed}", "{vehicles}/{max_depots}", "{generations}", "{seconds}", "{{seed}}"]
    literal = ["$HOME; echo `id` *", '{"a": 1}', "é b"]
    run = solve(program("print(sys.argv[1:])", *words, *literal, 3), Stop(generations=9), seed=5)
    filled = ["--seed=5", "2/2", "9", "1000000000.000", "{seed}"]
    assert run.statistics["output"] == str([*filled, *literal, "3"])


def test_the_instance_file_is_exact(tmp_path):
    times = np.random.default_rng(0).random((6, 6))
    instance = replace(INSTANCE, travel_times=times, demands=[0.1, 2, 0, 1e-7])
    solve(program("shutil.copy(*sys.argv[1:])", "{instance}", tmp_path / "copy"), ONCE, instance)
    head, demands, *rows = (tmp_path / "copy").read_text().splitlines()
    assert head == f"4 2 2 2 {instance.capacity:g}"
    assert demands == "0.1 2 0 1e-07"
    assert np.array_equal(np.loadtxt(rows), times[[4, 5, 0, 1, 2, 3], :4])


def test_the_dat_file_reads_back_equal(tmp_path):
    solve(program("shutil.copy(*sys.argv[1:])", "{dat}", tmp_path / "copy.dat"))
    assert read_instance(tmp_path / "copy.dat", vehicles=2, max_depots=2) == INSTANCE


@pytest.mark.parametrize("change", [{"coordinates": None}, {"travel_times": np.ones((6, 6))}])
def test_dat_is_refused_if_it_would_misstate_the_times(change):
    with pytest.raises(InputError, match="not the straight lines"):
        solve(program("", "{dat}"), instance=replace(INSTANCE, **change))


def test_solutions_are_timed_as_they_come():
    code = f"print('1: 1 2 3 4', flush=True); time.sleep(0.5)\n{SOLUTION}"
    run = solve(program(code), instance=replace(INSTANCE, travel_times=np.ones((6, 6))))
    assert [step.latency for step in run.trace] == [10, 6]
    assert run.trace[0].seconds < run.trace[1].seconds - 0.1


@pytest.mark.parametrize(
    "output",
    [
        b"1: 1 2\n2: 3 4",
        b"1: 1 2\r\n2: 3 4\r\n",
        b"50%\r100%\r1: 1 2\r2: 3 4\r",
        b"best: 12.5\n\xff\xfe\n 1 :\t1  2 \n1:\n2:3 4\n2:\ndone\n",
    ],
)
def test_output_is_read_loosely(output):
    assert solve(program(f"os.write(1, {output!r})")).best.routes == ROUTES


def test_floods_on_both_streams_do_not_block_it():
    code = f"sys.stderr.write('x' * 3_000_000); print('y' * 3_000_000)\n{SOLUTION}"
    assert solve(program(code)).best.routes == ROUTES


@pytest.mark.parametrize(
    ("output", "fault"),
    [
        ("1: 1 2 3", "customer 4 is not visited"),
        ("1: 1 2 3\n\n1: 1 2 3 4", "customer 4 is not visited"),
        ("1: 1 2 3 3", "visited 2 times"),
        ("3: 1 2 3 4", "does not exist"),
        ("1: 0 1 2 3", "does not exist"),
    ],
)
def test_a_wrong_solution_is_invalid(output, fault):
    with pytest.raises(InvalidSolutionError, match=fault):
        solve(program(f"print({output!r})"))


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("sys.exit('no \\x1b[31mlicence')", r"exited with status 1: no  \[31mlicence"),
        (SOLUTION + "os.kill(os.getpid(), 9)", "signal 9"),
    ],
)
def test_a_crash_is_a_failure_with_its_last_words(code, message):
    with pytest.raises(RuntimeError, match=message):
        solve(program(code))


def test_a_program_may_answer_when_it_is_told_to_stop():
    code = "signal.signal(15, lambda *_: (os.write(1, b'1: 1 2\\n2: 3 4\\n'), os._exit(1)))\n"
    assert solve(program(code + "time.sleep(100)"), Stop(seconds=2)).best.routes == ROUTES


def test_a_program_may_use_all_the_seconds_that_it_was_given():
    code = f"time.sleep(float(sys.argv[1]))\n{SOLUTION}"
    assert solve(program(code, "{seconds}"), Stop(seconds=0.5)).best.routes == ROUTES


def test_a_solution_cut_off_by_the_limit_is_dropped():
    code = SOLUTION + "os.write(1, b'1: 1 2\\n2: 3 1'); time.sleep(100)"
    run = solve(program(code), Stop(seconds=1.5))
    assert run.best.routes == ROUTES
    assert run.seconds < 20


def test_a_stubborn_program_and_its_children_are_killed_at_the_target(tmp_path):
    code = f"SESSIONS = False, True\n{FAMILY}{SOLUTION}time.sleep(100)"
    assert solve(program(code, tmp_path / "pids"), Stop(target=1e9)).seconds < 20
    assert all_end(tmp_path / "pids")


def test_children_do_not_outlive_a_program_that_ends(tmp_path):
    run = solve(program(f"SESSIONS = [False]\n{FAMILY}{SOLUTION}", tmp_path / "pids"))
    assert run.best.routes == ROUTES
    assert run.seconds < 20
    assert all_end(tmp_path / "pids")


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_nothing_is_left_if_the_harness_is_killed(tmp_path, ending):
    (scratch := tmp_path / "scratch").mkdir()
    solver = program(f"SESSIONS = [False]\n{FAMILY}time.sleep(100)", tmp_path / "pids", "{dat}")
    code = f"""
import tempfile
from llrp_algorithms.command import Command
from llrp_bench import Run, Stop, generate_instance
tempfile.tempdir = {str(scratch)!r}
instance = generate_instance(4)
{solver!r}.solve(instance, Run(instance, Stop()))
"""
    with subprocess.Popen([sys.executable, "-c", code]) as harness:
        assert eventually((tmp_path / "pids").exists)
        assert list(scratch.iterdir())
        getattr(harness, ending)()
    assert all_end(tmp_path / "pids")
    assert not list(scratch.iterdir())


def test_the_default_budget_is_one_that_the_program_hears_of():
    assert program("", "{generations}").default_stop == Stop(generations=5000)
    assert program("", "{seconds}").default_stop == Stop(seconds=10)
    with pytest.raises(InputError, match=r"give stop\.seconds"):
        solve(program("", "{seconds}"), Stop(generations=5))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "must list the executable"),
        ("./solver {instance}", "must list the executable"),
        (["./missing"], "was not found"),
        (["./notes.txt"], "not executable"),
        (["solver"], "write './solver'"),
        (["./solver", "{instanse}"], "unknown placeholder {instanse}"),
        (["./solver", {"seed": None}], "put it in quotes"),
    ],
)
def test_bad_arguments_are_refused(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    Path("notes.txt").touch()
    Path("solver").touch(mode=0o755)
    with pytest.raises(InputError, match=message):
        Command(arguments=arguments)


def test_dependencies_are_the_executable_and_the_files_named(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("solver", "script.py", "settings.ini"):
        Path(name).touch(mode=0o755)
    words = ["./solver", "script.py", "--from=settings.ini", "{instance}", ".", "x" * 5000]
    found = Command(arguments=words).dependencies()
    assert found == [tmp_path / name for name in ("solver", "script.py", "settings.ini")]


@pytest.fixture(scope="module")
def baseline(tmp_path_factory):
    path = tmp_path_factory.mktemp("baseline") / "rlhea"
    source = ROOT / "benchmarks" / "baseline" / "rlhea.cpp"
    subprocess.run([tool("g++"), "-O1", "-std=c++17", source, "-o", path], check=True)
    return [str(path), "{dat}", "{vehicles}", "{max_depots}", "{seed}", "{generations}"]


def test_the_baseline_states_the_latency_that_the_verifier_finds(baseline):
    instance = generate_instance(30)
    run = solve(Command(arguments=baseline), Stop(generations=20), instance)
    stating = "print(subprocess.check_output(sys.argv[1:]).split()[0].decode())"
    stated = solve(program(stating, *baseline), Stop(generations=20), instance).statistics["output"]
    assert run.best_latency == pytest.approx(float(stated), abs=1e-3)


def test_the_baseline_runs_in_a_sweep(baseline, tmp_path):
    arguments = f"algorithm.arguments={json.dumps(baseline)}"
    result = llrp_bench(
        "algorithm=command", arguments, "stop.generations=2", "workers=1", cwd=tmp_path
    )
    assert result.returncode == 0, result.stdout + result.stderr
    records = [json.loads(path.read_text()) for path in tmp_path.glob("outputs/results/**/*.json")]
    assert {record["status"] for record in records} == {"ok"}
