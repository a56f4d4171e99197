"""Which neighbourhoods the descent chose, and which paid."""

from collections.abc import Iterator

import pandas as pd

from llrp_bench.analysis.data.result_set import ResultSet

_COUNTERS = ("chosen", "improved", "gain")
_KEYS = ("algorithm", "neighbourhood")


def neighbourhood_table(results: ResultSet) -> pd.DataFrame:
    """One row per algorithm and neighbourhood, summed over all runs. Shares are in percent.

    A gain counts relative to its run's objective, or instances with long distances would decide.
    """
    rows = pd.DataFrame(_counters(results), columns=(*_KEYS, *_COUNTERS))
    rows = rows.astype({"chosen": "int64", "improved": "int64", "gain": "float64"})
    table = rows.groupby(list(_KEYS), sort=False, as_index=False).sum()
    totals = table.groupby("algorithm")[["chosen", "gain"]].transform("sum")
    table["share_chosen"] = 100 * table["chosen"] / totals["chosen"]
    table["success_rate"] = 100 * table["improved"] / table["chosen"]
    table["share_gain"] = 100 * table.pop("gain") / totals["gain"]
    places = table["algorithm"].map(lambda name: results.algorithms[name].place)
    return table.iloc[places.argsort(kind="stable")].reset_index(drop=True)


def _counters(results: ResultSet) -> Iterator[tuple[object, ...]]:
    for run in results.runs:
        noted = run.details.neighbourhoods if run.details else None
        # Any solver may note anything under this name.
        if not run.objective or not isinstance(noted, dict):
            continue
        for name, counters in noted.items():
            match counters:
                case {"chosen": int(chosen), "improved": int(improved), "gain": int() | float()}:
                    yield run.algorithm, name, chosen, improved, counters["gain"] / run.objective
