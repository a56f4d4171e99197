"""Compiles the parts before any clock starts."""

import numpy as np

from llrp_algorithms.toolkit.annealing import Annealing
from llrp_algorithms.toolkit.descent import Descent
from llrp_algorithms.toolkit.tours import Split, nearest_neighbour_tour
from llrp_bench import generate_instance


def warm_up() -> None:
    """Compile every part, or load it from the cache. Call it from a solver's own ``warm_up``."""
    instance = generate_instance(6, vehicles=2)
    tour = nearest_neighbour_tour(instance, np.random.default_rng(0))
    solution = Descent(instance).improve(Split(instance).routes(tour, [0]))
    Annealing(instance).improve(solution, rounds=1)
