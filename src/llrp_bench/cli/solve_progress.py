"""Shows how the search of ``solve`` is going, on standard error."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread, Timer

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from llrp_bench.cli.instance_options import note
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.planning import units
from llrp_bench.planning.summary import guarantee
from llrp_bench.problem.bounds import certified_gap
from llrp_bench.problem.instance import Instance
from llrp_bench.problem.run import Run
from llrp_bench.problem.stop import Stop

_SECONDS_BETWEEN_LINES = 2.0
_QUIET_WARM_UP_SECONDS = 3.0
_NO_PLAN = "no plan yet"


def say(message: str) -> None:
    print(terminal_text(message), file=sys.stderr, flush=True)


class SearchProgress:
    """A bar in a terminal. Elsewhere, a line for a better plan or bound now and then."""

    def __init__(self, algorithm: str, stop: Stop, shows_limits: bool) -> None:
        limits = ((stop.seconds, "s"), (stop.generations, "generations"))
        budget = " or ".join(f"{value:.12g} {unit}" for value, unit in limits if value is not None)
        self._task = f"with {algorithm} for {budget}"
        self._shows_limits = shows_limits

    def note(self, text: str) -> None:
        note(text)

    @contextmanager
    def preparing(self) -> Iterator[None]:
        text = "preparing the solver; its first use compiles it, outside the time limit"
        notice = Timer(_QUIET_WARM_UP_SECONDS, note, [text])
        notice.start()
        try:
            yield
        finally:
            notice.cancel()

    @contextmanager
    def searching(self, instance: Instance, run: Run) -> Iterator[None]:
        case = f" (vehicles: {instance.vehicles}, depots: at most {instance.max_depots})"
        say(f"Searching {self._task}{case * self._shows_limits}. Ctrl-C keeps the best.")
        with _bar(instance, run) if Console(stderr=True).is_terminal else _lines(instance, run):
            yield


def _bar(instance: Instance, run: Run) -> Live:
    def row() -> Table:
        table = Table.grid(padding=(0, 1))
        bar = ProgressBar(total=1, completed=run.progress, width=16)
        table.add_row(bar, f"{run.seconds:5.1f} s", Text(_status(instance, run)))
        return table

    return Live(get_renderable=row, console=Console(stderr=True), transient=True)


@contextmanager
def _lines(instance: Instance, run: Run) -> Iterator[None]:
    ended = Event()

    def watch() -> None:
        shown = _NO_PLAN
        while not ended.wait(_SECONDS_BETWEEN_LINES):
            if (status := _status(instance, run)) != shown:
                say(f"{run.seconds:5.1f} s  {status}")
                shown = status

    watcher = Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()


def _status(instance: Instance, run: Run) -> str:
    def amount(value: float) -> str:
        return units.with_unit(f"{value:.4f}", units.objective_unit(instance))

    objective, bound = run.best_objective, run.lower_bound
    has_plan = math.isfinite(objective)
    parts = [f"{units.objective_name(instance)} {amount(objective)}" if has_plan else _NO_PLAN]
    if bound is not None:
        parts.append(f"lower bound {amount(bound)}")
        parts.append(guarantee(certified_gap(objective, bound)) if has_plan else "")
    return ", ".join(filter(None, parts))
