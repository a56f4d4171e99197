"""The reference algorithm against each other one, instance by instance."""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import product

import numpy as np
import pandas as pd

from llrp_bench.analysis.data.benchmark import OVERALL
from llrp_bench.analysis.data.result_set import ComparedAlgorithm, ResultSet
from llrp_bench.analysis.statistics.inference import (
    ALPHA,
    differences,
    holm,
    instances_needed,
    least_p,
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
FAMILIES_NOTE = (
    "Holm's correction is within one set, one measure and one family: the runs, or the published "
    "results."
)

_COLUMNS = (
    *("set", "reference", "other", "measure", "wins", "ties", "losses", "p_value", "p_holm"),
    *("effect_size", "gap_difference", "gap_difference_low", "gap_difference_high"),
    *("left_out", "method", "other_source", "conclusion"),
    *("p_exact", "family", "family_size", "instances_needed", "verdict"),
)
# Under one budget in generations, times that differ by this factor are worth a word.
_UNEQUAL_TIMES = 1.5


class Finding(StrEnum):
    """What a comparison shows about the reference."""

    BETTER = "better"
    WORSE = "worse"
    NOT_SIGNIFICANT = "not significant"
    ALL_TIES = "all ties"
    TOO_FEW = "too few instances"
    TOO_FEW_DIFFER = "too few differ"
    NOTHING_SHARED = "no shared instance"


def compare(results: ResultSet, scores: pd.DataFrame, *, exact: bool) -> pd.DataFrame:
    """One row per set, measure and other algorithm. ``exact`` concerns only ``p_value``."""
    rows = []
    for (name, members), measure in product(results.sets.items(), MEASURES):
        within = scores[scores["instance"].isin(members)]
        found = list(_pairs(results, within, measure, exact))
        for family in {row["family"] for row in found}:
            _decide([row for row in found if row["family"] == family])
        for row in found:
            row["set"] = name
            rows.append(row | {"conclusion": _conclusion(results, within, row)})
    return pd.DataFrame(rows, columns=_COLUMNS)


def overall(comparisons: pd.DataFrame) -> pd.DataFrame:
    """One row per other algorithm: over all instances, and by average where it has one."""
    rows = comparisons[comparisons["set"] == OVERALL]
    return rows.sort_values("measure", kind="stable").drop_duplicates("other")


def opening(results: ResultSet, instance_set: str, measure: str) -> str:
    where = "Overall" if instance_set == OVERALL else f"On {terminal_text(instance_set)}"
    return f"{where}, by {measure} {results.quantity},"


def tally(row: Row) -> str:
    losses = counted(row["losses"], "loss", "losses")
    return f"{counted(row['wins'], 'win')}, {counted(row['ties'], 'tie')}, {losses}"


def unequal_budgets(results: ResultSet, names: Iterable[str]) -> str:
    """A clause for any sentence that compares these algorithms. Empty if they had one budget."""
    titles: dict[str, list[str]] = {}
    for name in names:
        titles.setdefault(results.budget(name), []).append(results.title(name))
    if len(titles) < 2:
        return ""
    if sum(map(len, titles.values())) > 2:
        return f"the budgets {_differ(titles)} ({'; '.join(titles)})"
    parts = (f"{budget} for {title}" for budget, [title] in titles.items())
    return f"the budgets {_differ(titles)} ({', '.join(parts)})"


def _differ(budgets: Iterable[str]) -> str:
    return "differ" if len(set(budgets) - {"unknown"}) > 1 else "may differ"


def _pairs(results: ResultSet, scores: pd.DataFrame, measure: str, exact: bool) -> Iterator[Row]:
    values, gaps, precisions = (
        side_by_side(results, scores, name) for name in (measure, f"gap_{measure}", "precision")
    )
    ours = results.reference.name
    for other in results.others:
        pair = [ours, other.name]
        both = values[pair].dropna()
        if not all(_takes_part(each, scores, values) for each in (results.reference, other)):
            continue
        if both.empty and other.is_published and results.reference.is_published:
            continue
        precision = precisions.loc[both.index, pair].max(axis=1).to_numpy()
        advantages = differences(both[other.name].to_numpy(), both[ours].to_numpy(), precision)
        test = wilcoxon(advantages, exact=True)
        mean, low, high = mean_with_interval((gaps[other.name] - gaps[ours]).to_numpy())
        tried = scores.loc[scores["algorithm"].isin(pair), "instance"].nunique()
        yield {
            "reference": ours,
            "other": other.name,
            "measure": measure,
            "wins": test.wins,
            "ties": test.ties,
            "losses": test.losses,
            "p_value": (test if exact else wilcoxon(advantages, exact=False)).p_value,
            "p_exact": test.p_value,
            "effect_size": test.effect,
            "gap_difference": mean,
            "gap_difference_low": low,
            "gap_difference_high": high,
            "left_out": tried - len(both),
            "method": "exact" if exact else "normal",
            "other_source": other.source,
            "family": "published" if other.is_published else "runs",
        }


def _takes_part(algorithm: ComparedAlgorithm, scores: pd.DataFrame, values: pd.DataFrame) -> bool:
    """Some published algorithms lack a set or a measure. Runs take part even if all failed."""
    if algorithm.is_published:
        return bool(values[algorithm.name].notna().any())
    return bool((scores["algorithm"] == algorithm.name).any())


def _decide(family: Sequence[Row]) -> None:
    """Adds the corrected p-values and verdicts. There are too few where no outcome would do."""
    p_values = np.array([row["p_exact"] for row in family])
    tested = np.isfinite(p_values)
    differing = [row["wins"] + row["losses"] for row in family]
    paired = [row["wins"] + row["ties"] + row["losses"] for row in family]
    best_cases = (
        holm(np.where(tested, list(map(least_p, sizes)), np.nan)) for sizes in (paired, differing)
    )
    size = int(tested.sum())
    for row, p_holm, *best_case in zip(family, holm(p_values), *best_cases, strict=True):
        row |= {"p_holm": p_holm, "family_size": size}
        row |= {"instances_needed": instances_needed(max(size, 1))}
        row["verdict"] = _finding(row, *best_case).value


def _finding(row: Row, if_all_were_wins: float, if_no_losses: float) -> Finding:
    if not row["wins"] + row["losses"]:
        return Finding.ALL_TIES if row["ties"] else Finding.NOTHING_SHARED
    if row["p_holm"] < ALPHA:
        return Finding.BETTER if row["effect_size"] > 0 else Finding.WORSE
    if if_all_were_wins >= ALPHA:
        return Finding.TOO_FEW
    return Finding.TOO_FEW_DIFFER if if_no_losses >= ALPHA else Finding.NOT_SIGNIFICANT


def _conclusion(results: ResultSet, scores: pd.DataFrame, row: Row) -> str:
    ours, other = results.reference.title, results.title(row["other"])
    start = opening(results, row["set"], row["measure"])
    among = "published results" if row["family"] == "published" else "runs"
    family = f" in a family of {row['family_size']} comparisons with {among}"
    family *= row["family_size"] > 1
    evidence = f"{tally(row)}, Holm p = {p_text(row['p_holm'])}{family}"
    needed = f"{tally(row)}, and a verdict{family} takes {row['instances_needed']}"
    match row["verdict"]:
        case Finding.NOTHING_SHARED:
            return f"{start} {ours} and {other} cannot be compared: no instance was solved by both."
        case Finding.ALL_TIES:
            verdict = f"there is no difference between {ours} and {other}: "
            verdict += counted(row["ties"], "tie")
        case Finding.TOO_FEW:
            verdict = f"there are too few instances to tell {ours} from {other}: {needed} instances"
        case Finding.TOO_FEW_DIFFER:
            verdict = f"too few instances differ to tell {ours} from {other}: {needed} that differ"
        case Finding.NOT_SIGNIFICANT:
            verdict = f"{ours} and {other} do not differ significantly: {evidence}"
        case _:
            verdict = f"{ours} is {row['verdict']} than {other}: {evidence}"
    doubts = listed(_doubts(results, scores, row))
    return f"{start} {verdict}{'; note that ' if doubts else ''}{doubts}."


def _doubts(results: ResultSet, scores: pd.DataFrame, row: Row) -> Iterator[str]:
    names = (row["reference"], row["other"])
    pair = scores[scores["algorithm"].isin(names)]
    if budgets := unequal_budgets(results, names):
        yield budgets
    else:
        yield from _unequal_times(results, pair)
    if row["left_out"]:
        yield f"{counted(row['left_out'], 'instance is', 'instances are')} left out"
    if unsolved := pair["unsolved"].sum():
        yield f"{counted(unsolved, 'run')} gave no solution"
    if (pair.groupby("instance")["runs"].nunique() > 1).any():
        yield "the numbers of seeds differ"


def _unequal_times(results: ResultSet, pair: pd.DataFrame) -> Iterator[str]:
    """Equal numbers of generations are no equal effort."""
    runs = results.by_algorithm.get(results.reference.name)
    if not runs or runs[0].stop_generations is None:
        return
    times = pair.pivot(index="instance", columns="algorithm", values="seconds").dropna().mean()
    if times.max() >= _UNEQUAL_TIMES * times.min() > 0:
        yield f"{results.title(times.idxmax())} took {times.max() / times.min():,.1f} times as long"
