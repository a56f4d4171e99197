import csv
import json
import subprocess
import sys
from dataclasses import dataclass, replace

import pandas as pd
import pytest
from matplotlib.figure import Figure

from instance_writers import FLEET, USER_FILES
from llrp_bench import (
    InputError,
    Instance,
    NoPlanError,
    Plan,
    Solution,
    read_instance,
    read_solution,
    solve,
)
from llrp_bench.formats.route_map import draw_routes

SITES = read_instance(USER_FILES / "sites_latlon.csv", **FLEET)
BEST = Solution([(2, [7, 4]), (2, [2, 6, 5]), (1, [1, 0, 3])])
WORSE = Solution([(2, [4, 7]), (2, [2, 6, 5]), (1, [1, 0, 3])])
OVERLOADED = Solution([(2, range(8))])
NAMES = ("=1+1", "$\\oops$", "\x1b[2J", 'a;"b"', "@x", "<b>東京</b>", "'=q", "-two\nlines")


@dataclass
class Reports:
    solution: Solution
    then: BaseException | None = None

    def solve(self, instance, run):
        run.report(self.solution)
        if self.then:
            raise self.then


def line(demands, **fleet):
    customers = [[at + 1, 0] for at in range(len(demands))]
    return Instance.from_coordinates(customers, [[0, 0]], demands=demands, max_depots=1, **fleet)


def test_a_plan_gives_times_and_loads():
    plan = solve(line([1, 2, 3], capacity=6, vehicles=1), Reports(Solution([(0, [1, 0, 2])])))
    table = pd.DataFrame(plan.visits)[["customer", "arrival", "load"]]
    assert table.to_numpy().tolist() == [[2, 2, 2], [1, 3, 3], [3, 5, 6]]
    assert (plan.latency, plan.mean_wait, plan.longest_wait) == (10, 10 / 3, 5)
    assert plan.open_depots == (1,)


def test_a_seed_and_a_number_of_generations_repeat_the_plan():
    plans = [solve(SITES, "greedy", generations=1, seed=seed) for seed in (0, *range(8))]
    assert plans[0] == plans[1]
    assert len({plan.latency for plan in plans}) > 1


def test_the_plan_is_no_worse_than_the_start():
    assert solve(SITES, Reports(WORSE), start=BEST).solution == BEST
    assert solve(SITES, Reports(BEST), start=WORSE).solution == BEST


def test_an_overloaded_plan_is_never_presented():
    with pytest.raises(NoPlanError, match="no feasible plan was found"):
        solve(SITES, Reports(OVERLOADED))
    with pytest.raises(InputError, match="not feasible"):
        solve(SITES, Reports(BEST), start=OVERLOADED)
    with pytest.raises(InputError, match="over the capacity"):
        Plan(instance=SITES, solution=OVERLOADED)


def test_a_fleet_that_cannot_take_the_heaviest_is_refused_at_once():
    with pytest.raises(InputError, match=r"no feasible plan exists: .* at least 3 vehicles"):
        solve(line([7] * 5 + [1], capacity=20, vehicles=2), "greedy")
    for demands in ([0.1] * 6, [0, 0]):
        assert solve(line(demands, capacity=0.3, vehicles=2), "greedy", generations=1).latency > 0


def test_ctrl_c_returns_the_best_so_far_even_through_compiled_code():
    wrapped = SystemError("returned a result with an exception set")
    wrapped.__context__ = KeyboardInterrupt()
    for error in (KeyboardInterrupt(), wrapped):
        plan = solve(SITES, Reports(BEST, then=error))
        assert (plan.solution, plan.interrupted) == (BEST, True)
    with pytest.raises(KeyboardInterrupt):
        solve(SITES, Reports(OVERLOADED, then=wrapped))
    with pytest.raises(ZeroDivisionError):
        solve(SITES, Reports(BEST, then=ZeroDivisionError()))


def test_warming_up_comes_before_the_clock_and_the_default_limit_is_short():
    class Watch:
        def warm_up(self):
            self.warm = True

        def solve(self, instance, run):
            assert self.warm and 9 < run.seconds_left <= 10
            run.report(BEST)

    assert solve(SITES, Watch()).solution == BEST


def test_a_solver_object_needs_no_hydra():
    script = (
        "import sys; from llrp_bench import generate_instance, solve;"
        "from llrp_algorithms.greedy import Greedy;"
        "solve(generate_instance(5), Greedy(), generations=1); print('hydra' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "False\n"


@pytest.mark.filterwarnings("error")
def test_names_stay_text_in_every_file_and_read_back(tmp_path):
    instance = replace(SITES, customer_ids=NAMES, depot_ids=("+a", "+b", "+c"))
    saved = Plan(instance=instance, solution=BEST).save(tmp_path)
    solution, routes, geojson, picture = saved
    with routes.open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1" in cells
    assert [cell for cell in cells if cell[0] in "=+-@"] == []
    assert read_solution(routes, instance) == read_solution(solution, instance) == BEST
    features = json.loads(geojson.read_bytes())["features"]
    customers = [f["properties"]["id"] for f in features if f["properties"]["kind"] == "customer"]
    assert sorted(customers) == sorted(NAMES)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_geojson_runs_from_the_depot_in_longitude_and_latitude(tmp_path):
    Plan(instance=SITES, solution=BEST).save(tmp_path)
    features = json.loads((tmp_path / "routes.geojson").read_bytes())["features"]
    assert features[0]["geometry"] == {
        "type": "LineString",
        "coordinates": [[11.12, 59.5533], [11.0667, 59.625], [10.4333, 59.695]],
    }
    assert [f["properties"]["open"] for f in features[3:6]] == [False, True, True]


def test_no_map_of_an_earlier_plan_is_left(tmp_path):
    Plan(instance=SITES, solution=BEST).save(tmp_path)
    Plan(instance=replace(SITES, coordinates=None), solution=BEST).save(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"solution.json", "routes.csv"}


def test_the_map_draws_each_route_from_its_depot():
    axes = Figure().subplots()
    draw_routes(axes, [[1, 1], [2, 2]], [[0, 0], [5, 5]], [(1, [1, 0])], depot_names=["$a$", "b"])
    assert [path.get_xydata().tolist() for path in axes.lines] == [[[5, 5], [2, 2], [1, 1]]]
    assert [(text.get_text(), text.get_parse_math()) for text in axes.texts] == [
        ("$a$", False),
        ("b", False),
    ]
