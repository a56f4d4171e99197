"""Times ``report`` on 7 algorithms × 76 instances × 30 seeds. The target is under a minute.

The records are made up, but are as large as real ones: routes, sites, a trace and statistics.

    python benchmarks/report.py [--seeds N] [--instances N] [--keep DIR]
"""

import csv
import json
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

TARGET_SECONDS = 60
ALGORITHMS = ("rlhea", *(f"rlhea{number}" for number in range(1, 7)))
IMPROVEMENTS = 40


def records(
    entry: dict[str, str], seeds: int, rng: np.random.Generator
) -> Iterator[dict[str, Any]]:
    customers, best_known = int(entry["customers"]), float(entry["best_known"])
    sites = {
        "geographic": False,
        "customers": points(customers, rng),
        "depots": points(int(entry["candidate_depots"]), rng),
    }
    for place, algorithm in enumerate(ALGORITHMS):
        for seed in range(seeds):
            latency = best_known * (1 + max(0, rng.normal(0.0005 * place, 0.002)))
            seconds = np.sort(rng.exponential(1, IMPROVEMENTS))
            steps = latency * (1 + 0.1 * np.linspace(1, 0, IMPROVEMENTS) ** 3)
            routes = np.array_split(rng.permutation(customers) + 1, int(entry["vehicles"]))
            counters = {"chosen": 9000, "improved": int(rng.integers(900)), "gain": rng.random()}
            yield {
                "format": 1,
                "instance": entry["name"],
                "algorithm": algorithm,
                "seed": seed,
                "status": "ok",
                "seconds": seconds[-1] + 1,
                "latency": latency,
                "routes": [
                    {"depot": 1 + number % int(entry["max_depots"]), "customers": route.tolist()}
                    for number, route in enumerate(routes)
                ],
                "generations": 5000,
                "trace": np.column_stack([seconds, (seconds * 500).round(), steps]).tolist(),
                "statistics": {"neighbourhoods": {f"N{n}": counters for n in range(1, 8)}},
                "instance_set": entry["set"],
                "best_known": best_known,
                "proven_optimal": entry["proven_optimal"] == "true",
                "sites": sites,
                "settings": {"variant": place} | {f"setting_{n}": 0.5 for n in range(20)},
                "stop": {"generations": 5000, "seconds": None, "target": None},
                "instance_key": entry["sha256"][:16],
                "code_key": "0123456789abcdef",
                "cpu": "A processor",
            }


def points(count: int, rng: np.random.Generator) -> list[list[Any]]:
    places = rng.uniform(0, 100, (count, 2)).round(2).tolist()
    return [[number, *place] for number, place in enumerate(places, 1)]


def main() -> int:
    parser = ArgumentParser(description="Time the report on a full-size sweep.")
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--instances", type=int, default=76)
    parser.add_argument("--keep", type=Path, help="work in this folder, and leave it")
    arguments = parser.parse_args()
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        results, out, count = folder / "results", folder / "report", 0
        catalogue = (files("llrp_bench_instances") / "catalogue.csv").read_text(encoding="utf-8")
        for entry in list(csv.DictReader(catalogue.splitlines()))[: arguments.instances]:
            for record in records(entry, arguments.seeds, rng):
                count += 1
                path = results / record["algorithm"] / entry["name"] / f"{count}.json"
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(json.dumps(record), encoding="utf-8")
        command = [sys.executable, "-m", "llrp_bench", "report", str(results), "--out", str(out)]
        started = time.perf_counter()
        subprocess.run([*command, "--published"], check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - started
        figures = len(list(out.rglob("*.pdf")))
        megabytes = (out / "index.html").stat().st_size / 1e6
    print(f"{count:,} records, {figures} figures as PDF and PNG, a page of {megabytes:.1f} MB")
    print(
        f"{seconds:.1f} s, which is {seconds / TARGET_SECONDS:.2f} of the {TARGET_SECONDS} s target"
    )
    return int(seconds >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
