import csv
import math

import numpy as np
import pytest

from llrp_bench.config.composer import Composer
from llrp_bench.config.overrides import Override
from llrp_bench.datasets.catalogue import all_entries, entries
from llrp_bench.datasets.instance_sets import load_instance, set_members
from support import ROOT, third_party

SIZES = {
    "tuzun": 36,
    "prodhon": 30,
    "barreto": 10,
    "cmt": 7,
    "golden": 20,
    "li": 12,
    "cordeau": 33,
    "lalla_ruiz": 21,
    "tsplib": 10,
    "schneider": 3,
}


def names_in(name):
    config = Composer().compose([Override("instance_set", name)])["instance_set"]
    return [member.name for member in set_members(name, config)]


def test_all_is_the_papers_76():
    assert names_in("all") == list(entries()) and len(entries()) == 76
    assert len(all_entries()) == sum(SIZES.values())


@pytest.mark.parametrize(("name", "size"), SIZES.items())
def test_every_file_of_a_set_matches_its_entry(name, size):
    third_party("lrp-instances")
    names = names_in(name)
    assert len(names) == size
    for entry in map(all_entries().get, names):
        read = load_instance(entry.name)
        assert (read.customer_count, read.depot_count) == (entry.customers, entry.candidate_depots)
        assert (read.capacity, read.vehicles) == (entry.capacity, entry.vehicles)
        assert read.max_depots == entry.max_depots
        # No service time or rounding rule of the file's own has crept in.
        straight = np.hypot(*(read.coordinates - read.coordinates[0]).T)
        rule = {None: straight, "down": np.floor(straight), "att": np.ceil(straight / 10**0.5)}
        np.testing.assert_allclose(read.travel_times[0], rule[entry.rounding], rtol=1e-12)


def test_schneiders_fleets_follow_the_stated_rule():
    third_party("lrp-instances")
    for read in map(load_instance, names_in("schneider")):
        assert read.vehicles == math.ceil(read.demands.sum() / read.capacity / 0.9)
        assert read.max_depots == 5


def test_no_published_value_is_below_the_best_known():
    with (ROOT / "instances/related_results.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["algorithm"] for row in rows} == {"LKH-3", "TIEA"}
    for row in rows:
        entry = all_entries()[row["instance"]]
        assert entry.set == row["set"]
        assert round(entry.best_known - float(row["best"]), 6) <= entry.precision
