"""Measures the harness against its targets. It needs two idle cores, and exits 1 on a miss.

python benchmarks/harness.py [overhead] [workers] [resume] [start]
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from measuring import Measure, run_parts, timed

from llrp_bench import read_runs

REPEATS = 5
TURNS = 3
# Records of the largest usual size, from runs that take next to no time.
QUICK = ("-m", "algorithm=greedy", "instances=[clustered-200]", "stop.generations=1")


def compile_kernels(folder: Path) -> None:
    timed(folder, "instances=[uniform-20]", "stop.generations=1", "results=warm")


def solving(results: Path) -> float:
    return float(read_runs(results)["seconds"].sum())


def overhead(folder: Path, scale: float) -> Iterator[Measure]:
    """All of a sweep's time that is not the solver's, start-up included."""
    runs = max(1, round(1000 * scale))
    total = timed(folder, *QUICK, f"seed=range({runs})", "workers=1", "results=overhead")
    harness = total - solving(folder / "overhead")
    yield Measure(f"harness per run of {runs}, ms", 1000 * harness / runs, 20)


def workers(folder: Path, scale: float) -> Iterator[Measure]:
    """One and two workers take turns, since a shared machine's speed drifts."""
    compile_kernels(folder)
    seeds = f"seed=range({max(2, round(30 * scale))})"
    sweep, ratios = ("-m", "instances=[uniform-100]", seeds, "redo=true"), []
    for _ in range(TURNS):
        one, two = (timed(folder, *sweep, f"workers={n}", f"results=workers{n}") for n in (1, 2))
        # The runs are the same, so any difference in their own time is the machine's.
        slowdown = solving(folder / "workers2") / solving(folder / "workers1")
        print(f"  {one:.1f} s to {two:.1f} s; each run took {slowdown:.2f} times as long on two")
        ratios.append(one / two)
    yield Measure("speed-up of rlhea on two workers", median(ratios), 1.8, higher_is_better=True)


def resume(folder: Path, scale: float) -> Iterator[Measure]:
    runs = max(1, round(12_000 * scale))
    sweep = (*QUICK, f"seed=range({runs})", "results=resume")
    timed(folder, *sweep)
    yield Measure(f"resuming {runs} finished runs, s", timed(folder, *sweep), 15)


def start(folder: Path, _scale: float) -> Iterator[Measure]:
    """A whole sweep of one tiny run bounds the time to the first run."""
    compile_kernels(folder)
    sweep = ("instances=[uniform-20]", "stop.generations=0", "redo=true", "results=start")
    yield Measure("--help, s", median(timed(folder, "--help") for _ in range(REPEATS)), 1)
    yield Measure(
        "warm start of rlhea, s", median(timed(folder, *sweep) for _ in range(REPEATS)), 3
    )


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, (overhead, workers, resume, start)))
