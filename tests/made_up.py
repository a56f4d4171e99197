"""Run records with chosen latencies, for the tests of the report."""

from dataclasses import replace
from uuid import uuid4

from llrp_bench.experiment.record import Record
from llrp_bench.experiment.store import record_path, write_whole

ROUTES = [{"depot": 1, "customers": [1, 2]}, {"depot": 2, "customers": [3]}]
SITES = {
    "geographic": False,
    "customers": [[1, 0, 1], [2, 1, 2], [3, 4, 1]],
    "depots": [[1, 0, 0], [2, 4, 0], [3, 2, 3]],
}


def record(algorithm="a", instance="i", latency=100.0, seed=0, **changes):
    """A run that failed, if it has no latency."""
    failed = Record(
        algorithm=algorithm,
        instance=instance,
        seed=seed,
        status="failed",
        seconds=4.0,
        instance_set="own",
        sites=SITES,
        settings={"size": 20},
        stop={"generations": 100, "seconds": None, "target": None},
        instance_key="instance",
        code_key="code",
        cpu="A processor",
    )
    if latency is None:
        return replace(failed, **{"error": {"message": "it broke"}, **changes})
    trace = [[0.5, 1, 1.5 * latency], [1.0 + seed / 4, 9, latency]]
    solved = replace(failed, status="ok", latency=latency, routes=ROUTES, trace=trace)
    return replace(solved, **changes)


def runs(algorithm, instance, latencies, **changes):
    """One per seed."""
    return [
        record(algorithm, instance, each, seed, **changes) for seed, each in enumerate(latencies)
    ]


def across(algorithm, latencies, **changes):
    """One per instance."""
    return [record(algorithm, f"i{at}", each, **changes) for at, each in enumerate(latencies)]


def save(folder, records):
    for each in records:
        path = record_path(each.algorithm, each.instance, each.seed, uuid4().hex[:16])
        write_whole(folder / path, each.to_json())
    return folder
