"""What the lower bounds prove: certified gaps, optimal values, and contradictions."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from llrp_bench.analysis.data.benchmark import Benchmark
from llrp_bench.analysis.data.published import published_results
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import VERIFIED, RunRow
from llrp_bench.analysis.statistics.scores import Row
from llrp_bench.problem.bounds import certified_gap, contradicts, is_optimal
from llrp_bench.problem.verifier import TIE

LITERATURE, CATALOGUE, THESE_RUNS = "literature", "llrp-bench", "these runs"
OPTIMAL, BEATEN, OPEN, CONTRADICTED = "optimal", "beaten", "open", "contradicted"
UNATTAINABLE = "unattainable"
PROOF_COLUMNS = {
    LITERATURE: "proven_in_literature",
    CATALOGUE: "proven_by_llrp_bench",
    THESE_RUNS: "proven_by_runs",
}

_INSTANCE_COLUMNS = (
    *("set", "instance", "best_known", "best_found", "lower_bound", "bound_from"),
    *("certified_gap", "best_known_is", *PROOF_COLUMNS.values()),
)
_ALGORITHM_COLUMNS = (
    *("set", "algorithm", "instances", "optimal", "certified_gap", "worst_certified_gap"),
    *("bounded", "proven", "own_gap", "worst_own_gap"),
)


class Bound(NamedTuple):
    """A claim that nothing lies below ``value``, which is good to ``precision``."""

    value: float
    origin: str
    text: str
    precision: float = 0.0
    run: RunRow | None = None

    def is_met_by(self, value: float, precision: float = 0.0) -> bool:
        return is_optimal(value - max(precision, self.precision), self.value)

    def gap(self, value: float, precision: float = 0.0) -> float:
        """The most, in percent, by which the value can exceed the optimum."""
        gap = 0.0 if self.is_met_by(value, precision) else certified_gap(value, self.value)
        return math.nan if gap is None else gap


class Attained(NamedTuple):
    """The value of some solution, which is good to ``precision``."""

    value: float
    text: str
    precision: float = 0.0
    verified: bool = False


class Contradiction(NamedTuple):
    instance: str
    bound: Bound
    solution: Attained


class Certificates:
    """The bounds that stand.

    A bound that any value contradicts proves nothing. If a verified solution contradicts one of
    an algorithm's bounds, then none of them does.
    """

    def __init__(self, results: ResultSet) -> None:
        self._results = results
        claims = {name: list(_bounds(results, each)) for name, each in results.instances.items()}
        self._attained = _attained(results)
        self.contradictions = [
            Contradiction(name, bound, max(below, key=lambda each: (each.verified, -each.value)))
            for name, bounds in claims.items()
            for bound in bounds
            if (below := [each for each in self._attained[name] if _conflict(bound, each)])
        ]
        self.refuted = {
            each.bound.run.algorithm
            for each in self.contradictions
            if each.bound.run and each.solution.verified
        } | {run.algorithm for run in self_refuting(results.runs)}
        fallen = {id(each.bound) for each in self.contradictions}
        self._standing = {
            name: [each for each in bounds if id(each) not in fallen and self._is_trusted(each)]
            for name, bounds in claims.items()
        }

    def best_bound(self, instance: str) -> Bound | None:
        """A computed bound before a printed one, where the two are the same but for rounding."""
        return max(
            self._standing[instance], key=lambda each: each.value - each.precision, default=None
        )

    def of_runs(self, instance: str, algorithm: str) -> dict[int, Bound]:
        """By seed."""
        runs = ((each.run, each) for each in self._standing[instance])
        return {run.seed: each for run, each in runs if run and run.algorithm == algorithm}

    def proof_times(self, instance: str, algorithm: str) -> list[float]:
        """For each run, when it proved its solution optimal or that there is none, or infinity."""
        bounds = self.of_runs(instance, algorithm)
        runs = self._results.by_instance[instance][algorithm]
        return [_proof_time(run, bounds.get(run.seed)) for run in runs]

    def by_instance(self) -> pd.DataFrame:
        """One row per instance with a bound, or whose best known value is in doubt."""
        # Where a verified solution refutes a solver, the best known value is not in doubt.
        disputed = {
            each.instance
            for each in self.contradictions
            if each.bound.origin == LITERATURE
            or (self._is_trusted(each.bound) and not each.solution.verified)
        }
        rows = [
            self._instance_row(instance, name in disputed)
            for name, instance in self._results.instances.items()
            if self._standing[name] or name in disputed
        ]
        proofs = dict.fromkeys(PROOF_COLUMNS.values(), bool)
        return pd.DataFrame(rows, columns=_INSTANCE_COLUMNS).astype(proofs)

    def by_algorithm(self) -> pd.DataFrame:
        """One row per set and algorithm with runs, over the instances that have a bound."""
        rows = [
            {"set": name, "algorithm": algorithm, **_summarised(pd.DataFrame(found))}
            for name, members in self._results.sets.items()
            for algorithm in self._results.by_algorithm
            if (found := [row for each in members if (row := self._gaps(each, algorithm))])
        ]
        table = pd.DataFrame(rows, columns=_ALGORITHM_COLUMNS)
        return table.astype(dict.fromkeys(("bounded", "proven"), "Int64"))

    def _is_trusted(self, bound: Bound) -> bool:
        run = bound.run
        return run is None or (run.source == VERIFIED and run.algorithm not in self.refuted)

    def _instance_row(self, instance: Benchmark, disputed: bool) -> Row:
        standing, attained = self._standing[instance.name], self._attained[instance.name]
        verified = [each for each in attained if each.verified]
        is_attained = instance.known and not instance.is_unattainable
        known = [Attained(instance.best_known, "", instance.precision)] * is_attained
        upper = min(verified + known, key=lambda each: each.value + each.precision, default=None)
        proving = {
            each.origin
            for each in standing
            if each.value == math.inf or (upper and each.is_met_by(upper.value, upper.precision))
        }
        bound = self.best_bound(instance.name)
        gap = bound.gap(upper.value, upper.precision) if bound and upper else math.nan
        if disputed:
            status = CONTRADICTED
        elif any(instance.is_beaten_by(each.value) for each in verified):
            status = BEATEN
        elif instance.is_unattainable:
            status = UNATTAINABLE
        else:
            status = "" if not instance.known else OPTIMAL if proving else OPEN
        return {
            "set": instance.instance_set,
            "instance": instance.name,
            "best_known": instance.best_known if instance.known else math.nan,
            "best_found": min((each.value for each in verified), default=math.nan),
            "lower_bound": bound.value if bound else math.nan,
            "bound_from": bound.origin if bound else "",
            "certified_gap": 0.0 if proving and upper else gap,
            "best_known_is": status,
            **{column: origin in proving for origin, column in PROOF_COLUMNS.items()},
        }

    def _gaps(self, instance: str, algorithm: str) -> Row | None:
        runs = self._results.by_instance[instance].get(algorithm, [])
        solved = {run.seed: run.objective for run in runs if run.objective is not None}
        best, own = self.best_bound(instance), self.of_runs(instance, algorithm)
        if not (own or (solved and best)):
            return None
        precision = 0.0 if runs[0].source == VERIFIED else TIE
        gaps = [
            # A printed optimum may be met where the computed bound is a little lower.
            min(each.gap(value, precision) for each in (best, *self._printed(instance)))
            for value in solved.values()
            if best
        ]
        own_gaps = [own[seed].gap(value) for seed, value in solved.items() if seed in own]
        return {
            "gap": np.mean(gaps) if gaps else math.nan,
            "optimal": 0.0 in gaps,
            "bounded": bool(own),
            "proven": min(self.proof_times(instance, algorithm)) < math.inf,
            "own_gap": np.mean(own_gaps) if own_gaps else math.nan,
        }

    def _printed(self, instance: str) -> list[Bound]:
        return [each for each in self._standing[instance] if each.precision]


def self_refuting(runs: Iterable[RunRow]) -> list[RunRow]:
    """The runs that became invalid because their bound lay above a solution of their own."""
    return [
        run
        for run in runs
        if run.status == "invalid" and "lower bound" in run.error and "above" in run.error
    ]


def _bounds(results: ResultSet, instance: Benchmark) -> Iterator[Bound]:
    if instance.proven_optimal:
        value = instance.entry.best_known if instance.entry else None
        yield Bound(value or instance.best_known, LITERATURE, "", instance.precision)
    if instance.own_bound:
        yield Bound(instance.own_bound.lower_bound, CATALOGUE, "llrp-bench's catalogue")
    for run in _runs(results, instance.name):
        value = math.inf if run.proven_infeasible else run.lower_bound
        if value is not None and run.status != "invalid":
            yield Bound(value, THESE_RUNS, _name(results, run), _precision(run), run)


def _attained(results: ResultSet) -> dict[str, list[Attained]]:
    """Published values count whether or not they are shown, unless a caveat rules them out."""
    printed: dict[str, list[Attained]] = {}
    for row in published_results().dropna(subset="best").to_dict("records"):
        value = Attained(row["best"], f"published for {row['algorithm']}", row["precision"])
        printed.setdefault(row["instance"], []).append(value)
    attained = {}
    for name, instance in results.instances.items():
        found = [
            Attained(run.objective, f"from {_name(results, run)}", precision, not precision)
            for run in _runs(results, name)
            for precision in [_precision(run)]
            if run.objective is not None
        ]
        found = [
            min(group, key=lambda each: each.value)
            for verified in (True, False)
            if (group := [each for each in found if each.verified == verified])
        ]
        known = [Attained(instance.best_known, "the best known value", instance.precision)]
        literature = known * instance.known + printed.get(
            instance.entry.name if instance.entry else "", []
        )
        if (own := instance.own_bound) and own.objective is not None:
            found.append(Attained(own.objective, "in llrp-bench's catalogue", verified=True))
        attained[name] = found + [
            each for each in literature if not instance.rules_out(each.value, each.precision)
        ]
    return attained


def _conflict(bound: Bound, solution: Attained) -> bool:
    return contradicts(solution.value + max(solution.precision, bound.precision), bound.value)


def _runs(results: ResultSet, instance: str) -> Sequence[RunRow]:
    return [run for runs in results.by_instance[instance].values() for run in runs]


def _name(results: ResultSet, run: RunRow) -> str:
    return f"{results.title(run.algorithm)} with seed {run.seed}"


def _precision(run: RunRow) -> float:
    """A table from elsewhere may have two decimals only."""
    return 0.0 if run.source == VERIFIED else TIE


def _proof_time(run: RunRow, bound: Bound | None) -> float:
    if bound is None or not bound.is_met_by(math.inf if run.objective is None else run.objective):
        return math.inf
    return (run.seconds or 0.0) if run.time_to_proof is None else run.time_to_proof


def _summarised(gaps: pd.DataFrame) -> Row:
    bounded = int(gaps["bounded"].sum())
    return {
        "instances": gaps["gap"].count(),
        "optimal": gaps["optimal"].sum(),
        "certified_gap": gaps["gap"].mean(),
        "worst_certified_gap": gaps["gap"].max(),
        "bounded": bounded or None,
        "proven": gaps["proven"].sum() if bounded else None,
        "own_gap": gaps["own_gap"].mean(),
        "worst_own_gap": gaps["own_gap"].max(),
    }
