"""Picks the command, and turns bad input into one line and exit status 2."""

import sys
from collections.abc import Sequence
from importlib import import_module

from llrp_bench.errors import InputError

# Each names a module with ``main(arguments) -> int``. Anything else is a sweep.
COMMANDS = ("list", "report", "solve", "tune", "verify")

BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    command = words.pop(0) if words and words[0] in COMMANDS else "sweep"
    try:
        return int(import_module(f"llrp_bench.cli.{command}").main(words))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
