"""Algorithms' names and keys, and the user's plug-ins."""

import shutil
import sys
from importlib.metadata import version

import pytest

import llrp_algorithms
from llrp_bench import InputError, Stop
from llrp_bench.datasets.instance_sets import built_in_members
from llrp_bench.experiment.algorithms import load_algorithm
from llrp_bench.experiment.code_key import source_files
from llrp_bench.experiment.job import Job
from llrp_bench.launchers.local.pool import Pool
from sweeping import SMALL, add_solver, records, write

IDLE = "class Mine:\n    def solve(self, instance, run): pass\n"


@pytest.mark.parametrize(
    ("name", "overrides", "label"),
    [
        ("rlhea", ["algorithm.population_size=20", "algorithm/crossover=mpeax"], "rlhea"),
        ("rlhea", ["algorithm.crossover=ox"], "rlhea[crossover=ox]"),
        ("rlhea1", ["algorithm/crossover=mpeax"], "rlhea1[crossover=mpeax]"),
        (
            "rlhea",
            [
                "algorithm.population_size=9",
                "algorithm.ordering.alpha=1",
                "algorithm/penalty=fixed",
            ],
            "rlhea[penalty=fixed,ordering.alpha=1.0,population_size=9]",
        ),
        ("dealer", ["algorithm.pause=0", "stop.seconds=3"], "dealer"),
        ("dealer", ["+algorithm.pause=1e-3"], "dealer[pause=0.001]"),
        ("dealer", ["algorithm={pause:2}"], "dealer[pause=2.0]"),
        ("dealer", ["algorithm.fault=/a b/é [1] (2)"], "dealer[fault=/a b/é [1] (2)]"),
        ("dealer", ["algorithm.on=[./é, {seed}, 'a,b', 2]"], "dealer[on=[./é,{seed},a,b,2]]"),
    ],
)
def test_the_label_is_the_name_plus_the_changes(project, name, overrides, label):
    assert load_algorithm(name, overrides).label == label


def test_overrides_reach_the_solver(project):
    solver = load_algorithm("dealer", ["algorithm.on=[./é,2]", "algorithm.pause=3"]).build()
    assert (solver.on, solver.pause) == (["./é", 2], 3.0)


def changes_key(name, path):
    before = load_algorithm(name).code_key
    path.write_text(path.read_text() + "\nchanged = 1\n")
    return load_algorithm(name).code_key != before


def test_the_key_of_a_file_covers_its_helpers_and_data_and_no_other_solver(project):
    source = (
        "import importlib\ndef late():\n    import helper\n    importlib.import_module('lazy')\n"
    )
    covered = [
        add_solver(project, source + IDLE, "mine.Mine"),
        write(project, "algorithms/helper.py", "from tools.deep import x"),
        write(project, "algorithms/tools/deep.py", "x = 1"),
        write(project, "algorithms/lazy.py", ""),
        write(project, "algorithms/tables/weights.csv", "1"),
    ]
    assert all(changes_key("mine", path) for path in covered)
    others = ["dealer.py", "other/__init__.py", "mine.py~", "run.log", ".notes"]
    assert not any(changes_key("mine", write(project, f"algorithms/{n}", "")) for n in others)


def test_the_key_covers_whole_packages_components_and_dependencies(project):
    source = """
        class Mine:
            def __init__(self, part): pass
            def solve(self, instance, run): pass
            def dependencies(self): return ["bin/program"]
    """
    write(
        project,
        "conf/algorithm/mine.yaml",
        "{_target_: pack.solver.Mine, part: {_target_: part.Mine}}",
    )
    covered = [
        write(project, "algorithms/pack/__init__.py", ""),
        write(project, "algorithms/pack/solver.py", source),
        write(project, "algorithms/pack/data/table.txt", ""),
        write(project, "algorithms/part.py", IDLE),
        write(project, "bin/program", ""),
    ]
    assert all(changes_key("mine", path) for path in covered)


