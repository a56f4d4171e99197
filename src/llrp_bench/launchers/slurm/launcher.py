"""``hydra/launcher=submitit_slurm``."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from llrp_bench.errors import InputError
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.store import SaveError
from llrp_bench.formats.read_options import Notify
from llrp_bench.launchers.local.pool import Finished
from llrp_bench.launchers.slurm import queue
from llrp_bench.launchers.slurm.batch import Ticket
from llrp_bench.launchers.slurm.gathering import Gatherer, whole_record
from llrp_bench.launchers.slurm.sizing import LARGEST_ARRAY, JobSizes
from llrp_bench.launchers.slurm.submitting import cpus_per_job, submit


def run_on_slurm(
    jobs: Sequence[Job],
    settings: dict[str, Any],
    *,
    results: Path,
    runs_per_job: int,
    redo: bool,
    notify: Notify,
) -> Finished:
    """Runs that an earlier sweep has left in the queue are awaited, and the others submitted."""
    cpus = cpus_per_job(settings)
    sizes = JobSizes(settings, cpus)
    for program in ("sbatch", "squeue"):
        if not shutil.which(program):
            raise InputError(f"cannot submit to slurm: {program} is not on the PATH")
    left, gatherer = {job.path.name: job for job in jobs}, Gatherer(results)
    for ticket in _still_queued(results):
        finished = _take_over(ticket, left, gatherer)
        if not redo:
            yield from _finished_just_now(finished, ticket, left, results)
    taken_over = set(gatherer.awaited)
    if taken_over:
        count = sum(map(len, gatherer.awaited.values()))
        notify(f"Runs that an earlier sweep has queued, and that are awaited: {count}.")
    groups = sizes.batches(list(left.values()), runs_per_job)
    try:
        for first in range(0, len(groups), LARGEST_ARRAY):
            array = groups[first : first + LARGEST_ARRAY]
            sized = _with_srun_cpus(settings | sizes.resources(array), cpus)
            tickets = list(submit(array, results, cpus, sized, "slurm"))
            for ticket, group in zip(tickets, array, strict=True):
                gatherer.expect(ticket, group)
            _save(tickets)
            notify(_announcement(tickets, sized))
        yield from gatherer.gather(queue.QueueWatcher(notify).ended)
    except (KeyboardInterrupt, GeneratorExit):
        queue.cancel((gatherer.awaited.keys() & taken_over) - gatherer.shared, whole_arrays=False)
        raise
    finally:
        own = gatherer.awaited.keys() - taken_over
        queue.cancel(own, whole_arrays=True)
        for ticket in own:
            ticket.batch.tidy_up()


def _still_queued(results: Path) -> list[Ticket]:
    try:
        queued = queue.look_up(Ticket.all_under(results))
    except queue.QueueError as error:
        raise InputError(f"cannot ask Slurm about an earlier sweep's jobs: {error}") from None
    alive = [ticket for ticket, job in queued.items() if not job.is_over and job.belongs_to(ticket)]
    for ticket in queued.keys() - alive:
        ticket.batch.tidy_up()
    return alive


def _take_over(ticket: Ticket, left: dict[str, Job], gatherer: Gatherer) -> set[str]:
    """Moves the runs that the batch has yet to do from ``left``. Returns those it has done."""
    finished = ticket.batch.finished_runs()
    coming = [name for name in ticket.runs if name not in finished]
    wanted = [n for n in coming if n in left and left[n].keep_optima <= ticket.keep_optima]
    if wanted:
        gatherer.expect(ticket, [left.pop(name) for name in wanted])
    if wanted != coming:
        gatherer.shared.add(ticket)
    return finished


def _finished_just_now(
    names: set[str], ticket: Ticket, left: dict[str, Job], results: Path
) -> Finished:
    """Those whose records have come since the sweep read its results folder."""
    for name in sorted(names & left.keys()):
        job, delivered = left[name], ticket.batch.inbox / name
        record = whole_record(delivered) or whole_record(results / job.path)
        if record and job.is_done_by(record):
            yield left.pop(name), record
            delivered.unlink(missing_ok=True)


def _with_srun_cpus(settings: dict[str, Any], cpus: int) -> dict[str, Any]:
    """In some releases, such as 22.05, srun does not inherit them: all workers would share one."""
    return settings | {"srun_args": [f"--cpus-per-task={cpus}", *(settings.get("srun_args") or ())]}


def _save(tickets: list[Ticket]) -> None:
    try:
        for ticket in tickets:
            ticket.save()
    except OSError as error:
        raise SaveError(f"cannot save {ticket.batch.ticket_path}: {error.strerror}") from None


def _announcement(tickets: list[Ticket], settings: dict[str, Any]) -> str:
    number, count = tickets[0].job_id.partition("_")[0], len(tickets)
    jobs = f"job {number}" if count == 1 else f"array {number} of {count} jobs, each"
    memory = f" and {settings['mem_gb']} GB" if settings["mem_gb"] else ""
    return f"Submitted Slurm {jobs} with {settings['timeout_min']} minutes{memory}."
