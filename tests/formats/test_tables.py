import re
import unicodedata

import numpy as np
import openpyxl
import pandas as pd
import pytest

from instance_writers import FLEET, USER_FILES, write_csv, write_xlsx
from llrp_bench import InputError, read_instance

SITES = (USER_FILES / "sites.csv").read_text(encoding="utf-8")
ROWS = [line.split(",") for line in SITES.splitlines()]
CLEAN = read_instance(USER_FILES / "sites.csv", **FLEET)


@pytest.fixture
def read(tmp_path, notes):
    def read(content, **options):
        path = tmp_path / "mes données [1].csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_instance(path, **FLEET | options, notify=notes.append)

    return read


def _header(header):
    return SITES.replace("name,type,x,y,demand", header)


ORDINARY = {
    "mark": SITES.encode("utf-8-sig"),
    **{code: SITES.encode(code) for code in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{code: SITES.encode(code) for code in ("cp1252", "mac_roman", "cp850")},
    **{repr(end): SITES.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", "\n,,,,\n")},
    **{repr(mark): SITES.replace(",", mark) for mark in (";", "\t", "|", " , ", "\xa0;")},
    "decomposed": unicodedata.normalize("NFD", SITES),
    "decimal commas": SITES.replace(",", ";").replace(".", ","),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d)", r'"\1,\2"', SITES),
    "spaces": SITES.replace("North Yard", '"North Yard"').replace(",", "   "),
    "titles": "2024\nRelief plan, north; draft\nsep=,\n\n" + SITES,
    "empty columns": "".join(f",{line.replace(',', ',,')},\n" for line in SITES.splitlines()),
    "short rows": SITES.replace(",\n", "\n").rstrip(),
    "column order": "".join(",".join(reversed(row)) + "\n" for row in ROWS),
    "depots first": "".join(",".join(row) + "\n" for row in [ROWS[0], *ROWS[9:], *ROWS[1:9]]),
    "synonyms": _header("Site Name, KIND ,X-coord,y_coordinate,Quantity (kg)"),
    "own name for ids": _header("village,type,x,y,demand"),
    "flags": _header("name,depot,x,y,demand")
    .replace(",customer,", ",,")
    .replace(",depot,3", ",Yes,3")
    .replace(",depot,2", ",1,2"),
    "comment and repeated header": SITES.replace(
        "Lowmoor", f"# south\n{','.join(ROWS[0])}\nLowmoor"
    ),
    "markdown": f"```csv\n{SITES}```\n",
    "total": SITES + "Total,,,,52\n",
}


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_reads_like_a_clean_one(read, form):
    assert read(ORDINARY[form]) == CLEAN


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Ålesund", "São João", "L’Haÿ-les-Roses", "Œuilly", "Großröhrsdorf"]),
        ("cp1250", ["Łódź", "Wrocław", "Poznań", "Gdańsk", "Częstochowa"]),
        ("cp1251", ["Москва", "Новосибирск", "Екатеринбург", "Нижний Новгород", "Самара"]),
        ("cp932", ["東京都の倉庫", "おおさか", "名古屋センター", "さっぽろ", "福岡の店"]),
    ],
)
def test_a_legacy_code_page_is_found_and_named(read, notes, page, names):
    rows = "".join(f"{name},customer,1,2,3\n" for name in names)
    instance = read(f"name,type,x,y,demand\n{rows}D,depot,0,0,\n".encode(page))
    assert list(instance.customer_ids) == names
    assert page in notes[0]


def test_a_given_encoding_is_used_without_remark(read, notes):
    content = SITES.replace("Peñalta", "Brčko").encode("cp1250")
    assert "Brčko" in read(content, encoding="cp1250").customer_ids
    assert not notes


def test_ids_are_text(read):
    rows = "".join(f"{name},customer,1,2,3\n" for name in ("007", "7", "NA", "1e3", '="08"'))
    instance = read(f"id,type,x,y,demand\n{rows}1000,depot,0,0,\n")
    assert instance.customer_ids == ("007", "7", "NA", "1e3", "08")
    assert instance.depot_ids == ("1000",)


