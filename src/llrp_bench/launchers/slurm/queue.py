"""What Slurm says of submitted batches.

submitit asks ``sacct``, which needs accounting, and takes a suspended or configuring job for
finished. ``squeue`` is everywhere, and a job that it does not list is over.
"""

import os
import subprocess
import time
from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from llrp_bench.formats.read_options import Notify
from llrp_bench.launchers.slurm.batch import Ticket

FORGOTTEN = "no longer in the queue"
# A job in any other state may yet run.
_FINAL_STATES = {
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
    FORGOTTEN,
}
_ORDINARY_WAITS = {"None", "Priority", "Resources", "JobArrayTaskLimit", "BeginTime"}
_ANSWER_SECONDS = 60
_SHORTEST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 1, 30


class QueueError(Exception):
    """Slurm gave no answer."""


class QueuedJob(NamedTuple):
    state: str = FORGOTTEN
    reason: str = ""
    script: str = ""

    @property
    def is_over(self) -> bool:
        return self.state in _FINAL_STATES

    def belongs_to(self, ticket: Ticket) -> bool:
        """Job numbers are used again, and other clusters on the same disk have their own."""
        return bool(self.script) and Path(ticket.log).is_relative_to(Path(self.script).parent)


def look_up(tickets: Iterable[Ticket]) -> dict[Ticket, QueuedJob]:
    found: dict[Ticket, QueuedJob] = {}
    for clusters, group in _by_clusters(tickets).items():
        options = ("--noheader", "--all", "--array", "--states=all", f"--user={os.getuid()}")
        listing = _ask("squeue", clusters, *options, "--format=%i|%T|%r|%o")
        rows = (line.split("|", 3) for line in listing.splitlines())
        listed = {row[0]: QueuedJob(*row[1:]) for row in rows}
        found |= {ticket: listed.get(ticket.job_id, QueuedJob()) for ticket in group}
    return found


def cancel(tickets: Iterable[Ticket], *, whole_arrays: bool) -> None:
    for clusters, group in _by_clusters(tickets).items():
        ids = {each.job_id.partition("_")[0] if whole_arrays else each.job_id for each in group}
        with suppress(QueueError):
            _ask("scancel", clusters, *sorted(ids))


class QueueWatcher:
    """Asks ever less often, to spare the controller, and says once why a job is held up."""

    def __init__(self, notify: Notify) -> None:
        self._notify = notify
        self._began = self._next_look = time.monotonic()
        self._seen_over: set[Ticket] = set()
        self._told: set[str] = set()

    def ended(self, tickets: Collection[Ticket]) -> dict[Ticket, str]:
        """With their states. A job must be over twice running, since Slurm may requeue it."""
        if (now := time.monotonic()) < self._next_look:
            return {}
        pause = max(_SHORTEST_PAUSE_SECONDS, (now - self._began) / 10)
        self._next_look = now + min(pause, _LONGEST_PAUSE_SECONDS)
        try:
            queued = look_up(tickets)
        except QueueError as error:
            self._tell("silent", f"Slurm does not answer, and will be asked again ({error}).")
            return {}
        for ticket, job in queued.items():
            if job.state == "PENDING" and job.reason not in _ORDINARY_WAITS:
                self._tell(job.reason, f"Slurm holds job {ticket.job_id} back: {job.reason}.")
            elif job.state == "SUSPENDED":
                self._tell(job.state, f"Slurm has suspended job {ticket.job_id}.")
        over = {ticket for ticket, job in queued.items() if job.is_over}
        confirmed, self._seen_over = over & self._seen_over, over
        return {ticket: queued[ticket].state for ticket in confirmed}

    def _tell(self, topic: str, text: str) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._notify(text)


def _by_clusters(tickets: Iterable[Ticket]) -> dict[str | None, list[Ticket]]:
    groups = defaultdict(list)
    for ticket in tickets:
        groups[ticket.clusters].append(ticket)
    return groups


def _ask(program: str, clusters: str | None, *arguments: str) -> str:
    # Variables such as SQUEUE_PARTITION would hide jobs.
    own = f"{program.upper()}_"
    try:
        done = subprocess.run(
            [program, *([f"--clusters={clusters}"] if clusters else []), *arguments],
            env={name: value for name, value in os.environ.items() if not name.startswith(own)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_ANSWER_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise QueueError(f"{program}: {getattr(error, 'strerror', 'timed out')}") from None
    if done.returncode:
        raise QueueError(" ".join(os.fsdecode(done.stderr).split()))
    return os.fsdecode(done.stdout)
