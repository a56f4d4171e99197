"""The hybrid at 10 s against the exact solver, on 50 to 100 customers with each feature.

python benchmarks/hybrid_features.py [PART ...] --keep FOLDER

It needs an idle machine. With --keep, the same command resumes. Gaps are to the exact solver's
lower bound: that is the optimum where it has a proof, and overstates the gap elsewhere.
"""

import sys
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from measuring import Measure, fresh_seeds, run_parts

from llrp_bench import FEATURES, Instance, Stop, generate_instance, sweep

SHAPES = ((50, "uniform"), (75, "clustered"), (100, "uniform"))
HYBRID, EXACT = Stop(seconds=10), Stop(seconds=300)
MOST_GAP = 0.1


def with_features(customers: int, layout: str, features: Collection[str], seed: int) -> Instance:
    """Three of eight depots. Each feature is drawn so that it usually changes the solution."""
    plain = generate_instance(customers, depots=8, layout=layout, fill=0.8, seed=seed)
    rng = np.random.default_rng([seed, customers])
    priorities = rng.integers(1, 10, customers).astype(float)
    stocks = (rng.uniform(0.3, 0.5, 8) * plain.demands.sum()).round()
    weight = priorities.sum() if "priority" in features else customers
    costs = (rng.uniform(1, 6, 8) * weight).round()
    required = np.arange(8) == rng.integers(8)
    closed = np.triu(rng.random(plain.travel_times.shape) < 0.3, 1)
    closed &= "closed_leg" in features
    return replace(
        plain,
        travel_times=np.where(closed | closed.T, np.inf, plain.travel_times),
        priorities=priorities if "priority" in features else None,
        depot_capacities=stocks if "depot_capacity" in features else None,
        opening_costs=costs if "opening_cost" in features else None,
        must_open=required if "must_open" in features else None,
    )


def compare(folder: Path, scale: float, name: str, features: Collection[str]) -> Iterator[Measure]:
    instances = {
        f"{name}-{customers}-{seed}": with_features(customers, layout, features, seed)
        for customers, layout in SHAPES
        for seed in fresh_seeds(1, scale)
    }
    exact = sweep(["exact"], instances, 0, EXACT, folder / "exact").set_index("instance")
    hybrid = sweep(["hybrid"], instances, 100, HYBRID, folder / "hybrid").set_index("instance")
    gaps = 100 * (hybrid["objective"].fillna(np.inf) / exact["lower_bound"] - 1)
    proven = (exact["objective"] <= exact["lower_bound"] * (1 + 1e-6)).sum()
    label = f"{name}, mean gap to the bounds ({proven} of {len(gaps)} are optima), %"
    yield Measure(label, gaps.mean(skipna=False), MOST_GAP)


def each(folder: Path, scale: float) -> Iterator[Measure]:
    for feature in sorted(FEATURES):
        yield from compare(folder, scale, feature, [feature])


def together(folder: Path, scale: float) -> Iterator[Measure]:
    yield from compare(folder, scale, "together", FEATURES)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, (each, together)))
