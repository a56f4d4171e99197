"""``llrp-bench KEY=VALUE ...``: reads the flags, and imports no more than they need."""

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from llrp_bench.cli.main import COMMANDS
from llrp_bench.errors import InputError, unknown_name

if TYPE_CHECKING:
    from llrp_bench.config.composer import Composer
    from llrp_bench.sweeping.sweep import Sweep

_SWITCHES = ("-m", "--multirun", "-h", "--help", "--version", "--resolve", "-c", "--cfg")
_SHOWN = ("job", "hydra", "all")


def main(arguments: Sequence[str]) -> int:
    parser = ArgumentParser(prog="llrp-bench", add_help=False, allow_abbrev=False)
    parser.error = _refuse  # type: ignore[method-assign]
    add_config_flags(parser)
    flags, rest = parser.parse_known_args(_with_cfg_apart(arguments))
    switches = {word for word in rest if word.startswith("-")}
    words = [word for word in rest if word not in switches]
    for word in switches.difference(_SWITCHES):
        raise unknown_name("option", word, [*_SWITCHES, "--config-name", "--config-dir"])
    if switches & {"-h", "--help"} or words == ["help"]:
        print((files("llrp_bench.cli") / "help.txt").read_text(encoding="utf-8"), end="")
        return 0
    if "--version" in switches:
        from importlib.metadata import version

        print(f"llrp-bench {version('llrp-bench')}")
        return 0
    shown = None
    if switches & {"-c", "--cfg"}:
        shown = next((word for word in words if word in _SHOWN), "all")
        words = [word for word in words if word not in _SHOWN]
    _check_form(words)

    from llrp_bench.sweeping.sweep import Sweep

    multirun = bool(switches & {"-m", "--multirun"})
    sweep = Sweep(words, multirun=multirun, composer=chosen_composer(flags))
    if shown is not None:
        print(sweep.to_yaml(job=shown != "hydra", hydra=shown != "job"), end="")
        return 0
    return _run(sweep, arguments)


def add_config_flags(parser: ArgumentParser) -> None:
    """Hydra's own."""
    add = parser.add_argument
    add("--config-name", "-cn", metavar="NAME", help="start from conf/NAME.yaml")
    add(
        *("--config-dir", "-cd", "--config-path", "-cp"),
        action="append",
        type=Path,
        metavar="DIR",
        help="look for configs here first",
    )


def chosen_composer(flags: Namespace) -> "Composer":
    from llrp_bench.config.composer import PRIMARY, Composer

    return Composer(flags.config_name or PRIMARY, flags.config_dir or ())


def _with_cfg_apart(arguments: Sequence[str]) -> Iterator[str]:
    """argparse would take ``-c`` for the start of ``-cn``."""
    for word in arguments:
        flag, equals, value = word.partition("=")
        yield from ["--cfg", *[value] * len(equals)] if flag in ("-c", "--cfg") else [word]


def _refuse(message: str) -> NoReturn:
    raise InputError(message)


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


def _check_form(words: list[str]) -> None:
    for position, word in enumerate(words):
        if "=" in word or word.startswith("~"):
            continue
        if word in COMMANDS:
            raise InputError(f"the command '{word}' must come first")
        if position == 0:
            raise unknown_name("command", word, COMMANDS)
        raise InputError(f"'{word}' is not of the form key=value; quote a value that has spaces")
