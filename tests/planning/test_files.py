import csv
import json
import re
from dataclasses import replace
from datetime import time
from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from openpyxl import load_workbook

from instance_writers import FLEET, USER_FILES
from llrp_bench import InputError, Instance, Plan, Solution, read_instance, read_solution
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.route_map import draw_routes
from llrp_bench.formats.solutions import read_claim
from llrp_bench.planning.output import picture
from llrp_bench.planning.output.geojson import routes_geojson
from llrp_bench.planning.output.page import drawings
from llrp_bench.planning.output.page.html import plan_html
from llrp_bench.planning.output.text_files import routes_csv, solution_json
from llrp_bench.planning.output.workbook import plan_xlsx
from llrp_bench.planning.summary import describe_instance, describe_routes, describe_totals

SITES = read_instance(USER_FILES / "sites_latlon.csv", **FLEET)
BEST = Solution([(2, [7, 4]), (2, [2, 6, 5]), (1, [1, 0, 3])])
NAMES = ("=1+1", "$\\oops$", "\x1b[2J", 'a;"b"', "007", "<b>東京</b>", "'=q", "-two\nlines")
# Legs of 10, then 20; and of 40.
TIMED = Plan(
    instance=Instance(
        travel_times=[[0, 20, 9, 0, 0], [9] * 5, [9] * 5, [10, 9, 40, 0, 0], [9] * 5],
        demands=[1, 2, 4],
        capacity=7,
        vehicles=2,
        max_depots=2,
        customer_ids=("a", "b", "c"),
        depot_ids=("X", "Y"),
        unit="min",
        priorities=[6, 3, 1],
        depot_capacities=[9, np.inf],
    ),
    solution=Solution([(0, [0, 1]), (0, [2])]),
    depart="07:00",
    lower_bound=180,
)


def across_the_antimeridian():
    fleet = {"demands": [1, 1], "capacity": 2, "vehicles": 1, "max_depots": 1, "geographic": True}
    instance = Instance.from_coordinates([[179.9, -16.8], [-179.9, -16.6]], [[179.5, -17]], **fleet)
    return Plan(instance=instance, solution=Solution([(0, [0, 1])]))


def drawn_map(plan, monkeypatch):
    monkeypatch.setattr(picture, "image_bytes", lambda figure, kind: figure)
    return picture.map_png(plan).axes[0]


@pytest.fixture
def workbook(tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(plan_xlsx(TIMED))
    return load_workbook(tmp_path / "plan.xlsx")


@pytest.fixture
def read_back(tmp_path, workbook):
    def read_back(notify=pytest.fail):
        workbook.save(tmp_path / "edited.xlsx")
        return read_solution(tmp_path / "edited.xlsx", TIMED.instance, notify=notify)

    return read_back


@pytest.mark.filterwarnings("error")
def test_names_stay_text_in_every_file_and_read_back(tmp_path):
    instance = replace(SITES, customer_ids=NAMES, depot_ids=("+a", "Customer", "#N/A"))
    saved = Plan(instance=instance, solution=BEST).save(tmp_path)
    solution, routes, geojson, image, page, book = saved
    with routes.open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1" in cells
    assert [cell for cell in cells if cell[0] in "=+-@"] == []
    assert [read_solution(path, instance) for path in (solution, routes, book)] == [BEST] * 3
    features = json.loads(geojson.read_bytes())["features"]
    customers = [f["properties"]["id"] for f in features if f["properties"]["kind"] == "customer"]
    assert sorted(customers) == sorted(NAMES)
    assert image.read_bytes().startswith(b"\x89PNG")
    assert "<b>東京" not in page.read_text("utf-8") and "&lt;b&gt;東京" in page.read_text("utf-8")
    cells = [cell for sheet in load_workbook(book) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "007", "#N/A"} <= {cell.value for cell in cells}


def test_no_map_of_an_earlier_plan_is_left(tmp_path):
    across_the_antimeridian().save(tmp_path)
    TIMED.save(tmp_path)
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"solution.json", "routes.csv", "plan.html", "plan.xlsx"}


