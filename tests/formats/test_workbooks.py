"""What xlsx, xls and ods have in common, and formulas."""

import zipfile
from datetime import time, timedelta

import openpyxl
import pytest

from llrp_bench import InputError
from workbook_writers import WRITERS

ROWS = [
    ["id", "type", "x", "y", "demand"],
    ["A", "customer", 1.234, 20, 4],
    ["B", "customer", 30, 8, 6],
    ["D", "depot", 0, 0, None],
]
every_format = pytest.mark.parametrize("ending", WRITERS)


@pytest.fixture
def book(tmp_path, ending):
    return lambda sheets, **layout: WRITERS[ending](tmp_path / f"book.{ending}", sheets, **layout)


@every_format
def test_hidden_rows_columns_and_sheets_are_mentioned(read_texts, said, book):
    path = book({"S": ROWS, "Old": ROWS[:2] + ROWS[3:]}, rows=[3], columns=[4], hidden=["Old"])
    assert read_texts(path).demands.tolist() == [4, 6]
    for remark in ("row 3 is hidden", "column demand is hidden", "hidden sheet 'Old'"):
        assert remark in said()
    assert read_texts(path.with_name(f"{path.name}#old")).customer_ids == ("A",)


@every_format
def test_a_merged_cell_holds_for_each_of_its_rows(read_texts, book):
    rows = [*ROWS[:2], ["B", None, 30, 8, 6], ROWS[3]]
    instance = read_texts(book({"S": rows}, merged=[(2, 3, 1)]))
    assert instance.coordinates.tolist() == [[1.234, 20], [30, 8], [0, 0]]


@every_format
def test_time_cells_and_sheets_in_other_languages(read_texts, book):
    long, short = timedelta(hours=25, seconds=30), timedelta(minutes=38)
    sheets = {
        "Clientes": [["Cliente", "Demanda"], ["A", 1], ["B", 2]],
        "Almacenes": [["Almacén"], ["D"]],
        "Distancias": [[None, "A", "B"], ["A", 0, 9], ["B", 9, 0], ["D", 9, 9]],
        "Tiempos": [[None, "A", "B"], ["A", 0, short], ["B", short, 0], ["D", long, short]],
    }
    instance = read_texts(book(sheets))
    assert (instance.depot_times.tolist(), instance.unit) == ([[1500.5, 38]], "min")


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_a_formula_without_its_value_is_refused_where_it_is_used(read_texts, book):
    rows = [[*row, "=1+1"] for row in ROWS]
    rows[0][-1] = "remark"
    assert (
        read_texts(book({"S": [*rows, ["Total", None, None, None, "=SUM(E2:E3)"]]})).customer_count
        == 2
    )
    rows[0][-1] = "service"
    with pytest.raises(
        InputError, match=r"row 2: service_time is the formula =1\+1, which was saved"
    ):
        read_texts(book({"S": rows}))
    square = [[None, "A", "B"], ["A", 0, "=C4"], ["B", 1, 0], ["D", 1, 1]]
    with pytest.raises(InputError, match="from A to B is the formula"):
        read_texts(book({"S": ROWS, "Times": square}))


@pytest.mark.parametrize("stored", ["0", "2"])
def test_a_formulas_stored_value_counts_unless_all_are_zero(read_texts, tmp_path, stored):
    plain = WRITERS["xlsx"](
        tmp_path / "a.xlsx", {"S": [ROWS[0], ["A", "c", 1, 1, "=1+1"], ROWS[3]]}
    )
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(path := tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            part = old.read(name).decode().replace("<v></v>", "<v />").replace("<v/>", "<v />")
            new.writestr(name, part.replace("<v />", f"<v>{stored}</v>"))
    if stored == "0":
        with pytest.raises(InputError, match="saved without its value"):
            read_texts(path)
    else:
        assert read_texts(path).demands.tolist() == [2]


def test_clock_cells_of_xlsx(read_texts, tmp_path):
    book = openpyxl.Workbook()
    for row, service in zip(ROWS, ("service", time(0, 5, 30), 1.5, None), strict=True):
        book.active.append([*row, service])
    book.active["F3"].number_format = "h:mm"
    book.save(path := tmp_path / "a.xlsx")
    instance = read_texts(path, speed=60)
    ways_back = instance.travel_times[:2, 2] - instance.depot_times[0]
    assert ways_back.tolist() == pytest.approx([5.5, 2160])
