import pytest

from llrp_bench import generate_instance
from llrp_bench.config.composer import Composer
from llrp_bench.config.overrides import Override
from llrp_bench.datasets.demo import DEMO
from llrp_bench.datasets.instance_sets import load_instance, set_members
from llrp_bench.formats.reading import read_instance
from llrp_bench.sweeping.sweep import Sweep
from sweeping import records, write


@pytest.mark.parametrize("name", DEMO)
def test_the_demo_files_match_the_generator(name):
    assert load_instance(name) == generate_instance(**DEMO[name]._asdict())


def test_a_set_of_the_users_own_files(command, project):
    for name in ("007", "1e3"):
        write(project, f"data/{name}.dat", DEMO["uniform-20"].path.read_text())
    write(project, "data/customers.csv", "id;demand;note\n01;1,5;x\nNA;2;y\n")
    write(project, "data/depots.csv", "id\nDé\n")
    write(project, "data/times.csv", ";Dé;01;NA\nDé;0;1;5\n01;2;0;1,5\nNA;3;7;0\n")
    listing = """
        vehicles: 3
        max_depots: 2
        include: [clustered-30]
        files:
          - data/*.dat
          - path: data/customers.csv
            name: roads
            depots: data/depots.csv
            matrix: data/times.csv
            decimal: ","
            encoding: utf-8
            capacity: 4
            vehicles: 1
            max_depots: 1
            best_known: 3.5
    """
    write(project, "conf/instance_set/my set.yaml", listing)
    done = command("algorithm=greedy", "instance_set=my set", "stop.generations=5")
    assert done.returncode == 0, done.stderr
    assert "roads: " in done.stderr and "note" in done.stderr
    found = {record.instance: record for record in records(project)}
    assert set(found) == {"007", "1e3", "clustered-30", "roads"}
    assert found["007"].instance_key == load_instance("uniform-20").fingerprint
    roads = found["roads"]
    assert roads.routes == [{"depot": "Dé", "customers": ["01", "NA"]}]
    assert (roads.latency, roads.best_known, roads.instance_set) == (3.5, 3.5, "my set")
    chosen = Sweep(
        ["algorithm=greedy", "instance_set=my set", "instances=[007,1e3]"], multirun=False
    )
    assert [job.instance.name for job in chosen.jobs(print)] == ["007", "1e3"]


def test_an_empty_name_is_the_files_own(project):
    write(project, "a.dat", DEMO["uniform-20"].path.read_text())
    write(project, "conf/instance_set/own.yaml", "files: [{path: a.dat, vehicles: 4, name: }]")
    [job] = Sweep(["algorithm=greedy", "instance_set=own"], multirun=False).jobs(print)
    assert job.instance.name == "a"


def test_a_set_takes_the_reading_options(project):
    path = write(project, "a.dat", DEMO["uniform-20"].path.read_text())
    write(project, "conf/instance_set/own.yaml", "{files: a.dat, vehicles: 4, rounding: nearest}")
    [job] = Sweep(["algorithm=greedy", "instance_set=own"], multirun=False).jobs(print)
    assert job.instance.instance == read_instance(
        path, vehicles=4, rounding="nearest", notify=print
    )


@pytest.mark.parametrize(
    ("listing", "message"),
    [
        ("files: [b.dat]", "there is no file b.dat"),
        ("files: [a.dat]", "vehicles"),
        ("files: [a.dat]\nvehicles: 1", "at least 3 vehicles"),
        ("files: [a.dat]\nvehicles: few", "vehicles must be"),
        ("files: [a.dat]\nvehicle: 3", "did you mean 'vehicles'"),
        ("files: [{path: a.dat, max_depot: 3}]", "did you mean 'max_depots'"),
        ("files: [{vehicles: 3}]", "needs a path"),
        ("files: [{path: a.dat, name: 007}]", "as 7: put it in quotes"),
        ("files: [{path: a.dat, proven_optimal: 'true'}]", "true or false"),
        ("files: [{path: a.dat, vehicles: 3}, {path: a.dat, vehicles: 4}]", "give each a name"),
        ("include: [demo]\nvehicles: 3", "applies to files"),
        ("include: [tuzan]", "did you mean 'tuzun'"),
        ("files: []", "no instances"),
        ("files: [~nobody-here/a.dat]", "there is no file"),
        ("files: [a.dat]\nvehicles: 3\nspeed: fast", "speed"),
        ("files: [a.dat]\nvehicles: 3\ncolumns: {priorty: x}", "did you mean 'priority'"),
        ("files: [a.dat]\nvehicles: 3\ncolumns: 5", "columns"),
        ("files: [a.dat", "own.yaml"),
        ("- a.dat", "key: value"),
    ],
)
def test_a_bad_set_gets_one_line(command, project, listing, message):
    write(project, "a.dat", DEMO["uniform-20"].path.read_text())
    write(project, "conf/instance_set/own.yaml", listing)
    done = command("algorithm=greedy", "instance_set=own")
    assert done.returncode == 2 and message in done.stderr.splitlines()[-1]


def test_a_set_takes_roles_speed_and_service(project):
    table = """
        name,type,x,y,demand,people,room,rent,fixed
        North,depot,0,0,,,9,5,yes
        South,depot,0,-10,,,8,6,no
        Mill,customer,3,4,5,40,,,
        Farm,customer,3,10,2,5,,,
    """
    write(project, "town.csv", table)
    listing = """
        vehicles: 2
        capacity: 9
        speed: 30
        columns: {priority: people, depot_capacity: room, opening_cost: rent, must_open: fixed}
        files:
          - {path: town.csv, service: 7}
          - {path: town.csv, name: weighted, columns: [priority=people]}
    """
    write(project, "conf/instance_set/own.yaml", listing)
    config = Composer().compose([Override("instance_set", "own")])["instance_set"]
    full, weighted = (each.load(notify=print).instance for each in set_members("own", config))
    assert (list(full.priorities), list(full.depot_capacities)) == ([40, 5], [9, 8])
    assert (list(full.opening_costs), list(full.must_open)) == ([5, 6], [True, False])
    assert (full.travel_times[2, 0], full.travel_times[0, 1]) == (10, 7 + 12)
    assert weighted.features < full.features and weighted.travel_times[0, 1] == 12
