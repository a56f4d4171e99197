"""The files that a plan is saved as."""

import csv
import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO, StringIO
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from llrp_bench.errors import InputError
from llrp_bench.experiment.store import write_whole
from llrp_bench.formats.route_map import draw_routes
from llrp_bench.formats.text.safe_text import csv_text
from llrp_bench.planning.visits import Visit, visits
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.solution import Solution

FILES = SOLUTION, ROUTES, GEOJSON, MAP = "solution.json", "routes.csv", "routes.geojson", "map.png"


def check_writable(folder: Path) -> None:
    """So that no search is made in vain. The folder is made only when there is a plan."""
    with _writing(folder):
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        TemporaryFile(dir=existing).close()


def save_plan(folder: Path, instance: Instance, solution: Solution, latency: float) -> list[Path]:
    points = instance.coordinates
    texts = {
        SOLUTION: _solution_json(instance, solution, latency),
        ROUTES: _routes_csv(instance, solution),
    }
    if points is not None and instance.geographic:
        features = list(_features(instance, solution, points))
        texts[GEOJSON] = _json({"type": "FeatureCollection", "features": features}) + "\n"
    with _writing(folder):
        # What is left of an earlier plan would pass for part of this one.
        stale = (GEOJSON, MAP) if (folder / SOLUTION).exists() else ()
        for name, text in texts.items():
            write_whole(folder / name, text)
        for name in set(stale) - texts.keys():
            (folder / name).unlink(missing_ok=True)
        if points is not None:
            (folder / MAP).write_bytes(_map_png(instance, solution, points, latency))
    return [folder / name for name in (*texts, *[MAP] * (points is not None))]


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write the plan to {folder}: {error.strerror}") from None


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _solution_json(instance: Instance, solution: Solution, latency: float) -> str:
    """One route a line, for people to read and edit."""
    routes = ",\n".join(f"    {_json(route)}" for route in solution.labelled_routes(instance))
    return (
        f'{{\n  "latency": {_json(latency)},\n  "convention": {_json(instance.convention)},\n'
        f'  "routes": [\n{routes}\n  ]\n}}\n'
    )


def _routes_csv(instance: Instance, solution: Solution) -> str:
    buffer = StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    # Python before 3.13 quotes a carriage return only if it is part of the line end.
    careful = csv.writer(buffer, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerow(Visit._fields)
    for visit in visits(instance, solution):
        row = [csv_text(cell) if isinstance(cell, str) else _number(cell) for cell in visit]
        (careful if any(mark in "".join(row) for mark in "\r\t;") else writer).writerow(row)
    text = buffer.getvalue()
    # Without a byte-order mark, Excel garbles accents.
    return text if text.isascii() else f"\ufeff{text}"


def _number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def _features(instance: Instance, solution: Solution, points: Floats) -> Iterator[dict[str, Any]]:
    depots = points[instance.customer_count :]
    for number, (depot, customers) in enumerate(solution.routes, 1):
        line = [depots[depot].tolist(), *points[list(customers)].tolist()]
        load = float(instance.demands[list(customers)].sum())
        name = instance.depot_ids[depot]
        yield _feature("LineString", line, kind="route", route=number, depot=name, load=load)
    opened = set(solution.open_depots)
    for depot, name in enumerate(instance.depot_ids):
        yield _feature("Point", depots[depot].tolist(), kind="depot", id=name, open=depot in opened)
    order = (customer for route in solution.routes for customer in route.customers)
    for customer, visit in zip(order, visits(instance, solution), strict=True):
        details = visit._asdict()
        point = points[customer].tolist()
        yield _feature("Point", point, kind="customer", id=details.pop("customer"), **details)


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _map_png(instance: Instance, solution: Solution, points: Floats, latency: float) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 7), dpi=150, layout="constrained")
    axes = figure.subplots()
    draw_routes(
        axes,
        points[: instance.customer_count],
        points[instance.customer_count :],
        solution.routes,
        customer_names=instance.customer_ids,
        depot_names=instance.depot_ids,
        geographic=instance.geographic,
    )
    across, up = ("longitude", "latitude") if instance.geographic else ("x", "y")
    axes.set(xlabel=across, ylabel=up, title=f"Total wait {latency:,.2f}")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    image = BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes; the other files have it.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(image, format="png")
    return image.getvalue()
