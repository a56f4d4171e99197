"""Reading travel times for 2,000 sites takes under three times as long as ``pandas.read_csv``.

Both read the same file in this process, by turns, and the least CPU time of each counts.
"""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
import pandas as pd
from measuring import Measure, run_parts

from llrp_bench import read_instance

SITES, DEPOTS, REPEATS, TARGET = 2000, 20, 3, 3.0
# Each kind of file: its decimals, the share of legs without a road, and how it is written.
STYLES: dict[str, tuple[int, float, dict[str, Any]]] = {
    "whole minutes": (0, 0, {}),
    "two decimals": (2, 0, {}),
    "decimal commas and closed legs": (1, 0.01, {"sep": ";", "decimal": ",", "na_rep": "null"}),
}


def square(folder: Path, scale: float) -> Iterator[Measure]:
    yield from _measures("square", folder, scale, lambda times: times.reset_index(names=""))


def pairs(folder: Path, scale: float) -> Iterator[Measure]:
    def as_list(times: pd.DataFrame) -> pd.DataFrame:
        ids = times.index.to_numpy()
        ends = {"from": ids.repeat(len(ids)), "to": np.tile(ids, len(ids))}
        return pd.DataFrame(ends | {"minutes": times.to_numpy().ravel()})

    yield from _measures("from-to list", folder, scale, as_list)


def _measures(
    form: str, folder: Path, scale: float, arrange: Callable[[pd.DataFrame], pd.DataFrame]
) -> Iterator[Measure]:
    ids = [f"S{number:04}" for number in range(max(round(SITES * scale**0.5), 2 * DEPOTS))]
    kinds = ["customer"] * (len(ids) - DEPOTS) + ["depot"] * DEPOTS
    pd.DataFrame({"id": ids, "type": kinds}).to_csv(folder / "sites.csv", index=False)
    for style, (decimals, closed, dialect) in STYLES.items():
        rng = np.random.default_rng(0)
        times = rng.uniform(1, 300, (len(ids), len(ids))).round(decimals)
        times[rng.random(times.shape) < closed] = np.nan
        np.fill_diagonal(times, 0)
        frame = pd.DataFrame(times if decimals else times.astype(int), index=ids, columns=ids)
        arrange(frame).to_csv(folder / "times.csv", index=False, **dialect)
        ours, theirs = _seconds(folder, times, dialect)
        name = f"{form}, {style} ({ours:.2f} s against {theirs:.2f} s)"
        yield Measure(name, ours / theirs, TARGET)


def _seconds(folder: Path, times: np.ndarray, dialect: dict[str, Any]) -> tuple[float, float]:
    sites, matrix = folder / "sites.csv", folder / "times.csv"
    ours, theirs = [], []
    for _ in range(REPEATS):
        began = process_time()
        read = read_instance(sites, matrix=matrix, vehicles=DEPOTS, notify=len)
        between = process_time()
        pd.read_csv(matrix, sep=dialect.get("sep", ","), decimal=dialect.get("decimal", "."))
        theirs.append(process_time() - between)
        ours.append(between - began)
    written = np.nan_to_num(times[:, :-DEPOTS], nan=np.inf)
    if not np.array_equal(read.travel_times[:, :-DEPOTS], written):
        sys.exit(f"{matrix} was read wrongly")
    return min(ours), min(theirs)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, [square, pairs]))
