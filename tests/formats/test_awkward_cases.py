"""Every case of user_files/awkward/cases.csv, with optima by brute force."""

import csv
import re
import shlex

import pytest

from brute_force import optimum
from instance_writers import USER_FILES
from llrp_bench import InputError, build_report, read_solution, verify
from llrp_bench.cli.instance_options import chosen_instance, instance_parser

FOLDER = USER_FILES / "awkward"
CASES = list(csv.DictReader((FOLDER / "cases.csv").read_text(encoding="utf-8").splitlines()))
REFUSED = {"sites/formula_nocache.xlsx", "benchmarks/graph.dat"}
# What runs.csv must hold for each table of results.
RUNS = {
    "milliseconds": {"seconds": [60]},
    "feasible_column": {"status": ["ok", "infeasible"], "seconds": [60, 60]},
    "best_known_column": {"best_known": [100]},
    "nan": {"status": ["ok", "failed"]},
    "status_optimal": {"status": ["ok"], "latency": [3851.2]},
    "average_row": {"instance": ["111112"]},
    "paths": {"instance": ["111112"], "set": ["tuzun"]},
}


def cases(command):
    chosen = [case for case in CASES if case["command"].startswith(command)]
    names = [re.findall(r"\S+/\S+", case["command"]) for case in chosen]
    ids = [paths[-1] if "depots" not in paths[-1] else paths[0] for paths in names]
    return pytest.mark.parametrize("case", chosen, ids=ids)


def instance_of(words):
    return chosen_instance(instance_parser("solve", "", "").parse_args(words))


@pytest.fixture(autouse=True)
def _in_the_folder(monkeypatch):
    monkeypatch.chdir(FOLDER)


@cases("solve")
def test_solve(case, capsys):
    words = shlex.split(case["command"])[1:]
    if words[0] in REFUSED:
        with pytest.raises(InputError) as error:
            instance_of(words)
        said = str(error.value)
    else:
        instance, said = instance_of(words), capsys.readouterr().err
    if case["latency"]:
        tolerance = 0.1 if "within 0.1" in case["what"] else 1e-4
        assert optimum(instance) == pytest.approx(float(case["latency"]), abs=tolerance)
    else:
        # The file's own name may hold the word.
        assert re.search(case["mention"], re.sub(r"\S+/\S+", "", said))


@cases("verify")
def test_verify(case):
    _, sites, plan, *options = shlex.split(case["command"])
    instance = instance_of([sites, *options])
    verdict = verify(instance, read_solution(plan, instance))
    assert verdict.latency == pytest.approx(float(case["latency"]), abs=1e-4)


@cases("report")
def test_report(case):
    path = case["command"].split()[1]
    expected = RUNS[path.removeprefix("results/").removesuffix(".csv")]
    assert build_report(path).runs[list(expected)].to_dict("list") == expected
