"""Bounds that lie above a solution. A wrong proof is worse than none, so these come first."""

import math
from collections.abc import Iterator

from llrp_bench.analysis.data.labels import grouped
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.statistics.bounds import (
    LITERATURE,
    Certificates,
    Contradiction,
    self_refuting,
)
from llrp_bench.analysis.wording import counted, listed


def contradictions(results: ResultSet, certificates: Certificates) -> Iterator[str]:
    """One sentence for each instance and source of bounds, about its highest."""
    highest = {
        (each.instance, each.bound.run.algorithm if each.bound.run else each.bound.origin): each
        for each in sorted(certificates.contradictions, key=lambda each: each.bound.value)
    }
    places = {name: place for place, name in enumerate(results.instances)}
    yield from map(_sentence, sorted(highest.values(), key=lambda each: places[each.instance]))
    for name, runs in grouped(self_refuting(results.runs), lambda run: run.algorithm).items():
        yield (
            f"{results.title(name)} reported a lower bound above its own solution in "
            f"{counted(len(runs), 'run')}, on {listed(dict.fromkeys(r.instance for r in runs))}."
        )
    if refuted := [
        results.title(name) for name in results.algorithms if name in certificates.refuted
    ]:
        yield f"This report therefore uses none of the bounds of {listed(refuted)}."


def _sentence(contradiction: Contradiction) -> str:
    instance, bound, solution = contradiction
    value = f"{solution.value:.{4 if solution.verified else 2}f}, {solution.text}"
    if bound.origin == LITERATURE:
        return (
            f"Below a proven optimum, so something is wrong: on {instance}, {value}, lies below "
            f"{bound.value:.2f}."
        )
    claim = f"the lower bound {bound.value:.4f} from {bound.text} contradicts"
    if bound.value == math.inf:
        claim = f"the claim by {bound.text} that there is no solution contradicts"
    if solution.verified:
        return f"On {instance}, {claim} the verified solution {value}: the claim is wrong."
    return f"On {instance}, {claim} {value}: one of the two is wrong."
