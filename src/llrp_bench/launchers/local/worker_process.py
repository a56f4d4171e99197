"""A worker as its pool sees it: a process that may crash or hang, and must never be left behind."""

import json
import os
import pickle
import re
import signal
import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen, TimeoutExpired
from threading import Thread
from typing import IO, cast

import psutil

from llrp_bench.experiment.messages import OUT_OF_MEMORY, RunRequest, Started, WorkerResult
from llrp_bench.failure import from_dump
from llrp_bench.launchers.local.watch import RunWatch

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
_WATCHDOG = re.compile(r"Timeout \(.*\d:\d\d:\d\d.*\)!")
_LINES_KEPT = 200
_LONGEST_LINE = 10_000
_LAST_WORDS_SECONDS = 0.5


class WorkerProcess:
    """Both callbacks are called from other threads. ``on_output`` gets what solvers print."""

    watch: RunWatch

    def __init__(
        self,
        on_message: Callable[["WorkerProcess", Message], object],
        on_output: Callable[[str], object],
    ) -> None:
        self._on_message = on_message
        self._on_output = on_output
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
        self._readers = [
            Thread(target=read, daemon=True) for read in (self._read_messages, self._read_output)
        ]
        try:
            for reader in self._readers:
                reader.start()
        except RuntimeError:
            self.kill()
            raise

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, request: RunRequest) -> None:
        self.watch = RunWatch(request)
        self._last_words.clear()
        # A worker that is still starting reads nothing yet, and the pool must not wait for it.
        Thread(target=self._write, args=(request,), daemon=True).start()

    def post_mortem(self) -> WorkerResult:
        """Ends the process if it still lives, and says what became of its run."""
        seconds, overdue = self.watch.seconds, self.watch.overdue
        with suppress(TimeoutExpired):
            self._process.wait(0 if overdue else _LAST_WORDS_SECONDS)
        self.kill()
        for reader in self._readers:
            reader.join(_LAST_WORDS_SECONDS)
        output = "\n".join(self._last_words.copy())
        if overdue or _WATCHDOG.search(output):
            return self.watch.result("timeout", from_dump(self.watch.lateness, output), seconds)
        message = f"the solver's process {_ending(self._process.returncode)}"
        return self.watch.result("failed", from_dump(message, output), seconds)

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

    def _write(self, request: RunRequest) -> None:
        # If the process has gone, the reader says so.
        with suppress(OSError, ValueError):
            requests = cast(IO[bytes], self._process.stdin)
            # This protocol writes a large matrix without a copy of it.
            pickle.dump(request, requests, protocol=5)
            requests.flush()

    def _read_messages(self) -> None:
        # Whatever a dying process leaves in the pipe means only that it has gone.
        with suppress(Exception), cast(IO[bytes], self._process.stdout) as replies:
            while True:
                message = pickle.load(replies)
                self.watch.hear(message)
                if isinstance(message, Started | WorkerResult):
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
    if status == OUT_OF_MEMORY:
        return "has too little memory for the instance"
    if status >= 0:
        return f"exited with status {status}"
    hint = ", as happens when memory runs out" if -status == signal.SIGKILL else ""
    return f"was ended by signal {-status} ({signal.strsignal(-status)}){hint}"
