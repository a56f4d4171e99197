"""The bounds that ship with the project, against the literature and our stored solutions."""

import json

import pytest

from llrp_bench import load_instance
from llrp_bench.datasets.bounds import own_bounds
from llrp_bench.datasets.catalogue import all_entries, entries
from support import ROOT, third_party


def test_each_of_the_76_has_one():
    assert set(entries()) <= set(own_bounds())


def test_only_one_best_known_value_lies_below_its_bound():
    below = [
        name
        for name, own in own_bounds().items()
        if all_entries()[name].best_known + all_entries()[name].precision < own.lower_bound
    ]
    assert below == ["131122"]


def test_the_proofs_of_the_literature_are_confirmed():
    for name in (name for name, entry in entries().items() if entry.proven_optimal):
        assert own_bounds()[name].optimal
        assert own_bounds()[name].objective == pytest.approx(entries()[name].best_known, abs=0.01)


def test_each_is_about_todays_instance_and_has_its_solution():
    third_party("lrp-instances")
    third_party("neighbours")
    for name, own in own_bounds().items():
        stored = json.loads((ROOT / "docs" / "results" / "solutions" / f"{name}.json").read_text())
        assert own.instance_key == load_instance(name).fingerprint
        assert own.lower_bound <= stored["latency"] <= own.objective + 1e-4
