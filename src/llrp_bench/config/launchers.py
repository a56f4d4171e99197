"""The settings under ``hydra.launcher``, with the keys that Hydra's own launcher plug-ins have."""

from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any

from hydra.core.config_store import ConfigStore

from llrp_bench.errors import InputError, unknown_name


@dataclass
class RayArguments:
    init: dict[str, Any] = field(default_factory=lambda: {"address": None})
    remote: dict[str, Any] = field(default_factory=dict)


@dataclass
class RaySettings:
    ray: RayArguments = field(default_factory=RayArguments)


@dataclass
class SubmititSettings:
    """A time or memory of ``None`` is worked out from the runs."""

    name: str = "llrp-bench"
    submitit_folder: str = "${results}/.submitit/%j"
    timeout_min: int | None = None
    mem_gb: int | None = None
    cpus_per_task: int | None = None
    gpus_per_node: int | None = None
    nodes: int = 1
    tasks_per_node: int = 1
    stderr_to_stdout: bool = False


@dataclass
class SlurmSettings(SubmititSettings):
    account: str | None = None
    partition: str | None = None
    qos: str | None = None
    constraint: str | None = None
    exclude: str | None = None
    comment: str | None = None
    mem_per_cpu: str | None = None
    mem_per_gpu: str | None = None
    gres: str | None = None
    gpus_per_task: int | None = None
    cpus_per_gpu: int | None = None
    array_parallelism: int = 256
    signal_delay_s: int = 120
    max_num_timeout: int = 0
    setup: list[str] | None = None
    additional_parameters: dict[str, Any] = field(default_factory=dict)


# Each launcher's settings, and the package that it needs.
_LAUNCHERS = {
    "ray": (RaySettings, "ray"),
    "submitit_slurm": (SlurmSettings, "submitit"),
    "submitit_local": (SubmititSettings, "submitit"),
}


def register_launchers() -> None:
    """Call it after Hydra has loaded its plug-ins, whose entries it replaces."""
    for name, (settings, _) in _LAUNCHERS.items():
        ConfigStore.instance().store(name, settings, group="hydra/launcher", provider="llrp-bench")


def check_launcher(name: str) -> None:
    if name == "basic":
        return
    if name not in _LAUNCHERS:
        raise unknown_name("launcher", name, ["basic", *_LAUNCHERS])
    if not find_spec(package := _LAUNCHERS[name][1]):
        raise InputError(f"hydra/launcher={name} needs {package}: pip install {package}")
