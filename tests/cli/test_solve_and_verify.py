import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import instance_writers as writers
from instance_writers import USER_FILES
from llrp_bench import read_instance
from llrp_bench.cli.main import main
from llrp_bench.experiment.store import read_records
from support import llrp_bench, third_party

FLEET = ["--vehicles", "3", "--max-depots", "2", "--capacity", "20"]
QUICK = ["--algorithm", "greedy", "--generations", "5"]
SITES = USER_FILES / "sites.csv"
ROADS = "--depots roads/depots.csv --matrix roads/minutes"
FEASIBLE = "11 8 5\n11 3 7 6\n10 2 1 4\n"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    def command(*words):
        return main(list(map(str, words))), *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return command


def user_words(text):
    return [USER_FILES / word if word.endswith(".csv") else word for word in text.split()]


def start_solving(folder, **streams):
    words = ["solve", SITES, *FLEET, "--algorithm", "greedy", "--seconds", "300", "--out", "plan"]
    return subprocess.Popen(
        [sys.executable, "-m", "llrp_bench", *words],
        cwd=folder,
        env={**os.environ, "TERM": "xterm", "PYTHONIOENCODING": "utf-8", "NO_COLOR": ""},
        stdout=subprocess.PIPE,
        **streams,
    )


@pytest.mark.parametrize(
    ("files", "optimum", "name", "note"),
    [
        ("sites.csv", "153.6100", "Saint-Rémy", ""),
        ("sites_spreadsheet.csv", "153.6100", "Peñalta", "cp1252"),
        ("sites_latlon.csv", "285.3673", "Mühlbach", ""),
        (f"roads/customers.csv {ROADS}.csv", "172.0000", "007", "'priority' is not used"),
        (f"roads/customers.csv {ROADS}_long.csv", "172.0000", "007", "'priority' is not used"),
        (f"roads/customers_service.csv {ROADS}.csv", "206.0000", "007", ""),
    ],
)
def test_planners_files_are_solved_to_their_optimum(command, files, optimum, name, note):
    instance, *options = [*user_words(files), *FLEET]
    status, out, err = command("solve", instance, *options, "--generations", 100, "--out", "plan")
    assert status == 0, err
    total = f"Total distance:   {optimum} km" if "latlon" in files else f"Total wait:    {optimum}"
    assert total in out and name in out and note in err
    saved = json.loads(Path("plan/solution.json").read_bytes())
    assert f"{saved['latency']:.4f}" == optimum
    assert any(name in route["customers"] for route in saved["routes"])
    assert Path("plan/map.png").exists() == ("roads" not in files)
    assert Path("plan/routes.geojson").exists() == ("latlon" in files)
    for solution in ("plan/solution.json", "plan/routes.csv", "plan/plan.xlsx"):
        status, out, _ = command("verify", instance, solution, *options)
        assert status == 0 and optimum in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("bad/too_heavy.csv", "line 4: Saint-Rémy needs 21 and a vehicle carries 20"),
        ("bad/duplicate_name.csv", "Oakfield is on lines 3 and 7"),
        ("bad/missing_coordinate.csv", "line 5 has no y"),
        ("bad/does_not_pack.csv", "no feasible plan exists"),
        ("sites.csv --vehicles 2", "the demand of 52 needs at least 3 vehicles"),
        ("sites.csv --algorithm gredy", "did you mean 'greedy'"),
        ("sites.csv --seconds -1", "error: seconds must be"),
        ("sites.csv --seed -1", "seed must be"),
        ("sites.csv --out sites.csv", "cannot write the plan"),
        ("sites.csv --workers 0", "workers must be"),
        ("sites.csv --depart 07:00", "the distances have no unit: give --speed"),
        ("sites_latlon.csv --speed 30 --depart 7h", "time of day such as 07:30"),
        ("nowhere.csv", "cannot read"),
        ("uniform20", "did you mean 'uniform-20'"),
    ],
)
def test_bad_input_gets_one_line_and_no_plan(command, words, message):
    status, out, err = command("solve", *FLEET, *user_words(words))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not list(Path().iterdir())


def test_a_search_that_finds_nothing_saves_nothing(command):
    rows = [[at, "customer", at, 0, demand] for at, demand in enumerate([15, 15, 15, 6])]
    header, depot = ["id", "type", "x", "y", "demand"], ["D", "depot", 0, 0]
    path = writers.write_csv(Path("tight.csv"), [header, *rows, depot])
    status, out, err = command("solve", path, *FLEET, *QUICK)
    assert status == 1 and "no feasible plan was found" in err and "Route" not in out
    assert not Path("outputs").exists()


def test_an_input_is_never_replaced(command):
    Path("routes.csv").write_bytes(SITES.read_bytes())
    status, _, err = command("solve", "routes.csv", *FLEET, *QUICK, "--out", ".")
    assert status == 2 and "would replace routes.csv" in err
    assert Path("routes.csv").read_bytes() == SITES.read_bytes()


def test_a_start_is_kept_or_refused(command):
    Path("start").write_text(FEASIBLE)
    words = ["solve", SITES, *FLEET, "--algorithm", "greedy", "--start", "start"]
    status, out, _ = command(*words, "--generations", 0)
    assert status == 0 and "153.6100" in out
    Path("start").write_text("11 1 2 3 4 5 6 7 8")
    status, _, err = command(*words)
    assert status == 2 and "start is not feasible: route 1 carries 52" in err


