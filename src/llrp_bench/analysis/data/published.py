"""The results in the appendix of Zou, Hao and Wu's paper."""

from importlib.resources import files

import pandas as pd

from llrp_bench.datasets.catalogue import entries

EARLIER_BEST = "earlier best"
# The paper's own algorithm comes first: it is the reference when there are no runs.
NAMES = ("RLHEA", "M-ILS", "SA-VND0", "SA-VND1", "SA-VND2", "GBILS", EARLIER_BEST)
CPU = "Intel Xeon E5-2670"
RUNS = 30
# Its values are quoted from its own paper, not measured by Zou, Hao and Wu.
QUOTED = "GBILS"


def published_results() -> pd.DataFrame:
    """Columns ``instance``, ``algorithm``, ``runs``, ``best``, ``average`` and ``seconds``."""
    with (files("llrp_bench_instances") / "published_results.csv").open("rb") as file:
        printed = pd.read_csv(file, dtype={"instance": str}).drop(columns="set")
    printed["runs"] = pd.Series(RUNS, index=printed.index).where(printed["algorithm"] != QUOTED)
    earlier = pd.DataFrame(
        {"instance": name, "algorithm": EARLIER_BEST, "best": entry.best_known_before_rlhea}
        for name, entry in entries().items()
    )
    return pd.concat([printed, earlier], ignore_index=True)
