"""Sets the reconstructions against their published mean gaps. It needs an idle machine.

python benchmarks/rivals.py [gaps] [proofs] --keep FOLDER

`gaps` runs seven solvers on 76 instances for 10 s each, which is 90 minutes of one core. With
--keep a sweep resumes. --scale takes that share of the instances, spread over the sets.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

from measuring import Measure, run_parts

from llrp_bench import Stop, build_report, sweep

SECONDS, PROOF_SECONDS, OPTIMAL_GAP = 10, 600, 1e-4
# No seed from here on was used in choosing the settings.
FRESH = 100
# Only GBILS's best runs are published, and none on the Tuzun instances.
PUBLISHED = {
    "gbils": ("GBILS", "gap_best"),
    "sa_vnd0": ("SA-VND0", "gap_average"),
    "sa_vnd1": ("SA-VND1", "gap_average"),
    "sa_vnd2": ("SA-VND2", "gap_average"),
    "m_ils": ("M-ILS", "gap_average"),
}
# MA's gap is known only at second hand, and stands in for RGA's too.
SECOND_HAND = {"ma": 14.0, "rga": 14.0}
TWENTY_CUSTOMERS = ["20-5-1", "20-5-1b", "20-5-2", "20-5-2b"]


def gaps(folder: Path, scale: float) -> Iterator[Measure]:
    published = build_report(published=True).instances.set_index(["algorithm", "instance"])
    names = published.loc["M-ILS"].index.tolist()[:: max(1, round(1 / scale))]
    for algorithm in [*SECOND_HAND, *PUBLISHED]:
        runs = sweep(algorithm, names, [FRESH], Stop(seconds=SECONDS), folder / "gaps")
        runs = runs.set_index("instance")
        ours = (100 * (runs["latency"] / runs["best_known"] - 1)).fillna(float("inf"))
        if algorithm in PUBLISHED:
            name, column = PUBLISHED[algorithm]
            theirs = published.xs(name)[column].reindex(ours.index).dropna()
            ours, target = ours[theirs.index], float(theirs.mean())
        else:
            target = SECOND_HAND[algorithm]
        yield Measure(f"{algorithm}, mean gap on {len(ours)} instances, %", ours.mean(), target)


def proofs(folder: Path, _scale: float) -> Iterator[Measure]:
    for algorithm in ("milp1", "milp2"):
        stop = Stop(seconds=PROOF_SECONDS)
        runs = sweep(algorithm, TWENTY_CUSTOMERS, [FRESH], stop, folder / "proofs")
        gap = 100 * (runs["objective"] / runs["lower_bound"] - 1)
        slowest = runs["seconds"].where(gap <= OPTIMAL_GAP, float("inf")).max()
        yield Measure(f"{algorithm}, slowest proof of 20 customers, s", slowest, PROOF_SECONDS)


if __name__ == "__main__":
    sys.exit(run_parts(__doc__, [gaps, proofs]))
