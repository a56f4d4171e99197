"""The command draws on several cores, and leaves no process behind."""

import os
import signal
import sys

import pytest

from llrp_bench import build_report
from llrp_bench.experiment.machine import core_count
from made_up import across, save
from support import llrp_bench
from sweeping import descendants, in_background, living, wait_until

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or core_count() < 2, reason="needs Linux and two cores"
)


def pictures(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.png")}


def test_the_figures_are_those_of_one_core(tmp_path):
    results = save(tmp_path / "results", across("a", range(1, 7)))
    assert llrp_bench("report", results, "--out", "many", cwd=tmp_path).returncode == 0
    build_report(results).write(tmp_path / "one")
    assert len(pictures(tmp_path / "one")) >= 20
    assert pictures(tmp_path / "many") == pictures(tmp_path / "one")


@pytest.mark.parametrize(
    ("send", "number", "status"), [(os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGKILL, -9)]
)
def test_no_process_outlives_the_command(tmp_path, send, number, status):
    save(tmp_path / "outputs/results", across("a", range(1, 200)))
    with in_background("report", cwd=tmp_path) as report:
        wait_until(lambda: sum(child.num_threads() > 1 for child in descendants(report)) >= 2)
        children = descendants(report)
        send(report.pid, number)
        output = report.communicate(timeout=60)[0]
        wait_until(lambda: not living(children))
    assert (report.returncode, output) == (status, "")
    assert not (tmp_path / "outputs/report/index.html").exists()
