"""Renders many figures on several cores, since they take most of a large report's time."""

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context, parent_process
from threading import Thread

from matplotlib.figure import Figure

from llrp_bench.analysis.figures.files import Rendered, render

_FEWEST_FIGURES_EACH = 10

# Filled in the forked processes only.
_draws: list[Callable[[], Figure]] = []


@contextmanager
def rendering(draws: Sequence[Callable[[], Figure]], cores: int) -> Iterator[Iterator[Rendered]]:
    """The figures in order. Enter it within ``house_style``, and before starting any thread.

    Forked processes inherit the style and the results, which are too large to send. Only Linux
    forks safely.
    """
    processes = min(cores, len(draws) // _FEWEST_FIGURES_EACH)
    if processes < 2 or sys.platform != "linux":
        yield map(render, draws)
        return
    pool = ProcessPoolExecutor(processes, get_context("fork"), _begin, (draws,))
    try:
        yield pool.map(_render, range(len(draws)))
    finally:
        pool.shutdown(cancel_futures=True)


def _begin(draws: Sequence[Callable[[], Figure]]) -> None:
    _draws.extend(draws)
    # Ctrl-C is for the parent to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)


def _render(position: int) -> Rendered:
    return render(_draws[position])
