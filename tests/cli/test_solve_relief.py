"""Relief problems from files to plans, with the real solvers."""

import json
from pathlib import Path

import pytest

from instance_writers import USER_FILES

RELIEF = USER_FILES / "relief"
PROBLEM = [RELIEF / "villages.csv", "--depots", RELIEF / "warehouses.csv"]
PROBLEM += ["--vehicles=3", "--max-depots=2", "--capacity=22"]
ROLES = ["priority=people", "depot_capacity=stock", "opening_cost=rent", "must_open=in use"]
OPTIMA = [
    ("minutes.csv", [], 243),
    ("minutes_closed.csv", [], 256),
    ("minutes.csv", ROLES[:1], 42710),
    ("minutes.csv", ROLES[1:2], 260),
    ("minutes.csv", ROLES[2:3], 368),
    ("minutes.csv", ROLES[3:], 257),
    ("minutes_closed.csv", ROLES, 58230),
]


def problem(matrix, roles):
    return [*PROBLEM, "--matrix", RELIEF / matrix, *(f"--column={role}" for role in roles)]


def saved(folder="plan"):
    return json.loads(Path(folder, "solution.json").read_bytes())


@pytest.mark.parametrize(("matrix", "roles", "optimum"), OPTIMA)
def test_the_hybrid_finds_the_optimum(command, matrix, roles, optimum):
    done = command("solve", *problem(matrix, roles), "--generations=200", "--out=plan")
    assert done.returncode == 0, done.stderr
    assert (saved()["objective"], saved()["lower_bound"]) == (optimum, None)
    checked = command("verify", *problem(matrix, roles), "plan/plan.xlsx")
    assert checked.returncode == 0 and f" {optimum}.0000" in checked.stdout


@pytest.mark.parametrize(("matrix", "roles", "optimum"), OPTIMA)
def test_the_optimum_is_proven(command, matrix, roles, optimum):
    # Without a time limit the solver stays in this process, where it is loaded only once.
    limit = [] if roles == ROLES else ["--generations=100000"]
    done = command("solve", *problem(matrix, roles), "--prove", *limit, "--out=plan")
    assert done.returncode == 0 and done.stdout.endswith("The plan is optimal.\n"), done.stderr
    assert saved()["objective"] == optimum == pytest.approx(saved()["lower_bound"], rel=1e-6)


def test_an_instance_without_a_plan_is_proven_so(command):
    rows = "".join(f"{at},customer,{at},0,{need}\n" for at, need in enumerate([15, 15, 15, 6]))
    Path("tight.csv").write_text(f"id,type,x,y,demand\n{rows}D,depot,0,0,\n")
    done = command("solve", "tight.csv", "--vehicles=3", "--capacity=20", "--prove")
    assert done.returncode == 1 and "proven infeasible" in done.stderr


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--algorithm=rlhea", "rlhea does not handle depot capacities"),
        ("--max-depots=1", "too little stock"),
    ],
)
def test_what_cannot_work_is_refused_at_once(command, option, cause):
    done = command("solve", *problem("minutes.csv", ROLES[1:2]), option)
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr.splitlines()[-1]


def test_the_example_keeps_to_its_stock_and_an_edit_gives_new_files(command):
    example = ["relief", "--vehicles=5", "--max-depots=3", "--capacity=6000", "--speed=30"]
    example += [f"--column={role}" for role in ROLES]
    done = command("solve", *example, "--generations=50", "--depart=07:00", "--out=plan")
    assert done.returncode == 0 and "Harbour" in saved()["open_depots"], done.stderr
    done = command("verify", *example, "plan/plan.xlsx", "--depart=09:15", "--out=later")
    assert done.returncode == 0 and saved("later") == saved()
    assert "Leave at 09:15" in Path("later/plan.html").read_text("utf-8")
    done = command("verify", *example, "plan/plan.xlsx", "--out=plan")
    assert done.returncode == 2 and "would replace plan/plan.xlsx" in done.stderr


def test_a_placeholder_that_the_plan_uses_is_pointed_out(command):
    Path("sites.csv").write_text("id,type,demand\nA,customer,1\nB,customer,1\nD,depot,\n")
    Path("times.csv").write_text(",A,B,D\nA,0,99999,5\nB,99999,0,7\nD,5,7,0\n")
    words = ["sites.csv", "--matrix=times.csv", "--vehicles=1", "--capacity=2"]
    solved = command("solve", *words, "--algorithm=greedy", "--generations=1", "--out=plan")
    for done in (solved, command("verify", *words, "plan/routes.csv")):
        assert "that looks like a placeholder for no road" in done.stderr