@pytest.mark.parametrize(
    ("delimiter", "x", "demand", "decimal", "expected", "remark"),
    [
        (",", "1", "1.200", None, 1.2, False),
        (";", "1.5", "1.200", None, 1.2, True),
        (";", "1,5", "1,200", None, 1.2, False),
        (";", "1,5", "1.200", None, 1200, True),
        (",", "1.5", '"1,200"', None, 1200, True),
        ("\t", "1", "1.200", None, 1.2, True),
        (";", "1", "1.200", ",", 1200, False),
        (";", "1", "1,200", ",", 1.2, False),
        (";", "1", "1.200,5", None, 1200.5, False),
        (";", "1", "1\u202f200", None, 1200, False),
        (";", "1", "0,200", None, 0.2, False),
    ],
)
def test_separators_in_numbers(read, notes, delimiter, x, demand, decimal, expected, remark):
    rows = [ROWS[0], ["A", "customer", x, "0", demand], ["D", "depot", "−3", "0", ""]]
    instance = read("\n".join(map(delimiter.join, rows)), capacity=5000, decimal=decimal)
    assert instance.demands[0] == expected
    assert instance.coordinates[1, 0] == -3
    assert bool(notes) == remark


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 255)), "neither text nor xlsx"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "save it as plain xlsx"),
        (SITES.encode().replace("é".encode(), b"\xe9"), "line 4: this is not valid utf-8"),
        (SITES.partition("\n")[2], "found no header row"),
        (SITES.partition("\n")[0], "line 1: no rows follow"),
        (SITES[: SITES.index(",5\n")], "line 6 has no demand"),
        (SITES.replace(",7\n", ",-7\n"), "line 2: demand is negative"),
        (SITES.replace("18.5", "NaN"), "line 3: x is not finite"),
        (SITES.replace("18.5", "1e999"), "line 3: x must be finite"),
        (SITES.replace("18.5", "1_8"), "line 3: x is not a number: '1_8'"),
        (SITES.replace("18.5", "18,5"), "line 3: there are 6 cells and the header has 5"),
        (SITES.replace("Oakfield", '"Oakfield'), "line 3: a quoted cell does not end"),
        (SITES.replace("Oakfield", '"Oak\nfield"').replace("0.7", ""), "line 6 has no x"),
        (SITES.replace("Oakfield", ""), "line 3 has no id"),
        (SITES.replace("School", "Oakfield"), "Oakfield is on lines 3 and 12"),
        (SITES.replace("Oakfield,customer", "Oakfield,farm"), "line 3: 'type' is 'farm'"),
        (SITES.replace("Oakfield,customer", "Oakfield,"), "line 3 has no type"),
        (SITES[: SITES.index("North")], "has no depot"),
        (SITES.replace("customer", "depot"), "has no customer"),
        (_header("name,type,x,z,demand"), "line 1: there is no column 'y'"),
        (_header("name,type,a,b,demand"), "give travel times with --matrix"),
        (_header("name,type,x,y,boxes"), "there is no column 'demand'"),
        (_header("name,type,x,y,weight,volume"), "both 'weight' and 'volume' could be the demand"),
        (_header("name,type,x,y,demand,X"), "both 'x' and 'X'"),
        (_header("name,type,x,y,demand,lat,lon"), "both x and y and latitude and longitude"),
        (_header("name,type,lat,lon,demand").replace("49.8", "94.8"), "line 7: latitude 94.8"),
        (_header("name,type,lat,lon,demand").replace("7.5", "-181"), "line 9: longitude -181"),
        ("id;type;x;y;demand\nA;customer;1.234;0;1\nD;depot;0;0;", "may mean 1.234 or 1234"),
        ("x,y,demand\n" + "1,2,3\n" * 200_000, "line 10002: there are more sites than the limit"),
    ],
    ids=lambda value: value[:30] if len(value) < 60 else "",
)
def test_bad_input_names_the_file_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=f"données.*{re.escape(message)}"):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vehicles": None}, r"give --vehicles \(the demand of 52 needs at least 3\)"),
        ({"capacity": None}, "give --capacity"),
        ({"vehicles": 0}, "vehicles must be a whole number"),
        ({"max_depots": 0}, "max_depots must be a whole number"),
        ({"capacity": float("nan")}, "capacity must be a positive number"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"decimal": ";"}, "decimal must be"),
        ({"rounding": "near"}, "did you mean 'nearest'"),
        ({"depots": "nowhere.csv"}, "cannot read nowhere.csv"),
        ({"matrix": 3}, "must be a path or a DataFrame"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(InputError, match=message):
        read(SITES, **options)


def test_all_that_is_assumed_or_unused_is_mentioned(read, notes):
    content = _header("name,type,x,y,demand,due,service").replace("3.2,\n", "3.2,99\n")
    instance = read("1,2,3\n" + content.replace(",7\n", ",7,9:00,5\n"), max_depots=None)
    assert instance.max_depots == 3
    for remark in ("'due' is not used", "demand of depots", "counts as 0", "all 3 depots"):
        assert any(remark in note for note in notes), remark
    assert any("line 1, above the header" in note for note in notes)
    assert any("service times are added to distances" in note for note in notes)
    assert instance.travel_times[0, 1] == CLEAN.travel_times[0, 1] + 5
    assert instance.travel_times[1, 0] == CLEAN.travel_times[1, 0]


def test_a_customer_may_be_called_total(read, tmp_path):
    depots = write_csv(tmp_path / "depots.csv", [["id", "x", "y"], ["Total", 0, 0]])
    instance = read("id,x,y,demand\nShell,1,1,4\nTotal,2,2,5\n", depots=depots)
    assert (instance.customer_ids, instance.depot_ids) == (("Shell", "Total"), ("Total",))


def test_remarks_are_warnings_by_default():
    with pytest.warns(UserWarning, match="cp1252"):
        assert read_instance(USER_FILES / "sites_spreadsheet.csv", **FLEET) == CLEAN


def test_without_demands_a_vehicle_serves_any_number(read, notes):
    instance = read(re.sub(",[^,]*\n", "\n", SITES), capacity=None, vehicles=1)
    assert instance.demands.sum() == instance.capacity
    assert "no column 'demand'" in notes[0]


def test_depots_apart_by_coordinates_or_at_customers(read, tmp_path):
    rows = [["Depot", "x", "y", "At customer"], ["A", 1, 2, ""], ["B", "", "", "Redhill"]]
    depots = write_csv(tmp_path / "depots.csv", rows)
    instance = read(SITES[: SITES.index("North")], depots=depots)
    assert instance.depot_ids == ("A", "B")
    assert instance.coordinates[8:].tolist() == [[1, 2], [32, 7.5]]
    write_csv(depots, [["Depot name"], ["Redhill"]])
    assert read(SITES, depots=depots).depot_times[3, 7] == 0
    write_csv(depots, [["id", "lat", "lon"], ["A", 1, 2]])
    with pytest.raises(InputError, match=r"has longitude and latitude, but .* has x and y"):
        read(SITES, depots=depots)


def test_a_workbook_with_a_sheet_for_each_table(tmp_path, notes):
    roads = USER_FILES / "roads"
    sheets = {
        title: [line.split(",") for line in (roads / f"{name}.csv").read_text().splitlines()]
        for title, name in (("Depots", "depots"), ("Stops", "customers"), ("Times", "minutes"))
    }
    book = write_xlsx(tmp_path / "book.xlsx", Notes=[["By the planners"]], **sheets)
    apart = {"depots": roads / "depots.csv", "matrix": roads / "minutes.csv"}
    expected = read_instance(roads / "customers.csv", **apart, **FLEET, notify=len)
    assert read_instance(book, **FLEET, notify=notes.append) == expected
    assert any("#Notes: not used" in note for note in notes)


def test_two_sheets_that_fit_need_a_choice(tmp_path):
    book = write_xlsx(tmp_path / "book.xlsx", Monday=ROWS[:1] + ROWS[2:], Tuesday=ROWS)
    with pytest.raises(InputError, match=r"give one of .*#Monday, .*#Tuesday"):
        read_instance(book, **FLEET)
    assert read_instance(f"{book}#Tuesday", **FLEET) == CLEAN
    with pytest.raises(InputError, match="did you mean 'Tuesday'"):
        read_instance(f"{book}#Tusday", **FLEET)


def test_a_sheet_is_named_in_full_however_long_the_path(tmp_path, notes):
    path = tmp_path / f"{'weekly plan ' * 9}.xlsx"
    read_instance(write_xlsx(path, Notes=[["Draft"]], Monday=ROWS), **FLEET, notify=notes.append)
    assert f"{path}#Notes: not used" in notes
    with pytest.raises(InputError) as error:
        read_instance(write_xlsx(path, Monday=ROWS, Tuesday=ROWS), **FLEET)
    assert f"{path}#Monday, {path}#Tuesday" in str(error.value)


def test_a_workbook_keeps_shown_zeros_and_typed_numbers(tmp_path):
    book = openpyxl.Workbook()
    for row in (ROWS[0], [7, "customer", 1.234, "2,5", 1], [7, "depot", 0, 0]):
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.save(path := tmp_path / "named as.csv")
    instance = read_instance(path, **FLEET)
    assert (instance.customer_ids, instance.depot_ids) == (("007",), ("7",))
    assert instance.coordinates[0].tolist() == [1.234, 2.5]


def test_dataframes_read_like_files():
    frame = pd.read_csv(USER_FILES / "sites.csv")
    assert read_instance(frame, **FLEET) == CLEAN
    assert read_instance(frame.set_index("name").rename_axis(None), **FLEET) == CLEAN
    customers, depots = frame[:8].drop(columns="type"), frame[8:][["name", "x", "y"]]
    assert read_instance(customers, depots=depots, **FLEET) == CLEAN
    times = pd.DataFrame(CLEAN.travel_times, index=frame["name"], columns=frame["name"])
    assert read_instance(frame, matrix=times[::-1], **FLEET) == CLEAN
    frame.loc[3, "y"] = np.nan
    with pytest.raises(InputError, match="the sites DataFrame, row 4 has no y"):
        read_instance(frame, **FLEET)
