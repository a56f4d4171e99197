"""How many runs go into a Slurm job, and the time and memory to ask for."""

import math
from collections.abc import Sequence
from typing import Any

from llrp_bench.errors import InputError, check_count
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.messages import GRACE_SECONDS

# Slurm's default MaxArraySize.
LARGEST_ARRAY = 1000
# What jobs are filled up to, and what runs without a time limit get.
_USUAL_MINUTES = 240
# For imports and compiling, on a node that has no cache yet.
_START_SECONDS = 600
# Slurm may send its warning signal, which ends the job, this much earlier than asked.
_SIGNAL_JITTER_SECONDS = 60
# For sending the instance to a worker, verifying the solution and saving the record.
_HANDLING_SECONDS = 2
_LEAST_GB_PER_WORKER = 2
# The request, the instance made from it, and a solver's own arrays.
_MATRICES_PER_WORKER = 4
_OTHER_MEMORY_SETTINGS = ("mem", "mem_per_cpu", "mem_per_gpu")


class JobSizes:
    """Sizes for the settings of ``hydra/launcher=submitit_slurm``. What the user has set holds."""

    def __init__(self, settings: dict[str, Any], cpus: int) -> None:
        self._cpus = cpus
        self._minutes: int | None = settings["timeout_min"]
        if self._minutes is not None:
            check_count("hydra.launcher.timeout_min", self._minutes)
        check_count("hydra.launcher.signal_delay_s", settings["signal_delay_s"], least=0)
        self._end_seconds = settings["signal_delay_s"] + _SIGNAL_JITTER_SECONDS
        self._memory_is_set = _is_memory_set(settings)

    def batches(self, jobs: Sequence[Job], runs_per_job: int) -> list[list[Job]]:
        """Runs on one instance stay together, since each batch carries a copy of its instances."""
        most_runs = max(runs_per_job, math.ceil(len(jobs) / LARGEST_ARRAY))
        limit = 60 * (self._minutes or _USUAL_MINUTES)
        room = limit - min(_START_SECONDS, limit / 4) - self._end_seconds
        batches: list[list[Job]] = []
        busy_until = [math.inf]
        for job in sorted(jobs, key=lambda job: job.instance.name):
            self._check_fits(job)
            start, seconds = min(busy_until), _seconds(job)
            # A run that starts at once would do no better in a job of its own.
            too_late = start > 0 and start + seconds > room
            if too_late or len(batches[-1]) == most_runs:
                batches.append([])
                busy_until = [0.0] * self._cpus
            batches[-1].append(job)
            _occupy(busy_until, seconds)
        return batches

    def resources(self, batches: Sequence[Sequence[Job]]) -> dict[str, int]:
        """The settings that the user has left open, large enough for each of the batches."""
        found = {}
        if self._minutes is None:
            found["timeout_min"] = max(map(self._minutes_for, batches))
        if not self._memory_is_set:
            found["mem_gb"] = max(map(self._gigabytes_for, batches))
        return found

    def _check_fits(self, job: Job) -> None:
        stop = job.stop
        may_end_early = stop.generations is not None or stop.target is not None
        if self._minutes and not may_end_early and (stop.seconds or 0) >= 60 * self._minutes:
            raise InputError(
                f"a run of {stop.seconds:g} s does not fit into hydra.launcher.timeout_min="
                f"{self._minutes}: raise that, or leave it out"
            )

    def _minutes_for(self, batch: Sequence[Job]) -> int:
        busy_until = [0.0] * self._cpus
        for job in batch:
            _occupy(busy_until, _seconds(job))
        minutes = math.ceil((_START_SECONDS + max(busy_until) + self._end_seconds) / 60)
        is_timed = all(job.stop.seconds is not None for job in batch)
        return minutes if is_timed else max(minutes, _USUAL_MINUTES)

    def _gigabytes_for(self, batch: Sequence[Job]) -> int:
        instances = {id(job.instance): job.instance.instance for job in batch}.values()
        matrices = [instance.travel_times.nbytes / 2**30 for instance in instances]
        per_worker = max(_LEAST_GB_PER_WORKER, 1 + _MATRICES_PER_WORKER * max(matrices))
        # The batch's own process holds all of its instances, twice while it loads them.
        return round(self._cpus * per_worker + 2 * sum(matrices))


def _seconds(job: Job) -> float:
    """The longest that a run takes, as far as that is known."""
    limit = job.stop.seconds
    return 0 if limit is None else limit + GRACE_SECONDS + _HANDLING_SECONDS


def _occupy(busy_until: list[float], seconds: float) -> None:
    """As a pool does, give a run to the worker that is free first."""
    busy_until[busy_until.index(min(busy_until))] += seconds


def _is_memory_set(settings: dict[str, Any]) -> bool:
    given = [key for key in ("mem_gb", *_OTHER_MEMORY_SETTINGS) if settings.get(key) is not None]
    given += [
        f"additional_parameters.{key}"
        for key in settings["additional_parameters"] or ()
        if key.replace("-", "_") in _OTHER_MEMORY_SETTINGS
    ]
    if len(given) > 1:
        raise InputError(f"hydra.launcher.{given[0]} and {given[1]} exclude each other: set one")
    return bool(given)
