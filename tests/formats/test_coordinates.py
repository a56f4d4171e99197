import json

import numpy as np
import pytest

from llrp_bench import InputError

POINTS = [(-70.5, -33.25), (-70.75, -33.5), (-71.0, -33.0)]
SITES = ["A;customer;1", "B;customer;1", "D;depot;"]


def table(header, spell, points=POINTS):
    rows = (f"{site};{spell(*point)}\n" for site, point in zip(SITES, points, strict=True))
    return f"name;type;demand;{header}\n" + "".join(rows)


def dms(value, letters):
    return f"{int(abs(value))}°{abs(value) % 1 * 60:.0f}′{letters[value < 0]}"


@pytest.mark.parametrize(
    ("header", "spell"),
    [
        ("Längengrad;Breitengrad", lambda x, y: f"{x}°;{y}°".replace(".", ",")),
        ("GPS_Lat;GPS_Long", lambda x, y: f"{y:.3f};{x:.3f}"),
        ("Latitude (°S);Longitude West", lambda x, y: f"{-y};{-x}"),
        ("X (lat);Y (lon)", lambda x, y: f"{y};{x}"),
        ("x [deg];y [deg]", lambda x, y: f"{x};{y}"),
        ("x_wgs84;y_wgs84", lambda x, y: f"{x};{y}"),
        ("x;y", lambda x, y: f"{dms(y, 'NS')};{dms(x, 'EW')}"),
        ("X;Y;lon;lat", lambda x, y: f"{x};{y};{x};{y}"),
        ("Lat / Lon;", lambda x, y: f"{y};{x}"),
        ("Lon/Lat", lambda x, y: f"{x} {y}"),
        ("Coordinates (lng, lat)", lambda x, y: f"[{x}, {y}]"),
        ("Coordonnées", lambda x, y: f"{y},{x}"),
        ("location", lambda x, y: f"({y}, {x})"),
        ("GPS", lambda x, y: f"{dms(x, 'EW')} {dms(y, 'NS')}"),
        ("geometry", lambda x, y: f"Point ({x} {y})"),
        ("st_astext", lambda x, y: f'"SRID=4326;POINT({x} {y})"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_degrees_however_they_are_written(read_texts, header, spell):
    instance = read_texts(table(header, spell))
    assert (instance.geographic, instance.unit) == (True, "km")
    np.testing.assert_allclose(instance.coordinates, POINTS)


@pytest.mark.parametrize(("header", "form"), [("x, y", "{}, {}"), ("WKT", "POINT ({} {})")])
def test_a_plane_in_one_column(read_texts, header, form):
    points = [[500300, 4000400], [500000, 4000100], [500000, 4000000]]
    instance = read_texts(table(header, form.format, points))
    assert instance.depot_times.tolist() == [[500, 100]]


def test_bare_degrees_get_a_note_with_the_options_that_read_them(read_texts, said):
    sites = table("X;Y", "{};{}".format)
    assert not read_texts(sites).geographic
    assert "look like degrees" in said() and "--column longitude=X --column latitude=Y" in said()
    assert read_texts(sites, columns=["longitude=X", "latitude=Y"]).geographic


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("lon;lat", "70°30'O;33°N", "O is east or west"),
        ("lon;lat", "70°N;33°N", "both coordinates are a latitude"),
        ("lon;lat", "70°75';33", "longitude is not a number of degrees"),
        ("lat, lon", "33.5", "is not two coordinates"),
    ],
)
def test_bad_coordinates(read_texts, header, cells, message):
    with pytest.raises(InputError, match=message):
        read_texts(table(header, lambda *_: cells))


@pytest.mark.parametrize(
    ("stray", "cause"),
    [("0,0", "0, 0"), ("48.1,11.5", "swapped"), ("-11.5,48.1", "right?"), ("11.9,48.4", None)],
)
def test_a_stray_site_is_named(read_texts, said, stray, cause):
    rows = "".join(f"S{at},customer,{11 + at / 9},{48 + at % 3 / 9},1\n" for at in range(6))
    read_texts(f"id,type,lon,lat,demand\n{rows}Stray,customer,{stray},1\nD,depot,11,48.3,\n")
    assert ("line 8: Stray is far" in said() and cause in said()) if cause else not said()


def test_the_180th_meridian_is_no_distance(read_texts, said):
    read_texts(table("lon;lat", "{};{}".format, [(179.9, -16), (-179.9, -16.1), (179.8, -16.2)]))
    assert not said()


def collection(points, properties, **more):
    features = [
        {"id": f"f{at}", "geometry": {"type": "Point", "coordinates": point}, "properties": each}
        for at, (point, each) in enumerate(zip(points, properties, strict=True))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def test_geojson_for_customers_and_depots(read_texts, said):
    customers = collection([[1, 2, 90], [1.5, 2]], [{"Bedarf": 3, "lat": 9}, {"Bedarf": "4 kg"}])
    instance = read_texts(customers, depots=collection([[1, 1]], [{"name": "D", "tags": {}}]))
    assert instance.customer_ids + instance.depot_ids == ("f0", "f1", "D")
    assert instance.coordinates.tolist() == [[1, 2], [1.5, 2], [1, 1]]
    assert instance.demands.tolist() == [3, 4]
    assert "'tags' is not used" in said()


def test_projected_geojson_is_a_plane(read_texts):
    crs = {"properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    text = collection([[3, 4], [0, 0]], [{"demand": 1, "depot": False}, {"depot": True}], crs=crs)
    assert read_texts(text).depot_times.tolist() == [[5]]


def test_geojson_needs_points(read_texts):
    with pytest.raises(InputError, match=r"feature 1: a site must be one Point.* not a Polygon"):
        read_texts(collection([[1, 2]], [{}]).replace("Point", "Polygon"))
