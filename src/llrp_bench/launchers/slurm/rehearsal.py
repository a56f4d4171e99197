"""``hydra/launcher=submitit_local``: the batches of a Slurm sweep, on this machine."""

import os
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import submitit

from llrp_bench.experiment.job import Job
from llrp_bench.experiment.machine import core_count
from llrp_bench.launchers.local.pool import Finished
from llrp_bench.launchers.slurm.batch import Ticket
from llrp_bench.launchers.slurm.gathering import Gatherer
from llrp_bench.launchers.slurm.submitting import cpus_per_job, submit

_STDERR = 2
_CANCEL_SECONDS = 1.3
_WEEK_MINUTES = 7 * 24 * 60


def rehearse(
    jobs: Sequence[Job], settings: dict[str, Any], *, results: Path, workers: int | None
) -> Finished:
    # Local jobs all start at once, so there are only as many as fit.
    cores = workers or core_count()
    cpus = min(cpus_per_job(settings), cores)
    count = min(len(jobs), cores // cpus)
    groups = [list(jobs[first::count]) for first in range(count)]
    settings = settings | {"timeout_min": settings["timeout_min"] or _WEEK_MINUTES}
    with _muted_children():
        submitted = submit(groups, results, cpus, settings, "local")

    def ended(tickets: Collection[Ticket]) -> dict[Ticket, str]:
        return {ticket: submitted[ticket].state for ticket in tickets if submitted[ticket].done()}

    gatherer = Gatherer(results)
    try:
        for ticket, group in zip(submitted, groups, strict=True):
            gatherer.expect(ticket, group)
        yield from gatherer.gather(ended)
    finally:
        _cancel([submitted[ticket] for ticket in gatherer.awaited])
        for ticket in submitted:
            ticket.batch.tidy_up()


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


def _cancel(running: list[submitit.Job[None]]) -> None:
    for job in running:
        job.cancel()
    deadline = time.monotonic() + _CANCEL_SECONDS
    while time.monotonic() < deadline and not all(job.done() for job in running):
        time.sleep(0.02)
