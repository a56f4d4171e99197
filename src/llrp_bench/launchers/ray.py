"""Does jobs as Ray tasks, with the settings of ``hydra/launcher=ray``."""

import logging
import os
import site
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ray
from ray._private import ray_constants

from llrp_bench.datasets.instance_sets import NamedInstance
from llrp_bench.errors import InputError
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.machine import core_count
from llrp_bench.experiment.record import Record
from llrp_bench.formats.read_options import Notify
from llrp_bench.launchers.code_bundle import CodeBundle
from llrp_bench.launchers.local.pool import Finished, Pool

_POLL_SECONDS = 0.2
_NODE_CHECK_SECONDS = 2
_REAL_HOME = "LLRP_BENCH_REAL_HOME"


def run_on_ray(
    jobs: Sequence[Job], settings: dict[str, Any], workers: int | None, notify: Notify
) -> Finished:
    """On the cluster that the settings or ``RAY_ADDRESS`` name, or else on a private Ray here."""
    with _connected(dict(settings["ray"]["init"]), workers):
        nodes = _NodeWatcher(notify)
        running = _submit(jobs, settings["ray"]["remote"])
        try:
            while running:
                nodes.look()
                for reference in ray.wait(list(running), timeout=_POLL_SECONDS)[0]:
                    job = running.pop(reference)
                    try:
                        record = ray.get(reference)
                    except ray.exceptions.RayError as error:
                        record = job.lost(f"Ray lost the run: {type(error).__name__}", str(error))
                    yield job, record
        finally:
            # The connection may be the caller's own, and outlast the sweep.
            for reference in reversed(running):
                ray.cancel(reference, force=True)


def _submit(jobs: Sequence[Job], arguments: dict[str, Any]) -> dict[Any, Job]:
    """Each job under the reference to its record. An instance is sent only once."""
    options: dict[str, Any] = {**arguments, "num_returns": 1}
    try:
        task = ray.remote(**options)(_do)
    except (TypeError, ValueError) as error:
        raise InputError(f"hydra.launcher.ray.remote: {error}") from None
    bundle = ray.put(CodeBundle.of({job.algorithm for job in jobs}))
    instances = {id(job.instance): job.instance for job in jobs}
    stored = {key: ray.put(instance) for key, instance in instances.items()}
    others = [field.name for field in fields(Job) if field.name != "instance"]
    return {
        task.remote(bundle, stored[id(job.instance)], {n: getattr(job, n) for n in others}): job
        for job in jobs
    }


def _do(bundle: CodeBundle, instance: NamedInstance, others: dict[str, Any]) -> Record:
    """The task. It runs the solver in a worker of ours, to treat faults as a local sweep does."""
    if _REAL_HOME in os.environ:
        os.environ["HOME"] = os.environ[_REAL_HOME]
    algorithm = replace(others["algorithm"], folder=bundle.unpack())
    [(_, record)] = _pool().run([Job(instance=instance, **others | {"algorithm": algorithm})])
    return record


@cache
def _pool() -> Pool:
    """Its worker stays warm between tasks, and ends with Ray's."""
    return Pool(workers=1)


class _NodeWatcher:
    """Says when nodes die. Ray repeats their runs, and waits for as long as it has no CPU."""

    def __init__(self, notify: Notify) -> None:
        self._notify = notify
        self._alive: set[str] = set()
        self._next_look = 0.0

    def look(self) -> None:
        if time.monotonic() < self._next_look:
            return
        self._next_look = time.monotonic() + _NODE_CHECK_SECONDS
        nodes = {node["NodeID"]: node for node in ray.nodes() if node["Alive"]}  # type: ignore[no-untyped-call]
        if dead := self._alive - nodes.keys():
            cpus = sum(node["Resources"].get("CPU", 0) for node in nodes.values())
            sequel = f"CPUs left: {cpus:g}" if cpus else "The sweep waits for a new one"
            lost = "a node" if len(dead) == 1 else f"{len(dead)} nodes"
            self._notify(f"Ray has lost {lost}. {sequel}.")
        self._alive = set(nodes)


@contextmanager
def _connected(init: dict[str, Any], workers: int | None) -> Iterator[None]:
    if ray.is_initialized():
        yield
        return
    private = (os.environ.get("RAY_ADDRESS") or init.get("address") or "local") == "local"
    if private:
        init = {"num_cpus": workers or core_count(), **init, "address": "local"}
    with _kept_to_this_machine() if private else nullcontext():
        try:
            try:
                ray.init(**{"logging_level": logging.WARNING, **init})
            except Exception as error:  # A node that is slow to start raises just this.
                raise InputError(f"cannot start Ray: {' '.join(str(error).split())}") from None
            yield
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
        before, was_open = dict(os.environ), ray_constants.ENABLE_RAY_CLUSTER
        os.environ.update(changes)
        # This process read the last of those variables when it imported Ray.
        ray_constants.ENABLE_RAY_CLUSTER = False
        try:
            yield
        finally:
            ray_constants.ENABLE_RAY_CLUSTER = was_open
            os.environ.clear()
            os.environ.update(before)