def test_the_text_files_carry_objective_bound_unit_and_clock():
    saved = json.loads(solution_json(TIMED))
    assert [saved[key] for key in ("latency", "objective", "lower_bound")] == [80, 190, 180]
    assert routes_csv(TIMED).splitlines()[:3:2] == [
        "route,depot,stop,customer,arrival,demand,load,unit,clock,priority",
        "1,X,2,b,30,2,3,min,07:30,3",
    ]


def test_a_stated_objective_is_checked_in_the_problem_that_it_was_made_for(tmp_path):
    path = tmp_path / "solution.json"
    path.write_text(solution_json(TIMED).replace("190.0", "189.0"))
    verdict = read_claim(path, TIMED.instance, ReadOptions()).verdict()
    assert verdict.violations == ("the stated objective is 189.0000, but the routes give 190.0000",)
    unweighted = replace(TIMED.instance, priorities=None)
    assert read_claim(path, unweighted, ReadOptions()).verdict().feasible


def test_every_figure_carries_its_unit():
    assert describe_totals(TIMED).splitlines()[2:] == [
        "Stock shipped: X 7 of 9",
        "Total wait:    80.0000 min (the latency)",
        "Mean wait:     26.6667 min",
        "Weighted mean: 19.0000 min (by priority)",
        "Longest wait:  40.0000 min at c, reached at 07:40",
        "Objective:     190.0000 priority × min",
        "Lower bound:   180.0000 priority × min",
    ]


def test_kilometres_are_never_called_a_wait(tmp_path, monkeypatch):
    plan = Plan(instance=SITES, solution=BEST)
    (tmp_path / "plan.xlsx").write_bytes(plan_xlsx(plan))
    texts = [
        describe_instance(SITES) + describe_routes(plan) + describe_totals(plan),
        re.sub(r"<(script|style).*?</\1>|<.*?>", "", plan_html(plan), flags=re.DOTALL),
        str([list(sheet.values) for sheet in load_workbook(tmp_path / "plan.xlsx")]),
        drawn_map(plan, monkeypatch).get_title(),
    ]
    assert [("km" in text, "wait" in text.lower()) for text in texts] == [(True, False)] * 4


def test_the_share_reached_counts_people():
    reach = drawings.reach(TIMED)
    assert (reach.arrivals.tolist(), reach.shares.tolist()) == ([10, 30, 40], [60, 90, 100])
    assert "Half are reached by 07:10, 90% by 07:30, and all by 07:40" in plan_html(TIMED)


def test_the_workbook_has_a_summary_the_depots_and_each_route(workbook):
    assert workbook.sheetnames == ["Summary", "Depots", "Route 1", "Route 2"]
    rows = {row[0]: row[1:3] for row in workbook["Summary"].values}
    assert rows["Mean wait"] == (26.7, "min")
    assert "The plan is at most 5.6% above the optimum." in rows
    assert list(workbook["Depots"].values)[:2] == [
        ("Name", "Status", "Routes", "Load", "Stock", "Left"),
        ("X", "open", "1, 2", 7, 9, 2),
    ]
    assert list(workbook["Route 1"].values)[4:6] == [
        ("Stop", "Customer", "Arrival (min)", "Clock", "Deliver", "Left on board", "Priority"),
        (1, "a", 10, time(7, 10), 1, 2, 6),
    ]


def test_moved_rows_and_a_changed_depot_are_read_back(workbook, read_back):
    first, second = workbook["Route 1"], workbook["Route 2"]
    first.move_range("A6:G6", rows=3)
    first["B11"] = "c"
    first["B1"] = "Y"
    first.title = "Blue truck"
    first.insert_cols(1)
    second.delete_rows(6)
    workbook.create_sheet("Notes").append(["Call the depot"])
    notes = []
    assert read_back(notes.append) == Solution([(1, [1, 0, 2])])
    assert "in the order of the rows" in notes[0] and "Blue truck is now route 1" in notes[1]


