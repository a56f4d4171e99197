"""The layouts of benchmark files."""

import re
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from instance_writers import USER_FILES
from llrp_bench import InputError, read_instance
from support import third_party

PRODHON = "2\n1\n\n0 0 0 .0\n\n3\t4\n1.5 2\n\n10\n\n99\n\n4\n5\n\n70\n\n1000\n\n0\n"
CORDEAU = (
    "2 3 2 2\n200 10\n200 10\n1 3 4 9 4 1 2 1 2\n2 1 1 9 5 1 2 1 2\n3 0 0 0 0 0 0\n4 9 9 0 0 0 0\n"
)
SCHNEIDER = """{"customers": [{"index": 1, "x": 3, "y": 4, "demand": 4}],
"depots": [{"index": 0, "x": 0, "y": 0, "capacity": 9}], "vehicle_capacity": 10}"""
VRPLIB = """NAME : tiny
COMMENT : (GEOFF's: no EOF here)
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
3 1.5 2
1 0 0
2 3 4
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF
"""
TSP = "NAME: t\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{}\nEOF\n"
AKCA = "2 1 10 0 0\n0 0 2\n1 3 4 4\n2 1.5 2 5\n3 0 0 70 99 3\n"
LALLA_RUIZ = "2\n1\n10\n\n3 4\n1.5 2\n0 0\n\n4\n5\n0\n"
SOLOMON = """101

VEHICLE
NUMBER     CAPACITY
  3         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

 0 0 0 0 0 999 0
 1 3 4 4 0 999 90
 2 1.5 2 5 0 999 90
"""


@pytest.fixture
def read(tmp_path):
    def read(text, notify=len, **options):
        (path := tmp_path / "instance.csv").write_text(text)
        return read_instance(path, **{"vehicles": 2} | options, notify=notify)

    return read


def explicit(layout, weights):
    section = f"EDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nDEMAND"
    return re.sub(r"(?s)NODE_COORD.*DEMAND", section, VRPLIB.replace("EUC_2D", "EXPLICIT"))


@pytest.mark.parametrize(
    "text",
    [PRODHON, VRPLIB, VRPLIB.lower(), VRPLIB.removesuffix("EOF\n"), AKCA, LALLA_RUIZ, SOLOMON],
    ids=range(7),
)
def test_distances_are_unrounded_unless_asked(read, text):
    instance = read(text)
    assert instance.depot_times.tolist() == [[5, 2.5]]
    assert instance.demands.tolist() == [4, 5]
    assert (instance.capacity, instance.convention) == (10, "Euclidean, unrounded")
    for rounding, time in (("nearest", 3), ("down", 2), ("up", 3)):
        rounded = read(text, rounding=rounding)
        assert rounded.depot_times.tolist() == [[5, time]]
        assert rounding in rounded.convention


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 1\n0 3 2 3 0"),
        ("LOWER_ROW", "1\n2 3"),
        ("UPPER_ROW", "1 2 3"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0"),
        ("UPPER_DIAG_ROW", "0 1 2\n0 3\n0"),
    ],
)
def test_layouts_of_explicit_matrices(read, layout, weights):
    assert read(explicit(layout, weights)).travel_times.tolist() == [
        [0, 3, 1],
        [3, 0, 2],
        [1, 2, 0],
    ]


@pytest.mark.parametrize("ending", ["EOF\n", ""])
def test_a_tsp_is_a_minimum_latency_problem_from_its_first_node(read, ending):
    instance = read(TSP.format("1 0 0\n2 3 4\n3 1.5 2").replace("EOF\n", ending), vehicles=None)
    assert (instance.depot_ids, instance.customer_ids, instance.vehicles) == ((1,), (2, 3), 1)
    assert instance.depot_times.tolist() == [[5, 2.5]]
    assert instance.demands.sum() <= instance.capacity


def test_att_follows_its_own_rule_unless_told_otherwise(read):
    plane = TSP.format("1 0 0\n2 30 10\n3 10 0")
    att = plane.replace("EUC_2D", "ATT")
    assert read(att).depot_times.tolist() == [[10, 4]]
    assert read(plane, rounding="att") == read(att, rounding="att") == read(att)
    assert read(att, rounding="none").depot_times.tolist() == [[10, 10**0.5]]


def test_geo_gives_the_published_distances(read):
    # The first three cities of burma14.
    instance = read(
        TSP.format("1 16.47 96.10\n2 16.47 94.44\n3 20.09 92.54").replace("EUC_2D", "GEO")
    )
    assert instance.depot_times.tolist() == [[153, 510]]
    assert instance.customer_times.tolist() == [[0, 422], [422, 0]]
    assert (instance.unit, instance.geographic) == ("km", True)
    assert instance.coordinates[2] == pytest.approx([96 + 10 / 60, 16 + 47 / 60])


@pytest.mark.parametrize("text", [PRODHON, AKCA], ids=["prodhon", "akca"])
def test_a_files_own_depot_capacities_and_costs_apply_when_named(read, text):
    assert not read(text).features
    instance = read(text, columns=["depot_capacity", "opening_cost"])
    assert (instance.depot_capacities.tolist(), instance.opening_costs.tolist()) == ([99], [70])
    assert read(text, columns={"opening_cost": None}).features == {"opening_cost"}
    with pytest.raises(InputError, match="has no priorities"):
        read(text, columns="priority")


def test_cordeau_shares_one_fleet_between_all_depots(read):
    instance = read(CORDEAU, vehicles=None)
    assert (instance.vehicles, instance.max_depots, instance.depot_ids) == (6, 2, (3, 4))
    assert read(CORDEAU, vehicles=1, capacity=30).capacity == 30


