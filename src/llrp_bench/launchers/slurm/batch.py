"""The runs of one cluster job, and the files through which it talks to sweeps.

A batch writes each record at once into an inbox within the results folder, from where a sweep
hands it on. If the sweep dies the batch goes on, and the next sweep finds it by its ticket.
"""

import json
import os
import signal
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self
from uuid import uuid4

from submitit.core.utils import UncompletedJobError

from llrp_bench.experiment.job import Job
from llrp_bench.experiment.store import write_whole
from llrp_bench.launchers.local.pool import Pool

OUT_OF_TIME = "its cluster job ran out of time: raise hydra.launcher.timeout_min"


def new_inbox(results: Path) -> Path:
    return results.absolute() / f"incoming-{uuid4().hex[:8]}"


@dataclass(frozen=True)
class Batch:
    """Runs go by the file names of their records."""

    inbox: Path
    number: int

    @property
    def ticket_path(self) -> Path:
        return self.inbox / f".{self.number}.ticket"

    @property
    def _progress_path(self) -> Path:
        return self.inbox / f".{self.number}.progress"

    def finished_runs(self) -> set[str]:
        try:
            return set(self._progress_path.read_text().split())
        except OSError:
            return set()

    def do(self, jobs: list[Job], cpus: int) -> None:
        """What the cluster job runs. After a requeue it goes on where it was."""
        # submitit ignores this signal, and the batch would go on until Slurm kills it.
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        self.inbox.mkdir(parents=True, exist_ok=True)
        self._progress_path.touch()
        finished = self.finished_runs()
        left = {job.path.name: job for job in jobs if job.path.name not in finished}
        try:
            with Pool(cpus) as pool:
                for job, record in pool.run(list(left.values())):
                    del left[job.path.name]
                    self._deliver(job.path.name, record.to_json())
        except UncompletedJobError:
            for name, job in left.items():
                self._deliver(name, job.lost(OUT_OF_TIME).to_json())
            raise

    def _deliver(self, run: str, record: str) -> None:
        write_whole(self.inbox / run, record)
        # This mode creates no file: the sweep may have tidied up after the last record.
        with suppress(OSError), self._progress_path.open("r+") as progress:
            progress.seek(0, os.SEEK_END)
            print(run, file=progress)

    def tidy_up(self) -> None:
        """Records that no sweep has taken stay in the inbox, where they are found as well."""
        with suppress(OSError):
            self.ticket_path.unlink(missing_ok=True)
            self._progress_path.unlink(missing_ok=True)
            self.inbox.rmdir()


@dataclass(frozen=True, kw_only=True, eq=False)
class Ticket:
    """A batch that has been submitted. ``clusters`` is the value of sbatch's ``--clusters``."""

    batch: Batch
    job_id: str
    clusters: str | None
    log: str
    runs: list[str]
    keep_optima: int

    def save(self) -> None:
        content = {key: value for key, value in asdict(self).items() if key != "batch"}
        write_whole(self.batch.ticket_path, json.dumps(content))

    @classmethod
    def all_under(cls, results: Path) -> Iterator[Self]:
        for path in sorted(results.absolute().glob("incoming-*/.*.ticket")):
            with suppress(OSError, TypeError, ValueError):
                batch = Batch(path.parent, int(path.stem.removeprefix(".")))
                yield cls(batch=batch, **json.loads(path.read_text()))
