import json
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pytest

from llrp_bench import InputError
from llrp_bench.cli.main import main
from llrp_bench.experiment.algorithms import load_algorithm
from llrp_bench.experiment.store import read_records
from llrp_bench.tuning.space import PAPER, Interval, paper_space, read_space
from llrp_bench.tuning.study import Trial, open_study, read_study
from support import llrp_bench, unavailable

SAMPLES = Path(__file__).with_name("samples")
GREEDY = ("algorithm=greedy", "instances=[uniform-20,clustered-30,uniform-50]", "workers=1")
FLAGS = ("--space", "space.yaml", "--test-seeds", "2")
# Greedy with this much noise is far from its best, so that tuning has something to find.
NOISY = """
from dataclasses import dataclass
from pathlib import Path
import time
from llrp_algorithms.greedy import Greedy
from llrp_bench import InputError

@dataclass(frozen=True)
class Noisy:
    noise: float
    mood: str = "calm"

    def __post_init__(self):
        if self.mood == "fussy" and self.noise < 1:
            raise InputError("too quiet")

    def solve(self, instance, run):
        if self.mood == "angry" or Path("fail").exists():
            raise RuntimeError("no [/luck]")
        if self.noise < 500 and Path("hang").exists():
            Path("hanging").touch()
            time.sleep(100)
        Greedy(noise=self.noise).solve(instance, run)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    if find_spec("optuna") is None:
        unavailable("needs the extra llrp-bench[tune]")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")
    write("space.yaml", "noise: {low: 0.01, high: 400.0, log: true}")
    write("algorithms/noisy.py", NOISY)
    write("conf/algorithm/noisy.yaml", "_target_: noisy.Noisy\nnoise: 500.0\n")
    return tmp_path


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def command(*words):
    return ["tune", *GREEDY, "algorithm=noisy", "stop.generations=2", *FLAGS, *map(str, words)]


def tune(*words, status=0):
    result = llrp_bench(*command(*words), cwd=Path.cwd())
    assert result.returncode == status, result.stdout + result.stderr
    assert "Traceback" not in result.stderr
    return result.stdout + result.stderr


def study(name="tuned_noisy"):
    return read_study(Path("outputs/tuning", name, "study.json"))


def stamps():
    return {path: path.stat().st_mtime_ns for path in Path("outputs").rglob("seed*.json")}


def test_trains_tests_and_writes_an_algorithm():
    output = tune("--trials", 5, "seed=range(2)")
    trials, best = study().trials, study().best
    assert len(trials) == 5
    assert trials[0].values == {"noise": 500}
    assert best.score == min(trial.score for trial in trials) < trials[0].score
    training = read_records("outputs/tuning/tuned_noisy/training")
    assert len(training) == 5 * 2 * 2
    assert {record.instance for record in training} == {"uniform-20", "uniform-50"}
    [test_folder] = Path("outputs/tuning/tuned_noisy").glob("test-*")
    test = {(r.algorithm, r.instance, r.seed): r.latency for r in read_records(test_folder)}
    pairs = [(name, "clustered-30", seed) for name in ("noisy", "tuned_noisy") for seed in (0, 1)]
    assert sorted(test) == pairs
    before, after = (test[pairs[place]] * test[pairs[place + 1]] for place in (0, 2))
    assert f"latency {100 * ((after / before) ** 0.5 - 1):+.3f}%; wins/ties/losses 1/0/0" in output
    assert "not significantly different" in output

    words = ("algorithm=tuned_noisy", "instances=[clustered-30]", "stop.generations=2")
    assert llrp_bench(*words, cwd=Path.cwd()).returncode == 0
    [record] = read_records("outputs/results")
    assert record.settings["noise"] == best.values["noise"]
    assert record.latency == test["tuned_noisy", "clustered-30", 0]


def test_an_interrupted_study_ends_like_an_unbroken_one():
    Path("hang").touch()
    arguments = [sys.executable, "-m", "llrp_bench", *command("--trials", 3)]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        while not Path("hanging").exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert "Repeat the command to resume" in process.communicate(timeout=30)[1]
    assert process.returncode == 130
    Path("hang").unlink()
    before = stamps()
    assert len(before) == 2
    tune("--trials", 12)
    assert before.items() <= (finished := stamps()).items()
    assert "0 to do" in tune("--trials", 12)
    assert stamps() == finished
    tune("--trials", 12, "--name", "unbroken")
    assert study().trials == study("unbroken").trials


def test_new_code_scores_the_same_values_again():
    tune("--trials", 3)
    before = study().trials
    write("algorithms/noisy.py", NOISY.replace("noise=self.noise", "noise=0"))
    assert "code has changed" in (output := tune("--trials", 3))
    assert [trial.values for trial in study().trials] == [trial.values for trial in before]
    assert len({trial.score for trial in study().trials}) == 1
    assert "No trial beat the defaults" in output
    assert "noise: 500.0" in Path("conf/algorithm/tuned_noisy.yaml").read_text()


def test_bad_trials_cannot_win_and_a_small_space_ends():
    write("space.yaml", "noise: [0.1]\nmood: [angry, fussy, calm]")
    output = tune("--trials", 20)
    assert "no more to try after 4 trials" in output
    assert "refused (too quiet)" in output
    assert "no [/luck]" in output
    assert study().best.values == {"noise": 0.1, "mood": "calm"}


def test_stops_if_the_defaults_crash_and_tries_them_again_later():
    Path("fail").touch()
    assert "noisy.py" in tune("--trials", 2, status=1)
    assert study().trials == [Trial({"noise": 500.0})]
    assert not Path("conf/algorithm/tuned_noisy.yaml").exists()
    Path("fail").unlink()
    tune("--trials", 2)
    assert all(trial.score for trial in study().trials)


def tune_greedy(*words):
    return main(["tune", *GREEDY, "stop.generations=2", *FLAGS, "--trials", "3", *words])


@pytest.fixture
def sample():
    shutil.copy(SAMPLES / "format-1.json", path := Path("study.json"))
    return path


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_stored_studies_resume(path):
    shutil.copy(path, "study.json")
    stored = [trial["values"] for trial in json.loads(path.read_text())["trials"]]
    assert tune_greedy("--out", ".", "--trials", "4") == 0
    trials = read_study(Path("study.json")).trials
    assert [trial.values for trial in trials[:-1]] == stored
    assert all(trial.score for trial in trials)


@pytest.mark.parametrize(
    ("score", "note", "runs"),
    [("2043.9753178603257", "so all are kept", 2), ("2044.0", "are run again", 6)],
)
def test_a_released_study_keeps_its_scores_if_they_repeat(sample, capsys, score, note, runs):
    sample.write_text(sample.read_text().replace("2043.9753178603257", score))
    assert tune_greedy("--out", ".") == 0 and note in capsys.readouterr().err
    assert len(read_records("training")) == runs
    assert read_study(sample).trials == read_study(SAMPLES / "format-1.json").trials
    assert tune_greedy("--out", ".") == 0 and "has changed" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["stop.generations=3"], "stop.generations was 2 and is now 3"),
        (["seed=1"], "seeds was [0] and is now [1]"),
        (["--test", "uniform-20"], "the test instances differ in clustered-30"),
        (["--search-seed", "1"], "search_seed was 0 and is now 1"),
        (["algorithm=other"], "algorithm was greedy and is now other"),
        (["--space", "other.yaml"], "space.noise.high was 400.0 and is now 3.0"),
    ],
)
def test_other_settings_are_refused_and_nothing_is_lost(sample, capsys, words, message):
    write("other.yaml", "noise: {low: 0.01, high: 3.0, log: true}")
    write("conf/algorithm/other.yaml", "defaults: [greedy]")
    assert tune_greedy("--out", ".", *words) == 2
    assert message in capsys.readouterr().err
    assert sample.read_bytes() == (SAMPLES / "format-1.json").read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "upgrade llrp-bench"),
        ('"trials": [', '"trials": ', "not a whole study"),
        ('"score": ', '"score": "x", "was": ', "not a whole study"),
    ],
)
def test_a_newer_or_damaged_study_is_named(sample, old, new, message):
    sample.write_text(sample.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_study(sample)


@pytest.mark.parametrize(
    ("space", "words", "message"),
    [
        ("noize: [1]", [], "did you mean 'algorithm.noise'"),
        ("noise: [0.1, -1]", [], "the space has noise=-1"),
        ("noise: 0.1", [], "give a list of values"),
        ("noise: {low: 1, high: 0}", [], "low the smaller"),
        ("noise: {low: 0, hihg: 1}", [], "did you mean 'high'"),
        ("noise: {low: 0, high: 1, log: true}", [], "a low above 0"),
        ("noise: [1", [], "not valid YAML"),
        ("", [], "space.yaml is empty"),
        ("- noise", [], "must have lines"),
        (None, ["--space", "absent.yaml"], "cannot read absent.yaml"),
        (None, ["algorithm.noise=1"], "both set on the command line and in the space"),
        (None, ["stop.generations=1,2"], "one algorithm and one budget"),
        (None, ["instances=[uniform-20]"], "another to test on"),
        (None, ["--test", "uniform-5"], "did you mean 'uniform-50'"),
        (None, ["results=elsewhere"], "use --out"),
        (None, ["--trials", "0"], "--trials must be"),
        (None, ["--name", "../x"], "only letters"),
        (None, ["--name", "rlhea"], "built-in"),
        (None, ["--name", "noisy"], "your own"),
        (None, ["--name", "greedy"], "being tuned"),
        (None, ["--out", "space.yaml"], "cannot write"),
    ],
)
def test_bad_input_is_refused_before_any_run(capsys, space, words, message):
    if space is not None:
        write("space.yaml", space)
    assert tune_greedy(*words) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
    assert not Path("outputs").exists()


def test_only_new_code_may_bring_a_new_setting(sample):
    stored = read_study(sample)
    grown = replace(stored.setup, settings=stored.setup.settings | {"depth": 2})
    assert open_study(Path(), grown, "new code").setup == grown
    with pytest.raises(InputError, match=r"settings\.depth was not given and is now 2"):
        open_study(Path(), grown, stored.code_key)


def test_an_edited_config_is_not_replaced(capsys):
    assert tune_greedy("--trials", "1") == 0
    config = Path("conf/algorithm/tuned_greedy.yaml")
    config.write_text(edited := config.read_text().replace("0.2", "0.25"))
    assert tune_greedy() == 2
    assert config.read_text() == edited


def test_says_what_is_missing(capsys, monkeypatch):
    assert main(["tune", *GREEDY]) == 2
    assert "give a --space file" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "optuna", None)
    assert main(["tune"]) == 2
    assert "pip install optuna" in capsys.readouterr().err


def test_the_default_space_is_what_each_variant_has_of_the_papers_table():
    assert paper_space(load_algorithm("rlhea").settings) == PAPER
    assert len(paper_space(load_algorithm("rlhea3").settings)) == len(PAPER) - 3


def test_tunes_rlhea_and_its_components():
    write("space.yaml", "algorithm/crossover: [eax, ox]\nordering.alpha: {low: 1e-2, high: 0.5}")
    assert read_space(Path("space.yaml"))["ordering.alpha"] == Interval(0.01, 0.5)
    assert tune_greedy("algorithm=rlhea", "algorithm.population_size=3") == 0
    records = read_records("outputs/tuning/tuned_rlhea/training")
    tried = {
        (each["crossover"]["_target_"].rpartition(".")[2].lower(), each["ordering"]["alpha"])
        for each in (record.settings for record in records)
    }
    assert tried == {tuple(trial.values.values()) for trial in study("tuned_rlhea").trials}
    assert load_algorithm("tuned_rlhea").settings["population_size"] == 3


@pytest.mark.parametrize("seed", range(3))
def test_the_sampler_learns_from_the_scores(seed):
    from llrp_bench.tuning.sampling import propose

    space = {"x": Interval(0, 1000), "kind": ["a", "b", None]}
    trials = []
    for _ in range(50):
        values = propose(space, trials, seed)
        trials.append(Trial(values, None if values["kind"] is None else abs(values["x"] - 700)))
    misses = [abs(trial.values["x"] - 700) for trial in trials]
    blind_miss = (700**2 + 300**2) / 2 / 1000
    assert sum(misses[-20:]) / 20 < blind_miss / 2
