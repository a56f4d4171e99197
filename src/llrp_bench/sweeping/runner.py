"""Does the runs of a sweep that its results folder still lacks."""

import signal
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager

from llrp_bench.experiment.job import Job
from llrp_bench.experiment.record import Record
from llrp_bench.experiment.store import Store
from llrp_bench.launchers.launch import launch
from llrp_bench.sweeping.display import Display
from llrp_bench.sweeping.summary import RunSummary
from llrp_bench.sweeping.sweep import Sweep


class SweepRunner:
    """Making it reads the instances and the results folder. Nothing runs until ``run``.

    ``finished`` has the runs that need not be done (again), however ``run`` ends.
    """

    def __init__(self, sweep: Sweep, display: Display) -> None:
        self._options, self._display = sweep.options, display
        self.jobs = sweep.jobs(display.remark)
        self.store = Store(sweep.options.results)
        self.finished: dict[Job, RunSummary] = {}
        self._outlived: set[Job] = set()
        for job in self.jobs:
            record = self.store.find(job.path, lambda error: display.remark(f"damaged: {error}"))
            if record is not None and job.is_done_by(record) and not sweep.options.redo:
                self.finished[job] = RunSummary.of(record)

    def run(self) -> None:
        missing = [job for job in self.jobs if job not in self.finished]
        self.store.check_writable({job.path.parent for job in missing})
        self._display.say(
            f"Runs: {len(self.jobs)} in all, {len(self.finished)} already done, "
            f"{len(missing)} to do."
        )
        if not missing:
            return
        with (
            interruptible(),
            self._display.progress(len(missing)) as count,
            closing(launch(missing, self._options, self._display.remark)) as finished,
        ):
            for job, record in finished:
                if not self.store.save(job.path, record):
                    self._outlived.add(job)
                self.finished[job] = RunSummary.of(record)
                count(record)

    def records(self) -> Iterator[Record]:
        """Those that the folder holds for the sweep's runs."""
        found = (self.store.find(job.path, self._display.remark) for job in self.jobs)
        return (record for record in found if record is not None)

    def show_failures(self) -> bool:
        """Whether there were any."""
        failed = {job: run for job in self.jobs if (run := self.finished[job]).status != "ok"}
        if failed:
            self._display.failures(failed, self.store.folder, unsaved=self._outlived)
        return bool(failed)


@contextmanager
def interruptible() -> Iterator[None]:
    """A plain ``kill`` acts like Ctrl-C, and a second of either cannot cut the clean-up short."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()

    def interrupt(*_: object) -> None:
        for number in numbers:
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    earlier = {number: signal.signal(number, interrupt) for number in numbers}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
