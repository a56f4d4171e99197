"""Writes instances in every format, sharing no code with the readers.

Each writer takes an instance and a folder, and returns the arguments of ``read_instance``.
"""

import csv
import json
from dataclasses import replace

import numpy as np
import openpyxl

from llrp_bench import Instance
from support import ROOT

USER_FILES = ROOT / "tests" / "user_files"
FLEET = {"vehicles": 3, "max_depots": 2, "capacity": 20}

AWKWARD_NAMES = [
    *("007", "7", "NA", "1e3", "7.0", "nan", "None", "TRUE", "Saint-Rémy", "Łódź", "東京"),
    *("a,b", "a;b", 'the "Mill"', "O'Neil", "+1", "-2", "@home", "#3", "x", "$\\frac$", "[red]"),
]


def random_instance(seed, *, geographic=False):
    rng = np.random.default_rng(seed)
    customers, depots = int(rng.integers(1, 12)), int(rng.integers(1, 5))
    points = rng.uniform(-90, 90, (customers + depots, 2)).round(rng.choice([0, 1, 2, 6]))
    demands = rng.uniform(0, 9, customers).round(rng.choice([0, 2]))
    return Instance.from_coordinates(
        points[:customers],
        points[customers:],
        demands=demands,
        capacity=demands.sum().round() + 1,
        vehicles=depots * int(rng.integers(1, 4)),
        max_depots=int(rng.integers(1, depots + 1)),
        geographic=geographic,
    )


def named(instance, seed):
    names = np.random.default_rng(seed).permutation(AWKWARD_NAMES).tolist()
    depots = names[instance.customer_count :][: instance.depot_count]
    return replace(instance, customer_ids=names[: instance.customer_count], depot_ids=depots)


def numbered(instance, first_customer, first_depot):
    return replace(
        instance,
        customer_ids=range(first_customer, first_customer + instance.customer_count),
        depot_ids=range(first_depot, first_depot + instance.depot_count),
    )


def with_roads(instance, seed):
    """Asymmetric times that break the triangle inequality, and no coordinates."""
    times = np.random.default_rng(seed).uniform(0, 99, instance.travel_times.shape).round(seed % 3)
    np.fill_diagonal(times, 0)
    return replace(instance, travel_times=times, coordinates=None)


def write_prodhon(instance, folder):
    customers, depots = _points(instance)
    rows = [[len(customers)], [len(depots)], [], *depots, [], *customers, [], [instance.capacity]]
    rows += [[999]] * len(depots) + [[demand] for demand in instance.demands]
    rows += [[100]] * len(depots) + [[10], [0]]
    return _numbers(folder / "prodhon.dat", rows) | _limits(instance, "vehicles", "max_depots")