@pytest.mark.parametrize(
    ("other", "same"),
    [
        ('"Mine."\n\ndef f( x ):  # Why?\n  "F."\n  if (x):\n    y = u"a"\n  return 0x10', True),
        ("def f(x):\n    if x:\n        y = 'a'\n        return 16", False),
        ("def f(x):\n    if x:\n        y = 'a'\n    return 16.0", False),
        ("def f(x):\n    if x:\n        y = 'a '\n    return 16", False),
        ("def f(x=None):\n    if x:\n        y = 'a'\n    return 16", False),
    ],
)
def test_the_key_ignores_comments_docstrings_and_formatting_and_no_more(project, other, same):
    keys = set()
    for source in ("def f(x):\n    if x:\n        y = 'a'\n    return 16", other):
        add_solver(project, f"{source}\n{IDLE}", "mine.Mine")
        keys.add(load_algorithm("mine").code_key)
    assert (len(keys) == 1) == same


def test_the_key_covers_the_version_of_a_solving_library_and_not_of_numpy(project, request):
    write(project, "site-packages/cutter/__init__.py", "")
    about = write(project, "site-packages/cutter-1.dist-info/METADATA", "Name: cutter\nVersion: 1")
    sys.path.append(installed := str(project / "site-packages"))
    request.addfinalizer(lambda: sys.path.remove(installed))
    add_solver(project, f"import numpy\ndef late():\n    import cutter\n{IDLE}", "mine.Mine")
    before = load_algorithm("mine")
    about.write_text("Name: cutter\nVersion: 2")
    assert (
        before.libraries == {"cutter": "1"} and load_algorithm("mine").code_key != before.code_key
    )
    assert load_algorithm("rlhea").libraries == {}
    assert load_algorithm("ortools").libraries == {"ortools": version("ortools")}


def shipped_parts(module, project):
    names = source_files([module], project / "algorithms")
    return {name.split("/")[1] for name in names if name.startswith("llrp_algorithms/")}


@pytest.mark.parametrize(
    ("target", "parts"),
    [
        ("rlhea.RLHEA", {"rlhea", "genetic", "search", "core"}),
        ("greedy.Greedy", {"greedy.py"}),
        ("command.Command", {"command"}),
        ("ortools_routing.ORTools", {"ortools_routing", "greedy.py"}),
    ],
)
def test_the_key_of_a_shipped_solver_covers_what_it_imports_and_no_other(project, target, parts):
    assert shipped_parts(f"llrp_algorithms.{target}", project) == parts


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("from llrp_algorithms.greedy import Greedy", {"greedy.py"}),
        ("from llrp_algorithms import command, greedy", {"command", "greedy.py"}),
        ("import llrp_algorithms.rlhea.solver", {"rlhea", "genetic", "search", "core"}),
        ("__import__('llrp_algorithms.ortools_routing')", {"ortools_routing", "greedy.py"}),
    ],
)
def test_a_plug_in_that_builds_on_a_shipped_solver_covers_that_too(project, line, parts):
    add_solver(project, f"{line}\n{IDLE}", "mine.Mine")
    files = load_algorithm("mine").files
    assert shipped_parts("mine", project) == parts
    assert project / "algorithms/mine.py" in files and len(files) > len(parts)


def test_relative_imports_among_shipped_solvers_are_followed(project, monkeypatch):
    write(project, "extra/llrp_algorithms/newer/__init__.py", "from ..greedy import Greedy")
    places = [*llrp_algorithms.__path__, str(project / "extra/llrp_algorithms")]
    monkeypatch.setattr(llrp_algorithms, "__path__", places)
    assert shipped_parts("llrp_algorithms.newer.Greedy", project) == {"newer", "greedy.py"}


def test_the_key_is_the_same_in_another_folder_and_with_other_line_ends(project, monkeypatch):
    key = load_algorithm("dealer").code_key
    monkeypatch.chdir(copy := shutil.copytree(project, project.with_name("copy")))
    solver = copy / "algorithms/dealer.py"
    solver.write_bytes(solver.read_bytes().replace(b"\n", b"\r\n"))
    algorithm = load_algorithm("dealer")
    assert algorithm.code_key == key and algorithm.files == (solver,)


def test_code_that_changes_under_a_sweep_does_not_run_under_the_old_key(project):
    job = Job(algorithm=load_algorithm("dealer"), instance=built_in_members()["uniform-20"].load())
    assert changes_key("dealer", project / "algorithms/dealer.py")
    with Pool(1) as pool:
        [(_, record)] = pool.run([job])
    assert record.status == "failed" and "changed since" in record.error["message"]


