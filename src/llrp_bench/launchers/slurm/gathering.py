"""Waits for the records of submitted batches."""

import os
import time
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from pathlib import Path

from llrp_bench.experiment.job import Job
from llrp_bench.experiment.record import DamagedRecordError, Record, read_record
from llrp_bench.launchers.local.pool import Finished
from llrp_bench.launchers.slurm.batch import OUT_OF_TIME, Ticket

# Which of the batches are over, each with the state in which it ended.
Ended = Callable[[Collection[Ticket]], dict[Ticket, str]]

_POLL_SECONDS = 0.5
_CAUSES = {
    "TIMEOUT": OUT_OF_TIME,
    "OUT_OF_MEMORY": "its cluster job ran out of memory: raise hydra.launcher.mem_gb",
}


class Gatherer:
    """``awaited`` has the batches that still owe records, each with those runs by name."""

    def __init__(self, results: Path) -> None:
        self._results = results
        self.awaited: dict[Ticket, dict[str, Job]] = {}
        # Batches that also hold runs of another sweep.
        self.shared: set[Ticket] = set()
        self._earlier_stamps: dict[Job, int | None] = {}

    def expect(self, ticket: Ticket, jobs: Iterable[Job]) -> None:
        self.awaited[ticket] = {job.path.name: job for job in jobs}
        self._earlier_stamps |= {job: self._stamp(job) for job in self.awaited[ticket].values()}

    def gather(self, ended: Ended) -> Finished:
        while self.awaited:
            time.sleep(_POLL_SECONDS)
            # Asked first, so that whatever an ended batch has written is in the listings below.
            over = ended(self.awaited)
            inboxes = {ticket.batch.inbox for ticket in self.awaited}
            arrived = {inbox: _listing(inbox) for inbox in inboxes}
            for ticket, runs in list(self.awaited.items()):
                for name in sorted(runs.keys() & arrived[ticket.batch.inbox]):
                    if record := whole_record(path := ticket.batch.inbox / name):
                        yield runs.pop(name), record
                        path.unlink(missing_ok=True)
                if ticket in over:
                    for job in runs.values():
                        yield job, self._saved_meanwhile(job) or _lost(job, ticket, over[ticket])
                if ticket in over or not runs:
                    del self.awaited[ticket]
                    if ticket not in self.shared:
                        ticket.batch.tidy_up()

    def _saved_meanwhile(self, job: Job) -> Record | None:
        """Another sweep that waits for the same batch may have taken the record."""
        is_new = self._stamp(job) != self._earlier_stamps[job]
        return whole_record(self._results / job.path) if is_new else None

    def _stamp(self, job: Job) -> int | None:
        try:
            return (self._results / job.path).stat().st_mtime_ns
        except OSError:
            return None


def whole_record(path: Path) -> Record | None:
    try:
        return read_record(path)
    except DamagedRecordError:
        return None


def _listing(inbox: Path) -> set[str]:
    # A change to the folder makes NFS drop its cached listing.
    with suppress(OSError):
        os.utime(inbox)
    return {path.name for path in inbox.glob("seed*.json")}


def _lost(job: Job, ticket: Ticket, state: str) -> Record:
    cause = _CAUSES.get(state, f"its cluster job ended before this run did ({state})")
    return job.lost(f"{cause}; see {ticket.log}")
