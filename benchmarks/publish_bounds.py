"""Takes the bounds and solutions of a folder of records into the project, where they are better.

python benchmarks/publish_bounds.py FOLDER
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import pandas as pd
from measuring import ROOT

from llrp_bench import InputError, load_instance, read_solution, verify

BOUNDS, SOLUTIONS = ROOT / "instances" / "bounds.csv", ROOT / "docs" / "results" / "solutions"


def publish_solution(path: Path, record: dict[str, Any]) -> None:
    instance, target = load_instance(record["instance"]), SOLUTIONS / f"{record['instance']}.json"
    verdict = verify(instance, read_solution(path, instance), record["latency"])
    if not verdict.feasible:
        raise InputError(f"{path}: {verdict.violations[0]}")
    if not target.exists() or verdict.latency < json.loads(target.read_text())["latency"] - 1e-4:
        routes = ",\n".join(f"    {json.dumps(route)}" for route in record["routes"])
        head = {key: record[key] for key in ("instance", "algorithm", "seed")}
        head["latency"] = round(verdict.latency, 6)
        lines = "".join(f"  {json.dumps(k)}: {json.dumps(v)},\n" for k, v in head.items())
        target.write_text(f'{{\n{lines}  "routes": [\n{routes}\n  ]\n}}\n')
        print(f"{record['instance']}: {verdict.latency:.4f}, best known {record['best_known']}")


def main(folder: Path) -> None:
    rows = pd.read_csv(BOUNDS, dtype={"name": str, "instance_key": str}).to_dict("records")
    for path in sorted(folder.rglob("*.json")):
        record = json.loads(path.read_text())
        if record["status"] != "ok":
            continue
        publish_solution(path, record)
        if record.get("lower_bound") is not None:
            rows.append(
                {
                    "name": record["instance"],
                    "lower_bound": math.floor(record["lower_bound"] * 1e6) / 1e6,
                    "objective": round(record["objective"], 6),
                    "seconds": round(record["seconds"], 1),
                    "instance_key": record["instance_key"],
                }
            )
    ranked = pd.DataFrame(rows).sort_values(
        ["name", "lower_bound", "seconds"], ascending=[True, False, True]
    )
    ranked.drop_duplicates("name").to_csv(BOUNDS, index=False)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
