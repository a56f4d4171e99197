"""A run to be done, what its worker hands back, and the record made of the two."""

import hashlib
import json
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from llrp_bench.datasets.instance_sets import NamedInstance
from llrp_bench.errors import check_count
from llrp_bench.experiment import machine
from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.messages import RunRequest, WorkerResult
from llrp_bench.experiment.record import Record
from llrp_bench.experiment.store import record_path
from llrp_bench.failure import failure
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.stop import Stop
from llrp_bench.problem.verifier import verify


@dataclass(frozen=True, kw_only=True, eq=False)
class Job:
    """Without a budget in ``stop``, the algorithm's own holds."""

    algorithm: Algorithm
    instance: NamedInstance
    seed: int = 0
    stop: Stop = field(default_factory=Stop)
    keep_optima: int = 0

    def __post_init__(self) -> None:
        check_count("seed", self.seed, least=0)
        check_count("keep_optima", self.keep_optima, least=0)
        object.__setattr__(self, "stop", self.stop.for_solver(self.algorithm))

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

    def order(self) -> RunRequest:
        return RunRequest(
            self.algorithm, self.instance.instance, self.seed, self.stop, self.keep_optima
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
            sites=_sites(instance),
            settings=_json_safe(self.algorithm.settings),
            stop=asdict(self.stop),
            instance_key=instance.fingerprint,
            code_key=self.algorithm.code_key,
            versions=machine.versions(),
            cpu=machine.cpu_model(),
        )
        if outcome.best is None:
            return record
        verdict = verify(instance, outcome.best, outcome.latency)
        if not verdict.feasible:
            return replace(record, status="invalid", error=failure(verdict.violations[0]))
        return replace(
            record,
            latency=verdict.latency,
            objective=verdict.objective,
            routes=outcome.best.labelled_routes(instance),
            optima=[
                {"latency": latency, "routes": solution.labelled_routes(instance)}
                for latency, solution in outcome.optima
            ],
        )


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
