"""Why a run has no solution, in the form that its record keeps."""

import re
import sysconfig
import traceback
from pathlib import Path

_HARNESS = str(Path(__file__).parent)
_LIBRARIES = (sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"), "<")
_DUMPED_FRAME = re.compile(r'^  File "(.+)", line (\d+) in ', re.MULTILINE)


def failure(message: str, location: str = "", trace: str = "") -> dict[str, str]:
    return {"message": message, "location": location, "traceback": trace}


def from_exception(error: BaseException) -> dict[str, str]:
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        frames.append((error.filename, error.lineno))
    innermost_first = [f"{file}:{line}" for file, line in reversed(frames)]
    blamed = getattr(error, "location", None)
    return failure(
        f"{type(error).__name__}: {error}".removesuffix(": "),
        # An error may know better than its traceback whose fault it is.
        blamed if isinstance(blamed, str) else _location(innermost_first),
        "".join(traceback.format_exception(error)),
    )


def from_dump(message: str, output: str) -> dict[str, str]:
    """From the last words of a process, which may hold the stacks that ``faulthandler`` dumps."""
    # The main thread comes last, unless another is marked as the one at fault.
    thread = output.partition("Current thread")[2] or output.rpartition("Thread 0x")[2]
    frames = [f"{file}:{line}" for file, line in _DUMPED_FRAME.findall(thread)]
    return failure(message, _location(frames), output)


def _location(innermost_first: list[str]) -> str:
    """The user's own line is of more use than a shipped solver's, and that than a library's."""
    outside = [frame for frame in innermost_first if not frame.startswith(_HARNESS)]
    shipped = [frame for frame in outside if "llrp_algorithms" in frame]
    own = [frame for frame in outside if not frame.startswith(_LIBRARIES) and frame not in shipped]
    return next(iter(own or shipped or outside or innermost_first), "")
