"""Units are converted and never mixed, and four roles apply only when they are named."""

import math

import pytest

from brute_force import optimum
from instance_writers import USER_FILES
from llrp_bench import InputError, read_instance

PLANE = "id,type,x{0},y{0},demand,{1}\nA,customer,3,4,1,{2}\nB,customer,6,8,1,{2}\nD,depot,0,0,,\n"
SITES = "id,type,demand,{}\nA,customer,1,{}\nB,customer,1,0\nD,depot,,\n"
LIST = "from,to,{}\nD,A,60\nD,B,90\nA,B,120\nB,A,30\n"
EVERY_ROLE = ["priority=people", "depot_capacity=stock", "opening_cost=rent", "must_open=in use"]


@pytest.mark.parametrize(
    ("travel", "service", "cell", "options", "unit", "time"),
    [
        ("seconds", "service (min)", "5", {}, "s", 420),
        ("Fahrzeit [Std]", "Standzeit in Minuten", "30", {}, "h", 120.5),
        ("minutes", "service_s", "90", {}, "min", 121.5),
        ("minutes", "service", "0:05:30", {}, "min", 125.5),
        ("duration_sec", "service", "2 min", {}, "s", 240),
        ("minutes", "service (mm:ss)", "1:30", {}, "min", 121.5),
        ("time", "service", "5", {}, "min", 125),
        ("time", "service (s)", "5", {}, "s", 125),
        ("seconds", "service", "5", {"service": 1}, "s", 180),
        ("km", "service (h)", "1", {"speed": 40}, "min", 240),
        ("distance_m", "service", "5", {"speed": 3.6}, "min", 7),
        ("miles", "remark", "", {"speed": 60}, "min", 120 * 1.609344),
        ("km", "remark", "", {}, "km", 120),
        ("value", "remark", "", {}, None, 120),
    ],
)
def test_service_and_travel_share_one_unit(read_texts, travel, service, cell, options, unit, time):
    instance = read_texts(SITES.format(service, cell), matrix=LIST.format(travel), **options)
    assert (instance.unit, instance.travel_times[0, 1]) == (unit, pytest.approx(time))


@pytest.mark.parametrize(
    ("axes", "options", "unit", "times"),
    [
        ("", {}, None, [5, 10]),
        (" (km)", {}, "km", [5, 10]),
        ("", {"speed": 30, "service": 4}, "min", [10, 20]),
        ("_m", {"speed": 0.3}, "min", [1, 2]),
        (" (km)", {"speed": 45, "rounding": "up"}, "min", [7, 14]),
    ],
)
def test_speed_turns_distances_into_minutes(read_texts, axes, options, unit, times):
    instance = read_texts(PLANE.format(axes, "remark", ""), **options)
    assert (instance.unit, instance.depot_times[0].tolist()) == (unit, pytest.approx(times))
    assert instance.travel_times[0, 1] == pytest.approx(times[0] + options.get("service", 0))


@pytest.mark.parametrize(
    ("sites", "options", "message"),
    [
        (PLANE.format(" (km)", "service (min)", 5), {}, "min cannot be added to distances in km"),
        (PLANE.format(" (km)", "remark", ""), {"service": 5}, "give --speed"),
        (SITES.format("a", ""), {"speed": 9, "matrix": LIST.format("time")}, "holds times already"),
        (SITES.format("a", ""), {"speed": 0}, "speed must be a number"),
        (SITES.format("a", ""), {"service": -1}, "service must be a number"),
        (
            PLANE.format("", "a", "").replace("4,1", "4,1 kg").replace("8,1", "8,2 l"),
            {},
            "converted",
        ),
    ],
    ids=range(6),
)
def test_what_cannot_be_converted_is_refused(read_texts, sites, options, message):
    with pytest.raises(InputError, match=message):
        read_texts(sites, **options)


def test_loads_and_lengths_are_converted_between_cells_and_tables(read_texts, said):
    instance = read_texts(
        "id,x (km),y (km),demand\nA,3,4,300 kg\nB,0,1,0.5 t\nC,0,2,200 kg\nE,0,3,7\n",
        depots="id,x (m),y (m),stock (t),rent (h)\nD,0,1000,2,0.5\n",
        columns=["depot_capacity", "opening_cost"],
        speed=60,
    )
    assert instance.demands.tolist() == [300, 500, 200, 7]
    assert (instance.depot_capacities[0], instance.opening_costs[0]) == (2000, 30)
    assert instance.depot_times[0, 1:].tolist() == [0, 1, 2]
    assert "0.5 t is converted to kg" in said() and "7 has no unit" in said()


@pytest.mark.parametrize(
    ("delimiter", "demands", "doubtful"),
    [
        (",", ("7.000", "4.000"), True),
        (",", ("1.200", "950"), True),
        (";", ("1.250", "2.375"), True),
        (",", ("1.250", "2.375"), False),
        (";", ("7.000", "2.5"), False),
    ],
)
def test_decimals_that_may_be_thousands_get_a_note(read_texts, said, delimiter, demands, doubtful):
    sites = "id,type,x,y,demand\nA,c,10.5,40,{}\nB,c,30,20,{}\nD,d,0,0,\n".replace(",", delimiter)
    assert read_texts(sites.format(*demands)).demands[0] == float(demands[0])
    assert ("thousands" in said()) == doubtful


def relief(matrix="minutes.csv", **options):
    folder = USER_FILES / "relief"
    tables = {"depots": folder / "warehouses.csv", "matrix": folder / matrix}
    fleet = {"vehicles": 3, "max_depots": 2, "capacity": 22}
    return read_instance(folder / "villages.csv", **tables, **fleet, **options)


@pytest.mark.parametrize(
    ("matrix", "columns", "objective"),
    [
        ("minutes.csv", [], 243),
        ("minutes_closed.csv", [], 256),
        *(
            ("minutes.csv", [role], best)
            for role, best in zip(EVERY_ROLE, (42710, 260, 368, 257), strict=True)
        ),
        ("minutes_closed.csv", EVERY_ROLE, 58230),
        ("minutes_closed.csv", [role.partition("=")[0] for role in EVERY_ROLE], 58230),
    ],
)
def test_the_relief_problem_has_its_known_optima(matrix, columns, objective):
    instance = relief(matrix, columns=columns, notify=len)
    assert (optimum(instance), instance.unit) == (objective, "min")


def test_a_note_shows_the_option_for_each_role_that_is_not_named(notes, said):
    assert not relief(notify=notes.append).features
    for option in (*EVERY_ROLE[:3], "'must_open=in use'"):
        assert f"--column {option}" in said()


def test_the_roles_in_one_table_with_empty_cells(read_texts, said):
    instance = read_texts(
        "id,type,x,y,demand,prio,rent,open\nA,c,1,1,4,3,,\nB,c,2,1,5,,,\nD,d,0,0,9,,7,ja\nE,d,0,1,,,,\n",
        columns=["priority", "depot_capacity=demand", "opening_cost", "must_open"],
    )
    assert (instance.demands.tolist(), instance.priorities.tolist()) == ([4, 5], [3, 1])
    assert instance.depot_capacities.tolist() == [9, math.inf]
    assert (instance.opening_costs.tolist(), instance.required_depots) == ([7, 0], (0,))
    assert "empty priority on line 3 counts as 1" in said() and "counts as no limit" in said()
