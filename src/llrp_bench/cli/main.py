"""Picks the command, and turns bad input into one line and exit status 2."""

import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper

from llrp_bench.errors import InputError
from llrp_bench.formats.text.safe_text import terminal_text

# Each names a module with ``main(arguments) -> int``. Anything else is a sweep.
COMMANDS = ("list", "report", "solve", "tune", "verify")

BAD_INPUT = 2
INTERRUPTED = 130
OUTPUT_CLOSED = 141

# What fails next under a limit on memory, if the instance itself has just fitted.
_WANT_OF_MEMORY = re.compile("can't start new thread|failed to map segment")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    command = words.pop(0) if words and words[0] in COMMANDS else "sweep"
    if isinstance(sys.stdout, TextIOWrapper):
        # A name that the terminal's encoding lacks is spelled out.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = int(import_module(f"llrp_bench.cli.{command}").main(words))
        sys.stdout.flush()
        return status
    except InputError as error:
        print(*map(terminal_text, f"error: {error}".split("\n")), sep="\n", file=sys.stderr)
        return BAD_INPUT
    except (MemoryError, ImportError, RuntimeError) as error:
        if not isinstance(error, MemoryError) and not _WANT_OF_MEMORY.search(str(error)):
            raise
        detail = f" ({' '.join(str(error).split())})" if str(error) else ""
        print(f"error: there is too little memory for this input{detail}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # As after `| head`. Python would complain once more on flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return OUTPUT_CLOSED
