"""``llrp-bench KEY=VALUE ...``: reads the flags, and imports no more than they need."""

from collections.abc import Sequence
from importlib.resources import files

from llrp_bench.cli.main import COMMANDS
from llrp_bench.errors import InputError, unknown_name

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

    from llrp_bench.cli.sweep_plan import Sweep

    plan = Sweep(words, multirun="--multirun" in flags)
    if "--cfg" in flags:
        print(plan.to_yaml(), end="")
        return 0

    from llrp_bench.cli.sweep_runner import run_sweep

    return run_sweep(plan, arguments)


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
