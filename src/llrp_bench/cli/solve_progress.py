"""Shows how the search of ``solve`` is going, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Timer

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


def say(message: str) -> None:
    print(terminal_text(message), file=sys.stderr, flush=True)


class SearchProgress:
    """A bar in a terminal. Elsewhere, a line for a better plan or bound now and then."""

    def __init__(self, algorithm: str, stop: Stop, shows_limits: bool) -> None:
        limits = ((stop.seconds, "s"), (stop.generations, "generations"))
        budget = " or ".join(f"{value:.12g} {unit}" for value, unit in limits if value is not None)
        self._task = f"with {algorithm} for {budget}"
        self._shows_limits = shows_limits
        self._console = Console(stderr=True)
        self._instance: Instance | None = None
        self._next_line = 0.0
        self._bound_shown = False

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
        self._instance, self._next_line, self._bound_shown = instance, 0.0, False
        try:
            if self._console.is_terminal:
                with Live(
                    get_renderable=lambda: _bar(instance, run),
                    console=self._console,
                    transient=True,
                ):
                    yield
            else:
                yield
        finally:
            self._instance = None

    def improved(self, run: Run) -> None:
        if self._instance is None or self._console.is_terminal:
            return
        has_both = run.best is not None and run.lower_bound is not None
        if run.seconds >= self._next_line or has_both > self._bound_shown:
            self._next_line, self._bound_shown = run.seconds + _SECONDS_BETWEEN_LINES, has_both
            say(_status(self._instance, run))


def _bar(instance: Instance, run: Run) -> Table:
    row = Table.grid(padding=(0, 1))
    row.add_row(
        ProgressBar(total=1, completed=run.progress, width=16), Text(_status(instance, run))
    )
    return row


def _status(instance: Instance, run: Run) -> str:
    def amount(value: float) -> str:
        return units.with_unit(f"{value:.4f}", units.objective_unit(instance))

    parts = ["no plan yet"]
    if run.best is not None:
        parts = [f"{units.objective_name(instance)} {amount(run.best_objective)}"]
    if run.lower_bound is not None:
        parts.append(f"lower bound {amount(run.lower_bound)}")
        if run.best is not None:
            parts.append(guarantee(certified_gap(run.best_objective, run.lower_bound)))
    return f"{run.seconds:5.1f} s  {', '.join(filter(None, parts))}"
