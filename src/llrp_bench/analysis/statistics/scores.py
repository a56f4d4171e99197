"""What each algorithm achieved: per instance, per set, and under which conditions."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, get_args

import numpy as np
import pandas as pd

from llrp_bench.analysis.data import published
from llrp_bench.analysis.data.benchmark import Benchmark, reaches
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import VERIFIED, RunRow
from llrp_bench.analysis.statistics.inference import mean_with_interval
from llrp_bench.experiment.record import Status
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.verifier import TIE

MEASURES = ("best", "average")
STATUSES = get_args(Status)

_SCORE_COLUMNS = (
    *("set", "instance", "algorithm", "source", "runs", "unsolved", "best", "average", "std"),
    *("seconds", "time_to_best", "best_known", "gap_best", "gap_average", "hits"),
    *("proven_optimal", "new_record", "precision", "reconstruction"),
)
_COUNTS = ("runs", "unsolved", "hits")

Row = dict[str, Any]


def per_instance(results: ResultSet) -> pd.DataFrame:
    """One row per instance and algorithm. Objectives and times are those of the solved runs."""
    printed: dict[str, list[Row]] = {}
    for row in results.published.to_dict("records"):
        printed.setdefault(row["instance"], []).append({str(key): row[key] for key in row})
    rows = [
        row
        for name, instance in results.instances.items()
        for row in _instance_rows(results, instance, printed.get(name, []))
    ]
    return pd.DataFrame(rows, columns=_SCORE_COLUMNS).astype(dict.fromkeys(_COUNTS, "Int64"))


def summary(results: ResultSet, scores: pd.DataFrame) -> pd.DataFrame:
    """One row per set and algorithm: means over the instances that the algorithm solved."""
    rows = [
        {"set": name, "algorithm": algorithm, "source": each.source}
        | _summarised(results, own)
        | {"reconstruction": each.reconstruction}
        for name, members in results.sets.items()
        for algorithm, each in results.algorithms.items()
        if len(own := scores[scores["instance"].isin(members) & (scores["algorithm"] == algorithm)])
    ]
    return pd.DataFrame(rows).astype(dict.fromkeys(_COUNTS, "Int64"))


def conditions(results: ResultSet, scores: pd.DataFrame) -> pd.DataFrame:
    """One row per algorithm: its budget, seeds and machines, and how its runs ended."""
    rows = []
    for name in results.real_algorithms:
        algorithm, runs = results.algorithms[name], results.by_algorithm.get(name, [])
        seeds = scores.loc[scores["algorithm"] == name, "runs"]
        ends = Counter(run.status for run in runs)
        row = {"algorithm": name, "source": algorithm.source, "instances": len(seeds)}
        row |= {"fewest_seeds": seeds.min(), "most_seeds": seeds.max()}
        if algorithm.is_published:
            cpu = published.CPU if algorithm.own_name in published.IN_THE_PAPER else ""
            row |= {"budget": "", "cpu": cpu, "code_key": ""}
        else:
            cpus = "; ".join(sorted({run.cpu for run in runs} - {""}))
            row |= {"budget": runs[0].budget, "cpu": cpus, "code_key": runs[0].code_key}
        row |= {status: ends[status] if runs else None for status in STATUSES}
        rows.append(row | {"reconstruction": algorithm.reconstruction})
    counts = ("fewest_seeds", "most_seeds", *STATUSES)
    return pd.DataFrame(rows).astype(dict.fromkeys(counts, "Int64"))


def failures(results: ResultSet) -> pd.DataFrame:
    """One row per run that gave no solution."""
    columns = ("instance", "algorithm", "seed", "status", "error")
    unsolved = (run for run in results.runs if not run.solved)
    return pd.DataFrame(
        [[getattr(run, name) for name in columns] for run in unsolved], None, columns
    )


def side_by_side(results: ResultSet, scores: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row per instance and a column per algorithm, with NaN where there is no value."""
    wide = scores.pivot(index="instance", columns="algorithm", values=measure)
    return wide.reindex(index=list(results.instances), columns=list(results.algorithms)).astype(
        float
    )


