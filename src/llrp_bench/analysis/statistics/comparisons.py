"""The reference algorithm against each other one, instance by instance."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from llrp_bench.analysis.data.result_set import OVERALL, ComparedAlgorithm, ResultSet
from llrp_bench.analysis.data.run_row import PUBLISHED
from llrp_bench.analysis.statistics.inference import (
    ALPHA,
    differences,
    holm,
    mean_with_interval,
    wilcoxon,
)
from llrp_bench.analysis.statistics.scores import MEASURES, Row, side_by_side
from llrp_bench.analysis.wording import counted, listed, p_text
from llrp_bench.formats.text.safe_text import terminal_text

METHODS = {
    False: "normal approximation without continuity correction",
    True: "exact distribution",
}

_COLUMNS = (
    *("set", "reference", "other", "measure", "wins", "ties", "losses", "p_value", "p_holm"),
    *("effect_size", "gap_difference", "gap_difference_low", "gap_difference_high"),
    *("left_out", "method", "other_source", "conclusion"),
)
# With fewer differences, not even a clean sweep is significant by the exact test.
_ENOUGH_DIFFERENCES = 6


def compare(results: ResultSet, scores: pd.DataFrame, *, exact: bool) -> pd.DataFrame:
    """One row per set, measure and other algorithm. Holm's family is one set and one measure."""
    rows = []
    for name, members in results.sets.items():
        within = scores[scores["instance"].isin(members)]
        for measure in MEASURES:
            family = list(_family(results, within, measure, exact))
            corrected = holm(pd.Series([row["p_value"] for row in family]).to_numpy(float))
            for row, p_holm in zip(family, corrected, strict=True):
                row |= {"set": name, "p_holm": p_holm}
                rows.append(row | {"conclusion": _conclusion(results, within, row)})
    return pd.DataFrame(rows, columns=_COLUMNS)


def _family(results: ResultSet, scores: pd.DataFrame, measure: str, exact: bool) -> Iterator[Row]:
    values, gaps = (side_by_side(results, scores, name) for name in (measure, f"gap_{measure}"))
    ours = results.reference.name
    for other in results.others:
        pair = (results.reference, other)
        if not all(_takes_part(each, scores, values) for each in pair):
            continue
        both = values[[ours, other.name]].dropna()
        test = wilcoxon(differences(*both.to_numpy().T[::-1]), exact=exact)
        mean, low, high = mean_with_interval((gaps[other.name] - gaps[ours]).to_numpy())
        tried = scores.loc[scores["algorithm"].isin([ours, other.name]), "instance"].nunique()
        yield {
            "reference": ours,
            "other": other.name,
            "measure": measure,
            "wins": test.wins,
            "ties": test.ties,
            "losses": test.losses,
            "p_value": test.p_value,
            "effect_size": test.effect,
            "gap_difference": mean,
            "gap_difference_low": low,
            "gap_difference_high": high,
            "left_out": tried - len(both),
            "method": "exact" if exact else "normal",
            "other_source": other.source,
        }


def _takes_part(algorithm: ComparedAlgorithm, scores: pd.DataFrame, values: pd.DataFrame) -> bool:
    """Some published algorithms lack a set or a measure. Runs take part even if all failed."""
    if algorithm.source == PUBLISHED:
        return bool(values[algorithm.name].notna().any())
    return bool((scores["algorithm"] == algorithm.name).any())


def _conclusion(results: ResultSet, scores: pd.DataFrame, row: Row) -> str:
    ours, other = results.reference.title, results.title(row["other"])
    wins, ties, losses = row["wins"], row["ties"], row["losses"]
    where = "Overall" if row["set"] == OVERALL else f"On {terminal_text(row['set'])}"
    start = f"{where}, by {row['measure']} latency,"
    if not wins + ties + losses:
        return f"{start} {ours} and {other} cannot be compared: no instance was solved by both."
    tally = f"{counted(wins, 'win')}, {counted(ties, 'tie')}, {counted(losses, 'loss', 'losses')}"
    evidence = f"{tally}, Holm p = {p_text(row['p_holm'])}"
    if not wins + losses:
        verdict = f"there is no difference between {ours} and {other}: {counted(ties, 'tie')}"
    elif row["p_holm"] < ALPHA:
        verdict = f"{ours} is {'better' if row['effect_size'] > 0 else 'worse'} than {other}"
        verdict += f": {evidence}"
    else:
        verdict = f"{ours} and {other} do not differ significantly: {evidence}"
    doubts = listed(_doubts(results, scores, row))
    return f"{start} {verdict}{'; note that ' if doubts else ''}{doubts}."


def _doubts(results: ResultSet, scores: pd.DataFrame, row: Row) -> Iterator[str]:
    names = (row["reference"], row["other"])
    pair: Any = scores[scores["algorithm"].isin(names)]
    if 0 < (differing := row["wins"] + row["losses"]) < _ENOUGH_DIFFERENCES:
        yield f"only {counted(differing, 'instance differs', 'instances differ')}"
    if row["left_out"]:
        yield f"{counted(row['left_out'], 'instance is', 'instances are')} left out"
    if unsolved := pair["unsolved"].sum():
        yield f"{counted(unsolved, 'run')} gave no solution"
    if len({run.budget for run in map(results.sample_run.get, names) if run and run.budget}) > 1:
        yield "the budgets differ"
    if (pair.groupby("instance")["runs"].nunique() > 1).any():
        yield "the numbers of seeds differ"