def write_cordeau(instance, folder):
    customers, depots = _points(instance)
    rows = [[2, instance.vehicles // len(depots), len(customers), len(depots)]]
    rows += [[0, instance.capacity]] * len(depots)
    for name, point, demand in zip(instance.customer_ids, customers, instance.demands, strict=True):
        rows.append([name, *point, 0, demand, 1, 2, 1, 2])
    rows += [[name, *xy, 0, 0, 0, 0] for name, xy in zip(instance.depot_ids, depots, strict=True)]
    return _numbers(folder / "cordeau.txt", rows) | _limits(instance, "max_depots")


def write_schneider(instance, folder):
    content = {"customers": [], "depots": [], "vehicle_capacity": instance.capacity}
    for name, kind, x, y, demand in _site_rows(instance)[1:]:
        extra = {"demand": demand} if kind == "customer" else {"capacity": 999, "costs": 100}
        content[f"{kind}s"].append({"index": name, "x": x, "y": y, **extra})
    (path := folder / "schneider.json").write_text(json.dumps(content, indent=1))
    return {"source": path} | _limits(instance, "vehicles", "max_depots")


def write_vrplib(instance, folder):
    """With the depots first."""
    order = np.roll(np.arange(len(instance.travel_times)), instance.depot_count)
    rows = [["NAME: test"], ["DIMENSION:", len(order)], ["CAPACITY:", instance.capacity]]
    rows.append(["VEHICLES:", instance.vehicles])
    if instance.coordinates is None:
        rows += [["EDGE_WEIGHT_TYPE: EXPLICIT"], ["EDGE_WEIGHT_FORMAT: FULL_MATRIX"]]
        rows += [["EDGE_WEIGHT_SECTION"], *instance.travel_times[np.ix_(order, order)]]
    else:
        rows += [["EDGE_WEIGHT_TYPE: EUC_2D"], ["NODE_COORD_SECTION"]]
        rows += [[node, *point] for node, point in enumerate(instance.coordinates[order], 1)]
    rows += [["DEMAND_SECTION"], *enumerate([0] * instance.depot_count + [*instance.demands], 1)]
    rows += [["DEPOT_SECTION"], *([depot] for depot in instance.depot_ids), [-1], ["EOF"]]
    return _numbers(folder / "vrplib.vrp", rows) | _limits(instance, "max_depots")


def write_lalla_ruiz(instance, folder):
    rows = [[instance.customer_count], [instance.depot_count], [instance.capacity], []]
    rows += [*instance.coordinates, [], *([demand] for demand in instance.demands)]
    rows += [[0]] * instance.depot_count
    return _numbers(folder / "lalla_ruiz.txt", rows) | _limits(instance, "vehicles", "max_depots")


def write_akca(instance, folder):
    rows = [[instance.customer_count, instance.depot_count, instance.capacity, 0, 0], [0, 0, 0]]
    for name, kind, x, y, demand in _site_rows(instance)[1:]:
        rows.append([name, x, y, *([demand] if kind == "customer" else [100, 999, 3])])
    return _numbers(folder / "akca.txt", rows) | _limits(instance, "vehicles", "max_depots")


def write_sites(instance, folder):
    return {"source": write_csv(folder / "sites.csv", _site_rows(instance))} | _limits(instance)


def write_european(instance, folder):
    rows = [
        [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row]
        for row in _site_rows(instance)
    ]
    path = write_csv(folder / "european.csv", rows, encoding="utf-16", delimiter=";")
    return {"source": path} | _limits(instance)


def write_workbook(instance, folder):
    return {"source": write_xlsx(folder / "book.xlsx", Sites=_site_rows(instance))} | _limits(
        instance
    )


def write_square(instance, folder):
    ids = instance.customer_ids + instance.depot_ids
    rows = [[name, *times] for name, times in zip(ids, instance.travel_times.tolist(), strict=True)]
    matrix = write_csv(folder / "square.tsv", [["", *ids], *reversed(rows)], delimiter="\t")
    return write_sites(instance, folder) | {"matrix": matrix}


def write_list(instance, folder):
    ids = instance.customer_ids + instance.depot_ids
    rows = [[ids[i], ids[j], time] for (i, j), time in np.ndenumerate(instance.travel_times)]
    matrix = write_csv(folder / "list.csv", [["from", "to", "minutes"], *rows])
    return write_sites(instance, folder) | {"matrix": matrix}


def write_csv(path, rows, encoding="utf-8", delimiter=","):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def write_xlsx(path, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def _points(instance):
    return np.split(instance.coordinates, [instance.customer_count])


def _site_rows(instance):
    axes = ["longitude", "latitude"] if instance.geographic else ["x", "y"]
    ids = instance.customer_ids + instance.depot_ids
    kinds = ["customer"] * instance.customer_count + ["depot"] * instance.depot_count
    demands = instance.demands.tolist() + [None] * instance.depot_count
    located = instance.coordinates is not None
    points = instance.coordinates.tolist() if located else [[]] * len(ids)
    sites = zip(ids, kinds, points, demands, strict=True)
    rows = [[name, kind, *point, demand] for name, kind, point, demand in sites]
    return [["id", "type", *axes * located, "demand"], *rows]


def _numbers(path, rows):
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    return {"source": path}


def _limits(instance, *names):
    return {name: getattr(instance, name) for name in names or FLEET}
