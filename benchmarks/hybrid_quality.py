"""The hybrid's gaps at 10 s on one core, to the best known values and to RLHEA.

python benchmarks/hybrid_quality.py [PART ...] --keep FOLDER

It needs an idle machine. With --keep, the same command resumes. A set's target holds for the whole
set, and the instances on which the hybrid was not tuned are also shown apart.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import Measure, fresh_seeds, run_parts

from llrp_bench import Instance, Stop, generate_instance, sweep

STOP = Stop(seconds=10)
TUNED_ON = {
    *("G1", "G4", "G7", "G9", "G12", "G13", "G14", "G16", "G17", "G20"),
    *("L1", "L5", "L9", "L12", "lin318", "pr439", "att532"),
    *("p09", "p10", "p15", "p18", "p19", "p21", "p22", "pr05", "pr10"),
    *("121112", "121122", "121212", "121222", "122112", "122122", "123112", "123122"),
    *("131112", "133212", "200-10-1", "200-10-2"),
}
# Published values are rounded, so a gap of this many percent is a tie.
TIE = 0.0005


def gaps(folder: Path, scale: float, name: str) -> "pd.Series[float]":
    """Each instance's mean gap, in percent. A run without a solution has an infinite one."""
    runs = sweep(["hybrid"], name, fresh_seeds(1, scale), STOP, folder / name)
    gap = 100 * (runs["latency"].fillna(np.inf) / runs["best_known"] - 1)
    found = gap.groupby(runs["instance"], sort=False).mean()
    held_out = found[~found.index.isin(TUNED_ON)]
    print("  " + ", ".join(f"{instance} {value:.3f}" for instance, value in found.items()))
    print(f"  {name}: {found.mean():.4f}%, and {held_out.mean():.4f}% on {len(held_out)} held out")
    return found


def classic(folder: Path, scale: float) -> Iterator[Measure]:
    found = gaps(folder, scale, "all")
    yield Measure("the 76, mean gap, %", found.mean(), 0.005)
    yield Measure("122112, gap, %", found["122112"], TIE)


def golden(folder: Path, scale: float) -> Iterator[Measure]:
    yield Measure("Golden, mean gap, %", gaps(folder, scale, "golden").mean(), 0.10)


def li(folder: Path, scale: float) -> Iterator[Measure]:
    yield Measure("Li, mean gap, %", gaps(folder, scale, "li").mean(), 0.15)


def tsplib(folder: Path, scale: float) -> Iterator[Measure]:
    largest = gaps(folder, scale, "tsplib")[["lin318", "pr439", "att532"]]
    yield Measure("lin318, pr439 and att532, mean gap, %", largest.mean(), 0.3)


def cordeau(folder: Path, scale: float) -> Iterator[Measure]:
    ratio = 1 + gaps(folder, scale, "cordeau").mean() / 100
    yield Measure("Cordeau, mean latency over the best known", ratio, 1)


def others(folder: Path, scale: float) -> Iterator[Measure]:
    """These sets have no target of their own, and get Golden's."""
    for name in ("cmt", "lalla_ruiz"):
        yield Measure(f"{name}, mean gap, %", gaps(folder, scale, name).mean(), 0.10)


def large(folder: Path, scale: float) -> Iterator[Measure]:
    yield from duels(folder / "schneider", "schneider", scale)
    instances = {
        f"{layout}-2000": generate_instance(2000, depots=30, max_depots=8, layout=layout, seed=100)
        for layout in ("uniform", "clustered")
    }
    yield from duels(folder / "large", instances, scale)


def shapes(folder: Path, scale: float) -> Iterator[Measure]:
    plain = generate_instance(300, layout="clustered", seed=100)
    detours = np.random.default_rng(100).uniform(1, 1.5, plain.travel_times.shape)
    instances = {
        "asymmetric-300": replace(plain, travel_times=plain.travel_times * detours),
        "full-fleet-300": generate_instance(300, fill=0.99, seed=100),
        "long-routes-300": generate_instance(300, vehicles=6, seed=100),
        "many-depots-300": generate_instance(300, depots=60, max_depots=10, seed=100),
    }
    yield from duels(folder / "shapes", instances, scale)


def duels(results: Path, instances: str | dict[str, Instance], scale: float) -> Iterator[Measure]:
    runs = sweep(["hybrid", "rlhea"], instances, fresh_seeds(2, scale), STOP, results)
    means = runs.fillna({"latency": np.inf}).pivot_table("latency", "instance", "algorithm")
    for name, ours, theirs in zip(means.index, means["hybrid"], means["rlhea"], strict=True):
        label = f"{name}, RLHEA's latency ({theirs:.1f}) over the hybrid's ({ours:.1f})"
        yield Measure(label, theirs / ours, 1, higher_is_better=True)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, (classic, golden, li, tsplib, cordeau, others, large, shapes)))
