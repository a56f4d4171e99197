"""Writes an instance as tables in a manner drawn at random, sharing no code with the readers."""

import csv
import json
import math
import random
from dataclasses import replace

import numpy as np

from instance_writers import FLEET, named, random_instance
from workbook_writers import WRITERS

# Id, type, demand, the two types, the two coordinates, a total, and a list's columns.
LANGUAGES = [
    "name|type|demand|customer|depot|longitude|latitude|Total|from|to|minutes",
    "Kunde|Art|Menge|Kunde|Lager|Längengrad|Breitengrad|Summe|Von|Nach|Fahrzeit",
    "Nom|Type|Quantité|Client|Entrepôt|Longitude|Latitude|Total général|Origine|Destination|Durée",
    "Nombre|Tipo|Cantidad|Cliente|Almacén|Longitud|Latitud|Suma|Origen|Destino|Tiempo",
    "Nome|Tipo|Quantidade|Cliente|Armazém|Longitude|Latitude|Soma|Origem|Destino|Duração",
]
DEPOT_ROLES = {
    "depot_capacity": "depot_capacities",
    "opening_cost": "opening_costs",
    "must_open": "must_open",
}


def with_features(seed):
    rng = np.random.default_rng(seed)
    instance = named(random_instance(seed, geographic=bool(rng.integers(2))), seed)
    customers, depots = instance.customer_count, instance.depot_count
    choices = {
        "priorities": rng.integers(1, 500, customers),
        "depot_capacities": rng.integers(100, 900, depots),
        "opening_costs": rng.uniform(0, 99, depots).round(1),
        "must_open": np.arange(depots) == 0,
    }
    changes = {name: values for name, values in choices.items() if rng.random() < 0.3}
    if rng.random() < 0.6:
        times = rng.integers(2, 400, instance.travel_times.shape) / 2
        if customers > 4:
            times[:customers][rng.random((customers, len(times))) < 0.1] = math.inf
        np.fill_diagonal(times, 0)
        changes |= {"travel_times": times, "convention": "travel times as given"}
    return replace(instance, **changes)


def in_any_manner(instance, seed, folder):
    """The arguments of ``read_instance``."""
    manner = _Manner(random.Random(seed), folder)
    arguments = {name: getattr(instance, name) for name in FLEET} | manner.sites(instance)
    if instance.convention == "travel times as given":
        arguments["matrix"] = manner.matrix(instance)
    return arguments


