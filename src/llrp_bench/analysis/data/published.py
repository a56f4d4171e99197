"""The results in the literature: Zou, Hao and Wu's appendix, and those on the related problems."""

from importlib.resources import files

import pandas as pd

from llrp_bench.datasets.catalogue import entries
from llrp_bench.problem.verifier import TIE

EARLIER_BEST = "earlier best"
# The paper's own algorithm comes first: it is the reference when there are no runs.
IN_THE_PAPER = ("RLHEA", "M-ILS", "SA-VND0", "SA-VND1", "SA-VND2", "GBILS", EARLIER_BEST)
ON_RELATED_PROBLEMS = ("LKH-3", "TIEA")
NAMES = (*IN_THE_PAPER, *ON_RELATED_PROBLEMS)
CPU = "Intel Xeon E5-2670"
RUNS = 30
# Its values are quoted from its own paper, not measured by Zou, Hao and Wu.
QUOTED = "GBILS"

DESCRIPTIONS = {
    "RLHEA": "The hybrid evolutionary algorithm of Zou, Hao and Wu.",
    "M-ILS": "The iterated local search of Osorio-Mora, Escobar and Toth.",
    **dict.fromkeys(
        ("SA-VND0", "SA-VND1", "SA-VND2"),
        "Simulated annealing with a descent, by Osorio-Mora, Rey, Toth and Vigo.",
    ),
    "GBILS": "The GRASP-based iterated local search of Nucamendi-Guillén and others.",
    EARLIER_BEST: "The best known values before Zou, Hao and Wu's paper.",
    "LKH-3": "Helsgaun's best results after long runs.",
    "TIEA": "The best results of Zou, Hao and Wu's TIEA, recomputed from its routes.",
}


def published_results() -> pd.DataFrame:
    """Columns ``instance``, ``algorithm``, ``runs``, ``best``, ``average`` and ``seconds``.

    ``precision`` is the unit of the last digit printed.
    """
    printed = _read("published_results.csv")
    printed["runs"] = pd.Series(RUNS, index=printed.index).where(printed["algorithm"] != QUOTED)
    earlier = pd.DataFrame(
        {"instance": name, "algorithm": EARLIER_BEST, "best": entry.best_known_before_rlhea}
        for name, entry in entries().items()
    )
    parts = [printed, earlier, _read("related_results.csv")]
    return pd.concat(parts, ignore_index=True).fillna({"precision": TIE})


def _read(name: str) -> pd.DataFrame:
    with (files("llrp_bench_instances") / name).open("rb") as file:
        return pd.read_csv(file, dtype={"instance": str}).drop(columns="set")
