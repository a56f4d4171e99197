"""The hybrid's settings, and the order of its phases."""

from dataclasses import dataclass
from typing import ClassVar

from llrp_algorithms.hybrid.phases import HybridSearch
from llrp_algorithms.search.model import build_model
from llrp_bench import FEATURES, Instance, Run, Stop, check_count, generate_instance


@dataclass(frozen=True, kw_only=True)
class Hybrid:
    """``conf/algorithm/hybrid.yaml`` explains the settings."""

    depot_sets: int = 16
    population_size: int = 9
    stall_children: int = 150
    mean_removed: int = 9
    granularity: int = 24

    default_stop: ClassVar[Stop] = Stop(seconds=10)
    handles: ClassVar[frozenset[str]] = FEATURES

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            check_count(name, value)

    def warm_up(self) -> None:
        instance = generate_instance(6, vehicles=2)
        search = self._new_search(instance, Run(instance, Stop(generations=20)))
        search.candidate_depot_sets(1)
        search.evolve(self.stall_children)

    def solve(self, instance: Instance, run: Run) -> None:
        search = self._new_search(instance, run)
        search.race(search.candidate_depot_sets(self.depot_sets))
        if search.is_short:
            search.anneal_the_best()
            search.resite_the_best()
        else:
            search.evolve(self.stall_children)
        while not search.budget.spent:
            search.reheat_the_best()

    def _new_search(self, instance: Instance, run: Run) -> HybridSearch:
        model = build_model(instance, self.granularity)
        return HybridSearch(model, run, self.population_size, self.mean_removed)