class _Manner:
    def __init__(self, rng, folder):
        self.rng, self.folder = rng, folder
        self.words = rng.choice(LANGUAGES).split("|")
        self.mark = rng.choice(".,")

    def sites(self, instance):
        name, kind, demand, customer, depot = self.words[:5]
        count, rng = instance.customer_count, self.rng
        idle, served = [None] * instance.depot_count, [None] * count
        demands = instance.demands.tolist()
        cells = [f"{self._text(d)} kg" for d in demands] if rng.random() < 0.3 else demands
        table = {name: list(instance.customer_ids + instance.depot_ids)}
        table[demand + rng.choice(["", " (kg)", "_kg"])] = cells + idle
        roles = {}
        if instance.priorities is not None:
            table[roles.setdefault("priority", "P 1")] = instance.priorities.tolist() + idle
        for role, field in DEPOT_ROLES.items():
            if (values := getattr(instance, field)) is not None:
                table[roles.setdefault(role, f"my {role}")] = served + values.tolist()
        form = rng.choice(["one", "apart", "geojson"] if instance.geographic else ["one", "apart"])
        if form != "apart":
            table[kind] = [customer] * count + [depot] * len(idle)
        if form == "geojson":
            return {"source": self._geojson(table, instance.coordinates), "columns": roles}
        table |= self._points(instance)
        parts = {"source": slice(None)}
        if form == "apart":
            parts = {"source": slice(count), "depots": slice(count, None)}
        files = {role: self._site_file(role, table, rows) for role, rows in parts.items()}
        return files | {"columns": roles}

    def matrix(self, instance):
        ids, rng = instance.customer_ids + instance.depot_ids, self.rng
        form = rng.choice(["square", "transposed", "list", "osrm", "valhalla"])
        if form in ("osrm", "valhalla"):
            times = [[t if t < math.inf else None for t in row] for row in instance.travel_times]
            reply = {"durations": times}
            return self._json("matrix", reply if form == "osrm" else {"sources_to_targets": reply})
        gap = rng.choice([None, "null", "inf", "-", "NA"])
        spell = rng.choice([float, self._clock, lambda time: f"{self._text(time)} min"])
        cells = [
            [spell(t) if t < math.inf else gap for t in row]
            for row in instance.travel_times.tolist()
        ]
        order = rng.sample(range(len(ids)), len(ids))
        if form == "list":
            rows = [[ids[i], ids[j], 77, cells[i][j]] for i in order for j in range(len(ids))]
            return self._file("matrix", [[*self.words[8:10], "km", self.words[10]], *rows])
        corner = rng.choice([None, "id", "From \\ To"])
        if form == "transposed":
            corner, cells = "To \\ From", list(zip(*cells, strict=True))
        return self._file("matrix", [[corner, *ids], *([ids[i], *cells[i]] for i in order)])

    def _points(self, instance):
        xs, ys = instance.coordinates.T.tolist()
        if not instance.geographic:
            return {"X": xs, "Y": ys}
        east, north = self.words[5:7]
        return self.rng.choice(
            [
                {east: xs, north: ys},
                {east: [self._dms(x, "EW") for x in xs], north: [self._dms(y, "NS") for y in ys]},
                {"lat, lon": [f"{y}, {x}" for x, y in zip(xs, ys, strict=True)]},
                {"WKT": [f"POINT ({x} {y})" for x, y in zip(xs, ys, strict=True)]},
            ]
        )

    def _site_file(self, role, table, span):
        name, *others = (key for key in table if any(cell is not None for cell in table[key][span]))
        headers = [name, *self.rng.sample(others, len(others))]
        rows = [headers, *map(list, zip(*(table[key][span] for key in headers), strict=True))]
        rows[0] = ["name", *headers[1:]] if role == "depots" else headers
        blanks = [None] * len(others)
        rows += [[self.words[7], *blanks]] * self.rng.randrange(2)
        rows += [[], ["Source: a test", *blanks]] * self.rng.randrange(2)
        return self._file(role, [["Relief plan"], []] * self.rng.randrange(2) + rows)

    def _geojson(self, table, points):
        features = [
            {
                "geometry": {"type": "Point", "coordinates": point},
                "properties": dict(zip(table, row, strict=True)),
            }
            for point, *row in zip(points.tolist(), *table.values(), strict=True)
        ]
        return self._json("source", {"type": "FeatureCollection", "features": features})

    def _json(self, name, content):
        (self.folder / name).write_text(json.dumps(content, indent=self.rng.choice([None, 1])))
        return self.folder / name

    def _file(self, name, rows):
        path, rng = self.folder / name, self.rng
        if rng.random() < 0.3:
            rows = [[str(cell) if isinstance(cell, bool) else cell for cell in row] for row in rows]
            return rng.choice(list(WRITERS.values()))(path, {"Sheet": rows})
        delimiter = rng.choice(";\t|" + "," * 3 * (self.mark == "."))
        with path.open(
            "w", encoding=rng.choice(["utf-8", "utf-8-sig", "utf-16"]), newline=""
        ) as file:
            writer = csv.writer(
                file, delimiter=delimiter, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
            )
            writer.writerows(
                [self._text(c) if isinstance(c, float) else c for c in row] for row in rows
            )
        return path

    def _text(self, number):
        return str(number).removesuffix(".0").replace(".", self.mark)

    def _clock(self, minutes):
        return f"{int(minutes // 60)}:{int(minutes % 60):02}:{int(minutes % 1 * 60):02}"

    def _dms(self, degrees, letters):
        minutes, seconds = divmod(round(abs(degrees) * 3600, 6), 60)
        return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.6f}\"{letters[degrees < 0]}"
