"""A run to be done, what its worker hands back, and the record made of the two."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from llrp_bench.datasets.instance_sets import NamedInstance
from llrp_bench.errors import InputError, check_count
from llrp_bench.experiment import machine
from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.messages import RunRequest, Timeouts, WorkerResult
from llrp_bench.experiment.record import Record
from llrp_bench.experiment.store import record_path
from llrp_bench.failure import failure
from llrp_bench.problem.bounds import contradicts
from llrp_bench.problem.features import check_handled
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.solution import Solution
from llrp_bench.problem.stop import Stop
from llrp_bench.problem.verifier import Verdict, open_depots, verify


@dataclass(frozen=True, kw_only=True, eq=False)
class Job:
    """Without a budget in ``stop``, the algorithm's own holds."""

    algorithm: Algorithm
    instance: NamedInstance
    seed: int = 0
    stop: Stop = field(default_factory=Stop)
    keep_optima: int = 0
    timeouts: Timeouts = field(default_factory=Timeouts)

    def __post_init__(self) -> None:
        check_count("seed", self.seed, least=0)
        check_count("keep_optima", self.keep_optima, least=0)
        object.__setattr__(self, "stop", self.stop.for_solver(self.algorithm))
        try:
            check_handled(self.algorithm, self.instance.instance.features, self.algorithm.label)
        except InputError as error:
            raise InputError(f"instance {self.instance.name}: {error}") from None

    @cached_property
    def path(self) -> Path:
        """Where the record belongs. Its key covers all that decides the result."""
        algorithm, instance = self.algorithm, self.instance
        identity = [
            [algorithm.label, algorithm.settings, algorithm.code_key],
            [instance.name, instance.instance.fingerprint],
            [self.seed, self.stop.generations, self.stop.seconds, self.stop.target],
        ]
        text = json.dumps(_json_safe(identity), sort_keys=True)
        key = hashlib.sha256(text.encode()).hexdigest()[:16]
        return record_path(algorithm.label, instance.name, self.seed, key)

    def is_done_by(self, record: Record) -> bool:
        """A run that found nothing feasible is a result too. The other failures are tried again."""
        return record.status in ("ok", "infeasible") and record.keep_optima >= self.keep_optima

    def request(self) -> RunRequest:
        instance = self.instance.instance
        return RunRequest(
            self.algorithm, instance, self.seed, self.stop, self.keep_optima, self.timeouts
        )

    def lost(self, message: str, details: str = "") -> Record:
        """The record of a run that a cluster never brought back."""
        return self.record(WorkerResult(status="failed", error=failure(message, trace=details)))

    def record(self, outcome: WorkerResult) -> Record:
        """The solution is scored here, on an instance that the solver has never touched."""
        instance = self.instance.instance
        record = Record(
            instance=self.instance.name,
            algorithm=self.algorithm.label,
            seed=self.seed,
            status=outcome.status,
            seconds=round(outcome.seconds, 6),
            generations=outcome.generations,
            trace=[[round(seconds, 6), *rest] for seconds, *rest in outcome.trace],
            lower_bound=outcome.lower_bound,
            bound_trace=[[round(seconds, 6), *rest] for seconds, *rest in outcome.bound_trace],
            proven_infeasible=outcome.proven_infeasible,
            keep_optima=self.keep_optima,
            statistics=_json_safe(outcome.statistics),
            error=outcome.error,
            instance_set=self.instance.family,
            best_known=self.instance.best_known,
            proven_optimal=self.instance.proven_optimal,
            unit=instance.unit,
            features=sorted(instance.features),
            sites=_sites(instance),
            settings=_json_safe(self.algorithm.settings),
            stop=asdict(self.stop),
            instance_key=instance.fingerprint,
            code_key=self.algorithm.code_key,
            versions=machine.versions() | self.algorithm.libraries,
            cpu=machine.cpu_model(),
        )
        return record if outcome.best is None else _scored(record, instance, outcome.best, outcome)


def _scored(record: Record, instance: Instance, best: Solution, outcome: WorkerResult) -> Record:
    verdict = verify(instance, best, outcome.latency)
    faults = list(verdict.violations)
    bound = math.inf if outcome.proven_infeasible else outcome.lower_bound
    if contradicts(verdict.objective, bound):
        faults.append(f"the lower bound {bound:.4f} lies above the run's own solution")
    if faults:
        unbounded = replace(record, lower_bound=None, bound_trace=[], proven_infeasible=False)
        return replace(unbounded, status="invalid", error=failure(faults[0]))
    scored = _kept(instance, best, verdict)
    if outcome.status != "ok":
        return replace(record, last_solution=scored)
    return replace(
        record,
        **scored,
        open_depots=[instance.depot_ids[depot] for depot in open_depots(instance, best)],
        optima=[_kept(instance, each, verify(instance, each)) for each in outcome.optima],
    )


def _kept(instance: Instance, solution: Solution, verdict: Verdict) -> dict[str, Any]:
    routes = solution.labelled_routes(instance)
    return {"latency": verdict.latency, "objective": verdict.objective, "routes": routes}


def _json_safe(value: object) -> Any:
    """With text for what strict JSON cannot hold, such as an infinite setting."""
    return json.loads(json.dumps(value, default=str), parse_constant=str)


def _sites(instance: Instance) -> dict[str, Any] | None:
    if instance.coordinates is None:
        return None
    ids = instance.customer_ids + instance.depot_ids
    rows = [[site, *point] for site, point in zip(ids, instance.coordinates.tolist(), strict=True)]
    return {
        "geographic": instance.geographic,
        "customers": rows[: instance.customer_count],
        "depots": rows[instance.customer_count :],
    }