def test_a_pool_serves_call_after_call_even_when_one_is_abandoned(project):
    instance, dealer = built_in_members()["uniform-20"].load(), load_algorithm("dealer")
    jobs = [
        Job(algorithm=dealer, instance=instance, seed=n, stop=Stop(generations=n + 1))
        for n in range(4)
    ]
    with Pool(2) as pool:
        next(pool.run(jobs))
        done = sorted((job.seed, record.generations) for job, record in pool.run(jobs))
    assert done == [(0, 1), (1, 2), (2, 3), (3, 4)]


@pytest.mark.parametrize(
    ("source", "config", "message"),
    [
        ("def broken(:", "_target_: mine.Mine", r"SyntaxError.*mine.py:1"),
        ("\n\nx = 1\nimport absent", "_target_: mine.Mine", r"'absent'.*mine.py:2"),
        ("raise SystemExit(0)", "_target_: mine.Mine", "SystemExit"),
        (IDLE, "_target_: mine.Mien", "did you mean 'Mine'"),
        (IDLE, "_target_: mien.Mine", r"no algorithms/mien.py.*did you mean 'mine'"),
        (IDLE, "_target_: Mine", "module.Class"),
        (IDLE, "target: mine.Mine", "needs a line like"),
        (IDLE, "_target_: mine.Mine\n  x: [", "not valid YAML.*mine.yaml"),
        (IDLE, "defaults: [absent]", "absent"),
        ("class Mine: pass", "_target_: mine.Mine", "no method solve"),
        (IDLE + "    def __init__(self): 1 / 0", "_target_: mine.Mine", r"ZeroDiv.*mine.py:3"),
        (IDLE + "    def __init__(self, size): pass", "_target_: mine.Mine", "size"),
        (IDLE + "    handles = {'priorities'}", "_target_: mine.Mine", "did you mean 'priority'"),
        (IDLE + "    default_stop = 5", "_target_: mine.Mine", "cannot use mine"),
        (IDLE + "    def dependencies(self): return ['gone']", "_target_: mine.Mine", "gone"),
    ],
)
def test_a_broken_plug_in_gets_one_line(project, source, config, message):
    write(project, "algorithms/mine.py", source)
    write(project, "conf/algorithm/mine.yaml", config)
    with pytest.raises(InputError, match=message) as caught:
        load_algorithm("mine")
    assert "\n" not in str(caught.value)


def test_a_file_named_like_a_library_is_explained_and_breaks_nothing(command, project):
    add_solver(project, IDLE, "random.Mine")
    assert "rename the file" in command("algorithm=random").stderr
    assert command("algorithm=dealer", SMALL).returncode == 0


COMPONENTS = """
    from dataclasses import dataclass
    from llrp_algorithms.rlhea import OX, OrderingRules, PenaltyRules

    class Swapped:
        parent_count = 2

        def __call__(self, problem, parents, rng):
            open("crossed", "w").close()
            return OX()(problem, parents[::-1], rng)

    def last_unexplored(state, explored, draw):
        chosen = 6
        while explored >> chosen & 1:
            chosen -= 1
        return chosen

    class Backwards:
        def rules(self):
            return OrderingRules(choose=last_unexplored)

    def scaled(state, suggested):
        return state.factor * suggested

    @dataclass(frozen=True)
    class Steep:
        factor: float = 2.0

        def rules(self):
            return PenaltyRules(start=scaled, state={"factor": self.factor})
"""


def test_own_components_plug_into_rlhea(command, project):
    source = write(project, "algorithms/parts.py", COMPONENTS)
    chosen = {"crossover": "Swapped", "ordering": "Backwards", "penalty": "Steep"}
    for group, name in chosen.items():
        write(project, f"conf/algorithm/{group}/own.yaml", f"_target_: parts.{name}")
    overrides = [f"algorithm/{group}=own" for group in chosen]
    done = command(*overrides, "algorithm.penalty.factor=5", SMALL, "stop.generations=5")
    assert done.returncode == 0, done.stderr
    [record] = records(project)
    assert record.algorithm == "rlhea[crossover=own,ordering=own,penalty=own,penalty.factor=5.0]"
    tries = [entry["chosen"] for entry in record.statistics["neighbourhoods"].values()]
    assert tries == sorted(tries) and tries[0] < tries[-1] and (project / "crossed").exists()
    write(project, "conf/algorithm/variant.yaml", "defaults: [rlhea, override penalty: own]")
    assert changes_key("variant", source) and not changes_key("rlhea", source)
