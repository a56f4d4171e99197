"""Whether rlhea1 keeps up with RLHEA because its order crossover is stronger than the paper's.

python benchmarks/order_crossover.py FOLDER [--generations 1000] [--seeds 5]

Ours cuts the child's tour optimally, and theirs probably does not. So two weaker crossovers run
beside it on the 54 large instances. The same command resumes.
"""

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from llrp_algorithms.rlhea import OX, RLHEA, Plan, Problem
from llrp_bench import Stop, build_report, sweep


@dataclass(frozen=True)
class InheritedCuts:
    """The order crossover, with routes as long as the first parent's."""

    parent_count: ClassVar[int] = 2

    def __call__(self, problem: Problem, parents: Sequence[Plan], rng: np.random.Generator) -> Plan:
        return OX()(problem, parents, rng)._replace(bounds=parents[0].bounds)


@dataclass(frozen=True)
class Shuffled:
    """No crossover at all: a parent's depots and route lengths, with the customers at random."""

    parent_count: ClassVar[int] = 1

    def __call__(self, problem: Problem, parents: Sequence[Plan], rng: np.random.Generator) -> Plan:
        return parents[0]._replace(tour=rng.permutation(parents[0].tour))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--generations", type=int, default=1000)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    algorithms = {
        "rlhea": RLHEA(),
        "rlhea1": RLHEA(crossover=OX()),
        "inherited-cuts": RLHEA(crossover=InheritedCuts()),
        "shuffled": RLHEA(crossover=Shuffled()),
    }
    stop = Stop(generations=arguments.generations)
    runs = sweep(algorithms, "large", range(arguments.seeds), stop, arguments.folder)
    for reference in ("rlhea", "rlhea1"):
        report = build_report(runs, reference=reference)
        print(report.tables["ranking"].drop(columns="description").to_string(index=False))


if __name__ == "__main__":
    main()
