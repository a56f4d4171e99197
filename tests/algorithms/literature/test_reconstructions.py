"""What the contract test leaves open: that they search well, and say what they are."""

import pytest

from brute_force import optimum
from llrp_algorithms.literature import GBILS, MA, MILS, RGA, SAVND
from llrp_bench import InputError, Run, Stop, generate_instance
from llrp_bench.experiment.algorithms import load_algorithm
from support import ROOT

NAMES = ("ma", "rga", "gbils", "sa_vnd0", "sa_vnd1", "sa_vnd2", "m_ils")


def solved(name, instance, generations):
    run = Run(instance, Stop(generations=generations))
    load_algorithm(name, ()).build().solve(instance, run)
    return run


@pytest.mark.parametrize("name", NAMES)
def test_is_listed_as_a_reconstruction(name):
    text = (ROOT / "conf" / "algorithm" / f"{name}.yaml").read_text("utf-8")
    assert text.startswith("# A reconstruction of ")


@pytest.mark.parametrize("name", NAMES)
def test_finds_a_small_optimum(name):
    instance = generate_instance(10, depots=5, max_depots=2, vehicles=3)
    assert solved(name, instance, 300).best_latency == pytest.approx(optimum(instance))


@pytest.mark.parametrize("name", NAMES)
def test_the_main_loop_improves_on_the_first_solutions(name):
    instance = generate_instance(80)
    assert solved(name, instance, 150).best_latency < solved(name, instance, 1).best_latency


def test_the_three_descents_of_sa_vnd_differ():
    instance = generate_instance(200)
    assert len({solved(f"sa_vnd{k}", instance, 2).best_latency for k in range(3)}) == 3


@pytest.mark.parametrize(
    ("solver", "setting", "value"),
    [
        (MA, "population_size", 0),
        (RGA, "coarsest", 1.5),
        (GBILS, "noise", -1),
        (SAVND, "exhaust", "yes"),
        (SAVND, "cold", 0),
        (MILS, "hot", 0.001),
    ],
)
def test_a_wrong_setting_is_named(solver, setting, value):
    with pytest.raises(InputError, match=f"^{setting} must be"):
        solver(**{setting: value})
