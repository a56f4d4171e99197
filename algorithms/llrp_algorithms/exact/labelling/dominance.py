"""The labelling algorithm, which keeps at each vertex the labels that no other dominates."""

from collections.abc import Callable
from typing import Any

import numpy as np

from llrp_algorithms.core.arrays import Records
from llrp_algorithms.core.compiler import inline, kernel
from llrp_algorithms.exact.labelling.cut_states import risks_at_most
from llrp_algorithms.exact.labelling.labels import (
    FINISHED,
    OVERFLOWED,
    PAUSED,
    WORK_PER_SLICE,
    Labels,
    close_bucket,
    gather,
    next_vertex,
    write_label,
)
from llrp_algorithms.exact.labelling.network import Network
from llrp_algorithms.exact.progress import Progress

# In place of a beam's width: keep all that is not dominated.
EXACT = 0


def run_pass(progress: Progress, step: Callable[..., int], *arguments: Any) -> bool:
    """Whether the pass ended without overflowing."""
    while (status := step(*arguments)) == PAUSED:
        progress.check()
    return status == FINISHED


@kernel
def label(network: Network, labels: Labels, beam: int) -> int:
    """A beam keeps only so many labels a vertex, and compares them by cost and load alone."""
    pause = labels.cursor.work + WORK_PER_SLICE
    while labels.cursor.visited < len(labels.buckets):
        vertex = next_vertex(network, labels)
        count = gather(network, labels, vertex)
        if count < 0:
            return OVERFLOWED
        heap, first = labels.candidates, labels.cursor.labels
        for place in range(count // 2 - 1, -1, -1):
            _sift(heap, place, count)
        end = first
        while count and (beam == EXACT or end - first < beam):
            if end == len(labels.items):
                return OVERFLOWED
            write_label(network, labels, heap[0], vertex, end)
            labels.cursor.work += end - first
            end += not _is_dominated(network, labels, first, end, beam)
            count -= 1
            heap[0] = heap[count]
            _sift(heap, 0, count)
        close_bucket(labels, vertex, end)
        if labels.cursor.work > pause:
            return PAUSED
    return FINISHED


@inline
def _is_dominated(network: Network, labels: Labels, first: int, at: int, beam: int) -> bool:
    new = labels.items[at]
    for place in range(first, at):
        old = labels.items[np.uint64(place)]
        if (old.load > new.load) | (old.cost > new.cost) | (old.weight > new.weight):
            continue
        if beam != EXACT:
            return True
        if not old.memory & ~new.memory and risks_at_most(
            network.cuts, labels.states[place], labels.states[at], new.cost - old.cost
        ):
            return True
    return False


@inline
def _sift(heap: Records, place: int, count: int) -> None:
    """Move a candidate down the heap, in which the least estimate is on top."""
    moving = heap[place]
    estimate, cost, parent, source = moving.estimate, moving.cost, moving.parent, moving.source
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and heap[child + 1].estimate < heap[child].estimate
        if heap[child].estimate >= estimate:
            break
        heap[place] = heap[child]
        place = child
    moved = heap[place]
    moved.estimate, moved.cost, moved.parent, moved.source = estimate, cost, parent, source
