"""Does the runs of a plan that its results folder still lacks."""

import shlex
import signal
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from llrp_bench.cli.sweep_display import Display, Result
from llrp_bench.cli.sweep_plan import Sweep, SweepOptions
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.store import SaveError, Store
from llrp_bench.launchers.local.pool import Finished, Pool


def run_sweep(plan: Sweep, arguments: Sequence[str]) -> int:
    """The exit status. ``arguments`` are repeated in the advice on how to resume."""
    display, options = Display(), plan.options
    store = Store(options.results)
    jobs = plan.jobs(display.remark)
    results = _finished_before(jobs, store, display)
    if options.redo:
        results.clear()
    missing = [job for job in jobs if job not in results]
    store.check_writable({job.path.parent for job in missing})
    display.say(f"Runs: {len(jobs)} in all, {len(results)} already done, {len(missing)} to do.")
    try:
        if missing:
            _do(missing, results, options, store, display)
    except (KeyboardInterrupt, SaveError) as error:
        display.remark(f"error: {error}" if isinstance(error, SaveError) else "Interrupted.")
        display.remark(f"{len(results)} of {len(jobs)} runs are saved in {store.folder}.")
        resume = [word for word in arguments if not word.startswith("redo=")]
        display.remark(f"To resume, run: {shlex.join(['llrp-bench', *resume])}")
        if isinstance(error, KeyboardInterrupt):
            raise
        return 1
    display.table({job: results[job] for job in jobs})
    report = shlex.join(["llrp-bench", "report", str(store.folder)])
    display.say(f"The records are in {store.folder}. To compare them, run: {report}")
    if failed := {job: results[job] for job in jobs if results[job].status != "ok"}:
        display.failures(failed, store.folder)
    return 1 if failed else 0


def _finished_before(jobs: list[Job], store: Store, display: Display) -> dict[Job, Result]:
    results = {}
    for job in jobs:
        record = store.find(job.path, lambda error: display.remark(f"damaged: {error}"))
        if record is not None and job.is_done_by(record):
            results[job] = Result.of(record)
    return results


def _do(
    jobs: list[Job],
    results: dict[Job, Result],
    options: SweepOptions,
    store: Store,
    display: Display,
) -> None:
    with (
        interruptible(),
        display.progress(len(jobs)) as progress,
        closing(_launch(jobs, options, display)) as finished,
    ):
        for job, record in finished:
            store.save(job.path, record)
            results[job] = Result.of(record)
            progress.count(record)


def _launch(jobs: list[Job], options: SweepOptions, display: Display) -> Finished:
    if options.launcher == "basic":
        with Pool(options.workers, on_output=display.remark) as pool:
            yield from pool.run(jobs)
    elif options.launcher == "ray":
        from llrp_bench.launchers.ray import run_on_ray

        yield from run_on_ray(jobs, options.launcher_settings, options.workers)
    else:
        from llrp_bench.launchers.slurm import run_on_submitit

        yield from run_on_submitit(
            jobs,
            options.launcher_settings,
            slurm=options.launcher == "submitit_slurm",
            results=options.results,
            workers=options.workers,
            runs_per_job=options.runs_per_job,
        )


@contextmanager
def interruptible() -> Iterator[None]:
    """A plain ``kill`` acts like Ctrl-C, and a second of either cannot cut the clean-up short."""
    numbers = (signal.SIGINT, signal.SIGTERM)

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
