"""The exact solver's targets. It needs an idle machine, and `all_76` takes some hours.

python benchmarks/exact.py [known] [all_76] [prototype] [large] --keep FOLDER

With --keep a sweep resumes. --scale shortens the limit of 600 s. `prototype` needs the path of its
probe.py in LLRP_BENCH_PROTOTYPE.
"""

import os
import re
import resource
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd
from measuring import Measure, run_parts

from llrp_algorithms.exact import Exact
from llrp_bench import Run, Stop, generate_instance, sweep

SECONDS, OPTIMAL_GAP = 600, 1e-4
PROTOTYPES_NINE = [
    *("50-5-3", "Christ_75_10", "100-5-1", "100-5-2", "100-10-1", "100-10-2b"),
    *("111112", "111122", "200-10-1"),
]


def prove(folder: Path, scale: float, instances: str | Sequence[str]) -> pd.DataFrame:
    stop = Stop(seconds=SECONDS * scale)
    runs = sweep(algorithms="exact", instances=instances, stop=stop, results=folder, workers=1)
    runs["gap"] = (100 * (runs["objective"] / runs["lower_bound"] - 1)).fillna(float("inf"))
    runs["proof_seconds"] = runs["seconds"].where(runs["gap"] <= OPTIMAL_GAP, float("inf"))
    return runs


def known(folder: Path, scale: float) -> Iterator[Measure]:
    facts = sweep(algorithms="greedy", instances="all", stop=Stop(generations=1), results=folder)
    runs = prove(folder, scale, facts.loc[facts["proven_optimal"], "instance"].tolist())
    yield Measure(f"slowest of {len(runs)} known optima, s", runs["proof_seconds"].max(), 30)


def all_76(folder: Path, scale: float) -> Iterator[Measure]:
    runs = prove(folder, scale, "all")
    proven = (runs.loc[~runs["proven_optimal"], "proof_seconds"] <= SECONDS).sum()
    yield Measure("open instances proven", proven, 30, higher_is_better=True)
    yield Measure("mean certified gap, %", runs["gap"].mean(), 0.3)
    yield Measure("largest certified gap, %", runs["gap"].max(), 1.5)
    yield Measure(
        "peak memory, GB", resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20, 4
    )


def prototype(folder: Path, scale: float) -> Iterator[Measure]:
    """The prototype is handed the best known value. Neither's start or compilation counts."""
    probe = os.environ.get("LLRP_BENCH_PROTOTYPE") or sys.exit("set LLRP_BENCH_PROTOTYPE")
    ours = theirs = 0.0
    for name in PROTOTYPES_NINE:
        own = prove(folder / "beside-prototype", scale, [name])["proof_seconds"].item()
        said = subprocess.check_output([sys.executable, probe, name, "prove"], text=True)
        [(gap, seconds)] = re.findall(r"final gap (\S+)% .* in (\d+)s", said)
        print(
            f"  {name}: {own:.1f} s, and the prototype {seconds} s with a gap of {gap}%", flush=True
        )
        ours, theirs = ours + own, theirs + float(seconds)
    yield Measure("time as a share of the prototype's", ours / theirs, 1)


def large(_folder: Path, _scale: float) -> Iterator[Measure]:
    solver = Exact()
    solver.warm_up()
    for depots, vehicles in ((30, 200), (500, 200), (1, 1)):
        instance = generate_instance(2000, depots=depots, max_depots=8, vehicles=vehicles)
        run = Run(instance, Stop(seconds=10))
        solver.solve(instance, run)
        last = run.bound_trace[-1]
        print(f"  the bound is {last.bound / run.best_objective:.0%} of the solution")
        yield Measure(f"2,000 customers, {depots} depots: s to that bound", last.seconds, 10)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, [known, all_76, prototype, large]))
