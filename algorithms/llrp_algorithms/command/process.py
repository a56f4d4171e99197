"""A child process that leaves nothing behind, even if this one is killed."""

import os
import selectors
import signal
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import NamedTuple

import psutil

# Its input closes when this process ends in any way. It then kills its group, itself included.
_GUARD = """
import os, signal, sys
signal.signal(signal.SIGTERM, signal.SIG_IGN)
os.read(0, 1)
try:
    for name in os.listdir(sys.argv[1]):
        os.remove(os.path.join(sys.argv[1], name))
    os.rmdir(sys.argv[1])
finally:
    os.killpg(0, signal.SIGKILL)
"""

_POLL_SECONDS = 0.02
_CHUNK_BYTES = 1 << 14
_LOG_BYTES = 2000
# What the largest pipe can still hold when its writer has ended.
_PIPE_BYTES = 1 << 20


class Workspace(NamedTuple):
    """A folder for the program's input, and a process group to run it in."""

    folder: Path
    group: int


@contextmanager
def workspace() -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory(prefix="llrp-bench-") as folder:
        command = [sys.executable, "-I", "-S", "-c", _GUARD, folder]
        with Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, process_group=0) as guard:
            try:
                yield Workspace(Path(folder), guard.pid)
            finally:
                _signal_group(guard.pid, signal.SIGKILL)


class Program:
    """A running executable. ``log`` is the end of what it wrote to either stream."""

    def __init__(self, command: Sequence[str], group: int) -> None:
        self._process = Popen(command, stdin=DEVNULL, stdout=PIPE, stderr=PIPE, process_group=group)
        self._group = group
        self._descendants: set[psutil.Process] = set()
        self._log = b""
        self._pipes = selectors.DefaultSelector()
        for pipe in filter(None, (self._process.stdout, self._process.stderr)):
            self._pipes.register(pipe, selectors.EVENT_READ)

    @property
    def status(self) -> int | None:
        """``None`` while it runs, and minus the signal's number if one ended it."""
        return self._process.poll()

    @property
    def log(self) -> str:
        text = self._log.decode(errors="replace").strip()
        return "".join(char if char.isprintable() or char == "\n" else " " for char in text)

    def read(self, patience: float = _POLL_SECONDS) -> bytes:
        """Some standard output, or none if none comes at once."""
        output = b""
        for pipe, _ in self._pipes.select(patience if self._pipes.get_map() else patience / 20):
            chunk = os.read(pipe.fd, _CHUNK_BYTES)
            self._log = (self._log + chunk)[-_LOG_BYTES:]
            if not chunk:
                self._pipes.unregister(pipe.fileobj)
            elif pipe.fileobj is self._process.stdout:
                output = chunk
        return output

    def read_rest(self) -> bytes:
        """What is in the pipes now. It does not wait for a child that holds them open."""
        return b"".join(self.read(patience=0) for _ in range(_PIPE_BYTES // _CHUNK_BYTES + 1))

    def terminate(self) -> None:
        self._find_descendants()
        _signal_group(self._group, signal.SIGTERM)

    def close(self) -> None:
        self._find_descendants()
        for process in self._descendants:
            with suppress(psutil.Error):
                process.kill()
        self._pipes.close()
        with self._process:
            self._process.kill()

    def _find_descendants(self) -> None:
        """Some, like those of ``timeout`` and ``mpirun``, move to process groups of their own."""
        if self.status is None:
            with suppress(psutil.Error):
                self._descendants.update(psutil.Process(self._process.pid).children(recursive=True))


def _signal_group(group: int, number: signal.Signals) -> None:
    # macOS denies permission for a group of which only zombies are left.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(group, number)
