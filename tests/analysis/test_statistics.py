from itertools import product

import numpy as np
import pytest
from scipy import stats

from llrp_bench import build_report
from llrp_bench.analysis.statistics.inference import (
    differences,
    friedman,
    holm,
    instances_needed,
    mean_with_interval,
    wilcoxon,
)


@pytest.fixture(scope="module")
def paper():
    return build_report(published=True)


@pytest.mark.parametrize(
    ("instance_set", "other", "measure", "tally", "p"),
    [
        ("prodhon", "earlier best", "best", (18, 12, 0), 1.96e-4),
        ("prodhon", "M-ILS", "best", (19, 11, 0), 1.32e-4),
        ("prodhon", "M-ILS", "average", (27, 3, 0), 5.61e-6),
        ("prodhon", "GBILS", "best", (26, 4, 0), 8.30e-6),
        ("barreto", "earlier best", "best", (2, 8, 0), 0.18),
        ("barreto", "GBILS", "best", (3, 5, 0), 0.109),
        ("tuzun", "earlier best", "best", (31, 5, 0), 1.17e-6),
        ("tuzun", "M-ILS", "best", (32, 4, 0), 7.95e-7),
    ],
)
def test_the_check_values(paper, instance_set, other, measure, tally, p):
    row = paper.comparisons.set_index(["set", "other", "measure"]).loc[instance_set, other, measure]
    assert (row.reference, row.wins, row.ties, row.losses) == ("RLHEA", *tally)
    assert float(f"{row.p_value:.3g}") == p


def test_the_papers_headline_figures(paper):
    overall = paper.summary.query("set == 'all'").set_index("algorithm")
    assert round(overall.gap_average["RLHEA"], 3) == 0.073
    assert round(overall.gap_average["M-ILS"], 2) == 1.16
    assert overall.reached["RLHEA"] == 76
    assert set(overall.source) == {"published"}
    assert paper.comparisons.query("set == 'all' and other == 'earlier best'").wins.item() == 51
    assert paper.comparisons.query("set == 'barreto' and other == 'GBILS'").left_out.item() == 2
    assert any("another machine" in caveat for caveat in paper.caveats)


def test_the_exact_test_is_an_option():
    comparisons = build_report(published=True, exact=True).comparisons
    row = comparisons.query("set == 'prodhon' and other == 'earlier best'").iloc[0]
    assert (row.p_value, row.method) == (pytest.approx(2 / 2**18), "exact")


@pytest.mark.parametrize("seed", range(10))
def test_the_exact_test_equals_enumeration_even_with_shared_ranks(seed):
    advantages = np.random.default_rng(seed).integers(-2, 5, 9).astype(float)
    signed = advantages[advantages != 0]
    ranks = stats.rankdata(abs(signed))
    sums = [abs(ranks @ signs) for signs in product((-1, 1), repeat=len(ranks))]
    expected = np.mean(np.array(sums) >= abs(ranks @ np.sign(signed)))
    assert wilcoxon(advantages, exact=True).p_value == pytest.approx(expected)


def test_cut_decimals_and_float_noise_tie_but_a_printed_hundredth_does_not():
    ours, theirs = np.array([4058.0954, 0.1 + 0.2, 608.06]), np.array([4058.09, 0.3, 608.05])
    assert differences(ours, theirs).tolist() == [0, 0, 0.01]


@pytest.mark.parametrize("exact", [False, True])
def test_all_ties_are_no_difference(exact):
    assert wilcoxon(np.zeros(5), exact=exact) == (0, 5, 0, 1, 0)


def test_the_effect_size_weighs_wins_by_rank():
    assert wilcoxon(np.array([3.0, 2, -1, 0]), exact=False).effect == pytest.approx((5 - 1) / 6)


@pytest.mark.parametrize(("family", "needed"), [(1, 6), (2, 7), (6, 8), (7, 9), (13, 10)])
def test_a_clean_sweep_of_the_instances_needed_is_just_significant(family, needed):
    def corrected(count):
        return family * wilcoxon(np.arange(1.0, count + 1), exact=True).p_value

    assert instances_needed(family) == needed
    assert corrected(needed) < 0.05 <= corrected(needed - 1)


def test_holm():
    corrected = holm(np.array([0.04, np.nan, 0.01, 0.03, 0.9]))
    assert corrected == pytest.approx([0.09, np.nan, 0.04, 0.09, 0.9], nan_ok=True)


def test_the_bootstrap_interval_is_repeatable_and_near_the_normal_one():
    values = np.random.default_rng(0).normal(5, 2, 400)
    mean, low, high = mean_with_interval(values)
    assert (mean - low, high - mean) == pytest.approx([1.96 * stats.sem(values)] * 2, rel=0.06)
    assert mean_with_interval(values) == (mean, low, high)


def test_friedman_by_hand():
    test = friedman(np.array([[1.0, 2, 3]] * 3 + [[2.0, 1, 3]]))
    assert test.mean_ranks.tolist() == [1.25, 1.75, 3]
    assert (test.statistic, test.p_value) == pytest.approx((6.5, np.exp(-6.5 / 2)))
    # Demšar (2006) gives q = 2.343 for three algorithms.
    assert test.critical_difference == pytest.approx(2.343 * np.sqrt(3 * 4 / (6 * 4)), rel=1e-3)


def test_friedman_sees_no_order_in_noise():
    test = friedman(np.array([[1, 1.001, 1.002]] * 20))
    assert (test.mean_ranks.tolist(), test.p_value) == ([2, 2, 2], 1)
