"""What the test on the unseen instances says of the tuned settings."""

import numpy as np

from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.tuning.tuner import Records, score


def change(after: float | None, before: float | None) -> str:
    return f"{100 * (after / before - 1):+.3f}%" if after and before else ""


def verdict(records: Records, tuned: Algorithm, seeds: int) -> str:
    # SciPy takes a second to load.
    from llrp_bench.analysis.statistics.inference import ALPHA, differences, wilcoxon

    if score(records) is None:
        return "The test has no verdict, since some of its runs gave no solution."
    ours = {job: record for job, record in records.items() if job.algorithm is tuned}
    theirs = {job: record for job, record in records.items() if job not in ours}
    before, after = (
        np.reshape([each.objective or 0 for each in side.values()], (-1, seeds)).mean(1)
        for side in (theirs, ours)
    )
    test = wilcoxon(differences(before, after), exact=True)
    finding = "not significantly different from"
    if test.p_value < ALPHA:
        finding = "better than" if test.effect > 0 else "worse than"
    is_plain = all(record.objective == record.latency for record in records.values())
    return (
        f"In the test, {tuned.label} is {finding} the defaults: "
        f"{'latency' if is_plain else 'objective'} {change(score(ours), score(theirs))}; "
        f"wins/ties/losses {test.wins}/{test.ties}/{test.losses} on the averages; "
        f"exact Wilcoxon p = {test.p_value:.3g}."
    )
