"""``llrp-bench KEY=VALUE ...``: reads the flags, and imports no more than they need."""

import shlex
from collections.abc import Sequence
from importlib.resources import files
from typing import TYPE_CHECKING

from llrp_bench.cli.main import COMMANDS
from llrp_bench.errors import InputError, unknown_name

if TYPE_CHECKING:
    from llrp_bench.sweeping.sweep import Sweep

_FLAGS = {
    "-m": "--multirun",
    "-c": "--cfg",
    "-h": "--help",
    **{flag: flag for flag in ("--multirun", "--cfg", "--help", "--version")},
}


def main(arguments: Sequence[str]) -> int:
    flags = {_flag(word) for word in arguments if word.startswith("-")}
    words = [word for word in arguments if not word.startswith("-")]
    if "--help" in flags or words == ["help"]:
        print((files("llrp_bench.cli") / "help.txt").read_text(encoding="utf-8"), end="")
        return 0
    if "--version" in flags:
        from importlib.metadata import version

        print(f"llrp-bench {version('llrp-bench')}")
        return 0
    if "--cfg" in flags:
        # Hydra's own spelling is "--cfg job".
        words = [word for word in words if word != "job"]
    _check_form(words)

    from llrp_bench.sweeping.sweep import Sweep

    sweep = Sweep(words, multirun="--multirun" in flags)
    if "--cfg" in flags:
        print(sweep.to_yaml(), end="")
        return 0
    return _run(sweep, arguments)


def _run(sweep: "Sweep", arguments: Sequence[str]) -> int:
    """The exit status. ``arguments`` are repeated in the advice on how to resume."""
    from llrp_bench.cli.sweep_table import print_table
    from llrp_bench.experiment.store import SaveError
    from llrp_bench.sweeping.display import Display
    from llrp_bench.sweeping.runner import SweepRunner

    display = Display()
    runner, folder = SweepRunner(sweep, display), sweep.options.results
    try:
        runner.run()
    except (KeyboardInterrupt, SaveError) as error:
        display.remark(f"error: {error}" if isinstance(error, SaveError) else "Interrupted.")
        display.remark(f"{len(runner.finished)} of {len(runner.jobs)} runs are saved in {folder}.")
        resume = [word for word in arguments if not word.startswith("redo=")]
        display.remark(f"To resume, run: {shlex.join(['llrp-bench', *resume])}")
        if isinstance(error, KeyboardInterrupt):
            raise
        return 1
    print_table({job: runner.finished[job] for job in runner.jobs})
    report = shlex.join(["llrp-bench", "report", str(folder)])
    display.say(f"The records are in {folder}. To compare them, run: {report}")
    return int(runner.show_failures())


def _flag(word: str) -> str:
    if word not in _FLAGS:
        raise unknown_name("option", word, _FLAGS)
    return _FLAGS[word]


def _check_form(words: list[str]) -> None:
    for position, word in enumerate(words):
        if "=" in word or word.startswith("~"):
            continue
        if word in COMMANDS:
            raise InputError(f"the command '{word}' must come first")
        if position == 0:
            raise unknown_name("command", word, COMMANDS)
        raise InputError(f"'{word}' is not of the form key=value; quote a value that has spaces")
