"""Does jobs on this machine's cores. A fault in a solver costs that run alone."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Self

from llrp_bench.errors import InputError, check_count
from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.machine import core_count
from llrp_bench.experiment.messages import Started, WorkerResult
from llrp_bench.experiment.record import Record
from llrp_bench.launchers.local.worker_process import Message, WorkerProcess

Finished = Generator[tuple[Job, Record], None, None]
_Outcome = tuple[Job, WorkerResult]

_POLL_SECONDS = 0.1


def _print_output(line: str) -> None:
    print(line, file=sys.stderr)


def check_platform() -> None:
    """Workers are kept and ended as process groups."""
    if not hasattr(os, "killpg"):
        raise InputError("sweeps and tuning need Linux or macOS; on Windows, use WSL")


class Pool:
    """Worker processes of one thread each, by default one per core. They last until ``close``.

    ``on_output`` gets the lines that solvers print, and the names of runs that seem stuck.
    Use it as::

        with Pool(workers=4) as pool:
            for job, record in pool.run(jobs):
                ...
    """

    def __init__(
        self, workers: int | None = None, *, on_output: Callable[[str], object] = _print_output
    ) -> None:
        check_platform()
        self._size = core_count() if workers is None else workers
        check_count("workers", self._size)
        self._on_output = on_output
        self._messages: SimpleQueue[tuple[WorkerProcess, Message]] = SimpleQueue()
        self._idle: list[WorkerProcess] = []
        self._busy: dict[WorkerProcess, Job] = {}
        self._warmed: set[Algorithm] = set()
        self._longest_run = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._abandon_runs()
        while self._idle:
            self._idle.pop().kill()

    def run(self, jobs: Iterable[Job]) -> Finished:
        """Each job with its record, as they finish."""
        waiting = deque(jobs)
        try:
            self._hand_out(waiting)
            while self._busy:
                finished = list(self._collect())
                finished += self._stuck_alike(finished, waiting)
                self._name_slow_runs()
                # The workers go on while the records are made and saved.
                self._hand_out(waiting)
                for job, outcome in finished:
                    yield job, job.record(outcome)
        finally:
            self._abandon_runs()

    def _abandon_runs(self) -> None:
        while self._busy:
            self._busy.popitem()[0].kill()

    def _hand_out(self, waiting: deque[Job]) -> None:
        for worker in [worker for worker in self._idle if not worker.alive]:
            self._idle.remove(worker)
            worker.kill()
        while len(self._idle) < min(len(waiting), self._size - len(self._busy)):
            self._idle.insert(0, WorkerProcess(self._receive, self._on_output))
        while waiting and self._idle and self._may_start(waiting[0]):
            worker, job = self._idle.pop(), waiting.popleft()
            self._busy[worker] = job
            worker.send(job.request())

    def _may_start(self, job: Job) -> bool:
        """A first warm-up may compile. It is done alone, and the other workers find its cache."""
        warming = any(other.algorithm not in self._warmed for other in self._busy.values())
        return job.algorithm in self._warmed or not warming

    def _stuck_alike(self, finished: list[_Outcome], waiting: deque[Job]) -> list[_Outcome]:
        """Takes out the runs of a solver whose first warm-up hung: each would hang as long."""
        stuck = {
            job.algorithm: result
            for job, result in finished
            if result.status == "timeout" and job.algorithm not in self._warmed
        }
        jobs = [waiting.popleft() for _ in range(len(waiting) if stuck else 0)]
        waiting.extend(job for job in jobs if job.algorithm not in stuck)
        return [(job, stuck[job.algorithm]) for job in jobs if job.algorithm in stuck]

    def _name_slow_runs(self) -> None:
        for worker, job in self._busy.items():
            if notice := worker.watch.notice(usual_seconds=self._longest_run):
                run = f"{job.algorithm.label} on {job.instance.name} seed {job.seed}"
                self._on_output(f"{run} {notice}")

    def _receive(self, worker: WorkerProcess, message: Message) -> None:
        self._messages.put((worker, message))

    def _collect(self) -> Iterator[_Outcome]:
        with suppress(Empty):
            worker, message = self._messages.get(timeout=_POLL_SECONDS)
            if worker in self._busy and isinstance(message, Started):
                self._warmed.add(self._busy[worker].algorithm)
            elif worker in self._busy and isinstance(message, WorkerResult):
                self._idle.append(worker)
                self._longest_run = max(self._longest_run, message.seconds)
                yield self._busy.pop(worker), message
            elif worker in self._busy:
                yield self._end(worker)
        if self._messages.empty():
            # No word comes from a frozen worker, or from one whose child still holds its pipe.
            silent = [worker for worker in self._busy if worker.watch.overdue or not worker.alive]
            yield from map(self._end, silent)

    def _end(self, worker: WorkerProcess) -> _Outcome:
        outcome = worker.post_mortem()
        return self._busy.pop(worker), outcome
