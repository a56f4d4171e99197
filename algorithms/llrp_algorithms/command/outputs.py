"""What the program answers: a ``depot: customers`` line per route, and ``bound: value`` lines."""

import re

from llrp_bench import Instance, Route, Run

_ROUTE = re.compile(rb"\s*(\d{1,9})\s*:((?:\s*\d{1,9}\b)*)\s*")
_BOUND = re.compile(rb"\s*bound:\s*([-+]?(?:inf|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))\s*")
# A progress display ends its lines with a bare CR. One that comes last may yet get its LF.
_LINE_END = re.compile(rb"\n|\r(?=[^\r\n])")

# Far more than any route takes. Longer lines are not kept in memory.
_LONGEST_LINE = 1 << 20


class SolutionReader:
    """Reports each solution as soon as it has as many visits as there are customers."""

    def __init__(self, instance: Instance, run: Run) -> None:
        self._customer_count = instance.customer_count
        self._run = run
        self._routes: list[Route] = []
        self._visits = 0
        self._unfinished_line = b""

    def feed(self, output: bytes) -> None:
        *lines, rest = _LINE_END.split(self._unfinished_line + output)
        self._unfinished_line = rest if len(rest) <= _LONGEST_LINE else b"..."
        for line in lines:
            self._read(line)

    def finish(self) -> None:
        """The program ended of itself, so that what is left is all it had to say."""
        self.feed(b"\n\n")

    def _read(self, line: bytes) -> None:
        if bound := _BOUND.fullmatch(line):
            self._run.report_bound(float(bound[1]))
            return
        if found := _ROUTE.fullmatch(line):
            customers = tuple(int(word) - 1 for word in found[2].split())
            self._routes.append(Route(int(found[1]) - 1, customers))
            self._visits += len(customers)
        # Any other line ends a solution too, and the verifier names the customers that it lacks.
        if self._visits >= (self._customer_count if found else 1):
            self._run.report(self._routes)
            self._routes, self._visits = [], 0
