"""The examples of README.md and of each page in docs/ run, in order, in an empty folder.

- A block after ``<!-- file: PATH -->`` is written to that path.
- A ``python`` block is a script of its own, and runs as written.
- A ``sh`` block has one command to a line. Those of llrp-bench are checked as written and then run
  on a small budget. Set-up is passed over, and any other line goes to bash. A file of the checkout
  that a command names is copied in first.
- No other block is run.
- The reports of one page draw each kind of figure once between them.
"""

import re
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path

import pytest

from llrp_bench import InputError
from llrp_bench.analysis import output
from llrp_bench.cli.main import COMMANDS, main
from llrp_bench.sweeping.sweep import Sweep
from support import ROOT, third_party, tool, unavailable
from sweeping import write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

BLOCK = re.compile(
    r"(?:<!-- file: (?P<file>\S+) -->\s*)?^ *```(?P<language>\w*)\n(?P<text>.*?)^ *```",
    re.DOTALL | re.MULTILINE,
)
OURS = re.compile(r"(\S*/)?(llrp-bench|python3? -m llrp_bench)(?!\S)")
SET_UP = re.compile(r"(\S*/)?(git|cd|source|\.|pip|python3? -m (pip|venv))\s")
BENCHMARK = re.compile(r"(?:\S*/)?python3? (benchmarks/\S+)")
LACKING_EXTRA = re.compile(r"needs [\w-]+: pip install \w+")

GENERATIONS = 10
INSTANCES = 3
SEEDS = 2
# A later flag replaces an earlier one.
SMALL_FLAGS = {
    "solve": ["--generations", str(GENERATIONS)],
    "tune": ["--trials", "3", "--test-seeds", "2"],
}


def small_overrides(words):
    """Planning the sweep as written checks its names and settings. Named instances all stay."""
    overrides = [word for word in words if re.match(r"[+~]*[a-z][\w./]*=", word)]
    try:
        plan = Sweep(overrides, multirun=bool({"-m", "--multirun", "tune"}.intersection(words)))
        jobs = plan.jobs(print)
    except InputError as error:
        fail(str(error))
    assert plan.options.launcher == "basic", "a command for a cluster belongs in a text block"
    seeds = sorted({job.seed for job in jobs})[:SEEDS]
    small = [f"stop.generations={GENERATIONS}", f"seed={seeds}"]
    if not any(word.startswith("instances=") for word in overrides):
        sizes = {job.instance.name: job.instance.instance.customer_count for job in jobs}
        small.append(f"instances=[{','.join(sorted(sizes, key=sizes.get)[:INSTANCES])}]")
    return small


def on_a_small_budget(words):
    command = words[0] if words and words[0] in COMMANDS else "sweep"
    if {"-h", "--help", "--version"}.intersection(words):
        return words
    overrides = small_overrides(words) if command in ("sweep", "tune") else []
    return [*words, *overrides, *SMALL_FLAGS.get(command, [])]


def fail(text):
    """A want of the benchmark files or of an extra is no fault of the page."""
    if "needs the file" in text:
        third_party("lrp-instances")
    if LACKING_EXTRA.search(text):
        unavailable(text)
    pytest.fail(text)


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    if done.returncode:
        fail(f"{shlex.join(command)} gave status {done.returncode}:\n{done.stdout}{done.stderr}")


def run_ours(words):
    """In this process, which saves each command its imports."""
    with redirect_stderr(StringIO()) as errors:
        try:
            status = main(words)
        except SystemExit as ending:  # From argparse.
            status = ending.code
    if status:
        fail(f"llrp-bench {shlex.join(words)} gave status {status}:\n{errors.getvalue()}")


def copy_from_checkout(words):
    for path in map(Path, words):
        if len(path.parts) > 1 and not path.exists() and (ROOT / path).is_file():
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / path, path)


def run_line(line):
    words = shlex.split(line, comments=True)
    if not words or SET_UP.match(line):
        return
    if words[0] == "make":
        run(tool("make"), "--dry-run", "--directory", str(ROOT), *words[1:])
    elif script := BENCHMARK.match(line):
        assert (ROOT / script[1]).is_file()
    elif program := OURS.match(line):
        arguments = shlex.split(line[program.end() :], comments=True)
        copy_from_checkout(arguments)
        run_ours(on_a_small_budget(arguments))
    else:
        assert not OURS.search(line), "begin the line with the command, or it runs in full"
        copy_from_checkout(words)
        run(tool("bash"), "-euo", "pipefail", "-c", line)


def follow(page):
    for block in BLOCK.finditer(page):
        if block["file"]:
            write(Path.cwd(), block["file"], block["text"])
        elif block["language"] == "python":
            run(sys.executable, str(write(Path.cwd(), "example.py", block["text"])))
        elif block["language"] == "sh":
            for line in block["text"].replace("\\\n", " ").splitlines():
                run_line(line.strip())


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _few_figures(monkeypatch):
    plots, drawn = output.plots, set()

    def new_kinds(findings):
        for plot in plots(findings):
            if (kind := (plot.section, plot.instance is None)) not in drawn:
                drawn.add(kind)
                yield plot

    monkeypatch.setattr(output, "plots", new_kinds)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_ends_with_status_0(page):
    follow(page.read_text("utf-8"))


def test_a_long_sweep_is_cut_down_and_set_up_is_passed_over():
    follow(
        "```sh\ngit clone nowhere\ncd nowhere\nmake demo  # Minutes.\n"
        ".venv/bin/python -m llrp_bench algorithm=greedy \\\n  -m 'seed=range(30)'\n```"
    )
    assert len(list(Path().rglob("seed*.json"))) == INSTANCES * SEEDS


@pytest.mark.parametrize(
    "block",
    [
        "sh\nllrp-bench algorithm=greedy instance_set=absent",
        "sh\nllrp-bench algorithm=greedy 'seed=range(30)'",
        "sh\nllrp-bench verify absent.csv absent.json",
        "sh\nmake absent",
        "sh\ncat absent",
        "python\nfrom llrp_bench import absent",
    ],
)
def test_a_wrong_example_fails(block):
    with pytest.raises(pytest.fail.Exception, match=r"absent|add -m"):
        follow(f"```{block}\n```")
