"""Hands batches to submitit."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import submitit

from llrp_bench.errors import InputError, check_count
from llrp_bench.experiment.job import Job
from llrp_bench.launchers.slurm.batch import Batch, Ticket, new_inbox

# submitit wants all others prefixed with the kind of cluster.
_COMMON_SETTINGS = (
    "cpus_per_task",
    "gpus_per_node",
    "mem_gb",
    "name",
    "nodes",
    "stderr_to_stdout",
    "tasks_per_node",
    "timeout_min",
)


def cpus_per_job(settings: dict[str, Any]) -> int:
    cpus: int = settings["cpus_per_task"] or 1
    check_count("hydra.launcher.cpus_per_task", cpus)
    if (settings["nodes"], settings["tasks_per_node"]) != (1, 1):
        raise InputError("a job is one task on one node: set hydra.launcher.cpus_per_task instead")
    return cpus


def submit(
    groups: Sequence[list[Job]], results: Path, cpus: int, settings: dict[str, Any], cluster: str
) -> dict[Ticket, submitit.Job[None]]:
    """One array, with a batch for each group of runs."""
    given = {key: value for key, value in settings.items() if value not in (None, {})}
    # Runs that a job had no time for are left to the next sweep.
    given.pop("max_num_timeout", None)
    inbox = new_inbox(results)
    batches = [Batch(inbox, number) for number in range(len(groups))]
    try:
        executor = submitit.AutoExecutor(given.pop("submitit_folder"), cluster=cluster)
        executor.update_parameters(
            **{
                key if key in _COMMON_SETTINGS else f"{cluster}_{key}": value
                for key, value in given.items()
            }
        )
        submitted = executor.map_array(Batch.do, batches, groups, [cpus] * len(groups))
    except (AssertionError, NameError, OSError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"cannot submit to {cluster}: {' '.join(str(error).split())}") from None
    return {
        Ticket(
            batch=batch,
            job_id=job.job_id,
            clusters=given.get("additional_parameters", {}).get("clusters"),
            log=str(job.paths.stdout if settings["stderr_to_stdout"] else job.paths.stderr),
            runs=[run.path.name for run in group],
            keep_optima=min(run.keep_optima for run in group),
        ): job
        for batch, group, job in zip(batches, groups, submitted, strict=True)
    }
