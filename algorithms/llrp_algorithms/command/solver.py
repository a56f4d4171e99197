"""The solver that starts an executable and holds it to the run's limits."""

import math
import os
import shutil
import signal
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from llrp_algorithms.command.inputs import PLACEHOLDERS, fill_in, placeholders
from llrp_algorithms.command.outputs import SolutionReader
from llrp_algorithms.command.process import Program, workspace
from llrp_bench import InputError, Instance, Run, Stop

GRACE_SECONDS = 0.5

_EXAMPLE = """'algorithm.arguments=[./solver, "{instance}", "{seed}", "{seconds}"]'"""


@dataclass(frozen=True, kw_only=True)
class Command:
    """``arguments`` are the executable and its arguments. No shell reads them."""

    arguments: Sequence[str]

    def __post_init__(self) -> None:
        if os.name != "posix":
            raise InputError("algorithm=command needs Linux or macOS; on Windows, use WSL")
        object.__setattr__(self, "arguments", _words(self.arguments))
        if unknown := placeholders(self.arguments).difference(PLACEHOLDERS):
            known = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
            raise InputError(f"unknown placeholder {{{min(unknown)}}} in arguments; use {known}")
        if self.arguments[0] != "{python}":
            _check_executable(self.arguments[0])

    @property
    def default_stop(self) -> Stop:
        return Stop(generations=5000) if self._is_told("generations") else Stop(seconds=10)

    def dependencies(self) -> list[Path]:
        """The executable, and each file that an argument names as ``FILE`` or ``--flag=FILE``."""
        executable, *rest = self.arguments
        names = [shutil.which(executable), *rest, *(word.partition("=")[2] for word in rest)]
        # Unlike Path.is_file, isfile takes any text, however long.
        return [Path(name).absolute() for name in names if name and os.path.isfile(name)]  # noqa: PTH113

    def solve(self, instance: Instance, run: Run) -> None:
        endless = run.seconds_left == math.inf and not self._is_told("generations")
        if endless and self._is_told("seconds"):
            raise InputError("the program takes {seconds} and no {generations}: give stop.seconds")
        with workspace() as (folder, group):
            command = fill_in(self.arguments, instance, run, folder)
            if run.must_stop():
                return
            with closing(Program(command, group)) as program:
                self._follow(program, SolutionReader(instance, run), run)
                if run.best is None:
                    run.note("output", program.log)

    def _follow(self, program: Program, reader: SolutionReader, run: Run) -> None:
        def read_until(done: Callable[[], bool]) -> None:
            while program.status is None and not done():
                reader.feed(program.read())

        def read_for(seconds: float) -> None:
            deadline = run.seconds + seconds
            read_until(lambda: run.seconds >= deadline)

        read_until(run.must_stop)
        if self._is_told("seconds") and not run.seconds_left:
            # Its own clock started a little later, and it may print only at its end.
            read_for(GRACE_SECONDS)
        status = program.status
        if status is None:
            program.terminate()
            read_for(GRACE_SECONDS)
        reader.feed(program.read_rest())
        if status:
            raise RuntimeError(f"{self.arguments[0]} {_ending(status)}{_last_words(program.log)}")
        # A program that had to be stopped may have been in the middle of a solution.
        if status == 0:
            reader.finish()

    def _is_told(self, name: str) -> bool:
        return name in placeholders(self.arguments)


def _words(arguments: object) -> tuple[str, ...]:
    if isinstance(arguments, str) or not isinstance(arguments, Sequence) or not arguments:
        raise InputError(f"arguments must list the executable and its arguments, as in {_EXAMPLE}")
    for word in arguments:
        if isinstance(word, bool) or not isinstance(word, str | int | float | os.PathLike):
            raise InputError(
                f'YAML read one of the arguments as {word!r}: put it in quotes, as in "{{seed}}"'
            )
    return tuple(map(str, arguments))


def _check_executable(name: str) -> None:
    if shutil.which(name):
        return
    if not os.path.isfile(name):  # noqa: PTH113
        raise InputError(f"the executable '{name}' was not found, from {Path.cwd()} or on the PATH")
    if os.access(name, os.X_OK):
        raise InputError(f"'{name}' is not on the PATH: write './{name}'")
    raise InputError(f"'{name}' is not executable: chmod +x it, or name its interpreter first")


def _ending(status: int) -> str:
    if status > 0:
        return f"exited with status {status}"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"


def _last_words(log: str) -> str:
    return f": {' | '.join(log.splitlines()[-3:])}" if log else ""
