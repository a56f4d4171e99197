"""The tests and estimates, on plain arrays."""

import math
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy import stats

from llrp_bench.analysis.data.benchmark import NOISE
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.verifier import TIE

ALPHA = 0.05
# The exact test's time grows with the cube of this, and the approximation is very close by then.
MOST_FOR_EXACT = 500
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


def differences(first: Floats, second: Floats, precision: Floats | float = TIE) -> Floats:
    """Rounded to 0.01, as in the paper.

    Less than the printed precision is a tie even where it would round up: some values are cut.
    """
    exact = first - second
    return np.where(np.abs(exact) < precision - NOISE, 0.0, exact.round(2))


def wilcoxon(advantages: Floats, *, exact: bool) -> SignedRanks:
    """The two-sided signed-rank test with zeros dropped. A positive advantage is a win."""
    signed = advantages[advantages != 0]
    wins, losses = int((signed > 0).sum()), int((signed < 0).sum())
    counts = (wins, len(advantages) - len(signed), losses)
    if not len(signed):
        return SignedRanks(*counts, *((1.0, 0.0) if len(advantages) else (math.nan, math.nan)))
    ranks = stats.rankdata(np.abs(signed)).astype(float)
    won, lost = float(ranks[signed > 0].sum()), float(ranks[signed < 0].sum())
    if exact and len(signed) <= MOST_FOR_EXACT:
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


def least_p(differing: int) -> float:
    """The exact p-value of a clean sweep, which no other outcome undercuts."""
    return min(1.0, 2.0 ** (1 - differing))


def instances_needed(family_size: int) -> int:
    """The fewest with which a clean sweep is sure to be significant after Holm's correction."""
    return next(size for size in count(1) if family_size * least_p(size) < ALPHA)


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


def friedman(values: Floats, precision: Floats | float = TIE) -> Friedman:
    """A row per instance and a column per algorithm, with Nemenyi's critical difference."""
    instances, algorithms = values.shape
    ties = np.broadcast_to(precision, instances)
    ranks = np.array([_ranks(row, tie) for row, tie in zip(values, ties, strict=True)])
    statistic, p = 0.0, 1.0
    if np.ptp(ranks):
        test = stats.friedmanchisquare(*ranks.T)
        statistic, p = float(test.statistic), float(test.pvalue)
    quantile = float(stats.studentized_range.ppf(1 - ALPHA, algorithms, math.inf)) / math.sqrt(2)
    critical = quantile * math.sqrt(algorithms * (algorithms + 1) / (6 * instances))
    return Friedman(ranks.mean(axis=0), statistic, p, critical)


def _ranks(values: Floats, tie: float) -> Floats:
    """From 1 for the lowest. Values that tie with the lowest of their group share a rank."""
    levelled = values.copy()
    level = -math.inf
    for place in np.argsort(values):
        if values[place] - level >= tie - NOISE:
            level = values[place]
        levelled[place] = level
    return stats.rankdata(levelled).astype(float)
