"""How the hybrid scales with cores, customers and the length of routes.

python benchmarks/hybrid_scaling.py [cores] [steps] [largest] --keep FOLDER

It needs an idle machine with two cores. With --keep, the same command resumes.
"""

import json
import math
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from measuring import Measure, fresh_seeds, run_parts

from llrp_algorithms.hybrid import Hybrid
from llrp_bench import Instance, Run, Stop, generate_instance, load_instance

TWO_CORES, ONE_CORE = 5, 9
# Two cores match one if their mean latency is no more than this share higher.
MATCH = 0.0005


def kept(folder: Path, name: str, work: Callable[[], Run]) -> dict[str, float]:
    """A run's figures, from the folder if it has been done. Sweeps have one core a run."""
    path = folder / "scaling" / f"{name}.json"
    if not path.exists():
        Hybrid().warm_up()
        run = work()
        figures = {"latency": run.best_latency, "generations": run.generations}
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps(figures | run.statistics))
    return dict(json.loads(path.read_text()))


def solved(instance: Instance, stop: Stop, seed: int = 100, workers: int = 1) -> Run:
    run = Run(instance, stop, seed, workers=workers)
    Hybrid().solve(instance, run)
    run.note("seconds", run.seconds)
    return run


def generated(customers: int, vehicles: int | None = None) -> Instance:
    return generate_instance(customers, depots=40, max_depots=10, vehicles=vehicles, seed=100)


def cores(folder: Path, scale: float) -> Iterator[Measure]:
    instances = {name: load_instance(name) for name in ("131122", "G15", "L7", "pr439")}
    latencies, paces = [], []
    for name, instance in (instances | {"uniform-2000": generated(2000)}).items():
        for seed in fresh_seeds(3, scale):
            one, two = (
                kept(folder, f"{name}-{seed}-{n}", partial(solved, instance, stop, seed, n))
                for n, stop in ((1, Stop(seconds=ONE_CORE)), (2, Stop(seconds=TWO_CORES)))
            )
            latencies.append(two["latency"] / one["latency"])
            paces.append(two["generations"] / one["generations"])
    label = f"two cores for {TWO_CORES} s over one for {ONE_CORE} s"
    yield Measure(f"latency, {label}", geometric_mean(latencies), 1 + MATCH)
    yield Measure(f"steps, {label}", geometric_mean(paces), 1, higher_is_better=True)


def step_time(folder: Path, customers: int, vehicles: int) -> float:
    """In microseconds. Two runs differ by a thousand generations, so the set-up cancels."""
    instance = generated(customers, vehicles)
    short, long = (
        kept(
            folder,
            f"steps-{customers}-{vehicles}-{n}",
            partial(solved, instance, Stop(generations=n)),
        )
        for n in (100, 1100)
    )
    time = long["seconds"] - short["seconds"]
    print(f"  {customers:,} customers in {vehicles} routes: {time:.1f} µs a step")
    return time


def steps(folder: Path, _scale: float) -> Iterator[Measure]:
    small, _, large = (step_time(folder, size, size // 10) for size in (500, 2000, 9960))
    exponent = math.log(large / small) / math.log(9960 / 500)
    yield Measure("exponent of a step's time in the customers", exponent, 0.25)
    short, _, long = (step_time(folder, 2000, vehicles) for vehicles in (200, 20, 4))
    yield Measure("a step's time in routes of 500, over that in routes of 10", long / short, 2)


def largest(folder: Path, scale: float) -> Iterator[Measure]:
    """``large_solve.py`` checks the time and the memory at this size."""
    instance = generate_instance(9960, depots=40, max_depots=10, layout="clustered", seed=100)
    short, long = (
        kept(folder, f"largest-{limit:g}", partial(solved, instance, Stop(seconds=limit), 100, 2))
        for limit in (60 * scale, 600 * scale)
    )
    gap = 100 * (short["latency"] / long["latency"] - 1)
    yield Measure(f"10,000 sites, {60 * scale:g} s against ten times as long, %", gap, 2)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, (cores, steps, largest)))
