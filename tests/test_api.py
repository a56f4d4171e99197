"""Sweeps and tuning from Python: in this process, in a script and in a real Jupyter kernel."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from textwrap import dedent

import numpy as np
import pytest

from llrp_algorithms.greedy import Greedy
from llrp_algorithms.rlhea import OX, RLHEA
from llrp_bench import InputError, Stop, generate_instance, load_instance, read_runs, sweep, tune
from llrp_bench.config.composer import Composer
from llrp_bench.experiment.solver_objects import object_algorithm
from sweeping import SMALL, record_files, started, write

BRIEF = Stop(generations=3)

MINE = '''
from dataclasses import dataclass
import numpy as np
from llrp_bench import *

SHIFT = 1

def order(instance, rng, noise):
    """Outwards."""
    times = instance.depot_times[0] * rng.normal(1, noise, instance.customer_count)
    return np.roll(np.argsort(times), SHIFT)  # Why not?

@dataclass(frozen=True)
class Mine:
    noise: float = 5.0

    def solve(self, instance, run):
        while not run.should_stop():
            stops = order(instance, run.rng, self.noise)
            fleet = instance.vehicles
            run.report([(0, stops[first::fleet]) for first in range(fleet)])
'''
CALL = """
solvers = [Mine(), Mine(0.5), "greedy"]
runs = sweep(solvers, ["uniform-20"], range(2), Stop(generations=30), "r", workers=1)
"""


def test_either_resumes_the_other(command, project, capsys):
    command("-m", "algorithm=dealer", SMALL, "seed=0,1", "algorithm.pause=0.001", "workers=1")
    assert started(project) == [0, 1]
    from dealer import Dealer

    runs = sweep([Dealer(pause=0.001)], [load_instance("uniform-20")], np.arange(1, 3), workers=1)
    assert started(project) == [2] and "1/1" in capsys.readouterr().err
    assert list(runs.seed) == [1, 2] and set(runs.algorithm) == {"dealer[pause=0.001]"}
    everything = read_runs("outputs/results")
    assert runs.equals(everything[everything.seed > 0].reset_index(drop=True))
    done = command("-m", "algorithm=dealer", SMALL, "seed=range(3)", "algorithm.pause=0.001")
    assert "3 already done" in done.stdout


def test_own_names_and_instances_and_failures_in_another_thread(project, capsys):
    @dataclass
    class Local:
        def solve(self, instance, run):
            raise KeyError("lost")

    instances = ["uniform-20", generate_instance(5)]
    with ThreadPoolExecutor() as threads:
        algorithms = {"mine": Local(), "theirs": "greedy"}
        options = {"results": project / "${x}", "progress": False, "workers": 1}
        runs = threads.submit(sweep, algorithms, instances, stop=BRIEF, **options).result()
    assert dict(zip(runs.algorithm, runs.status, strict=True)) == {"mine": "failed", "theirs": "ok"}
    assert set(runs.instance) == {"uniform-20", f"instance-{instances[1].fingerprint[:8]}"}
    shown = capsys.readouterr()
    assert shown.out == "" and "KeyError: 'lost'" in shown.err and "4/4" not in shown.err
    assert len(record_files(project / "${x}")) == 4


def test_an_object_that_a_config_can_make_is_that_algorithm(project):
    labels = [
        object_algorithm(solver, Composer()).label
        for solver in (Greedy(), Greedy(noise=1), RLHEA(), RLHEA(crossover=OX()))
    ]
    assert labels[:3] == ["greedy", "greedy[noise=1.0]", "rlhea"]
    assert labels[3].startswith("RLHEA[crossover=OX#")


def key(source):
    exec(source, names := {"__name__": "__main__"})
    return object_algorithm(names["Mine"](), Composer()).code_key


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ('"""Outwards."""', "", True),
        ("# Why not?", "\n\n", True),
        ("np.argsort(times), ", "\n np.argsort(times),\n", True),
        ("class Mine:", 'class Mine:\n    """Mine."""', True),
        ("SHIFT = 1", "SHIFT = 1\nUNRELATED = 2", True),
        ("SHIFT = 1", "SHIFT = 2", False),
        ("depot_times[0]", "depot_times[1]", False),
        ("while not", "if not", False),
    ],
)
def test_the_key_of_a_class_without_a_file(project, old, new, same):
    assert old in MINE and (key(MINE.replace(old, new)) == key(MINE)) == same


def test_a_helper_that_is_defined_again_after_a_sweep_counts(project):
    exec(MINE, names := {"__name__": "__main__"})
    solver = names["Mine"]()
    before = object_algorithm(solver, Composer())
    exec("def order(instance, rng, noise): return range(20)", names)
    assert object_algorithm(solver, Composer()).code_key != before.code_key


def test_a_compiled_helper_and_a_plain_class(project):
    source = """
        import numba, numpy as np

        @numba.njit
        def order(times):
            return np.argsort(times)

        class Mine:
            def __init__(self, weights):
                self.weights = weights

            def solve(self, instance, run):
                pass
    """

    def described(source, weights):
        exec(dedent(source), names := {"__name__": "__main__"})
        names["Mine"].order = staticmethod(names["order"])
        algorithm = object_algorithm(names["Mine"](np.array(weights)), Composer())
        return algorithm.code_key, algorithm.label

    first = described(source, [1, 2])
    assert first == described(source, [1, 2]) and first[1] != described(source, [1, 3])[1]
    assert first[0] != described(source.replace("(times)\n", "(-times)\n"), [1, 2])[0]


class Locked:
    def __init__(self):
        self.lock = threading.Lock()

    def solve(self, instance, run):
        pass


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithms": Greedy}, r"write Greedy\(\)"),
        ({"algorithms": [3]}, "unlike 3"),
        ({"algorithms": []}, "algorithms is empty"),
        ({"algorithms": "gredy"}, "did you mean 'greedy'"),
        ({"algorithms": Locked()}, "cannot be sent to the workers"),
        ({"algorithms": Greedy(), "overrides": ["algorithm.noise=1"]}, "cannot change greedy"),
        ({"instances": "uniform-2"}, "did you mean 'uniform-20"),
        ({"instances": [111112]}, "name in quotes"),
        ({"instances": ["demo", "uniform-20"]}, "is a set"),
        ({"seeds": []}, "seeds is empty"),
        ({"seeds": [-1]}, "seed must be"),
        ({"stop": 10}, "must be a Stop"),
        ({"workers": 0}, "workers must be"),
    ],
)
def test_a_wrong_argument_is_named(project, arguments, message):
    with pytest.raises(InputError, match=message):
        sweep(**{"algorithms": "dealer", **arguments})
    assert not (project / "outputs").exists()


def test_tuning_shares_its_study_with_the_command_line(command, project):
    names = ["uniform-20", "clustered-30"]
    space = {"noise": (0.0, 50.0)}
    found = tune(Greedy(), names, stop=BRIEF, space=space, trials=2, test_seeds=1, workers=1)
    assert found.solver == Greedy(**found.values) and found.config.name == "tuned_greedy.yaml"
    assert list(found.trials.columns) == ["noise", "score"] and len(found.trials) == 2
    write(project, "space.yaml", "noise: [0.0, 50.0]")
    words = ("algorithm=greedy", f"instances=[{','.join(names)}]", "stop.generations=3")
    done = command("tune", *words, "--space=space.yaml", "--trials=2", "--test-seeds=1")
    assert "2 in all, 0 to do" in done.stdout and found.verdict in done.stdout


def test_a_script_needs_no_main_guard_and_resumes(project):
    script = write(project, "script.py", MINE + CALL + "print(sorted(set(runs.algorithm)))")
    for done_before in (0, 6):
        done = subprocess.run([sys.executable, script], capture_output=True, text=True)
        assert f"{done_before} already done" in done.stdout, done.stderr
        assert "['Mine', 'Mine[noise=0.5]', 'greedy']" in done.stdout
        script.write_text("# A comment.\n" + script.read_text())
    assert set(read_runs("r").status) == {"ok"}


@pytest.mark.slow
def test_a_real_jupyter_kernel(project):
    import nbformat
    from nbclient import NotebookClient

    tuning = """
        found = tune(Mine(), "demo", stop=Stop(generations=30), space={"noise": [0.01]}, workers=1,
                     overrides=["instances=[uniform-20,uniform-50]"], test_seeds=1)
        print(found.solver, found.config, len(found.trials), len(found.test))
    """
    report = "print(len(build_report(runs).runs), len(read_traces('r')) > 5)"
    cells = [MINE, CALL, MINE, CALL, report, dedent(tuning)]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, resources={"metadata": {"path": str(project)}}).execute()
    _, first, _, again, reported, tuned = (str(cell.outputs) for cell in notebook.cells)
    assert '<progress value="6" max="6">' in first and "Warning" not in first
    assert "6 already done" in again and "6 True" in reported
    assert "Mine(noise=0.01) None 2 2" in tuned
