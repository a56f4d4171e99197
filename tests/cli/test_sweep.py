"""The command line of a sweep: its forms, its table and its messages."""

import json
import os
import pty
import subprocess
import sys
from contextlib import suppress
from statistics import fmean

import pytest
import yaml

from llrp_bench import Solution, verify
from llrp_bench.config.loader import config_loader
from llrp_bench.datasets.instance_sets import load_instance
from llrp_bench.sweeping.sweep import Sweep
from support import llrp_bench, third_party
from sweeping import SMALL, add_solver, record_files, records, timeless, write


def planned(*words):
    return Sweep(words, multirun=True).jobs(print)


@pytest.mark.parametrize(
    ("line", "labels", "instances", "seeds"),
    [
        ("", {"rlhea"}, 6, 1),
        ("algorithm=rlhea instance_set=tuzun seed=range(30)", {"rlhea"}, 36, 30),
        (
            "algorithm=glob(rlhea*) instance_set=large seed=range(2)",
            {"rlhea", *(f"rlhea{number}" for number in range(1, 7))},
            54,
            2,
        ),
        (
            "algorithm=rlhea algorithm/crossover=ox algorithm/penalty=fixed",
            {"rlhea[crossover=ox,penalty=fixed]"},
            6,
            1,
        ),
        ("instance_set=tuzun instances=[111112,121112] stop.generations=500", {"rlhea"}, 2, 1),
        ("instances=111112 seed=[4,5,4]", {"rlhea"}, 1, 2),
        ("instances=[20-5-1,Min_27_5,uniform-20]", {"rlhea"}, 3, 1),
        ("algorithm=greedy instance_set=tuzun,large,barreto", {"greedy"}, 64, 1),
    ],
)
def test_command_lines_give_their_runs_once_each(project, line, labels, instances, seeds):
    third_party("lrp-instances")
    jobs = planned(*line.split())
    assert {job.algorithm.label for job in jobs} == labels
    assert len({job.instance.name for job in jobs}) == instances
    assert len({job.path for job in jobs}) == len(jobs) == len(labels) * instances * seeds


def test_hydra_composes_once_for_each_choice_of_groups(project, monkeypatch):
    calls = []
    loader = type(config_loader([]))
    load = loader.load_configuration
    monkeypatch.setattr(loader, "load_configuration", lambda *a: calls.append(a) or load(*a))
    jobs = planned("algorithm=dealer", SMALL, "seed=range(100)", "algorithm.pause=range(20)")
    assert (len(jobs), len(calls)) == (2000, 1)


def test_one_pool_and_one_table_for_several_algorithms(project):
    third_party("lrp-instances")
    done = llrp_bench(
        *("algorithm=greedy,dealer", "instances=[20-5-1b,20-5-2b]", "-m", "seed=range(3)"),
        *("stop.generations=30", "results=out [1], é"),
        cwd=project,
    )
    assert done.returncode == 0, done.stderr
    assert (done.stdout.count("Instance"), done.stderr.count("12/12")) == (1, 1)
    own = [
        record.latency
        for record in records(project, "out [1], é")
        if (record.algorithm, record.instance) == ("greedy", "20-5-1b")
    ]
    best, average = min(own), fmean(own)
    gaps = [f"{100 * (value / 608.05 - 1):.3f}" for value in (best, average)]
    rows = [line.split()[:7] for line in done.stdout.splitlines()]
    assert ["20-5-1b", "greedy", "3", f"{best:.2f}", f"{average:.2f}", *gaps] in rows
    assert not (project / "outputs").exists()


