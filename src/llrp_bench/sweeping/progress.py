"""The progress bar: in a terminal, in a log file and in a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    Task,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from llrp_bench.experiment.record import Record

OnRecord = Callable[[Record], object]

_LOG_EVERY_SECONDS = 60
_REDRAW_SECONDS = 0.5
# Runs differ much in length, so the time remaining comes from a long stretch of them.
_ESTIMATE_OVER_SECONDS = 3600


@contextmanager
def progress_bar(total: int, console: Console) -> Iterator[OnRecord]:
    """Call what it gives with each finished run."""
    in_notebook = _in_notebook() and not console.quiet
    bar = Progress(
        TextColumn("{task.description}"),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("elapsed,"),
        TimeRemainingColumn(),
        TextColumn("left"),
        console=console,
        refresh_per_second=1 / _REDRAW_SECONDS,
        speed_estimate_period=_ESTIMATE_OVER_SECONDS,
        redirect_stdout=False,
        disable=in_notebook or console.quiet,
    )
    bar.add_task("Starting (a first run compiles)", total=total)
    [task] = bar.tasks
    cell = _NotebookBar(task) if in_notebook else None
    failed, shown = 0, time.monotonic()

    def count(record: Record) -> None:
        nonlocal failed, shown
        failed += record.status != "ok"
        bar.update(task.id, advance=1, description=f"Runs ({failed} failed)" if failed else "Runs")
        if time.monotonic() - shown > (_REDRAW_SECONDS if cell else _LOG_EVERY_SECONDS):
            shown = time.monotonic()
            if cell:
                cell.redraw()
            elif not console.is_terminal:
                console.print(_in_words(task))

    try:
        with bar:
            yield count
    finally:
        if cell:
            cell.redraw()


class _NotebookBar:
    """An output of the cell, replaced as the runs finish. Rich's own would need ipywidgets."""

    def __init__(self, task: Task) -> None:
        self._task = task
        display = sys.modules["IPython.display"].display
        self._output = display(self._content(), raw=True, display_id=True)

    def redraw(self) -> None:
        self._output.update(self._content(), raw=True)

    def _content(self) -> dict[str, str]:
        task, text = self._task, _in_words(self._task)
        bar = f'<progress value="{task.completed}" max="{task.total}"></progress>'
        return {"text/plain": text, "text/html": f"{bar} {text}"}


def _in_notebook() -> bool:
    ipython: Any = sys.modules.get("IPython")
    return "IPython.display" in sys.modules and hasattr(ipython.get_ipython(), "kernel")


def _in_words(task: Task) -> str:
    left = "?" if task.time_remaining is None else timedelta(seconds=task.time_remaining)
    return f"{task.description}: {task.completed}/{task.total}, {left} left"
