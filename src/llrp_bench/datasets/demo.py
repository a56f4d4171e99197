"""The demo set. Its files are embedded because NumPy may change its random streams."""

from importlib.resources import files
from pathlib import Path
from typing import NamedTuple


class DemoEntry(NamedTuple):
    """The arguments with which ``generate_instance`` made the file."""

    layout: str
    customers: int
    depots: int
    max_depots: int
    vehicles: int
    seed: int

    @property
    def name(self) -> str:
        return f"{self.layout}-{self.customers}"

    @property
    def path(self) -> Path:
        return Path(str(files("llrp_bench_instances")), "demo", f"{self.name}.dat")


DEMO = {
    entry.name: entry
    for entry in (
        DemoEntry("uniform", customers=20, depots=5, max_depots=2, vehicles=3, seed=1),
        DemoEntry("clustered", customers=30, depots=5, max_depots=2, vehicles=4, seed=2),
        DemoEntry("uniform", customers=50, depots=5, max_depots=3, vehicles=6, seed=3),
        DemoEntry("clustered", customers=75, depots=10, max_depots=3, vehicles=8, seed=4),
        DemoEntry("uniform", customers=100, depots=10, max_depots=3, vehicles=11, seed=5),
        DemoEntry("clustered", customers=200, depots=10, max_depots=4, vehicles=21, seed=6),
    )
}
