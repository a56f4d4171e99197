"""The sentences that sum a report up. Each is empty where there is nothing to say."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from llrp_bench.analysis.data.cutoff import Cutoff
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.statistics import bounds
from llrp_bench.analysis.statistics.comparisons import Finding, unequal_budgets
from llrp_bench.analysis.statistics.ranking import GAP_DECIMALS
from llrp_bench.analysis.wording import counted, listed
from llrp_bench.formats.text.safe_text import terminal_text

# The table beside the headline names them all.
_MOST_NAMED = 3
_CLAUSES = {
    Finding.BETTER: "is significantly better than {others}",
    Finding.WORSE: "is significantly worse than {others}",
    Finding.NOT_SIGNIFICANT: "does not differ significantly from {others}",
    Finding.ALL_TIES: "ties on every instance with {others}",
    Finding.TOO_FEW: (
        "cannot be told from {others}, since there are too few instances ({paired}, where it "
        "takes {needed})"
    ),
    Finding.TOO_FEW_DIFFER: (
        "cannot be told from {others}, since too few instances differ (it takes {needed})"
    ),
    Finding.NOTHING_SHARED: "shares no solved instance with {others}",
}
_PROVERS = {
    bounds.LITERATURE: "in the literature",
    bounds.CATALOGUE: "by llrp-bench's own bounds",
    bounds.THESE_RUNS: "by these runs",
}


def lowest_gap(results: ResultSet, order: pd.DataFrame, cutoff: Cutoff) -> str:
    ranked = order.dropna(subset="rank")
    if ranked.empty:
        if order["instances"].any():
            return "There is no instance with a gap that the algorithms share."
        return "No run gave a solution with a gap to compare."
    first = ranked.iloc[0]
    leaders = ranked.loc[ranked["rank"] == 1, "algorithm"]
    gap = f"{first['gap_' + first['ranked_by']]:z.{GAP_DECIMALS}f}%"
    instances = counted(first["shared_instances"], "instance")
    names, when = _names(results, leaders), f" at {cutoff.text}" * bool(cutoff.text)
    if len(ranked) == 1:
        return f"{names} has a mean gap of {gap} on {instances}{when}."
    return (
        f"Of {counted(len(ranked), 'algorithm')} on the {instances} that they share, {names} "
        f"{'has' if len(leaders) == 1 else 'have'} the lowest mean gap{when}: {gap}"
        f"{_note(unequal_budgets(results, ranked['algorithm']))}."
    )


def verdicts(results: ResultSet, overall: pd.DataFrame) -> str:
    """All comparisons with the reference in one sentence: by average, unless there is none."""
    if overall.empty:
        return ""
    measure = overall["measure"].min()
    rows = overall[overall["measure"] == measure]
    if len(rows) == 1:
        return str(rows["conclusion"].item())
    clauses = [
        clause.format(
            others=f"all {len(rows)} others"
            if len(own) == len(rows) > _MOST_NAMED
            else _names(results, own["other"]),
            paired=_span(own[["wins", "ties", "losses"]].sum(axis=1)),
            needed=_span(own["instances_needed"]),
        )
        for finding, clause in _CLAUSES.items()
        if len(own := rows[rows["verdict"] == finding])
    ]
    clauses[1:] = [f"it {clause}" for clause in clauses[1:]]
    budgets = unequal_budgets(results, [results.reference.name, *rows["other"]])
    return (
        f"By {measure} {results.quantity}, {results.reference.title} {'; '.join(clauses)}"
        f"{_note(budgets)}."
    )


def records(results: ResultSet, scores: pd.DataFrame) -> Iterator[str]:
    for row in scores[scores["new_record"]].to_dict("records"):
        related = results.instances[row["instance"]].is_related
        yield (
            f"{'Better than the best we know of' if related else 'New record'} on "
            f"{terminal_text(row['instance'])}: {results.title(row['algorithm'])} found "
            f"{row['best']:.2f}, against the best known {row['best_known']:.2f}."
        )


def proofs(results: ResultSet, by_instance: pd.DataFrame) -> str:
    """Nothing where the literature's proofs are all that there is."""
    if by_instance["bound_from"].isin([bounds.LITERATURE, ""]).all():
        return ""
    infeasible = by_instance["lower_bound"] == math.inf
    by_instance = by_instance[~infeasible]
    proven = by_instance[list(bounds.PROOF_COLUMNS.values())]
    counts = {text: proven[bounds.PROOF_COLUMNS[origin]].sum() for origin, text in _PROVERS.items()}
    by_whom = ", ".join(f"{count} {text}" for text, count in counts.items() if count)
    closed, total = int(proven.any(axis=1).sum()), len(results.instances)
    verb = "is" if closed == 1 else "are"
    sentence = f"{closed} of {counted(total, 'instance')} {verb} solved to proven optimality"
    sentence += f" ({by_whom})" * bool(by_whom)
    gaps = by_instance.loc[~proven.any(axis=1), "certified_gap"].dropna()
    if len(gaps):
        sentence += (
            f", and on {len(gaps)}{' more' * bool(closed)} the best solution is at most "
            f"{_rounded_up(gaps.max())}% above the optimum"
        )
    if count := int(infeasible.sum()):
        sentence += f"; {count} {'is' if count == 1 else 'are'} proven to have no solution"
    return f"{sentence}."


def records_and_proofs(results: ResultSet, scores: pd.DataFrame, by_instance: pd.DataFrame) -> str:
    beaten = [results.instances[name] for name in scores[scores["new_record"]]["instance"].unique()]
    parts = [
        f"{claim} on {listed(names, _MOST_NAMED)}"
        for related, claim in (
            (False, "there is a new record"),
            (True, "runs are better than the best we know of"),
        )
        if (names := [terminal_text(each.name) for each in beaten if each.is_related == related])
    ]
    parts += filter(None, [proofs(results, by_instance).removesuffix(".")])
    sentence = "; ".join(parts)
    return sentence and f"{sentence[0].upper()}{sentence[1:]}."


def _names(results: ResultSet, algorithms: Any) -> str:
    return listed(map(results.title, algorithms), _MOST_NAMED)


def _span(counts: "pd.Series[int]") -> str:
    return " to ".join(map(str, sorted({counts.min(), counts.max()})))


def _note(doubt: str) -> str:
    return doubt and f"; note that {doubt}"


def _rounded_up(gap: float) -> str:
    """An upper limit must not be rounded down."""
    return f"{math.ceil(gap * 10**GAP_DECIMALS) / 10**GAP_DECIMALS:.{GAP_DECIMALS}f}"
