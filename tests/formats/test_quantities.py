import pytest

from llrp_bench.formats.tables.labels import read_label
from llrp_bench.formats.text.quantities import (
    duration_seconds,
    parse_angle,
    split_point,
    split_unit,
)


@pytest.mark.parametrize(
    "text",
    [
        *("1:30:00", "01:30", "1:30 h", "90:00 min", "90:00.0", "1h30", "1 h 30 min", "1h 30m 0s"),
        *("1 Std. 30 Min.", "PT1H30M", "PT90M", "0 days 01:30:00", "1:30:00 AM", "1 hour, 30 mins"),
    ],
)
def test_an_hour_and_a_half(text):
    assert duration_seconds(text) == 5400


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("26:00:01,5", 93601.5), ("1 day, 2:00:00", 93600), ("12:38:00 AM", 2280)]
    + [(text, None) for text in ("1:75", "12", "1e5", "5 kg 3 g", "1:30 km", "2024-01-02 3:00")],
)
def test_other_durations(text, seconds):
    assert duration_seconds(text) == seconds


@pytest.mark.parametrize(
    "text",
    [
        *("-12.5", "−12,5°", "12.5 S", "S12.5", "12°30'W", "12° 30′ 0″ S", "-12°30'00\""),
        *("12 30 0 S", "W 012°30.000'", "-12:30:00", "12º30’0,0”S", "12°30'00''w"),
    ],
)
def test_angles(text):
    assert parse_angle(text).degrees == -12.5


@pytest.mark.parametrize("text", ["12°75'", "12.5°30'", "N12S", "north", "1,234.5°x"])
def test_what_is_no_angle(text):
    assert parse_angle(text) is None


def test_an_angle_below_one_degree_keeps_its_sign():
    assert parse_angle("-0°30'").degrees == -0.5


@pytest.mark.parametrize(
    "text",
    [
        *(
            "1.5, 2.25",
            "1.5,2.25",
            "(1.5 2.25)",
            "[1.5, 2.25]",
            "1,5; 2,25",
            "1,5 2,25",
            "1,5, 2,25",
        ),
        *("1°30'N 2°15'E", "1° 30' N, 2° 15' E", "N1 30 E2 15", "Point Z (1.5 2.25 80)"),
    ],
)
def test_points(text):
    assert [parse_angle(part).degrees for part in split_point(text)[:2]] == [1.5, 2.25]


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("7kg", ("7", "kg")),
        ("1 200,5 Tonnen", ("1 200,5", "t")),
        ("$80", ("80", "money")),
        ("2 m³", ("2", "m3")),
        ("7 furlongs", ("7 furlongs", None)),
    ],
)
def test_units_in_cells(text, parts):
    assert split_unit(text) == parts


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        *[(text, "ms") for text in ("time (ms)", "time_ms", "timeMs", "Time [in milliseconds]")],
        ("Fahrzeit in Min.", "min"),
        ("time (CPU sec)", "s"),
        ("DURATION_H", "h"),
        ("time (hh:mm)", None),
        ("time (10 min)", None),
    ],
)
def test_units_in_headers(header, unit):
    assert read_label(header).unit == unit
