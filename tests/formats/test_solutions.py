import json
import random
import re
from dataclasses import replace

import pytest

from instance_writers import FLEET, USER_FILES, numbered, write_xlsx
from llrp_bench import InputError, Instance, Solution, read_instance, read_solution

INSTANCE = read_instance(USER_FILES / "sites.csv", **FLEET)
SOLUTION = Solution([(2, [7, 4]), (2, [2, 6, 5]), (1, [1, 0, 3])])
JSON = json.dumps({"latency": 1, "routes": SOLUTION.labelled_routes(INSTANCE)}, indent=1)
LINES = "11 8 5 \n11 3 7 6 \n10 2 1 4 \n"
STOPS = [["Route", "Depot", "Stop", "Customer"]] + [
    [number, route["depot"], stop, customer]
    for number, route in enumerate(SOLUTION.labelled_routes(INSTANCE), 1)
    for stop, customer in reversed(list(enumerate(route["customers"], 1)))
]
TABLE = "".join(";".join(map(str, row)) + "\n" for row in STOPS)


@pytest.fixture
def read(tmp_path):
    def read(text, instance=INSTANCE, encoding="utf-8"):
        (path := tmp_path / "plan").write_text(text, encoding=encoding)
        return read_solution(path, instance, notify=len)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("text", [JSON, LINES, TABLE], ids=["json", "lines", "table"])
def test_each_form_in_each_encoding(read, text, encoding):
    assert read(text.replace("\n", "\r\n"), encoding=encoding) == SOLUTION


def test_lines_may_have_comments_commas_idle_vehicles_and_the_way_back(read):
    assert read("# depot, customers\n11,8,5,11\n\n9\n11\t3\t7\t6\n10 2 1 4 # last") == SOLUTION


def test_stops_in_a_workbook(tmp_path):
    assert read_solution(write_xlsx(tmp_path / "plan.xlsx", Plan=STOPS), INSTANCE) == SOLUTION


@pytest.mark.parametrize(
    "header",
    [
        "Tour;Lager;Reihenfolge;Kunde",
        "Tournée;Entrepôt;N° arrêt;Client",
        "Vehículo;Almacén;Orden;Cliente",
        "vehicle_id;depot_name;stop_sequence;name",
        "Route;Depot;Besuchsfolge;Customer",
    ],
)
def test_stop_numbers_give_the_order_under_any_header(read, header):
    assert read(TABLE.replace("Route;Depot;Stop;Customer", header) + "Total;;8;\n") == SOLUTION


def test_a_route_and_its_depot_may_be_typed_in_another_way(read):
    assert read(TABLE.replace("1;School;1", "１;SCHOOL;1")) == SOLUTION


def test_a_tables_columns_can_be_named_and_unused_ones_are_mentioned(save, notes, said):
    path = save("plan.csv", TABLE.replace("Route;Depot;Stop;Customer", "a;b;c;d;Driver's note"))
    columns = {"route": "a", "depot": "b", "stop": "c", "customer": "d"}
    assert read_solution(path, INSTANCE, columns=columns, notify=notes.append) == SOLUTION
    assert "'Driver's note' is not used" in said()


def test_a_table_from_a_spreadsheet_with_merged_cells_and_lost_zeros(read):
    instance = replace(INSTANCE, customer_ids=[f"00{number}" for number in range(1, 9)])
    text = "route,depot,customer\n1,School,School\n,,8\n,,5\n2,Airfield,2\n"
    assert read(text, instance) == Solution([(2, [7, 4]), (1, [1])])


def test_json_ids_match_as_text(read):
    text = '[{"depot": "0", "customers": [4, "3", 5.0]}]'
    assert read(text, numbered(INSTANCE, 3, 0)) == Solution([(0, [1, 0, 2])])


def test_cvrplib_solutions_need_a_single_depot(read):
    text = "Route #1: 2 1\nCost 12\n"
    single = Instance.from_coordinates([[0, 1], [0, 2]], [[0, 0]], demands=[1, 1], **FLEET)
    assert read(text, single) == Solution([(0, [1, 0])])
    with pytest.raises(InputError, match="names no depots"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 8 5\n", "line 1: there is no depot 3 (the depots are 9 to 11)"),
        ("11 8\n11 0\n", "line 2: there is no customer 0 (the customers are 1 to 8)"),
        ("11 8 five\n", "line 1: expected the numbers of sites, not 'five'"),
        (JSON.replace("Redhill", "Bluehill"), "route 1: there is no customer Bluehill"),
        (JSON[:-20], "the JSON ends early"),
        ('{"routes": [[1, 2]]}', "route 1: expected"),
        ('{"routes": [{"depot": true, "customers": []}]}', "must be text or a whole number"),
        ('{"status": "failed", "routes": []}', "has no routes"),
        (TABLE + "1;Airfield;3;Oakfield\n", "line 10: route 1 starts at School further up"),
        (TABLE + "1;School;2;Oakfield\n", "line 10: route 1 has a stop 2 already"),
    ],
    ids=range(10),
)
def test_bad_input_names_the_place_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize("text", [JSON, LINES, TABLE], ids=["json", "lines", "table"])
def test_a_damaged_solution_gives_routes_or_our_own_error(read, text):
    rng, refusals = random.Random(0), 0
    for _ in range(200):
        at = rng.randrange(len(text))
        splinter = rng.choice([*'0-,;"{}[]\n#²', "null", "1e999", "9" * 5000, "\\ud800"])
        try:
            read(text[:at] + splinter + text[at + rng.choice([0, 1, 4, 999]) :])
        except InputError:
            refusals += 1
    assert refusals > 50
