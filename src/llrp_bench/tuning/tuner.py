"""The search on the training instances, and the test on the others."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

from llrp_bench.datasets.instance_sets import NamedInstance
from llrp_bench.errors import InputError, unknown_name
from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.messages import Timeouts
from llrp_bench.experiment.record import Record
from llrp_bench.experiment.store import Store
from llrp_bench.launchers.local.pool import Pool
from llrp_bench.problem.features import check_handled
from llrp_bench.problem.stop import Stop
from llrp_bench.sweeping.progress import OnRecord
from llrp_bench.tuning.candidates import Candidates
from llrp_bench.tuning.space import Space
from llrp_bench.tuning.study import KEY_METHOD, Trial, TuningStudy

Records = dict[Job, Record]

# Stands in for an objective of 0, which has no logarithm.
_NEXT_TO_NOTHING = 1e-9


def split(
    instances: Sequence[NamedInstance], test_names: Sequence[str] | None
) -> tuple[list[NamedInstance], list[NamedInstance]]:
    """Training and test instances. By default every third by size is kept for the test."""
    by_size = sorted(instances, key=lambda each: (each.instance.customer_count, each.name))
    names = [each.name for each in by_size]
    held_out = names[1::3] if test_names is None else test_names
    for name in set(held_out).difference(names):
        raise unknown_name("test instance", name, names)
    training = [each for each in by_size if each.name not in held_out]
    if not training or not held_out:
        raise InputError("tuning needs at least one instance to train on and another to test on")
    return training, [each for each in by_size if each.name in held_out]


def score(records: Records) -> float | None:
    """The geometric mean objective: a percent counts the same on every instance."""
    values = [record.objective for record in records.values() if record.objective is not None]
    if len(values) < len(records):
        return None
    return math.exp(fmean(math.log(max(value, _NEXT_TO_NOTHING)) for value in values))


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """Instances, seeds and a budget, the same for every algorithm that is tried on them."""

    instances: Sequence[NamedInstance]
    seeds: Sequence[int]
    stop: Stop
    timeouts: Timeouts
    store: Store

    @property
    def size(self) -> int:
        return len(self.instances) * len(self.seeds)

    def run(self, algorithms: Sequence[Algorithm], pool: Pool, on_record: OnRecord) -> Records:
        """Does the runs that are not in the store yet."""
        jobs = [
            Job(
                algorithm=algorithm,
                instance=instance,
                seed=seed,
                stop=self.stop,
                timeouts=self.timeouts,
            )
            for instance in self.instances
            for algorithm in algorithms
            for seed in self.seeds
        ]
        records = {}
        for job in jobs:
            record = self.store.find(job.path, on_damaged=lambda _: None)
            if record is not None and job.is_done_by(record):
                records[job] = record
                on_record(record)
        # The largest first, so that the workers end together.
        with closing(pool.run([job for job in reversed(jobs) if job not in records])) as finished:
            for job, record in finished:
                self.store.save(job.path, record)
                records[job] = record
                on_record(record)
        return {job: records[job] for job in jobs}


@dataclass(frozen=True, kw_only=True)
class Tuner:
    study: TuningStudy
    folder: Path
    space: Space
    candidates: Candidates
    training: Evaluation

    def trials_left(self, total: int) -> int:
        trials = self.study.trials
        return max(total, len(trials)) - sum(trial.score is not None for trial in trials)

    def adopt_code(self, code_key: str, pool: Pool) -> bool:
        """Go on with other code than the study's. Says whether the scores still hold.

        Those of two versions of a solver cannot be compared, so only the values tried are kept.
        But a key of an earlier method differs even for the same solver, so that is tried first.
        """
        study = self.study
        holds = study.key_method != KEY_METHOD and self._repeats_scores(pool)
        study.code_key, study.key_method = code_key, KEY_METHOD
        if not holds:
            study.trials = [replace(trial, score=None) for trial in study.trials]
        study.save(self.folder)
        return holds

    def _repeats_scores(self, pool: Pool) -> bool:
        """Whether the defaults and the best trial score as they did."""
        if (best := self.study.best) is None or self.training.stop.seconds is not None:
            return False
        for number in sorted({0, self.study.trials.index(best)}):
            try:
                now = score(self.training.run([self.algorithm(number)], pool, lambda _: None))
            except InputError:
                return False
            if not math.isclose(now or 0, self.study.trials[number].score or 0, rel_tol=1e-12):
                return False
        return True

    def algorithm(self, number: int) -> Algorithm:
        return self.candidates.algorithm(self.study.trials[number].values if number else {})

    def search(
        self, total: int, pool: Pool, on_record: OnRecord
    ) -> Iterator[tuple[int, Records | InputError]]:
        """Scores trials until there are ``total``: the number of each, with its runs or refusal."""
        for number, trial in self._unscored(total):
            self.study.save(self.folder)
            try:
                algorithm = self.algorithm(number)
                for each in self.training.instances:
                    check_handled(algorithm, each.instance.features, algorithm.label)
            except InputError as refusal:
                yield number, refusal
                continue
            records = self.training.run([algorithm], pool, on_record)
            trial.score = score(records)
            self.study.save(self.folder)
            yield number, records

    def _unscored(self, total: int) -> Iterator[tuple[int, Trial]]:
        from llrp_bench.tuning.sampling import propose

        trials = self.study.trials
        if not trials:
            trials.append(Trial(self.candidates.defaults(self.space)))
        yield from [(number, trial) for number, trial in enumerate(trials) if trial.score is None]
        while len(trials) < total:
            if (values := propose(self.space, trials, self.study.setup.search_seed)) is None:
                return
            trials.append(Trial(values))
            yield len(trials) - 1, trials[-1]
