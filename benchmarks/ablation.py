"""The paper's ablations: RLHEA and its six variants on the 54 large instances.

python benchmarks/ablation.py [--seeds 30] [--workers 1] [--file CSV]

It adds the missing runs to the file, seed by seed, and then compares the variants at each moment.
A run that reaches a proven optimum ends there, which changes no value and saves time.
"""

import csv
from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from measuring import ROOT

from llrp_algorithms.rlhea import (
    EAX,
    OX,
    RLHEA,
    FeasibleOnly,
    FixedOrder,
    FixedPenalty,
    RandomOrder,
)
from llrp_bench import Run, Stop, build_report, load_instance
from llrp_bench.datasets.bounds import own_bounds
from llrp_bench.datasets.instance_sets import set_members

ALGORITHMS = {
    "rlhea": RLHEA(),
    "rlhea1": RLHEA(crossover=OX()),
    "rlhea2": RLHEA(crossover=EAX()),
    "rlhea3": RLHEA(ordering=RandomOrder()),
    "rlhea4": RLHEA(ordering=FixedOrder()),
    "rlhea5": RLHEA(penalty=FeasibleOnly()),
    "rlhea6": RLHEA(penalty=FixedPenalty()),
}
LARGE = {"include": ["tuzun", "prodhon"], "least_customers": 100}
GENERATIONS = 5000
# Each column of latencies, with the field of the trace that it limits.
MOMENTS = {
    **{f"at_{count}": ("generation", count) for count in (100, 500, 1000, GENERATIONS)},
    **{f"at_{seconds}s": ("seconds", seconds) for seconds in (0.5, 1)},
}
# The stored optima have six decimals.
ROUNDING = 1e-6
SHOWN = ["algorithm", "gap_average", "gap_best", "wins", "ties", "losses", "p_holm", "verdict"]


class AblationRun(NamedTuple):
    seed: int
    instance: str
    algorithm: str


# A report would take `generations` and `seconds` for the cost of a whole run.
COLUMNS = [*AblationRun._fields, "ended_generation", "ended_second", *MOMENTS]


@cache
def warmed_up(algorithm: str) -> RLHEA:
    ALGORITHMS[algorithm].warm_up()
    return ALGORITHMS[algorithm]


def measure(job: AblationRun) -> list[object]:
    solver, instance = warmed_up(job.algorithm), load_instance(job.instance)
    known = own_bounds()[job.instance]
    target = known.objective + ROUNDING if known.optimal else None
    run = Run(instance, Stop(generations=GENERATIONS, target=target), job.seed)
    solver.solve(instance, run)
    latencies = [latency_at(run, field, limit) for field, limit in MOMENTS.values()]
    return [*job, run.generations, round(run.seconds, 2), *latencies]


def latency_at(run: Run, field: str, limit: float) -> float | None:
    reached = [step.latency for step in run.trace if getattr(step, field) <= limit]
    return round(reached[-1], 4) if reached else None


def read(file: Path) -> pd.DataFrame:
    return pd.read_csv(file, dtype={"instance": str})


def complete(file: Path, jobs: list[AblationRun], workers: int) -> None:
    if not file.exists():
        file.write_text(",".join(COLUMNS) + "\n")
    done = {AblationRun(*row) for row in read(file)[list(AblationRun._fields)].to_numpy()}
    with ProcessPoolExecutor(workers) as pool:
        for row in pool.map(measure, [job for job in jobs if job not in done]):
            with file.open("a", newline="") as stream:
                csv.writer(stream, lineterminator="\n").writerow(row)


def compare(runs: pd.DataFrame) -> None:
    for moment in MOMENTS:
        at_moment = runs[list(AblationRun._fields)].assign(latency=runs[moment])
        ranking = build_report(at_moment, reference="rlhea").tables["ranking"]
        print(f"{moment}\n{ranking[SHOWN].to_string(index=False)}\n")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--file", type=Path, default=ROOT / "docs" / "results" / "ablation.csv")
    arguments = parser.parse_args()
    names = [member.name for member in set_members("large", LARGE)]
    jobs = [AblationRun(*job) for job in product(range(arguments.seeds), names, ALGORITHMS)]
    complete(arguments.file, jobs, arguments.workers)
    compare(read(arguments.file).query("seed < @arguments.seeds"))


if __name__ == "__main__":
    main()
