"""What a sweep or a tuning says while it works, on the command line and in Python alike."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import AbstractContextManager
from pathlib import Path

from rich.console import Console
from rich.text import Text

from llrp_bench.experiment.job import Job
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.sweeping.progress import OnRecord, progress_bar
from llrp_bench.sweeping.summary import RunSummary

_FAILURES_SHOWN = 20


class Display:
    """Results go to standard output, and everything else to standard error.

    A ``quiet`` one shows only remarks, such as failures.
    """

    def __init__(self, *, quiet: bool = False) -> None:
        self._results = Console(force_jupyter=False, quiet=quiet)
        self._remarks = Console(force_jupyter=False, stderr=True)
        self._bars = self._results if quiet else self._remarks

    def say(self, message: object) -> None:
        self._results.print(Text(terminal_text(message)), soft_wrap=True)

    def remark(self, message: object) -> None:
        self._remarks.print(Text(terminal_text(str(message).expandtabs())), soft_wrap=True)

    def step(self, message: object) -> None:
        """A line that belongs with the progress bar."""
        self._bars.print(Text(terminal_text(message)), soft_wrap=True)

    def progress(self, total: int) -> AbstractContextManager[OnRecord]:
        return progress_bar(total, self._bars)

    def failures(
        self, failed: dict[Job, RunSummary], folder: Path, unsaved: Collection[Job] = ()
    ) -> None:
        """Runs that failed in the same way are listed together."""
        alike = defaultdict(list)
        for job, run in failed.items():
            cause = (run.error.get("message", ""), run.error.get("location", ""))
            alike[job.algorithm.label, run.status, *cause, job in unsaved].append(job)
        self.remark(f"{len(failed)} of the runs gave no solution:")
        for (label, status, message, location, _), jobs in list(alike.items())[:_FAILURES_SHOWN]:
            runs = [f"{job.instance.name} seed {job.seed}" for job in jobs[:_FAILURES_SHOWN]]
            more = f" and {len(jobs) - len(runs)} more" if len(jobs) > len(runs) else ""
            self.remark(f"  {status}: {label} on {', '.join(runs)}{more}")
            self.remark(f"    {message}" + (f" (at {location})" if location else ""))
            heading = "details"
            if jobs[0] in unsaved:
                heading = "the earlier, better record stays"
            elif (reached := failed[jobs[0]].last_objective) is not None:
                heading = f"details, and the solution of {reached:.2f} that it had reached"
            self.remark(f"    {heading}: {folder / jobs[0].path}")
        if len(alike) > _FAILURES_SHOWN:
            self.remark(f"  and {len(alike) - _FAILURES_SHOWN} more causes: see their records")
