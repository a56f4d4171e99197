"""Does jobs in batches through submitit, with the settings of ``hydra/launcher=submitit_*``.

A batch writes each record at once into an inbox within the results folder, from where it is
handed on. If the caller dies, the batches go on, and the next sweep finds their records there.
"""

import math
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

import submitit

from llrp_bench.errors import InputError, check_count
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.machine import core_count
from llrp_bench.experiment.record import read_record
from llrp_bench.experiment.store import write_whole
from llrp_bench.launchers.local.pool import Finished, Pool

_STDERR = 2
_POLL_SECONDS = 0.5
_CANCEL_SECONDS = 1.3
# Slurm's default MaxArraySize.
_MOST_BATCHES = 1000
# submitit wants all others prefixed with the kind of cluster.
_COMMON_SETTINGS = (
    "cpus_per_task",
    "gpus_per_node",
    "mem_gb",
    "name",
    "nodes",
    "stderr_to_stdout",
    "tasks_per_node",
    "timeout_min",
)


def run_on_submitit(
    jobs: Sequence[Job],
    settings: dict[str, Any],
    *,
    slurm: bool,
    results: Path,
    workers: int | None,
    runs_per_job: int,
) -> Finished:
    cpus = settings["cpus_per_task"] or 1
    check_count("hydra.launcher.cpus_per_task", cpus)
    if (settings["nodes"], settings["tasks_per_node"]) != (1, 1):
        raise InputError("a job is one task on one node: set hydra.launcher.cpus_per_task instead")
    if slurm:
        batches = _slurm_batches(jobs, runs_per_job)
    else:
        # Local jobs all start at once, so there are only as many as fit.
        cores = workers or core_count()
        cpus = min(cpus, cores)
        count = min(len(jobs), cores // cpus)
        batches = [list(jobs[first::count]) for first in range(count)]
    inbox = results.absolute() / f"incoming-{uuid4().hex[:8]}"
    inbox.mkdir()
    running: dict[submitit.Job[None], list[Job]] = {}
    try:
        with nullcontext() if slurm else _muted_children():
            submitted = _submit(batches, inbox, cpus, settings, "slurm" if slurm else "local")
        running.update(zip(submitted, batches, strict=True))
        yield from _gather(running, inbox)
    finally:
        _cancel(list(running))
        with suppress(OSError):
            inbox.rmdir()


def _slurm_batches(jobs: Sequence[Job], runs_per_job: int) -> list[list[Job]]:
    """Runs on one instance stay together, since each batch carries a copy of its instances."""
    ordered = sorted(jobs, key=lambda job: job.instance.name)
    size = max(runs_per_job, math.ceil(len(jobs) / _MOST_BATCHES))
    return [ordered[first : first + size] for first in range(0, len(jobs), size)]


def _submit(
    batches: list[list[Job]], inbox: Path, cpus: int, settings: dict[str, Any], cluster: str
) -> list[submitit.Job[None]]:
    given = {key: value for key, value in settings.items() if value not in (None, {})}
    # Missing runs are for the next sweep: a requeued batch would repeat its finished ones.
    given.pop("max_num_timeout", None)
    try:
        executor = submitit.AutoExecutor(given.pop("submitit_folder"), cluster=cluster)
        executor.update_parameters(
            **{
                key if key in _COMMON_SETTINGS else f"{cluster}_{key}": value
                for key, value in given.items()
            }
        )
        return executor.map_array(_do_batch, batches, [inbox] * len(batches), [cpus] * len(batches))
    except (AssertionError, NameError, OSError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"cannot submit to {cluster}: {' '.join(str(error).split())}") from None


@contextmanager
def _muted_children() -> Iterator[None]:
    """The controller of a local job answers its cancellation with a traceback. Jobs have logs."""
    terminal = os.dup(_STDERR)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STDERR)
        yield
    finally:
        os.dup2(terminal, _STDERR)
        os.close(terminal)


def _do_batch(jobs: list[Job], inbox: Path, cpus: int) -> None:
    with Pool(cpus) as pool:
        for job, record in pool.run(jobs):
            write_whole(inbox / job.path.name, record.to_json())


def _gather(running: dict[submitit.Job[None], list[Job]], inbox: Path) -> Finished:
    awaited = {job.path.name: job for batch in running.values() for job in batch}
    while running:
        time.sleep(_POLL_SECONDS)
        # Asked first, so that whatever an ended batch has written is in the listing below.
        ended = [batch for batch in running if batch.done()]
        for path in sorted(inbox.glob("seed*.json")):
            if path.name in awaited:
                yield awaited.pop(path.name), read_record(path)
            path.unlink(missing_ok=True)
        for batch in ended:
            for job in running.pop(batch):
                if awaited.pop(job.path.name, None):
                    cause = f"its cluster job ended before this run did: see {batch.paths.stderr}"
                    yield job, job.lost(cause)


def _cancel(batches: list[submitit.Job[None]]) -> None:
    if batches and isinstance(batches[0], submitit.SlurmJob):
        # One call for the whole array.
        array = batches[0].job_id.partition("_")[0]
        submitit.SlurmJob(batches[0].paths.folder, array).cancel(check=False)
        return
    for batch in batches:
        batch.cancel()
    deadline = time.monotonic() + _CANCEL_SECONDS
    while time.monotonic() < deadline and not all(batch.done() for batch in batches):
        time.sleep(0.02)
