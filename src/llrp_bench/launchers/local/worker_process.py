"""A worker as its pool sees it: a process that may crash or hang, and must never be left behind."""

import json
import os
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen, TimeoutExpired
from threading import Thread
from typing import IO, cast

import psutil

from llrp_bench.experiment.messages import GRACE_SECONDS, RunRequest, Started, WorkerResult
from llrp_bench.failure import from_dump

# None says that the process has gone.
Message = Started | WorkerResult | None

_THREAD_VARIABLES = (
    "BLIS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_ENVIRONMENT = {
    **dict.fromkeys(_THREAD_VARIABLES, "1"),
    # The order of a set of strings must not differ between workers.
    "PYTHONHASHSEED": "0",
    "PYTHONUNBUFFERED": "1",
}
# Unlike multiprocessing, this does not import the caller's main script again.
_SERVE = """
import json, sys
sys.path[:] = json.loads(sys.argv[1])
from llrp_bench.launchers.local.worker import serve
serve()
"""
# Its input ends when the pool's process does, even by kill -9. It then takes its group along.
# It forks because Ray kills a task's direct children, which would leave theirs behind.
_GUARD = "import os, signal; os.fork(); os.read(0, 1); os.killpg(0, signal.SIGKILL)"
_DUMP_HEADINGS = ("Fatal Python error:", "Timeout (")
_LINES_KEPT = 200
_LONGEST_LINE = 10_000
_LAST_WORDS_SECONDS = 0.5


class WorkerProcess:
    """Both callbacks are called from other threads. ``on_output`` gets what solvers print."""

    def __init__(
        self,
        on_message: Callable[["WorkerProcess", Message], object],
        on_output: Callable[[str], object],
    ) -> None:
        self._on_message = on_message
        self._on_output = on_output
        self._time_limit: float | None = None
        self._started: float | None = None
        self._last_words: deque[str] = deque(maxlen=_LINES_KEPT)
        # A group of their own keeps Ctrl-C from the workers, and holds what they start.
        self._guard = Popen(
            [sys.executable, "-I", "-S", "-c", _GUARD], stdin=PIPE, stdout=DEVNULL, process_group=0
        )
        path = json.dumps([str(os.path.realpath(place)) for place in sys.path])
        self._process = Popen(
            [sys.executable, "-P", "-c", _SERVE, path],
            stdin=PIPE,
            stdout=PIPE,
            stderr=PIPE,
            env=os.environ | _ENVIRONMENT,
            process_group=self._guard.pid,
        )
        Thread(target=self._read_messages, daemon=True).start()
        self._listener = Thread(target=self._read_output, daemon=True)
        self._listener.start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def overdue(self) -> bool:
        """Whether the worker's own watchdog should have ended it a while ago."""
        return self._is_late(by=GRACE_SECONDS + 1)

    def send(self, order: RunRequest) -> None:
        self._time_limit, self._started = order.stop.seconds, None
        self._last_words.clear()
        # A worker that is still starting reads nothing yet, and the pool must not wait for it.
        Thread(target=self._write, args=(pickle.dumps(order),), daemon=True).start()

    def post_mortem(self) -> WorkerResult:
        """Ends the process if it still lives, and says what became of its run."""
        seconds = 0.0 if self._started is None else time.monotonic() - self._started
        timed_out = self._is_late(by=GRACE_SECONDS / 2)
        with suppress(TimeoutExpired):
            self._process.wait(0 if timed_out else _LAST_WORDS_SECONDS)
        self.kill()
        self._listener.join(_LAST_WORDS_SECONDS)
        if timed_out:
            message = f"still running {GRACE_SECONDS:g} s past the limit of {self._time_limit:g} s"
        else:
            message = f"the solver's process {_ending(self._process.returncode)}"
        error = from_dump(message, "\n".join(self._last_words.copy()))
        return WorkerResult(
            status="timeout" if timed_out else "failed", seconds=seconds, error=error
        )

    def kill(self) -> None:
        if self._guard.returncode is not None:
            return
        descendants = []
        with suppress(psutil.Error):
            if self.alive:
                descendants = psutil.Process(self._process.pid).children(recursive=True)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        self._process.kill()
        # Those that have left the group.
        for descendant in descendants:
            with suppress(psutil.Error):
                descendant.kill()
        for process in (self._process, self._guard):
            process.wait()
            with suppress(OSError):
                cast(IO[bytes], process.stdin).close()

    def _is_late(self, by: float) -> bool:
        if self._time_limit is None or self._started is None:
            return False
        return time.monotonic() - self._started > self._time_limit + by

    def _write(self, content: bytes) -> None:
        # If the process has gone, the reader says so.
        with suppress(OSError, ValueError):
            orders = cast(IO[bytes], self._process.stdin)
            orders.write(content)
            orders.flush()

    def _read_messages(self) -> None:
        # Whatever a dying process leaves in the pipe means only that it has gone.
        with suppress(Exception), cast(IO[bytes], self._process.stdout) as replies:
            while True:
                message = pickle.load(replies)
                self._started = time.monotonic() if isinstance(message, Started) else None
                self._on_message(self, message)
        self._on_message(self, None)

    def _read_output(self) -> None:
        dumping = False
        with cast(IO[bytes], self._process.stderr) as output:
            while content := output.readline(_LONGEST_LINE):
                line = content.decode(errors="replace").rstrip()
                self._last_words.append(line)
                dumping = dumping or line.startswith(_DUMP_HEADINGS)
                if not dumping:
                    with suppress(OSError):
                        self._on_output(line)


def _ending(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was ended by signal {-status} ({signal.strsignal(-status)})"
