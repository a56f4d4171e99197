"""Does jobs as Ray tasks, with the settings of ``hydra/launcher=ray``.

The launcher's own ``launch`` returns nothing until every job has ended, and raises at the first
that is lost. So the tasks are submitted here, and each record is handed on as it comes.
"""

import logging
import os
import site
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from llrp_bench.datasets.instance_sets import NamedInstance
from llrp_bench.errors import InputError
from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.machine import core_count
from llrp_bench.experiment.record import Record
from llrp_bench.launchers.code_bundle import CodeBundle
from llrp_bench.launchers.local.pool import Finished, Pool

_POLL_SECONDS = 0.2
_REAL_HOME = "LLRP_BENCH_REAL_HOME"


def run_on_ray(jobs: Sequence[Job], settings: dict[str, Any], workers: int | None) -> Finished:
    """On the cluster that the settings or ``RAY_ADDRESS`` name, or else on a private Ray here."""
    with _connected(dict(settings["ray"]["init"]), workers) as ray:
        try:
            task = ray.remote(**settings["ray"]["remote"] | {"num_returns": 1})(_do)
        except (TypeError, ValueError) as error:
            raise InputError(f"hydra.launcher.ray.remote: {error}") from None
        parcel = ray.put(CodeBundle.of({job.algorithm for job in jobs}))
        instances = {id(job.instance): job.instance for job in jobs}
        stored = {key: ray.put(instance) for key, instance in instances.items()}
        running = {}
        for job in jobs:
            rest = {"seed": job.seed, "stop": job.stop, "keep_optima": job.keep_optima}
            running[task.remote(parcel, job.algorithm, stored[id(job.instance)], rest)] = job
        while running:
            for reference in ray.wait(list(running), timeout=_POLL_SECONDS)[0]:
                job = running.pop(reference)
                try:
                    record = ray.get(reference)
                except ray.exceptions.RayError as error:
                    record = job.lost(f"Ray lost the run: {type(error).__name__}", str(error))
                yield job, record


def _do(
    parcel: CodeBundle, algorithm: Algorithm, instance: NamedInstance, rest: dict[str, Any]
) -> Record:
    """The task. It runs the solver in a worker of ours, to treat faults as a local sweep does."""
    if _REAL_HOME in os.environ:
        os.environ["HOME"] = os.environ[_REAL_HOME]
    job = Job(algorithm=replace(algorithm, folder=parcel.unpack()), instance=instance, **rest)
    [(_, record)] = _pool().run([job])
    return record


@cache
def _pool() -> Pool:
    """Its worker stays warm between tasks, and ends with Ray's."""
    return Pool(workers=1)


@contextmanager
def _connected(init: dict[str, Any], workers: int | None) -> Iterator[Any]:
    private = (os.environ.get("RAY_ADDRESS") or init.get("address") or "local") == "local"
    if private:
        init = {"num_cpus": workers or core_count(), **init, "address": "local"}
    with _kept_to_this_machine() if private else nullcontext():
        import ray

        try:
            try:
                ray.init(**{"logging_level": logging.WARNING, **init})
            except (OSError, RuntimeError, TypeError, ValueError) as error:
                raise InputError(f"cannot start Ray: {' '.join(str(error).split())}") from None
            yield ray
        finally:
            ray.shutdown()


@contextmanager
def _kept_to_this_machine() -> Iterator[None]:
    """Ray would listen on the network, and ask cloud metadata addresses even with reporting off.

    Only a ``ray_bootstrap_config.yaml`` in its home folder stops the second.
    """
    with TemporaryDirectory(prefix="llrp-bench-") as home:
        Path(home, "ray_bootstrap_config.yaml").write_text("{}")
        changes = {
            _REAL_HOME: str(Path.home()),
            "HOME": home,
            "PYTHONUSERBASE": site.getuserbase(),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        }
        before = dict(os.environ)
        os.environ.update(changes)
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)
