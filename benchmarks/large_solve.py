"""``solve --seconds 30`` at 2,000 customers: a feasible plan, on time, in under 1 GB.

The time is that of the whole command, once the solver is compiled. Needs Linux or macOS.
"""

import argparse
import csv
import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from llrp_bench import Instance, generate_instance, read_solution, verify

MOST_SECONDS_LATE = 2.0
MOST_BYTES = 10**9
FLEET = ("vehicles", "max_depots", "capacity")


def write_sites(instance: Instance, path: Path) -> None:
    kinds = ["customer"] * instance.customer_count + ["depot"] * instance.depot_count
    demands = [*instance.demands, *[0] * instance.depot_count]
    ids = instance.customer_ids + instance.depot_ids
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "type", "x", "y", "demand"])
        writer.writerows(zip(ids, kinds, *np.asarray(instance.coordinates).T, demands, strict=True))


def run_solve(words: list[str], folder: Path) -> tuple[float, int]:
    """The command's seconds and peak bytes."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "llrp_bench", "solve", *words]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"solve ended with status {process.returncode}")
    return time.perf_counter() - started, usage.ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--customers", type=int, default=2000)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--algorithm", help="default: that of solve")
    arguments = parser.parse_args()
    algorithm = [f"--algorithm={arguments.algorithm}"] if arguments.algorithm else []
    plain = generate_instance(arguments.customers, depots=40, max_depots=10, layout="clustered")
    instance = replace(plain, depot_ids=tuple(f"D{depot}" for depot in plain.depot_ids))
    fleet = [f"--{key.replace('_', '-')}={getattr(instance, key)}" for key in FLEET]
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_sites(instance, folder / "sites.csv")
        run_solve(["uniform-20", "--generations=5", *algorithm], folder)
        words = ["sites.csv", *fleet, *algorithm, f"--seconds={arguments.seconds}", "--out=."]
        seconds, peak = run_solve(words, folder)
        verdict = verify(instance, read_solution(folder / "solution.json", instance))
    lateness = (seconds - arguments.seconds) / MOST_SECONDS_LATE
    print(f"plan:   latency {verdict.latency:.2f}, feasible: {verdict.feasible}")
    print(f"time:   {seconds:.1f} s, late by {lateness:.2f} of the {MOST_SECONDS_LATE:g} s allowed")
    print(f"memory: {peak / 1e6:.0f} MB, {peak / MOST_BYTES:.2f} of the 1 GB allowed")
    return 0 if verdict.feasible and lateness <= 1 and peak < MOST_BYTES else 1


if __name__ == "__main__":
    sys.exit(main())
