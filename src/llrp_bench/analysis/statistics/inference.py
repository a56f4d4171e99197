"""The tests and estimates, on plain arrays."""

import math
from typing import NamedTuple

import numpy as np
from scipy import stats

from llrp_bench.problem.distances import Floats
from llrp_bench.problem.verifier import TIE

ALPHA = 0.05
# Room for the error of binary fractions: 608.06 - 608.05 is not quite 0.01.
NOISE = 1e-7
_RESAMPLES = 5000
_RESAMPLES_AT_ONCE = 500


class SignedRanks(NamedTuple):
    """``effect`` is the matched-pairs rank-biserial correlation: 1 if every pair is a win."""

    wins: int
    ties: int
    losses: int
    p_value: float
    effect: float


class Friedman(NamedTuple):
    mean_ranks: Floats
    statistic: float
    p_value: float
    critical_difference: float


def differences(first: Floats, second: Floats) -> Floats:
    """Rounded to 0.01, as in the paper.

    Less than 0.01 is a tie even where it would round up, because printed values are sometimes cut.
    """
    exact = first - second
    return np.where(np.abs(exact) < TIE - NOISE, 0.0, exact.round(2))


def wilcoxon(advantages: Floats, *, exact: bool) -> SignedRanks:
    """The two-sided signed-rank test with zeros dropped. A positive advantage is a win."""
    signed = advantages[advantages != 0]
    wins, losses = int((signed > 0).sum()), int((signed < 0).sum())
    counts = (wins, len(advantages) - len(signed), losses)
    if not len(signed):
        return SignedRanks(*counts, *((1.0, 0.0) if len(advantages) else (math.nan, math.nan)))
    ranks = stats.rankdata(np.abs(signed)).astype(float)
    won, lost = float(ranks[signed > 0].sum()), float(ranks[signed < 0].sum())
    if exact:
        p = _exact_p(ranks, min(won, lost))
    else:
        p = float(stats.wilcoxon(signed, correction=False, method="approx").pvalue)
    return SignedRanks(*counts, p, (won - lost) / (won + lost))


def _exact_p(ranks: Floats, smaller_sum: float) -> float:
    """Over all assignments of signs. SciPy's exact method assumes that no two ranks are equal."""
    # Shared ranks end in a half, so sums are counted in halves.
    chances = np.zeros(round(2 * smaller_sum) + 1)
    chances[0] = 1.0
    for step in (2 * ranks).round().astype(int):
        chances[step:] += chances[:-step].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))


def holm(p_values: Floats) -> Floats:
    """Holm's step-down correction. A NaN is no test, and stays."""
    order = np.argsort(p_values)[: np.isfinite(p_values).sum()]
    corrected = np.full(len(p_values), np.nan)
    scaled = p_values[order] * np.arange(len(order), 0, -1)
    corrected[order] = np.minimum(1, np.maximum.accumulate(scaled))
    return corrected


def mean_with_interval(values: Floats) -> tuple[float, float, float]:
    """The mean and its 95% percentile bootstrap interval, the same at every call."""
    values = values[np.isfinite(values)]
    if len(values) < 2:
        return float(values[0]) if len(values) else math.nan, math.nan, math.nan
    interval = stats.bootstrap(
        (values,),
        np.mean,
        n_resamples=_RESAMPLES,
        batch=_RESAMPLES_AT_ONCE,
        confidence_level=1 - ALPHA,
        method="percentile",
        rng=0,
    ).confidence_interval
    return float(values.mean()), float(interval.low), float(interval.high)


def friedman(latencies: Floats) -> Friedman:
    """A row per instance and a column per algorithm, with Nemenyi's critical difference."""
    instances, algorithms = latencies.shape
    ranks = np.array([_ranks(row) for row in latencies])
    statistic, p = 0.0, 1.0
    if np.ptp(ranks):
        test = stats.friedmanchisquare(*ranks.T)
        statistic, p = float(test.statistic), float(test.pvalue)
    quantile = float(stats.studentized_range.ppf(1 - ALPHA, algorithms, math.inf)) / math.sqrt(2)
    critical = quantile * math.sqrt(algorithms * (algorithms + 1) / (6 * instances))
    return Friedman(ranks.mean(axis=0), statistic, p, critical)


def _ranks(latencies: Floats) -> Floats:
    """From 1 for the lowest. Values that tie with the lowest of their group share a rank."""
    levelled = latencies.copy()
    level = -math.inf
    for place in np.argsort(latencies):
        if latencies[place] - level >= TIE - NOISE:
            level = latencies[place]
        levelled[place] = level
    return stats.rankdata(levelled).astype(float)
