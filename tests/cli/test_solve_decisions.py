import csv
import json
from contextlib import nullcontext
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

from instance_writers import USER_FILES
from llrp_algorithms.greedy import Greedy
from llrp_bench import Stop, generate_instance
from llrp_bench.planning.decisions import combinations, compare
from llrp_bench.planning.planner import Planner

SILENT = SimpleNamespace(preparing=nullcontext, searching=lambda *_: nullcontext())
INSTANCE = generate_instance(12, depots=4, max_depots=4, vehicles=6, fill=0.4)


def compared(solver, seed=0):
    stop = Stop(generations=1)
    planner = Planner(name="mine", solver=solver, stop=stop, seed=seed, workers=1, display=SILENT)
    return compare(planner, INSTANCE, combinations(INSTANCE, [5, 3, 4], [1, 2, 3]), None)


@pytest.mark.parametrize("limit", ["--generations=3", "--seconds=0.2"])
def test_lists_give_a_table_a_chart_and_each_plan(command, limit):
    instance = [USER_FILES / "roads/customers.csv", "--capacity=20", "--depart=08:00"]
    instance += ["--depots", USER_FILES / "roads/depots.csv"]
    instance += ["--matrix", USER_FILES / "roads/minutes.csv"]
    lists = ["--vehicles=4,2", "--max-depots=1,8,9"]
    done = command("solve", *instance, *lists, "--algorithm=greedy", limit, "--out=out")
    assert done.returncode == 0, done.stderr
    assert "mean wait (min)  longest wait (min)  open depots" in done.stdout
    assert done.stdout.count("no plan: the demand of 52 needs at least 3 vehicles") == 2
    with Path("out/comparison.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [(row["vehicles"], row["max_depots"]) for row in rows] == list(product("24", "13"))
    assert Path("out/comparison.png").read_bytes().startswith(b"\x89PNG")
    assert "needs at least 3" in rows[0]["remark"] and not rows[0]["folder"]
    for row in rows[2:]:
        folder = Path("out", row["folder"])
        saved = json.loads((folder / "solution.json").read_bytes())
        assert saved["latency"] == pytest.approx(8 * float(row["mean_wait"]))
        assert "Leave at 08:00" in (folder / "plan.html").read_text("utf-8")
        limits = [f"--vehicles={row['vehicles']}", f"--max-depots={row['max_depots']}"]
        assert command("verify", *instance, folder / "plan.xlsx", *limits).returncode == 0


@pytest.mark.parametrize("text", ["4,", "4,x", "0,4"])
def test_a_bad_list_is_refused(command, capsys, text):
    with pytest.raises(SystemExit, match="2"):
        command("solve", "uniform-20", "--vehicles", text)
    assert "a list such as 4,5,6" in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(5))
def test_more_vehicles_or_depots_are_never_worse_even_with_a_poor_solver(seed):
    for less, more in product(compared(Greedy(noise=50), seed), repeat=2):
        if less.vehicles <= more.vehicles and less.max_depots <= more.max_depots:
            assert more.attempt.plan.objective <= less.attempt.plan.objective


def test_a_plan_found_with_more_serves_a_combination_that_it_fits():
    class Late:
        def solve(self, instance, run):
            if (instance.vehicles, instance.max_depots) == (5, 3):
                run.report((0, range(first, 12, 4)) for first in range(4))

    decisions = compared(Late())
    assert [bool(each.attempt.plan) for each in decisions] == [False] * 3 + [True] * 6
    assert [bool(each.attempt.trouble) for each in decisions] == [True] * 3 + [False] * 6


def test_ctrl_c_keeps_the_plans_so_far_and_starts_no_more():
    searched = []

    class Interrupted:
        def solve(self, instance, run):
            searched.append(instance.max_depots)
            if len(searched) == 2:
                raise KeyboardInterrupt
            Greedy().solve(instance, run)

    decisions = compared(Interrupted())
    assert searched == [1, 2] and all(each.attempt.plan for each in decisions)
    assert [each.attempt.interrupted for each in decisions] == [False] + [True] * 8
