"""What users of Hydra expect of a command line."""

import pytest
import yaml
from hydra import compose, initialize_config_dir

from llrp_bench.config.composer import Composer
from llrp_bench.experiment.algorithms import load_algorithm
from llrp_bench.sweeping.sweep import Sweep
from llrp_bench.tuning.tuned_config import write_config
from support import need
from sweeping import SMALL, records, write

EXPERIMENT = """
    # @package _global_
    # My main table.
    defaults:
      - override /algorithm: rlhea
      - override /algorithm/crossover: ox
    algorithm:
      population_size: 5
    instances: [uniform-20]
    seed: [1, 2]
    stop:
      generations: 3
"""
SPELLED = ("algorithm/crossover=ox", "algorithm.population_size=5", SMALL, "seed=[1,2]")


def jobs(*words, primary="llrp_bench", multirun=False):
    return Sweep(words, multirun=multirun, composer=Composer(primary)).jobs(print)


def paths(*words, **options):
    return [job.path for job in jobs(*words, **options)]


def test_an_experiment_gives_the_runs_of_its_overrides(command, project):
    write(project, "conf/experiment/mine.yaml", EXPERIMENT)
    assert jobs("+experiment=mine")[0].algorithm.label == "rlhea[crossover=ox,population_size=5]"
    assert paths("+experiment=mine") == paths(*SPELLED, "stop.generations=3")
    assert paths("+experiment=mine", "stop.generations=4") == paths(*SPELLED, "stop.generations=4")
    assert "My main table." in command("list").stdout


def test_an_experiment_can_hold_the_sweep(project):
    text = """
        # @package _global_
        instances: [uniform-20]
        hydra:
          mode: MULTIRUN
          sweeper:
            params:
              algorithm: greedy,dealer
              seed: range(3)
    """
    write(project, "conf/experiment/both.yaml", text)
    write(project, "conf/experiment/mine.yaml", EXPERIMENT)
    spelled = paths("algorithm=greedy,dealer", "seed=range(3)", SMALL, multirun=True)
    assert paths("+experiment=both") == spelled and len(spelled) == 6
    assert [job.seed for job in jobs("+experiment=both", "seed=7")] == [7, 7]
    assert set(paths("+experiment=both,mine", multirun=True)) == {
        *spelled,
        *paths("+experiment=mine"),
    }


def test_an_experiment_sets_the_launcher_over_the_ready_settings(project):
    need("submitit")
    text = """
        # @package _global_
        defaults:
          - override /hydra/launcher: submitit_slurm
        hydra:
          launcher: {timeout_min: 30, partition: short}
    """
    write(project, "conf/experiment/slurm.yaml", text)
    words = ["+experiment=slurm", "hydra.launcher.partition=long"]
    settings = Sweep(words, multirun=False).options.launcher_settings
    assert {"timeout_min": 30, "partition": "long", "cpus_per_task": 1}.items() <= settings.items()


@pytest.mark.parametrize(
    "text",
    [
        "defaults: [llrp_bench, override algorithm: greedy, _self_]",
        "defaults: [algorithm: greedy, _self_]",
    ],
)
def test_a_primary_config_of_ones_own(project, text):
    write(project, "conf/study.yaml", f"{text}\nseed: 4\nstop: {{generations: 3}}")
    usual = ("seed=4", "stop.generations=3", SMALL)
    assert paths(SMALL, primary="study") == paths("algorithm=greedy", *usual)
    changed = ("algorithm=dealer", "instance_set=demo")
    assert paths(SMALL, *changed, primary="study.yaml") == paths(*changed, *usual)


@pytest.mark.parametrize(
    "flags",
    [
        "--config-name study --config-dir more",
        "-cn study -cd more",
        "--config-path=more --config-name=study",
    ],
)
def test_the_flags_that_choose_the_config(command, project, flags):
    write(project, "more/study.yaml", "seed: 4")
    config = yaml.safe_load(command(*flags.split(), "algorithm=greedy", "-c", "job").stdout)
    assert (config["seed"], config["algorithm"]["noise"]) == (4, 0.2) and "hydra" not in config


def test_cfg_hydra_shows_the_launcher(command):
    assert list(yaml.safe_load(command("--cfg=hydra", "algorithm=greedy").stdout)) == ["hydra"]


def test_hydras_resolvers_and_keys_of_ones_own(project):
    folder = "${hydra:runtime.cwd}/${hydra:runtime.choices.instance_set}-${tag}-${now:%f}"
    sweep = Sweep(["algorithm=greedy,dealer", "+tag=a", f"results={folder}"], multirun=True)
    assert str(sweep.options.results).startswith(f"{project}/demo-a-")


def test_a_hydra_application_keeps_its_own_state(project):
    write(project, "app/app.yaml", "size: 3")
    with initialize_config_dir(str(project / "app"), version_base="1.3"):
        assert len(jobs("algorithm=dealer", SMALL)) == 1
        assert compose("app") == {"size": 3}


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (None, "+experiment=mine", "there is no conf/experiment/mine.yaml"),
        ("seed: 1", "+experiment=mien", "did you mean 'mine'"),
        ("seed: 1", "+experiment=mine", "must begin with '# @package _global_'"),
        ("# @package _global_\nseeds: 1", "+experiment=mine", "did you mean 'seed'"),
        ("# @package _global_\nseed: 1", "experiment=mine", "+experiment=mine"),
        (None, "--config-name absent", "unknown config 'absent'"),
        (None, "--config-name", "expected one argument"),
        (None, "--config-dir absent", "no folder of configs"),
        (None, "timeout=5", "timeout.run"),
        (None, "timeout.run=0", "timeout.run must be"),
        (None, "-m algorithm=greedy,dealer algorithm.noise=1", "algorithm dealer: unknown setting"),
        (None, "-m algorithm=dealer,greedy algorithm.pause=1", "algorithm greedy: unknown setting"),
        (None, "-m algorithm=rlhea,rlhea3 algorithm.ordering.alpha=1", "algorithm rlhea3: "),
        (None, "-m algorithm=rlhea,greedy algorithm.ordering.alpha=1", "algorithm greedy: "),
        (None, "-m algorithm=rlhea,greedy algorithm/crossover=ox", "algorithm greedy: "),
    ],
)
def test_a_mistake_gets_one_line(command, project, text, line, message):
    if text is not None:
        write(project, "conf/experiment/mine.yaml", text)
    done = command(*line.split())
    assert done.returncode == 2 and message in done.stderr and done.stderr.count("\n") == 1


def test_a_tilde_that_names_no_user_is_a_plain_folder(command, project):
    assert command("algorithm=dealer", SMALL, "results=~nobody-at-all").returncode == 0
    assert len(records(project, "~nobody-at-all")) == 1


def test_an_escaped_interpolation_is_resolved_once(project):
    word = r"""algorithm.arguments=[echo, "\${x}", 'a \${HOME} ${keep_optima}']"""
    algorithm = load_algorithm("command", [word])
    assert algorithm.build().arguments == ("echo", "${x}", "a ${HOME} 0")
    write_config("again", algorithm.settings | {"arguments": ["echo", "\\${x}"]})
    assert load_algorithm("again").build().arguments == ("echo", "\\${x}")
