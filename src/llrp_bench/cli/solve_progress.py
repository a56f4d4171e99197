"""Shows how the search of ``solve`` is going, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from llrp_bench.problem.run import Run

_SECONDS_BETWEEN_LINES = 2.0


class SearchProgress:
    """A bar in a terminal. Elsewhere, a line for an improvement now and then."""

    def __init__(self) -> None:
        self._console = Console(stderr=True)
        self._next_line = 0.0

    def improved(self, run: Run) -> None:
        if not self._console.is_terminal and run.seconds >= self._next_line:
            self._next_line = run.seconds + _SECONDS_BETWEEN_LINES
            print(_status(run), file=sys.stderr, flush=True)

    @contextmanager
    def showing(self, run: Run) -> Iterator[None]:
        if not self._console.is_terminal:
            yield
            return
        with Live(get_renderable=lambda: _bar(run), console=self._console, transient=True):
            yield


def _bar(run: Run) -> Table:
    row = Table.grid(padding=(0, 1))
    row.add_row(ProgressBar(total=1, completed=run.progress, width=24), _status(run))
    return row


def _status(run: Run) -> str:
    best = "no plan yet" if run.best is None else f"total wait {run.best_latency:.4f}"
    return f"{run.seconds:5.1f} s  {best}"
