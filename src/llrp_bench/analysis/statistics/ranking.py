"""All algorithms at once: mean ranks and the Friedman test."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from llrp_bench.analysis.data.result_set import OVERALL, ResultSet
from llrp_bench.analysis.statistics.inference import ALPHA, Friedman, friedman
from llrp_bench.analysis.statistics.scores import MEASURES, side_by_side, widely_run
from llrp_bench.analysis.wording import counted, listed, p_text
from llrp_bench.formats.text.safe_text import terminal_text

_FEWEST_ALGORITHMS = 3
_FEWEST_INSTANCES = 2
_RANK_COLUMNS = ("set", "measure", "algorithm", "mean_rank")
_TEST_COLUMNS = (
    *("set", "measure", "algorithms", "instances", "statistic", "p_value"),
    *("critical_difference", "conclusion"),
)


class Ranking(NamedTuple):
    """``ranks`` runs from the best algorithm to the worst."""

    instance_set: str
    measure: str
    instances: int
    ranks: dict[str, float]
    test: Friedman
    conclusion: str


def rankings(results: ResultSet, scores: pd.DataFrame) -> Iterator[Ranking]:
    """One per set and measure, where enough algorithms share enough instances."""
    by_measure = {measure: side_by_side(results, scores, measure) for measure in MEASURES}
    for name, members in results.sets.items():
        for measure, values in by_measure.items():
            wide = values.loc[members, results.rivals].dropna(how="all").dropna(how="all", axis=1)
            block = widely_run(wide)
            if len(block) < _FEWEST_INSTANCES or len(block.columns) < _FEWEST_ALGORITHMS:
                continue
            test = friedman(block.to_numpy())
            pairs = zip(block.columns, test.mean_ranks.tolist(), strict=True)
            ranks = dict(sorted(pairs, key=lambda pair: pair[1]))
            where = "Overall" if name == OVERALL else f"On {terminal_text(name)}"
            verdict = _verdict(results, ranks, test, len(block)) + _left_out(results, wide, block)
            sentence = f"{where}, by {measure} latency, {verdict}."
            yield Ranking(name, measure, len(block), ranks, test, sentence)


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
    evidence = f"(Friedman p = {p_text(test.p_value)} on {instances} instances)"
    if test.p_value >= ALPHA:
        return f"the ranks of the {len(ranks)} algorithms do not differ significantly {evidence}"
    top = min(ranks.values())
    leaders = listed(results.title(name) for name, rank in ranks.items() if rank == top)
    return f"the {len(ranks)} algorithms differ {evidence}, led by {leaders} at mean rank {top:.2f}"


def _left_out(results: ResultSet, wide: pd.DataFrame, block: pd.DataFrame) -> str:
    parts = [results.title(name) for name in wide.columns if name not in block.columns]
    if missing := len(wide) - len(block):
        parts.append(counted(missing, "instance"))
    return f"; left out for want of results: {listed(parts)}" if parts else ""
