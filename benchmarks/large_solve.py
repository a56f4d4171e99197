"""``solve --seconds 30`` at 2,000 customers: a feasible plan, on time, in under 1 GB.

With ``--customers 9960 --seconds 60 --gigabytes 2`` it checks the largest size, of 10,000 sites.
The time is that of the whole command, once the solver is compiled. The memory is that of all its
processes, with what they share counted once. Needs Linux.
"""

import argparse
import csv
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from llrp_bench import Instance, generate_instance, read_solution, verify

MOST_SECONDS_LATE = 2.0
SECONDS_BETWEEN_SAMPLES = 0.5
FLEET = ("vehicles", "max_depots", "capacity")


def write_sites(instance: Instance, path: Path) -> None:
    kinds = ["customer"] * instance.customer_count + ["depot"] * instance.depot_count
    demands = [*instance.demands, *[0] * instance.depot_count]
    ids = instance.customer_ids + instance.depot_ids
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "type", "x", "y", "demand"])
        writer.writerows(zip(ids, kinds, *np.asarray(instance.coordinates).T, demands, strict=True))


def bytes_in_use(process: psutil.Process) -> int:
    total = 0
    with suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            total += member.memory_full_info().pss
    return total


def run_solve(words: list[str], folder: Path) -> tuple[float, int]:
    """The command's seconds and peak bytes."""
    started, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "llrp_bench", "solve", *words]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    while process.returncode is None:
        peak = max(peak, bytes_in_use(psutil.Process(process.pid)))
        with suppress(subprocess.TimeoutExpired):
            process.wait(SECONDS_BETWEEN_SAMPLES)
    if process.returncode:
        sys.exit(f"solve ended with status {process.returncode}")
    return time.perf_counter() - started, peak


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--customers", type=int, default=2000)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--gigabytes", type=float, default=1, help="the memory allowed")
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
    share = peak / 1e9 / arguments.gigabytes
    print(f"plan:   latency {verdict.latency:.2f}, feasible: {verdict.feasible}")
    print(f"time:   {seconds:.1f} s, late by {lateness:.2f} of the {MOST_SECONDS_LATE:g} s allowed")
    print(f"memory: {peak / 1e6:.0f} MB, {share:.2f} of the {arguments.gigabytes:g} GB allowed")
    return 0 if verdict.feasible and lateness <= 1 and share < 1 else 1


if __name__ == "__main__":
    sys.exit(main())
