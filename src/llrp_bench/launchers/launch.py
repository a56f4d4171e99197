"""Hands jobs to the launcher that a sweep's settings choose."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from llrp_bench.errors import InputError, check_count
from llrp_bench.experiment.job import Job
from llrp_bench.formats.read_options import Notify
from llrp_bench.launchers.local.pool import Finished, Pool, check_platform


@dataclass(frozen=True, kw_only=True)
class SweepOptions:
    """How and where a sweep's runs are done."""

    results: Path
    workers: int | None
    redo: bool
    runs_per_job: int
    launcher: str
    launcher_settings: dict[str, Any]

    def __post_init__(self) -> None:
        if self.workers is not None:
            check_count("workers", self.workers)
        check_count("runs_per_job", self.runs_per_job)
        if not isinstance(self.redo, bool):
            raise InputError(f"redo must be true or false, not {self.redo!r}")


def launch(jobs: Sequence[Job], options: SweepOptions, notify: Notify) -> Finished:
    """Each job with its record, as they finish."""
    check_platform()
    if options.launcher == "basic":
        with Pool(options.workers, on_output=notify) as pool:
            yield from pool.run(jobs)
    elif options.launcher == "ray":
        from llrp_bench.launchers.ray import run_on_ray

        yield from run_on_ray(jobs, options.launcher_settings, options.workers, notify)
    elif options.launcher == "submitit_local":
        from llrp_bench.launchers.slurm.rehearsal import rehearse

        yield from rehearse(
            jobs, options.launcher_settings, results=options.results, workers=options.workers
        )
    else:
        from llrp_bench.launchers.slurm.launcher import run_on_slurm

        yield from run_on_slurm(
            jobs,
            options.launcher_settings,
            results=options.results,
            runs_per_job=options.runs_per_job,
            redo=options.redo,
            notify=notify,
        )