def test_a_narrow_window_cuts_no_number_and_budgets_are_not_pooled(command, project, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    done = command("-m", "algorithm=greedy", SMALL, "stop.generations=1,40")
    for record in records(project):
        name = f"greedy (generations={record.stop['generations']})"
        [row] = [line for line in done.stdout.splitlines() if name in line]
        assert row.count(f"{record.latency:.2f}") == 2
    assert len(records(project)) == 2


def test_a_terminal_shows_the_bar_and_the_time_left(project):
    ours, theirs = pty.openpty()
    words = ["algorithm=dealer", SMALL, "algorithm.pause=0.3", "seed=range(5)", "workers=1", "-m"]
    with subprocess.Popen(
        [sys.executable, "-m", "llrp_bench", *words],
        stdout=theirs,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm", "NO_COLOR": "1"},
    ):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while part := os.read(ours, 4096):
                shown += part
    os.close(ours)
    assert b"0/5" in shown and b"5/5" in shown and b"left" in shown


def test_a_record_is_whole(command, project):
    assert command("algorithm=dealer", SMALL, "seed=7", "keep_optima=4").returncode == 0
    [record], instance = records(project), load_instance("uniform-20")

    def latency(routes):
        pairs = [(r["depot"] - 1, [stop - 1 for stop in r["customers"]]) for r in routes]
        verdict = verify(instance, Solution(pairs))
        assert verdict.feasible
        return verdict.latency

    assert record.latency == latency(record.routes) == record.trace[-1][2]
    kept = [latency(optimum["routes"]) for optimum in record.optima]
    assert kept == sorted(set(kept)) and len(kept) == 4 and kept[0] == record.latency
    assert (record.instance, record.algorithm, record.seed) == ("uniform-20", "dealer", 7)
    assert (record.instance_set, record.instance_key) == ("demo", instance.fingerprint)
    assert record.stop == {"generations": 20, "seconds": None, "target": None}
    assert record.generations == 20 and record.seconds >= record.trace[-1][0] > 0
    assert record.settings == {"_target_": "dealer.Dealer"}
    assert record.sites["depots"][0] == [1, *instance.coordinates[20]]
    assert record.cpu and record.code_key and {"python", "llrp-bench"} <= set(record.versions)
    assert json.loads(record_files(project)[0].read_text())["format"] == 1


def test_routes_do_not_depend_on_the_workers_even_for_a_careless_solver(command, project):
    source = """
        import random
        import numpy as np

        class Careless:
            def __init__(self):
                self.history = []

            def solve(self, instance, run):
                self.history.append(run.seed)
                order = [int(name) for name in {str(stop) for stop in range(20)}]
                random.shuffle(order)
                order = np.roll(np.random.permutation(order), len(self.history))
                run.note("order", order)
                run.report([(0, order[first::3]) for first in range(3)])
    """
    add_solver(project, source, "careless.Careless")
    for workers in (1, 3):
        words = ["algorithm=careless,greedy", SMALL, "seed=range(6)", "stop.generations=5"]
        command("-m", *words, f"workers={workers}", f"results={workers}")
    one, three = records(project, "1"), records(project, "3")
    assert timeless(one) == timeless(three)
    assert len({str(record.statistics) for record in one if record.algorithm == "careless"}) == 6


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("algorithm=rlhae", "unknown algorithm 'rlhae'; did you mean 'rlhea"),
        ("algorithm=deeler", "did you mean 'dealer'"),
        ("-m algorithm=greedy,deeler", "did you mean 'dealer'"),
        ("-m algorithm=glob(deel*)", "did you mean 'dealer'"),
        ("algorithm=", "unknown algorithm"),
        ("algorithm=crossover", "unknown algorithm"),
        ("algoritm=greedy", "did you mean 'algorithm'"),
        ("algorithm/crossover=oxx", "unknown crossover 'oxx'; did you mean 'ox'"),
        ("algorithm/crosover=ox", "did you mean 'algorithm/crossover'"),
        ("algorithm=greedy algorithm/crossover=ox", "algorithm/crossover"),
        ("algorithm.population=5", "did you mean 'algorithm.population_size'"),
        ("algorithm.ordering.alpah=1", "did you mean 'algorithm.ordering.alpha'"),
        ("algorithm.orderin.alpha=1", "did you mean 'algorithm.ordering.alpha'"),
        ("algorithm.population_size=-1", "population_size must be"),
        ("algorithm=dealer algorithm.pase=1", "did you mean 'algorithm.pause'"),
        ("algorithm=dealer algorithm.pause=${seed}", "run.seed"),
        ("algorithm=dealer algorithm.pause=${nothing}", "nothing"),
        ("algorithm=dealer algorithm.on=[1,", "cannot read"),
        ("instance_set=tuzan", "unknown instance set 'tuzan'; did you mean 'tuzun'"),
        ("instance_set=tuzun instances=[111113]", "did you mean '11"),
        ("instance_set=barreto instances=[111112]", "use instance_set=tuzun"),
        ("instances=[]", "instances is empty"),
        ("instance=uniform-20", "did you mean 'instances'"),
        ("stop.second=1", "did you mean 'stop.seconds'"),
        ("seconds=1", "did you mean 'stop.seconds'"),
        ("stop=5", "unknown stop '5'"),
        ("stop.seconds=-1", "stop.seconds must be"),
        ("stop.generations=many", "stop.generations must be"),
        ("+sede=1", "did you mean 'seed'"),
        ("seed=-1", "seed must be"),
        ("seed=range(3)", "add -m"),
        ("-m seed=range(0)", "gives no values"),
        ("-m seed=range(1,5,0)", "seed=range(1,5,0)"),
        ("-m seed=range(3", "cannot read"),
        ("-m seed=interval(0,1)", "not a list of values"),
        ("-m workers=1,2", "one value"),
        ("~workers", "workers"),
        ("workers=0", "workers must be"),
        ("keep_optima=-1", "keep_optima must be"),
        ("redo=perhaps", "true or false"),
        ("results=", "must name a folder"),
        ("hydra/launcher=rey", "did you mean 'ray'"),
        ("reprot", "did you mean 'report'"),
        ("seed=1 report", "must come first"),
        ("seed=1 fast", "key=value"),
        ("--multi", "did you mean '--multirun'"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(command, project, line, message):
    done = command(*line.split())
    assert done.returncode == 2
    assert message in done.stderr and len(done.stderr.splitlines()) == 1
    assert not (project / "outputs").exists()


def test_cfg_shows_the_config_and_runs_nothing(command, project):
    done = command("--cfg", "job", "algorithm=greedy", "stop=quick", "seed=3")
    config = yaml.safe_load(done.stdout)
    assert (config["stop"], config["seed"]) == ({"seconds": 1}, 3)
    assert not (project / "outputs").exists()


def test_help_has_examples_and_imports_nothing_heavy(project):
    done = llrp_bench("seed=1", "--help", cwd=project, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0 and "-m 'seed=range(30)'" in done.stdout
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "llrp_bench.errors" in imported and not imported & {"numpy", "hydra", "rich"}


def test_a_sweep_imports_no_library_of_the_reports_or_clusters(project):
    done = llrp_bench("algorithm=dealer", SMALL, cwd=project, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "numpy" in imported
    assert not imported & {"pandas", "scipy", "matplotlib", "numba", "pooch", "ray", "submitit"}


def test_list_shows_built_in_and_own_configs(command, project):
    write(project, "conf/algorithm/crossover/cut.yaml", "# My [b]own.\n_target_: cut.Cut\n")
    write(project, "conf/instance_set/gone.yaml", "files: [gone.dat]\n")
    done = command("list")
    rows = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert done.returncode == 0 and {"dealer", "cut My [b]own.", "algorithm/penalty="} <= set(rows)
    for start in ("rlhea6 ", "large 54 instances", "all 76 instances", "gone Cannot be used"):
        assert any(row.startswith(start) for row in rows)
    assert "optimum 330.00" in command("list", "prodhon").stdout
