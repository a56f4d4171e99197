import numpy as np
import pytest

from llrp_algorithms.greedy import Greedy
from llrp_bench import InputError, Instance, Run, Stop, generate_instance


def solve(instance, stop, seed=0, **settings):
    run = Run(instance, stop, seed)
    Greedy(**settings).solve(instance, run)
    return run


def test_seeds_differ():
    instance = generate_instance(40)
    assert len({solve(instance, Stop(generations=2), seed).best for seed in range(5)}) == 5


def test_follows_one_way_streets():
    order = [3, 0, 4, 1, 2]
    times = np.full((6, 6), 100.0)
    times[[5, *order[:-1]], order] = 1
    instance = Instance(
        travel_times=times, demands=np.ones(5), capacity=5, vehicles=1, max_depots=1
    )
    assert solve(instance, Stop(generations=1)).best_latency == 1 + 2 + 3 + 4 + 5


@pytest.mark.parametrize("seed", range(10))
def test_packs_vehicles_that_must_all_be_exactly_full(seed):
    rng = np.random.default_rng(seed)
    cuts = [[0, *sorted(rng.choice(np.arange(1, 50), 3, replace=False)), 50] for _ in range(6)]
    instance = Instance.from_coordinates(
        rng.random((24, 2)),
        rng.random((3, 2)),
        demands=np.diff(cuts).ravel(),
        capacity=50,
        vehicles=6,
        max_depots=2,
    )
    assert solve(instance, Stop(generations=30, target=1e9)).best is not None


def test_solves_two_thousand_customers_with_no_room_to_spare():
    assert solve(generate_instance(2000, fill=1), Stop(generations=2)).best is not None


def test_reports_nothing_if_the_demands_cannot_be_packed():
    instance = Instance(
        travel_times=np.ones((4, 4)), demands=[6, 6, 6], capacity=10, vehicles=2, max_depots=1
    )
    assert solve(instance, Stop(generations=3)).best is None


@pytest.mark.parametrize("noise", [-1, "much", float("nan")])
def test_refuses_bad_noise(noise):
    with pytest.raises(InputError, match="noise must be a number"):
        Greedy(noise=noise)
