"""Sets the hybrid against RLHEA at 10 s a run. It needs an idle machine.

python benchmarks/hybrid_quality.py [classic] [large] [shapes]
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean

import numpy as np
from measuring import Measure, run_parts, timed

from llrp_algorithms.hybrid import Hybrid
from llrp_algorithms.rlhea import RLHEA
from llrp_bench import Instance, Run, Stop, build_report, generate_instance, load_instance

SECONDS = 10
# No seed from here on, of a run or of a generated instance, was used in tuning.
FRESH = 100
SCHNEIDER = ("300-15-1a", "600-30-1a", "600-30-2b")


def seeds(count: int, scale: float) -> range:
    return range(FRESH, FRESH + max(1, round(count * scale)))


def classic(folder: Path, scale: float) -> Iterator[Measure]:
    results, fresh = folder / "classic", seeds(3, scale)
    sweep = ("-m", "algorithm=hybrid,rlhea", "instance_set=all", f"stop.seconds={SECONDS}")
    timed(Path.cwd(), *sweep, f"seed=range({fresh.start},{fresh.stop})", f"results={results}")
    report = build_report(results, reference="hybrid")
    gaps = report.summary.query("set == 'all'").set_index("algorithm")["gap_average"]
    test = report.comparisons.query("set == 'all' and measure == 'average'").iloc[0]
    print(f"  {test['conclusion']}")
    yield Measure(f"mean gap, % (rlhea: {gaps['rlhea']:.3g})", gaps["hybrid"], 0.02)
    yield Measure("Wilcoxon p, if better", test["p_value"] if test["effect_size"] > 0 else 1, 0.05)


def large(_folder: Path, scale: float) -> Iterator[Measure]:
    for name in SCHNEIDER:
        yield duel(name, load_instance(name), scale)
    for layout in ("uniform", "clustered"):
        instance = generate_instance(2000, depots=30, max_depots=8, layout=layout, seed=FRESH)
        yield duel(f"{layout}-2000", instance, scale)


def shapes(_folder: Path, scale: float) -> Iterator[Measure]:
    plain = generate_instance(300, layout="clustered", seed=FRESH)
    detours = np.random.default_rng(FRESH).uniform(1, 1.5, plain.travel_times.shape)
    yield duel("asymmetric-300", replace(plain, travel_times=plain.travel_times * detours), scale)
    yield duel("full-fleet-300", generate_instance(300, fill=0.99, seed=FRESH), scale)
    yield duel("long-routes-300", generate_instance(300, vehicles=6, seed=FRESH), scale)
    many = generate_instance(300, depots=60, max_depots=10, seed=FRESH)
    yield duel("many-depots-300", many, scale)


def duel(name: str, instance: Instance, scale: float) -> Measure:
    means = []
    for solver in (Hybrid(), RLHEA()):
        solver.warm_up()
        latencies = []
        for seed in seeds(2, scale):
            run = Run(instance, Stop(seconds=SECONDS), seed)
            solver.solve(instance, run)
            latencies.append(run.best_latency)
        means.append(mean(latencies))
    ours, theirs = means
    label = f"{name}, RLHEA's latency ({theirs:.1f}) over the hybrid's ({ours:.1f})"
    return Measure(label, theirs / ours, 1, higher_is_better=True)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, (classic, large, shapes)))
