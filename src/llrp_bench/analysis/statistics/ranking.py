"""All algorithms at once: their order by mean gap, their mean ranks and the Friedman test."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from llrp_bench.analysis.data.benchmark import OVERALL
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.statistics.comparisons import opening, overall, unequal_budgets
from llrp_bench.analysis.statistics.inference import ALPHA, Friedman, friedman, instances_needed
from llrp_bench.analysis.statistics.scores import MEASURES, shared_block, side_by_side
from llrp_bench.analysis.wording import counted, listed, p_text

GAP_DECIMALS = 3
_FEWEST_ALGORITHMS = 3
# With fewer, no pair could be told apart, and the test's χ² approximation is poor.
_FEWEST_INSTANCES = instances_needed(1)
_RANK_COLUMNS = ("set", "measure", "algorithm", "mean_rank")
_TEST_COLUMNS = (
    *("set", "measure", "algorithms", "instances", "statistic", "p_value"),
    *("critical_difference", "conclusion"),
)
_VERDICT_COLUMNS = ["measure", "wins", "ties", "losses", "p_holm", "verdict"]


class Ranking(NamedTuple):
    """``ranks`` runs from best to worst. On too few instances, ``test`` is NaN."""

    instance_set: str
    measure: str
    instances: int
    ranks: dict[str, float]
    test: Friedman
    conclusion: str

    @property
    def is_tested(self) -> bool:
        return not math.isnan(self.test.p_value)


def order_by_gap(
    results: ResultSet, scores: pd.DataFrame, comparisons: pd.DataFrame
) -> pd.DataFrame:
    """One row per algorithm, best first, with its mean gaps on the instances that all share.

    Those that lack some of these instances, or lack averages, come last and have no ``rank``.
    """
    gaps = {name: side_by_side(results, scores, f"gap_{name}") for name in MEASURES}
    # Some published results have no averages.
    by = "average" if gaps["average"].notna().any(axis=None) else "best"
    block = shared_block(results, gaps[by][results.real_algorithms])
    means = block.mean().round(GAP_DECIMALS)
    table = pd.DataFrame(index=pd.Index(list(results.algorithms), name="algorithm"))
    table["rank"] = means.rank(method="min")
    table["source"] = [each.source for each in results.algorithms.values()]
    table["reconstruction"] = [each.reconstruction for each in results.algorithms.values()]
    table["budget"] = list(map(results.budget, results.algorithms))
    table["instances"] = gaps["best"].count()
    table["shared_instances"] = len(block)
    table["ranked_by"] = by
    for name, wide in gaps.items():
        table[f"gap_{name}"] = wide.loc[block.index].mean(skipna=False)
    table["unsolved"] = scores.groupby("algorithm")["unsolved"].sum(min_count=1)
    table = table.join(overall(comparisons).set_index("other")[_VERDICT_COLUMNS])
    table = table.astype(dict.fromkeys(("rank", "wins", "ties", "losses"), "Int64"))
    table = table.rename_axis("algorithm").reset_index()
    return table.sort_values(["rank", "gap_best"], kind="stable", ignore_index=True)


def rankings(results: ResultSet, scores: pd.DataFrame) -> Iterator[Ranking]:
    """One per set and measure, where enough algorithms share an instance."""
    by_measure = {measure: side_by_side(results, scores, measure) for measure in MEASURES}
    precisions = side_by_side(results, scores, "precision")
    for name, members in results.sets.items():
        for measure, values in by_measure.items():
            wide = values.loc[members, results.real_algorithms]
            wide = wide.dropna(how="all").dropna(how="all", axis=1)
            block = shared_block(results, wide)
            if block.empty or len(block.columns) < _FEWEST_ALGORITHMS:
                continue
            precision = precisions.loc[block.index, block.columns].max(axis=1)
            test = friedman(block.to_numpy(), precision.to_numpy())
            if len(block) < _FEWEST_INSTANCES:
                test = Friedman(test.mean_ranks, math.nan, math.nan, math.nan)
            pairs = zip(block.columns, test.mean_ranks.tolist(), strict=True)
            ranks = dict(sorted(pairs, key=lambda pair: pair[1]))
            verdict = _verdict(results, ranks, test, len(block)) + _doubts(results, wide, block)
            sentence = f"{opening(results, name, measure)} {verdict}."
            yield Ranking(name, measure, len(block), ranks, test, sentence)


def overall_rankings(found: list[Ranking]) -> list[Ranking]:
    return [each for each in found if each.instance_set == OVERALL]


def rank_table(found: list[Ranking]) -> pd.DataFrame:
    rows = [
        (each.instance_set, each.measure, *pair) for each in found for pair in each.ranks.items()
    ]
    return pd.DataFrame(rows, columns=_RANK_COLUMNS)


def friedman_table(found: list[Ranking]) -> pd.DataFrame:
    rows = [
        (name, measure, len(ranks), count, *test[1:], conclusion)
        for name, measure, count, ranks, test, conclusion in found
    ]
    return pd.DataFrame(rows, columns=_TEST_COLUMNS)


def _verdict(results: ResultSet, ranks: dict[str, float], test: Friedman, instances: int) -> str:
    if math.isnan(test.p_value):
        return (
            f"there are too few instances to test the ranks of the {len(ranks)} algorithms: "
            f"{instances}, and Friedman's test takes at least {_FEWEST_INSTANCES}"
        )
    evidence = f"(Friedman p = {p_text(test.p_value)} on {instances} instances)"
    if test.p_value >= ALPHA:
        return f"the ranks of the {len(ranks)} algorithms do not differ significantly {evidence}"
    top = min(ranks.values())
    leaders = listed(results.title(name) for name, rank in ranks.items() if rank == top)
    return f"the {len(ranks)} algorithms differ {evidence}, led by {leaders} at mean rank {top:.2f}"


def _doubts(results: ResultSet, wide: pd.DataFrame, block: pd.DataFrame) -> str:
    parts = [results.title(name) for name in wide.columns if name not in block.columns]
    if missing := len(wide) - len(block):
        parts.append(counted(missing, "instance"))
    budgets = unequal_budgets(results, block.columns)
    left_out = f"; left out for want of results: {listed(parts)}" if parts else ""
    return f"; note that {budgets}" * bool(budgets) + left_out
