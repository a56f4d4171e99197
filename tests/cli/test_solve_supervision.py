"""``solve`` with a time limit, and solvers that hang, crash, or report bounds."""

import json
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from instance_writers import USER_FILES

SOLVE = ["solve", USER_FILES / "sites.csv", "--vehicles=3", "--max-depots=2", "--capacity=20"]
REPORT = "run.report([(2, [7, 4]), (2, [2, 6, 5]), (1, [1, 0, 3])])"
START_A_PROGRAM = "Path('pids').write_text(f\"{os.getpid()} {Popen(['sleep', '99']).pid}\")"
# A call through PyDLL keeps the interpreter lock, as compiled code does.
HANG_COMPILED = "while True: ctypes.PyDLL(None).sleep(999)"


@pytest.fixture
def solver(project):
    def solver(*lines):
        name = f"scripted_{time.monotonic_ns()}"
        (project / "conf/algorithm/mine.yaml").write_text(f"_target_: {name}.Mine\n")
        head = "import ctypes, os\nfrom pathlib import Path\nfrom subprocess import Popen\n"
        body = "".join(f"        {line}\n" for line in lines)
        source = f"{head}class Mine:\n    def solve(self, instance, run):\n{body}"
        (project / f"algorithms/{name}.py").write_text(source)
        return [*map(str, SOLVE), "--algorithm=mine", "--out=plan"]

    return solver


def saved():
    return json.loads(Path("plan/solution.json").read_bytes())


def survivors():
    def lives(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    pids, deadline = list(map(int, Path("pids").read_text().split())), time.monotonic() + 20
    while any(map(lives, pids)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return list(filter(lives, pids))


@pytest.mark.parametrize("hang", ["while True: pass", HANG_COMPILED])
def test_a_solver_that_hangs_is_ended_and_its_plan_kept(command, solver, hang):
    done = command(*solver(REPORT, "run.report_bound(153.1)", START_A_PROGRAM, hang), "--seconds=1")
    assert done.returncode == 0 and "past its limit, and was ended" in done.stderr
    assert done.stdout.endswith("The plan is at most 0.4% above the optimum.\n")
    assert (round(saved()["objective"], 2), saved()["lower_bound"]) == (153.61, 153.1)
    assert survivors() == []


def test_a_hang_without_a_plan_is_an_error(command, solver):
    done = command(*solver(HANG_COMPILED), "--seconds=0.1")
    assert done.returncode == 1 and "no feasible plan was found" in done.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("os.kill(os.getpid(), 9)", "killed, as happens when memory runs out"),
        ("os._exit(3)", "mine failed: its process exited with status 3"),
        ("raise MemoryError", "mine ran out of memory"),
        ("run.report_bound(200)", "the lower bound 200.0000 lies above a verified solution"),
    ],
)
def test_a_solver_that_dies_leaves_its_plan_but_not_its_bound(command, solver, line, message):
    done = command(*solver(REPORT, "run.report_bound(100)", line))
    assert done.returncode == 1 and message in done.stderr.splitlines()[-1]
    assert (round(saved()["latency"], 2), saved()["lower_bound"]) == (153.61, None)


def test_a_proof_ends_the_output(command, solver):
    done = command(
        *solver(REPORT, "assert run.workers == 3", "run.report_bound(run.best_objective)"),
        "--workers=3",
    )
    assert done.returncode == 0 and done.stdout.endswith("The plan is optimal.\n")
    done = command(*solver("run.report_bound(float('inf'))"))
    assert done.returncode == 1 and "the instance is proven infeasible" in done.stderr


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_ctrl_c_keeps_plan_and_bound_and_no_ending_leaves_a_process(solver, ending):
    words = solver(START_A_PROGRAM, REPORT, "run.report_bound(150)", HANG_COMPILED)
    command = [sys.executable, "-m", "llrp_bench", *words, "--seconds=300"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert any(b"bound 150.0000, at most 2.5% above" in line for line in process.stderr)
            process.send_signal(ending)
            out, _ = process.communicate(timeout=120)
        finally:
            process.kill()
    assert survivors() == []
    if ending == signal.SIGINT:
        assert process.returncode == 130 and b"at most 2.5% above the optimum" in out
        assert saved()["lower_bound"] == 150


def test_too_little_memory_is_one_line(tmp_path):
    rows = (f"{at},{'customer' if at else 'depot'},{at},0,{min(at, 1)}\n" for at in range(10_000))
    (tmp_path / "sites.csv").write_text("id,type,x,y,demand\n" + "".join(rows))
    words = ["solve", "sites.csv", "--vehicles=1000", "--capacity=20"]
    done = subprocess.run(
        [sys.executable, "-m", "llrp_bench", *words],
        cwd=tmp_path,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (700 * 10**6,) * 2),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "too little memory" in done.stderr
