"""The files of docs/solvers.md, in a user's folder, do what the guide says."""

import json
import re
import subprocess
import sys

import pytest

from support import ROOT, llrp_bench

GUIDE = (ROOT / "docs" / "solvers.md").read_text("utf-8")


@pytest.fixture
def folder(tmp_path):
    for name, text in re.findall(r"<!-- file: (\S+) -->\n```\w+\n(.*?)```", GUIDE, re.DOTALL):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    return tmp_path


def sweep(folder, *words):
    result = llrp_bench(*words, "instances=[uniform-50]", "workers=1", cwd=folder)
    assert result.returncode == 0, result.stdout + result.stderr
    return [json.loads(path.read_text()) for path in folder.glob("outputs/results/**/*.json")]


def test_the_examples_keep_the_contract(folder):
    code = "from llrp_bench import check_solver\nfor name in NAMES: check_solver(name)"
    code = code.replace("NAMES", repr(["mine", "deal", "my_rlhea"]))
    result = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True)
    assert result.returncode == 0, result.stderr.decode()


def test_each_component_changes_the_search(folder):
    groups = ["crossover=mpeax,route_gift", "ordering=fixed,best_first", "penalty=fixed,rising"]
    words = [f"algorithm/{group}" for group in groups]
    records = sweep(folder, "-m", "algorithm=rlhea", *words, "stop.generations=10")
    assert len({json.dumps(record["statistics"]) for record in records}) == 8


def test_an_edit_to_a_program_gives_new_runs(folder):
    words = ("algorithm=deal", "stop.generations=2")
    assert sweep(folder, *words) == sweep(folder, *words)
    with (folder / "deal.py").open("a") as program:
        program.write("print('done')\n")
    assert len({record["code_key"] for record in sweep(folder, *words)}) == 2
