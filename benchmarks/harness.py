"""Measures the harness against its targets. It needs two idle cores, and exits 1 on a miss.

python benchmarks/harness.py [overhead] [workers] [resume] [start]
"""

import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from llrp_bench.experiment.store import read_records

REPEATS = 5
# Records of the largest usual size, from runs that take next to no time.
QUICK = ("-m", "algorithm=greedy", "instances=[clustered-200]", "stop.generations=1")


class Measure(NamedTuple):
    name: str
    value: float
    target: float
    higher_is_better: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.target if self.higher_is_better else self.value < self.target


def timed(folder: Path, *arguments: str) -> float:
    """The seconds that a command takes, from the start of Python to its exit."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "llrp_bench", *arguments]
    subprocess.run(
        command, cwd=folder, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    return time.perf_counter() - began


def compile_kernels(folder: Path) -> None:
    timed(folder, "instances=[uniform-20]", "stop.generations=1", "results=warm")


def overhead(folder: Path, scale: float) -> Iterator[Measure]:
    """All of a sweep's time that is not the solver's, start-up included."""
    runs = max(1, round(1000 * scale))
    total = timed(folder, *QUICK, f"seed=range({runs})", "workers=1", "results=overhead")
    solving = sum(record.seconds for record in read_records(folder / "overhead"))
    yield Measure(f"harness per run of {runs}, ms", 1000 * (total - solving) / runs, 20)


def workers(folder: Path, scale: float) -> Iterator[Measure]:
    compile_kernels(folder)
    sweep = ("-m", "instances=[uniform-100]", f"seed=range({max(2, round(30 * scale))})")
    one, two = (timed(folder, *sweep, f"workers={n}", f"results=workers{n}") for n in (1, 2))
    name = f"speed-up of rlhea on two workers ({one:.1f} s to {two:.1f} s)"
    yield Measure(name, one / two, 1.8, higher_is_better=True)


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


PARTS: dict[str, Callable[[Path, float], Iterator[Measure]]] = {
    part.__name__: part for part in (overhead, workers, resume, start)
}


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--scale", type=float, default=1, help="the share of the runs to do")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    missed = False
    with TemporaryDirectory() as folder:
        for part in arguments.parts or PARTS:
            for measure in PARTS[part](Path(folder), arguments.scale):
                print(
                    f"{measure.name}: {measure.value:.2f}, which is "
                    f"{measure.value / measure.target:.2f} of the target of {measure.target:g}: "
                    f"{'met' if measure.met else 'MISSED'}",
                    flush=True,
                )
                missed |= not measure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