@pytest.mark.parametrize(
    ("cell", "text", "message"),
    [
        ("B7", "bb", "Route 1, row 7: there is no customer bb"),
        ("B1", "Z", "Route 1, row 1: there is no depot Z"),
        ("B1", None, "Route 1, row 1 has no depot"),
        ("B5", "Village", "Route 1 needs a cell 'Depot'"),
    ],
)
def test_a_slip_in_the_workbook_is_named(workbook, read_back, cell, text, message):
    workbook["Route 1"][cell] = text
    with pytest.raises(InputError, match=message):
        read_back()


def test_geojson_runs_from_the_depot_in_longitude_and_latitude():
    features = json.loads(routes_geojson(Plan(instance=SITES, solution=BEST)))["features"]
    assert features[0]["geometry"] == {
        "type": "LineString",
        "coordinates": [[11.12, 59.5533], [11.0667, 59.625], [10.4333, 59.695]],
    }
    assert [f["properties"]["open"] for f in features[3:6]] == [False, True, True]


def test_maps_and_geojson_are_right_across_the_antimeridian(monkeypatch):
    plan = across_the_antimeridian()
    crossing = pytest.approx(-16.7)
    assert json.loads(routes_geojson(plan))["features"][0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[179.5, -17], [179.9, -16.8], [180, crossing]],
            [[-180, crossing], [-179.9, -16.6]],
        ],
    }
    assert '"at": [-16.6, 180.1]' in plan_html(plan)
    axes = drawn_map(plan, monkeypatch)
    assert np.ptp(axes.get_xlim()) < 1
    assert axes.xaxis.get_major_formatter()(180.1) == "−179.9"


def test_the_map_has_numbers_directions_a_true_scale_and_names_that_do_not_collide(monkeypatch):
    axes = drawn_map(Plan(instance=SITES, solution=BEST), monkeypatch)
    assert {text.get_text() for text in axes.texts} == {
        *"123",
        *SITES.customer_ids,
        *SITES.depot_ids,
    }
    boxes = [text.get_window_extent() for text in axes.texts]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    depot, stop = axes.transData.transform(SITES.coordinates[[8 + 2, 7]])
    tip, *back = axes.transData.transform(axes.collections[-1].get_paths()[0].vertices[:3])
    assert (tip - np.mean(back, axis=0)) @ (stop - depot) > 0
    [bar] = axes.artists
    kilometres = float(bar.txt_label.get_text().removesuffix(" km"))
    pixels = bar.size_bar.get_children()[0].get_window_extent().width
    scale = SITES.depot_times[2, 7] / np.hypot(*(stop - depot))
    assert pixels * scale == pytest.approx(kilometres, rel=0.01)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("geographic", [False, True])
def test_sites_in_one_spot_with_nothing_to_carry_are_saved(tmp_path, geographic):
    fleet = {"demands": [0], "capacity": np.inf, "vehicles": 1, "max_depots": 1, "priorities": [0]}
    instance = Instance.from_coordinates([[5, 5]], [[5, 5]], geographic=geographic, **fleet)
    *_, book = Plan(instance=instance, solution=Solution([(0, [0])])).save(tmp_path)
    assert read_solution(book, instance) == Solution([(0, [0])])


def test_the_map_draws_each_route_from_its_depot():
    axes = Figure().subplots()
    draw_routes(axes, [[1, 1], [2, 2]], [[0, 0], [5, 5]], [(1, [1, 0])], depot_names=["$a$", "b"])
    assert [path.get_xydata().tolist() for path in axes.lines] == [[[5, 5], [2, 2], [1, 1]]]
    assert [(text.get_text(), text.get_parse_math()) for text in axes.texts] == [
        ("$a$", False),
        ("b", False),
    ]