def shared_block(results: ResultSet, wide: pd.DataFrame) -> pd.DataFrame:
    """The part of ``side_by_side`` in which every algorithm has every instance.

    Algorithms with no more than half the instances of the widest go first, or a few trial runs
    would shrink the block for all. Published results join runs only where they cover the block,
    so that adding them changes nothing among the runs.
    """
    wide = wide.dropna(how="all", axis=1)
    deciding = wide[[name for name in wide.columns if name in results.by_algorithm]]
    if results.reference.is_published and results.reference.name in wide:
        deciding = wide.dropna(subset=[results.reference.name])
    elif deciding.empty:
        deciding = wide
    counts = deciding.count()
    kept = deciding.loc[:, counts > counts.max() / 2].dropna()
    block = wide.loc[kept.index].dropna(axis=1)
    return block[[n for n in block.columns if n in kept or n not in results.by_algorithm]]


def objectives(runs: Iterable[RunRow]) -> Floats:
    return _given(run.objective for run in runs)


def _instance_rows(
    results: ResultSet, instance: Benchmark, printed: Sequence[Row]
) -> Iterator[Row]:
    rows = [_scored(runs, instance) for runs in results.by_instance[instance.name].values()]
    rows += sorted(printed, key=lambda row: results.algorithms[row["algorithm"]].place)
    for row in rows:
        algorithm = results.algorithms[row["algorithm"]]
        row |= {"source": algorithm.source, "reconstruction": algorithm.reconstruction}
    lowest = _given(row["best"] for row in rows if row["source"] == VERIFIED).min(initial=math.inf)
    for row in rows:
        holds = row["source"] == VERIFIED and reaches(row["best"], lowest)
        beats = holds and instance.is_beaten_by(row["best"])
        yield row | {
            "set": instance.instance_set,
            "instance": instance.name,
            "best_known": instance.best_known,
            "proven_optimal": instance.proven_optimal,
            "new_record": bool(beats and not instance.proven_optimal),
            **{f"gap_{measure}": instance.gap(float(row[measure])) for measure in MEASURES},
        }


def _scored(runs: Sequence[RunRow], instance: Benchmark) -> Row:
    solved = [run for run in runs if run.solved]
    values = objectives(solved)
    return {
        "algorithm": runs[0].algorithm,
        "runs": len(runs),
        "unsolved": len(runs) - len(solved),
        "best": values.min() if solved else math.nan,
        "average": _mean(values),
        "std": values.std(ddof=1) if len(solved) > 1 else math.nan,
        "seconds": _mean(_given(run.seconds for run in solved)),
        "time_to_best": _mean(_given(run.time_to_best for run in solved)),
        "hits": int(instance.is_hit(values).sum()),
        "precision": TIE,
    }


def _summarised(results: ResultSet, scores: pd.DataFrame) -> Row:
    gap, low, high = mean_with_interval(scores["gap_average"].to_numpy(float))
    of_best_known = [results.instances[name].precision for name in scores["instance"]]
    precision = np.maximum(scores["precision"], of_best_known)
    return {
        "instances": scores["best"].count(),
        **{count: scores[count].sum(min_count=1) for count in _COUNTS},
        "gap_best": scores["gap_best"].mean(),
        "gap_average": gap,
        "gap_low": low,
        "gap_high": high,
        "reached": int(reaches(scores["best"], scores["best_known"], precision).sum()),
        "seconds": scores["seconds"].mean(),
        "time_to_best": scores["time_to_best"].mean(),
    }


def _given(values: Iterable[float | None]) -> Floats:
    array = np.array(list(values), dtype=float)
    return np.extract(~np.isnan(array), array)


def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else math.nan
