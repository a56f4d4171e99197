"""Shows how far a long file has been read."""

import sys
from time import monotonic

from llrp_bench.formats.text.safe_text import terminal_text

_QUIET_SECONDS = 1.0
# Between two lines in a log. A terminal rewrites one line as often as there is news.
_LOG_SECONDS = 5.0


class ReadingProgress:
    """Silent about a file that is read within a second."""

    def __init__(self) -> None:
        self._due = monotonic() + _QUIET_SECONDS

    def __call__(self, name: str, share: float) -> None:
        if monotonic() < self._due:
            return
        line = f"reading {terminal_text(name)}: {share:.0%}"
        if sys.stderr.isatty():
            # The cursor goes back, so that a note or an error writes over the line.
            print("\x1b[K" + line[-70:] * (share < 1), end="\r", file=sys.stderr, flush=True)
        elif share < 1:
            print(line, file=sys.stderr)
            self._due = monotonic() + _LOG_SECONDS