def test_a_built_in_name_brings_its_fleet_unless_overridden(command):
    status, out, _ = command("solve", "uniform-20", *QUICK, "--vehicles", 4)
    assert status == 0 and "at most 2 of 5. Vehicles: 4" in out
    status, out, _ = command("verify", "uniform-20", "outputs/plans/uniform-20/solution.json")
    assert status == 1 and "there are 4 routes, and the fleet has 3" in out


def test_verify_reads_the_authors_form_of_a_catalogue_instance(command, monkeypatch):
    monkeypatch.setenv("LLRP_BENCH_DATA", str(third_party("lrp-instances")))
    routes = json.loads(third_party("published_solutions.json").read_text())["111112"]["routes"]
    lines = (" ".join(map(str, [100 + route["depot"], *route["customers"]])) for route in routes)
    Path("111112.txt").write_text(" \n".join(lines))
    status, out, _ = command("verify", "111112", "111112.txt")
    assert status == 0 and "3826.7788" in out


def test_verify_names_every_violation(command):
    Path("plan").write_text("11 8 5 3\n9 3 77\n10 2 1\n12 6\n")
    status, out, _ = command("verify", SITES, "plan", *FLEET)
    assert status == 1
    assert [line.removeprefix("  - ") for line in out.splitlines()[4:]] == [
        "plan, line 2: there is no customer 77 (the customers are 1 to 8)",
        "plan, line 4: there is no depot 12 (the depots are 9 to 11)",
        "customer Saint-Rémy is visited 2 times",
        "customer Eastgate is not visited",
        "customer Highcross is not visited",
        "there are 4 routes, and the fleet has 3",
        "3 depots are open, and the limit is 2",
        "route 1 carries 24, over the capacity 20",
    ]


def test_verify_checks_the_stated_latency(command):
    command("solve", "uniform-20", *QUICK, "--out", ".")
    saved = json.loads(Path("solution.json").read_text())
    Path("solution.json").write_text(json.dumps(saved | {"latency": saved["latency"] - 1}))
    status, out, _ = command("verify", "uniform-20", "solution.json")
    assert status == 1 and "the stated latency is" in out


def test_names_stay_text_in_any_terminal(tmp_path):
    text = SITES.read_text(encoding="utf-8").replace("Oakfield", "\x1b[2J[red]")
    for content, status in ((text, 0), (text.replace(",4\n", ",40\n"), 2)):
        (tmp_path / "où.csv").write_text(content, encoding="utf-8")
        ascii_only = {"PYTHONIOENCODING": "ascii"}
        result = llrp_bench("solve", "où.csv", *FLEET, *QUICK, cwd=tmp_path, env=ascii_only)
        shown = result.stdout + result.stderr
        assert result.returncode == status, shown
        assert r"\x1b[2J[red]" in shown and "\x1b" not in shown


def test_ctrl_c_saves_the_best_plan_so_far(tmp_path, command):
    with start_solving(tmp_path, stderr=subprocess.PIPE) as process:
        try:
            assert any(b"total wait" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 130 and b"Total wait" in out and b"--start" in err
    assert command("verify", SITES, "plan/solution.json", *FLEET)[0] == 0


def test_a_terminal_shows_a_bar(tmp_path):
    reader, writer = pty.openpty()
    with start_solving(tmp_path, stderr=writer) as process:
        os.close(writer)
        shown = b""
        with suppress(OSError):
            while b"total wait" not in shown:
                shown += os.read(reader, 999)
        process.kill()
    os.close(reader)
    assert b"total wait" in shown and "━".encode() in shown


def test_a_failing_plug_in_leaves_its_best_plan(tmp_path):
    (tmp_path / "conf/algorithm").mkdir(parents=True)
    (tmp_path / "conf/algorithm/mine.yaml").write_text("_target_: mine.Mine\n")
    (tmp_path / "algorithms").mkdir()
    (tmp_path / "algorithms/mine.py").write_text(
        "class Mine:\n    def solve(self, instance, run):\n"
        "        run.report([(2, [7, 4]), (2, [2, 6, 5]), (1, [1, 0, 3])])\n        1 / 0\n"
    )
    result = llrp_bench("solve", SITES, *FLEET, "--algorithm", "mine", cwd=tmp_path)
    assert result.returncode == 1 and "mine.py:4: ZeroDivisionError" in result.stderr
    assert (tmp_path / "outputs/plans/sites/solution.json").exists()


def test_every_format_works_in_an_instance_set(tmp_path, command):
    instance = writers.numbered(read_instance(SITES, **writers.FLEET), 4, 1)
    files = [
        writers.write_cordeau(writers.numbered(instance, 1, 9), tmp_path),
        *(
            getattr(writers, f"write_{name}")(instance, tmp_path)
            for name in ("prodhon", "schneider", "vrplib", "workbook", "square")
        ),
    ]
    listed = [{"path": file.pop("source"), **file} for file in files]
    (tmp_path / "conf/instance_set").mkdir(parents=True)
    (tmp_path / "conf/instance_set/own.yaml").write_text(json.dumps({"files": listed}, default=str))
    result = llrp_bench("algorithm=greedy", "instance_set=own", "workers=1", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    records = read_records(tmp_path / "outputs/results")
    assert len(records) == 6 and len({round(record.latency, 6) for record in records}) == 1
    [record] = (tmp_path / "outputs/results").rglob("vrplib/*.json")
    assert command("verify", "vrplib.vrp", record)[0] == 0