@pytest.mark.parametrize(
    ("text", "remarks"),
    [
        (PRODHON, ["depot capacities"]),
        (SCHNEIDER, ["--column depot_capacity"]),
        (CORDEAU.replace("2", "6", 1), ["duration limits", "service", "windows", "per depot"]),
        (
            VRPLIB.replace("DEPOT_", "DISTANCE: 9\nTIME_WINDOW_SECTION\n1 0 9\nDEPOT_"),
            ["DISTANCE", "TIME_WINDOW_SECTION"],
        ),
        (VRPLIB.replace("EUC", "CEIL"), ["the rounding of CEIL_2D", "--rounding up"]),
        (VRPLIB, ["own rule", "--rounding nearest"]),
        (AKCA, ["--rounding nearest", "--column opening_cost"]),
        (SOLOMON, ["time windows"]),
    ],
    ids=range(8),
)
def test_unused_constraints_are_mentioned(read, text, remarks):
    notes = []
    read(text, notify=notes.append)
    assert [remark for remark in remarks if remark not in " ".join(notes)] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            PRODHON[: PRODHON.index("10")],
            "line 7: the file ends before the vehicle capacity; is it cut off?",
        ),
        (PRODHON.replace("3\t4", "3"), "line 6: y of customer 1 is missing"),
        (PRODHON.replace("\n5\n", "\n-5\n"), "line 14: the demand of customer 2 is negative"),
        (PRODHON.replace("\n5\n", "\n11\n"), "line 14: 2 needs 11 and a vehicle carries 10"),
        (PRODHON.replace("2", "1", 1), "line 7: expected the capacity alone"),
        (PRODHON + "7\n", "line 21: '7' follows what should be the end"),
        (CORDEAU.replace("2", "1", 1), "line 1: this looks like Cordeau's problem type 1"),
        (CORDEAU.replace("\n2 1", "\n1 1"), "line 5: expected customer 2, not the number 1"),
        (CORDEAU.replace("200 10", "200 20", 1), "give --capacity"),
        (AKCA.replace("2 1 10", "1 2 10"), "line 4: the capacity of depot 2 is missing"),
        (LALLA_RUIZ.replace("5\n0", "0\n5"), "line 11: site 3 has a demand"),
        (SOLOMON.replace(" 2 1.5", " 3 1.5"), "line 12: expected site 2, not the number 3"),
        (SOLOMON[:-8], "line 12: the due date of site 2 is missing"),
        ("1 2 3\n4 5 6\n", "is in a format that is not recognised"),
        (SCHNEIDER[:-9], "line 2: the JSON ends early"),
        (SCHNEIDER.replace(": 3", ": NaN"), "entry 1 of 'customers': x must be finite"),
        (SCHNEIDER.replace(', "demand": 4', ""), "entry 1 of 'customers': demand is missing"),
        ("// mine\n" + SCHNEIDER, "line 1: not JSON"),
        ("[" * 100_000, "nested too deeply"),
        (VRPLIB.replace("2 3 4", "2 3"), "line 10: node 2 needs x and y"),
        (VRPLIB.replace("2 3 4", "3 3 4"), "line 10: node 3 is there already"),
        (VRPLIB.replace("3 5\n", ""), "line 13: DEMAND_SECTION ends without node 3"),
        (VRPLIB.replace("3 5", "3 nan"), "line 14: the demand of node 3 is not finite"),
        (VRPLIB.replace("\n1\n", "\n4\n"), "line 16: unknown node 4"),
        (VRPLIB.replace("EUC_2D", "XRAY1"), "line 5: EDGE_WEIGHT_TYPE XRAY1 cannot be read"),
        (VRPLIB[: VRPLIB.index("-1")], "line 16: the file ends without EOF"),
        (explicit("LOWER_ROW", "1 2"), "has 2 numbers, and a LOWER_ROW of 3 nodes has 3"),
        (explicit("LOWER_ROW", "1\n2 -3"), "line 10: an edge weight is negative"),
    ],
    ids=lambda value: value if ":" in value[:9] and len(value) < 80 else "",
)
def test_bad_input_names_the_line_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=f"instance.csv.*{re.escape(message)}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        PRODHON.replace("2", "1000000000", 1),
        PRODHON.replace("1", "1000000000", 1),
        CORDEAU.replace("2 3 2", "2 3 1000000000"),
        VRPLIB.replace(": 3", ": 1000000000"),
    ],
    ids=range(4),
)
def test_a_claim_of_a_billion_sites_is_refused_before_allocating(read, text):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"line \d: .* the limit is 10,000"):
            read(text)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()


def test_a_huge_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(InputError, match="larger than the limit of 1 GB"):
        read_instance(path)


def test_further_tables_do_not_apply(read):
    with pytest.raises(InputError, match="--depots and --matrix do not apply"):
        read(PRODHON, matrix=USER_FILES / "roads" / "minutes.csv")


def test_schneiders_own_files():
    path = third_party("lrp-instances/schneider/instances/300-15-1a.json")
    instance = read_instance(path, vehicles=80, notify=len)
    assert (instance.customer_count, instance.depot_count, instance.capacity) == (300, 15, 70)
    assert (instance.customer_ids[0], instance.depot_ids[0]) == (15, 0)
    assert instance.depot_times[0, 0] == np.hypot(35 - 18, 88 - 78)


def test_reading_text_loads_no_heavy_library(tmp_path):
    (path := tmp_path / "a.dat").write_text(PRODHON)
    script = (
        "import sys, llrp_bench; llrp_bench.read_instance(sys.argv[1], vehicles=2);"
        "print({'pandas', 'openpyxl', 'matplotlib', 'hydra', 'numba'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)
    assert result.stdout == "set()\n"
