import re

import pytest

from instance_writers import FLEET, USER_FILES
from llrp_bench import InputError, read_instance

CUSTOMERS, DEPOTS, SQUARE, LIST = (
    (USER_FILES / "roads" / f"{name}.csv").read_text()
    for name in ("customers", "depots", "minutes", "minutes_long")
)


@pytest.fixture
def read(tmp_path):
    def read(matrix=SQUARE, source=CUSTOMERS, depots=DEPOTS, notify=len):
        texts = {"source": source, "depots": depots, "matrix": matrix}
        for name, text in texts.items():
            (tmp_path / name).write_text(text)
        return read_instance(**{name: tmp_path / name for name in texts}, **FLEET, notify=notify)

    return read


def test_times_run_from_row_to_column_and_depots_share_their_customers(read):
    instance = read()
    assert instance.customer_times[:2, :2].tolist() == [[0, 38], [50, 0]]
    assert instance.depot_times[1].tolist() == [24, 85, 25, 0, 5, 28, 18, 38]


def test_service_delays_only_the_later_stops(read):
    instance = read(source=(USER_FILES / "roads" / "customers_service.csv").read_text())
    assert instance.customer_times[:2, :2].tolist() == [[0, 38 + 5], [50 + 3, 0]]
    assert instance.depot_times[0, :2].tolist() == [0, 38]


@pytest.mark.parametrize(
    "matrix",
    [
        LIST,
        LIST.replace("from,to,minutes", "Origin;Destination;By van").replace(",", ";"),
        LIST + "001,001,0\n001,002,38\n",
        "Minutes by van\n\n" + SQUARE.replace("id,", ","),
        SQUARE.replace("id,", ""),
        SQUARE.replace("id,", "from\\to,").replace(",", "\t"),
        re.sub(r",0\b", ",-", SQUARE),
        re.sub(r";([1-9]\d*)", r";\1,0", SQUARE.replace(",", ";")),
        "".join(",".join(reversed(line.split(","))) + "\n" for line in SQUARE.splitlines()),
    ],
    ids=range(9),
)
def test_forms_of_the_same_matrix(read, matrix):
    assert read(matrix) == read()


def test_a_table_of_numbers_with_tabs_is_not_taken_for_another_format(read):
    assert read(source=CUSTOMERS.replace(",", "\t")) == read()


@pytest.mark.parametrize("matrix", [SQUARE, LIST], ids=["square", "list"])
def test_further_sites_are_mentioned(read, matrix):
    notes = []
    instance = read(matrix, source=CUSTOMERS.replace("008,10,2\n", ""), notify=notes.append)
    assert instance.customer_count == 7
    assert any(note.endswith("not used: 008") for note in notes)


def test_ways_back_to_a_depot_are_not_needed(read):
    instance = read("from,to,time\nD,A,3\nD,B,4\nA,B,1\nB,A,2\n", "id,demand\nA,1\nB,1", "id\nD")
    assert instance.depot_times.tolist() == [[3, 4]]


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"matrix": SQUARE.replace("106", "-1")}, "line 5: the time from 005 to 002 is negative"),
        ({"matrix": SQUARE.replace("106", "far")}, "line 5: the time from 005 to 002 is not a nu"),
        ({"matrix": SQUARE.replace("\n005", "\n009")}, "line 5: unknown id 009"),
        ({"matrix": SQUARE.replace(",005", ",009")}, "line 1: unknown id 009"),
        ({"matrix": SQUARE.replace("\n005", "\n006")}, "006 is on lines 4 and 5"),
        ({"matrix": SQUARE.replace(",005", ",006")}, "line 1: there are two columns for 006"),
        ({"matrix": SQUARE.replace("005", "5")}, "unknown id 5; ids are text, so it is not 005"),
        (
            {"matrix": SQUARE[: SQUARE.index("\n001")]},
            "there is no time from 001 to 002, nor for 6",
        ),
        ({"matrix": "0,1\n1,0\n"}, "found neither the columns from, to and time, nor a header"),
        ({"matrix": LIST.replace("005,002,106\n", "")}, "there is no time from 005 to 002"),
        ({"matrix": LIST + "005,002,7\n"}, "line 58: the time from 005 to 002 is 7, and was 106"),
        ({"matrix": LIST.replace("008,002", "008,020")}, "line 52: unknown id 020"),
        ({"source": CUSTOMERS + "009,1,1\n"}, "line 10: 009 is not in"),
        ({"depots": DEPOTS.replace("004", "4")}, "depots, line 3: unknown id 4"),
        ({"depots": "id\nD1\n"}, "add a column at_customer"),
    ],
)
def test_bad_input_names_the_line_and_the_cause(read, changed, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(**changed)
