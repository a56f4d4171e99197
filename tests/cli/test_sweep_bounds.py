"""Bounds and the problem's features, through real sweeps."""

from dataclasses import replace

import pytest

from llrp_bench import InputError, Stop, generate_instance, sweep, tune
from sweeping import SMALL, add_solver, records, started, write

# Its seed says what it does after one solution and one honest bound.
PROVER = """
    import math, os, time
    from dealer import deal

    class Prover:
        handles = {"priority", "opening_cost", "must_open"}

        def __init__(self, depot=0):
            self.depot = depot

        def solve(self, instance, run):
            if run.seed == 8:
                return run.report_bound(math.inf)
            while not run.should_stop():
                run.report([(self.depot, stops) for _, stops in deal(instance, run.rng)])
            run.report_bound(run.best_objective / 2)
            if run.seed == 1:
                run.report_bound(run.best_objective)
            if run.seed in (2, 3):
                try:
                    run.report_bound(2 * run.best_objective)
                except Exception:
                    pass
            if run.seed == 4:
                run.lower_bound = 2 * run.best_objective
            if run.seed in (3, 5):
                os.kill(os.getpid(), 9)
            if run.seed == 6:
                raise MemoryError
            if run.seed == 7:
                time.sleep(600)
"""
SWEEP = ("-m", "algorithm=prover", SMALL, "stop.generations=20", "workers=1")


@pytest.fixture(autouse=True)
def _prover(project):
    add_solver(project, PROVER, "prover.Prover")


def test_the_table_and_the_records_have_the_bounds(command, project):
    done = command(*SWEEP, "seed=0")
    [record] = records(project)
    assert record.lower_bound == record.objective / 2 == record.bound_trace[0][2]
    assert f"{record.lower_bound:.2f} 100.000" in " ".join(done.stdout.split())
    assert " optimal " in command(*SWEEP, "seed=1").stdout
    done = command(*SWEEP, "seed=8")
    assert " infeasible " in done.stdout and records(project)[-1].proven_infeasible
    assert "FALSE BOUND: prover on uniform-20 seed 8" in command(*SWEEP, "seed=0,8").stdout
    assert "Bound" not in command("algorithm=dealer", SMALL).stdout


def test_a_false_bound_makes_the_run_invalid_however_it_is_hidden(command, project):
    assert command(*SWEEP, "seed=2,3,4").returncode == 1
    found = records(project)
    assert [(r.status, r.lower_bound, r.bound_trace) for r in found] == [("invalid", None, [])] * 3
    assert all("lower bound" in r.error["message"] and not r.last_solution for r in found)


def test_a_run_that_is_ended_leaves_its_solution_and_bound(command, project):
    done = command(*SWEEP, "seed=5,6,7", "timeout.run=2")
    found = records(project)
    assert [record.status for record in found] == ["failed", "failed", "timeout"]
    for record in found:
        reached = record.last_solution["objective"]
        assert reached == record.trace[-1][2] == 2 * record.lower_bound
        assert sum(len(route["customers"]) for route in record.last_solution["routes"]) == 20
        assert record.latency is None and f"solution of {reached:.2f}" in done.stderr


def test_an_external_program_reports_bounds(command, project):
    script = """
        echo "bound: 1e1"; echo "1: 1 2 3 4 5 6 7"; echo "bound: ${1}"
        echo "1: 8 9 10 11 12 13 14"; echo "1: 15 16 17 18 19 20"
    """
    write(project, "solver.sh", script)
    roomy = replace(generate_instance(20, vehicles=3), capacity=1e6)
    words = ["algorithm.arguments=[sh,solver.sh,25.5],[sh,solver.sh,inf],[sh,solver.sh,1e9]"]
    assert list(sweep("command", roomy, overrides=words).status) == ["ok", "invalid", "invalid"]
    [good] = [record for record in records(project) if record.status == "ok"]
    assert [step[2] for step in good.bound_trace] == [10, 25.5]


def rich_instance(seed=0):
    plain = generate_instance(6, depots=3, max_depots=2, vehicles=2, seed=seed)
    # The most central depot is so dear that the objective and the latency disagree.
    dear = plain.depot_times.sum(axis=1).argmin()
    costs = [1e5 if depot == dear else 7 for depot in range(3)]
    return replace(plain, capacity=1e6, priorities=[2] * 6, opening_costs=costs, unit="min"), dear


def test_a_record_of_an_instance_with_features(project):
    instance, dear = rich_instance()
    idle = next(depot for depot in (1, 2) if depot != dear)
    instance = replace(instance, must_open=[depot == idle for depot in range(3)])
    sweep("prover", instance, stop=Stop(generations=20), keep_optima=3)
    [record] = records(project)
    rent = instance.opening_costs[[0, idle]].sum()
    assert (record.unit, record.open_depots) == ("min", [1, idle + 1])
    assert record.features == ["must_open", "opening_cost", "priority"] and len(record.optima) == 3
    for kept in (vars(record), *record.optima):
        assert kept["objective"] == pytest.approx(2 * kept["latency"] + rent)


def test_tuning_ranks_by_the_objective(project):
    instance, dear = rich_instance()
    twins = {"a": instance, "b": replace(instance, priorities=[3] * 6)}
    write(project, "conf/algorithm/prover.yaml", f"{{_target_: prover.Prover, depot: {dear}}}")
    found = tune("prover", twins, 0, Stop(generations=50), space={"depot": range(3)}, test_seeds=1)
    by_latency = min(records(found.folder, "training"), key=lambda record: record.latency)
    assert by_latency.settings["depot"] == dear != found.values["depot"]
    assert "objective -9" in found.verdict


@pytest.mark.parametrize("call", [sweep, tune])
def test_a_solver_is_refused_a_feature_that_it_does_not_declare(project, call):
    instances = {"plain": generate_instance(6), "rich": rich_instance()[0]}
    with pytest.raises(InputError, match="instance rich: dealer does not handle priorities"):
        call("dealer", instances)
    assert not started(project) and not (project / "outputs").exists()
