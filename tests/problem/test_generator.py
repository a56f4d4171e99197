import numpy as np
import pytest

from llrp_bench import InputError, generate_instance


@pytest.mark.parametrize("layout", ["uniform", "clustered"])
def test_a_seed_repeats_its_instance(layout):
    instance = generate_instance(40, depots=6, max_depots=2, layout=layout, seed=1)
    assert instance == generate_instance(40, depots=6, max_depots=2, layout=layout, seed=1)
    assert instance != generate_instance(40, depots=6, max_depots=2, layout=layout, seed=2)
    assert (instance.customer_count, instance.depot_count, instance.vehicles) == (40, 6, 4)
    assert 0 <= instance.coordinates.min() < instance.coordinates.max() <= 100


def test_clustered_customers_lie_closer_together():
    def spacing(layout):
        return np.sort(generate_instance(200, layout=layout).customer_times)[:, 1].mean()

    assert spacing("clustered") < 0.8 * spacing("uniform")


@pytest.mark.parametrize("seed", range(10))
def test_even_a_full_fleet_can_carry_the_demand(seed):
    instance = generate_instance(7 + seed, vehicles=5, fill=1, seed=seed)
    loads = np.zeros(5)
    for demand in sorted(instance.demands, reverse=True):
        loads[loads.argmin()] += demand
    assert loads.max() <= instance.capacity


def test_fill_is_the_share_of_the_fleet_that_the_demand_takes():
    instance = generate_instance(100, fill=0.5)
    share = instance.demands.sum() / instance.capacity / instance.vehicles
    assert share == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"customers": 0}, "customers must be"),
        ({"customers": 10**9}, "the limit is 10,000"),
        ({"layout": "cluster"}, "did you mean 'clustered'"),
        ({"fill": 1.1}, "fill must be"),
    ],
)
def test_bad_settings(changes, message):
    with pytest.raises(InputError, match=message):
        generate_instance(**{"customers": 5} | changes)
