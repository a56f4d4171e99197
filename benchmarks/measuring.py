"""What the benchmarks share: measures against targets, and a command line that picks parts."""

import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Measure(NamedTuple):
    name: str
    value: float
    target: float
    higher_is_better: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.target if self.higher_is_better else self.value < self.target


# A part takes a folder to work in, and the share of its runs to do.
Part = Callable[[Path, float], Iterator[Measure]]


def fresh_seeds(count: int, scale: float) -> range:
    """No seed from 100 on, of a run or of a generated instance, was used in tuning."""
    return range(100, 100 + max(1, round(count * scale)))


def timed(folder: Path, *arguments: str) -> float:
    """The seconds that a command takes, from the start of Python to its exit."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "llrp_bench", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr or done.stdout)
    return time.perf_counter() - began


def run_parts(description: str | None, parts: Sequence[Part]) -> int:
    """Print each measure of the parts that the command line names. The status is 1 on a miss."""
    named = {part.__name__: part for part in parts}
    parser = ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(named)}; by default all")
    parser.add_argument("--scale", type=float, default=1, help="the share of the runs to do")
    parser.add_argument("--keep", type=Path, help="work in this folder, and leave it")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(named):
        parser.error(f"unknown part {unknown.pop()}")
    missed = False
    with nullcontext(arguments.keep) if arguments.keep else TemporaryDirectory() as name:
        folder = Path(name).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for part in arguments.parts or named:
            for measure in named[part](folder, arguments.scale):
                print(
                    f"{measure.name}: {measure.value:.5g}, which is "
                    f"{measure.value / measure.target:.2f} of the target of {measure.target:g}: "
                    f"{'met' if measure.met else 'MISSED'}",
                    flush=True,
                )
                missed |= not measure.met
    return int(missed)
