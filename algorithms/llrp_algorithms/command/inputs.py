"""What the program is told: the placeholders in its arguments, and the files behind them."""

import math
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from llrp_bench import InputError, Instance, Run

FILES = ("instance", "dat")
PLACEHOLDERS = (*FILES, "vehicles", "max_depots", "seed", "generations", "seconds", "python")

# Stands for "no limit", and fits any program's int or double.
UNLIMITED = 1_000_000_000

# {{name}} is the text {name}. Other braces, as in JSON or a shell's ${name}, are left alone.
_PLACEHOLDER = re.compile(r"\{(\{\w+\})\}|(?<!\$)\{([A-Za-z_]\w*)\}")


def placeholders(arguments: Sequence[str]) -> set[str]:
    return {name for word in arguments for _, name in _PLACEHOLDER.findall(word) if name}


def fill_in(arguments: Sequence[str], instance: Instance, run: Run, folder: Path) -> list[str]:
    """The command line. The files that it names are written to the folder, while time lasts."""
    paths = {"instance": folder / "instance.txt", "dat": folder / "instance.dat"}
    for name in placeholders(arguments).intersection(FILES):
        rows = _matrix_rows(instance) if name == "instance" else _prodhon_rows(instance)
        with paths[name].open("w", encoding="ascii") as file:
            for row in rows:
                if run.must_stop():
                    break
                file.write(" ".join(map(_number, row)) + "\n")
    values = {
        **paths,
        "vehicles": instance.vehicles,
        "max_depots": instance.max_depots,
        "seed": run.seed,
        "generations": int(min(run.generations_left, UNLIMITED)),
        "seconds": f"{min(run.seconds_left, UNLIMITED):.3f}",
        "python": sys.executable,
    }
    return [
        _PLACEHOLDER.sub(lambda found: found[1] or str(values[found[2]]), word)
        for word in arguments
    ]


def _matrix_rows(instance: Instance) -> Iterator[Iterable[float]]:
    sizes = (instance.customer_count, instance.depot_count, instance.vehicles, instance.max_depots)
    yield (*sizes, _finite_capacity(instance))
    yield instance.demands.tolist()
    for times in (*instance.depot_times, *instance.customer_times):
        yield times.tolist()


def _prodhon_rows(instance: Instance) -> Iterator[Iterable[float]]:
    points = _plane_points(instance)
    customers, depots = instance.customer_count, instance.depot_count
    yield [customers]
    yield [depots]
    yield from points[customers:] + points[:customers]
    depot_capacities = [math.ceil(instance.demands.sum())] * depots
    costs_and_flag = [0] * depots + [0, 1]
    numbers = [_finite_capacity(instance), *depot_capacities, *instance.demands, *costs_and_flag]
    yield from ([number] for number in numbers)


def _plane_points(instance: Instance) -> list[list[float]]:
    """The coordinates, provided that a program can work out the travel times from them."""
    points, count = instance.coordinates, instance.customer_count
    if points is None or not all(
        np.allclose(np.hypot(*(points[:count] - point).T), times[:count], rtol=1e-9, atol=0)
        for point, times in zip(points, instance.travel_times, strict=True)
    ):
        raise InputError(
            "{dat} holds only coordinates, and this instance's travel times are not the straight "
            "lines between them: let the program read {instance}"
        )
    return list(points.tolist())


def _finite_capacity(instance: Instance) -> float:
    if math.isfinite(instance.capacity):
        return instance.capacity
    return math.ceil(float(instance.demands.sum())) + 1


def _number(value: float) -> str:
    """Exact, and without a decimal point if it is whole."""
    return str(value).removesuffix(".0")
