"""What a reader must know before trusting a comparison."""

from collections import Counter
from collections.abc import Iterable, Iterator

import pandas as pd

from llrp_bench.analysis.data import published
from llrp_bench.analysis.data.benchmark import reaches
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import PUBLISHED, UNVERIFIED, VERIFIED
from llrp_bench.analysis.statistics.scores import side_by_side
from llrp_bench.analysis.wording import counted, listed


def caveats(results: ResultSet, scores: pd.DataFrame, conditions: pd.DataFrame) -> Iterator[str]:
    yield from _reconstructions(results)
    yield from _unsolved(results)
    yield from _unverified_records(results, scores)
    yield from _cut_short(results)
    yield from _unequal(results, conditions)
    yield from _unpaired(results, scores)
    yield from _objective(results)
    yield from _best_found(results)
    yield from _unattainable(results)
    yield from _sources(results)


def _reconstructions(results: ResultSet) -> Iterator[str]:
    if names := [name for name, each in results.algorithms.items() if each.reconstruction]:
        yield (
            "Reconstructions from published descriptions, not their authors' code, so their "
            f"results are not the original algorithms': {listed(names, most=len(names))}."
        )


def _unattainable(results: ResultSet) -> Iterator[str]:
    for name, instance in results.instances.items():
        if instance.own_bound and instance.is_unattainable:
            yield (
                f"On {name}, the published {instance.best_known:.2f} lies below the optimum of "
                f"{instance.own_bound.objective:.2f} that llrp-bench has proven for its fleet and "
                "limit on depots. Gaps are to the published value, so none can be 0."
            )


def _unsolved(results: ResultSet) -> Iterator[str]:
    for name, runs in results.by_algorithm.items():
        if ends := Counter(run.status for run in runs if not run.solved):
            statuses = ", ".join(f"{count} {status}" for status, count in ends.items())
            yield (
                f"{results.title(name)} gave no solution in {ends.total():,} of "
                f"{counted(len(runs), 'run')} ({statuses}). Its values and times are those of "
                "the other runs, which flatters it."
            )


def _unverified_records(results: ResultSet, scores: pd.DataFrame) -> Iterator[str]:
    below = [
        f"{row['algorithm']} on {row['instance']}"
        for row in scores[scores["source"] == UNVERIFIED].to_dict("records")
        if results.instances[row["instance"]].is_beaten_by(row["best"])
    ]
    if below:
        yield f"Below the best known value but unverified, so not a record: {listed(below)}."


def _cut_short(results: ResultSet) -> Iterator[str]:
    ended = Counter(
        run.algorithm
        for run in results.runs
        if run.objective is not None
        and run.stop_target is not None
        and reaches(run.objective, run.stop_target)
        and not results.instances[run.instance].is_hit(run.objective)
    )
    if ended:
        counts = (
            f"{counted(count, 'run')} of {results.title(name)}" for name, count in ended.items()
        )
        yield f"Stopped by a target above the best known, so gaps mean little: {listed(counts)}."


def _unequal(results: ResultSet, conditions: pd.DataFrame) -> Iterator[str]:
    names = conditions["algorithm"]
    own = conditions[conditions["source"] != PUBLISHED]
    budgets = zip(own["budget"].replace("", "unknown"), own["algorithm"], strict=True)
    yield from _differing(results, "Budgets differ", budgets)
    seeds = zip(names, conditions["fewest_seeds"], conditions["most_seeds"], strict=True)
    spans = [
        (f"{least} to {most}" if least != most else str(most), name)
        for name, least, most in seeds
        if pd.notna(most)
    ]
    heading = "Numbers of seeds per instance differ, and more seeds give a better best"
    if len({span for span, _ in spans}) == 1 and " to " in spans[0][0]:
        yield f"{heading}: there are {spans[0][0]}."
    yield from _differing(results, heading, spans)
    if (own["most_seeds"] == 1).any():
        single = listed(map(results.title, own.loc[own["most_seeds"] == 1, "algorithm"]))
        yield f"With one seed per instance, best and average are the same run: {single}."
    machines = dict.fromkeys((run.cpu or "unknown", run.algorithm) for run in results.runs)
    yield from _differing(results, "Machines differ, so times are not comparable", machines)


def _differing(results: ResultSet, heading: str, pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    """A sentence, if the pairs of value and algorithm hold more than one value."""
    titles: dict[str, list[str]] = {}
    for value, name in pairs:
        titles.setdefault(value, []).append(results.title(name))
    if len(titles) > 1:
        parts = (f"{value} for {listed(names)}" for value, names in titles.items())
        yield f"{heading}: {'; '.join(parts)}."


def _unpaired(results: ResultSet, scores: pd.DataFrame) -> Iterator[str]:
    solved = side_by_side(results, scores, "best").notna()
    ours = solved[results.reference.name]
    affected: dict[tuple[str, ...], list[str]] = {}
    for other in results.others:
        theirs = solved[other.name]
        # Results on other problems were never meant to be paired.
        if other.is_published and not (ours & theirs).any():
            continue
        if missing := tuple(solved.index[ours != theirs]):
            affected.setdefault(missing, []).append(other.title)
    for missing, titles in affected.items():
        yield (
            f"Comparing {results.reference.title} with {listed(titles)} leaves out "
            f"{counted(len(missing), 'instance')} that only one side solved: {listed(missing)}. "
            "Mean gaps over different instances are not comparable."
        )


def _objective(results: ResultSet) -> Iterator[str]:
    if names := dict.fromkeys(run.instance for run in results.runs if run.objective != run.latency):
        yield (
            "Runs are compared by their objective, the sum of priority × arrival time plus opening "
            f"costs, which is not the latency on {listed(names)}."
        )


def _best_found(results: ResultSet) -> Iterator[str]:
    if unknown := [each for each in results.instances.values() if not each.known]:
        sets = listed(dict.fromkeys(each.instance_set for each in unknown))
        yield (
            f"There is no best known value for {counted(len(unknown), 'instance')} (set: {sets}), "
            "so gaps and hits there refer to the best found in these runs."
        )


def _sources(results: ResultSet) -> Iterator[str]:
    if names := [name for name, each in results.algorithms.items() if each.source == UNVERIFIED]:
        yield f"Unverified, because they came in a table without solutions: {listed(names)}."
    if copied := sum(run.source == VERIFIED and not run.details for run in results.runs):
        yield (
            f"{counted(copied, 'run')} came unchanged from an earlier report's runs.csv. It holds "
            "no solutions or traces, so there are no maps or plots over time for them."
        )
    printed = {each.own_name for each in results.algorithms.values() if each.is_published}
    if related := [name for name in published.ON_RELATED_PROBLEMS if name in printed]:
        yield (
            f"Only best values are published for {listed(related)}, from long runs on other "
            "machines. Values within their printed precision tie, and a later paper may have "
            "lower ones."
        )
    if printed.intersection(published.IN_THE_PAPER):
        yield (
            "Published results are from the appendix of Zou, Hao and Wu's paper, under that "
            f"paper's budgets. Their times are from another machine ({published.CPU})."
        )
