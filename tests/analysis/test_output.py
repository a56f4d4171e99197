"""The files of a report, opened with the programs that their readers use."""

import csv
import json
import os
import re
import subprocess
from html import unescape

import pytest
from PIL import Image

from llrp_bench import InputError, build_report
from made_up import ROUTES, record, runs, save
from support import llrp_bench, tool

NAMES = (
    "a_b & <c>",
    "=1+1",
    r"$\frac{ [bold]x|y} 100% #1 ~^",
    "<script>document.title='x'</script>",
    "[1] Zoë ε 中\x1b[31m",
)
ODD_INSTANCE = "../a b/<i>"

# Runs in the page, and leaves what it saw where --dump-dom shows it.
PROBE = """<script>addEventListener("load", () => {
  const text = (selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent);
  const box = document.getElementById("find");
  box.value = "20-5";
  box.dispatchEvent(new Event("input"));
  box.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter"}));
  document.body.textContent = JSON.stringify({
    title: document.title,
    headings: text("h2"),
    widths: [...document.images].map((image) => image.naturalWidth),
    requests: performance.getEntriesByType("resource").length,
    links: [...document.links].map((link) => link.getAttribute("href")),
    ids: [...document.querySelectorAll("[id]")].map((element) => element.id),
    names: text("#table-summary td.text"),
    underlined: text("u"),
    starred: text("td:has(.star)"),
    found: text("nav .set a:not([hidden])"),
    opened: document.getElementById("instance-20-5-1").open,
    overflows: document.documentElement.scrollWidth > innerWidth,
  });
});</script>"""


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A report with every kind of table and figure, and the names that break things."""
    folder = tmp_path_factory.mktemp("report")
    extras = {
        "statistics": {"neighbourhoods": {"2-opt*": {"chosen": 9, "improved": 3, "gain": 1.5}}},
        "optima": [{"latency": 1, "routes": ROUTES}, {"latency": 2, "routes": ROUTES[:1]}],
    }
    records = [record(NAMES[0], ODD_INSTANCE, None, seed=9, error={"message": "@SUM(A1)\n{ &"})]
    for at, name in enumerate(NAMES):
        records += runs(name, "111112", [3826 + at, 3850, 3900], instance_set="tuzun")
        records += runs(name, "20-5-1", [330.0003] * 3, instance_set="prodhon")
        records += runs(name, ODD_INSTANCE, [10 + at], instance_set="*own_set", **extras)
    save(folder / "outputs/results", records)
    result = llrp_bench("report", "--published", "--reference", NAMES[0], cwd=folder)
    assert (result.returncode, result.stderr) == (0, "")
    return folder / "outputs/report", result.stdout


@pytest.fixture(scope="module")
def seen(made, tmp_path_factory):
    """The page in a browser, in a folder without the other files."""
    folder = tmp_path_factory.mktemp("browser")
    page = folder / "index.html"
    page.write_bytes((made[0] / "index.html").read_bytes() + PROBE.encode())
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync dump-dom window-size=1280,800"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [tool("chromium"), *(f"--{flag}" for flag in flags.split())]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder / 'profile'}"]
    dom = subprocess.run([*command, page.as_uri()], capture_output=True, check=True, timeout=180)
    return json.loads(unescape(re.search("<body>(.*)</body>", dom.stdout.decode(), re.S)[1]))


def test_the_page_opens_offline_with_its_conclusions_first(made, seen):
    assert seen["headings"][0] == "Conclusions"
    assert len(seen["widths"]) == len(list(made[0].rglob("*.png"))) and min(seen["widths"]) > 0
    assert (seen["requests"], seen["overflows"]) == (0, False)


def test_the_page_finds_an_instance_and_no_link_is_dead(made, seen):
    assert (seen["found"], seen["opened"]) == (["20-5-1"], True)
    for link in seen["links"]:
        assert link[1:] in seen["ids"] if link[0] == "#" else (made[0] / link).is_file()


def test_the_page_shows_names_as_text_and_marks_results(seen):
    assert seen["title"] == "LLRP comparison report"
    assert {*NAMES[:4], "M-ILS (published)"} <= set(seen["names"])
    assert (set(seen["underlined"]), set(seen["starred"])) == ({"330.00"}, {"3826.00*"})


def test_the_latex_compiles(made, tmp_path):
    command = [tool("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape"]
    command += [f"-output-directory={tmp_path}", "all.tex"]
    result = subprocess.run(command, cwd=made[0] / "tables", capture_output=True, timeout=180)
    assert result.returncode == 0, result.stdout.decode(errors="replace")[-2000:]
    source = (made[0] / "tables/results-tuzun.tex").read_text(encoding="utf-8")
    assert r"a\_b \& \textless{}c\textgreater{}" in source
    assert re.findall(r"\\textbf\{([\d.]+)\}(\\rlap)?", source)[0] == ("3826.00", r"\rlap")


def test_every_table_and_figure_is_in_every_format(made):
    for table in (made[0] / "tables").glob("*.csv"):
        assert table.with_suffix(".md").is_file() and table.with_suffix(".tex").is_file()
    figures = list((made[0] / "figures").rglob("*.png"))
    for figure in figures:
        with Image.open(figure) as image:
            assert len(image.getcolors()) > 10
            assert image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
        pdf = figure.with_suffix(".pdf").read_bytes()
        assert pdf.startswith(b"%PDF") and b"/Type3" not in pdf
    kinds = {path.relative_to(made[0] / "figures").parts[0].split(".")[0] for path in figures}
    assert kinds == {
        *("gaps", "violins", "deviation-best", "deviation-average", "time-to-target", "maps"),
        *("critical-difference-best", "critical-difference-average", "convergence"),
        *("shared-edges", "neighbourhoods"),
    }


def test_no_cell_is_a_formula_and_markdown_keeps_its_columns(made):
    for path in made[0].rglob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell[:1] in ("=", "@")]
    markdown = (made[0] / "tables/summary.md").read_text(encoding="utf-8")
    rows = [line for line in markdown.splitlines() if line.startswith("|")]
    assert len({len(re.findall(r"(?<!\\)\|", row)) for row in rows}) == 1
    assert "<script>" not in markdown


def test_the_fixed_columns_of_comparisons_csv(made):
    header = (made[0] / "comparisons.csv").read_text(encoding="utf-8").splitlines()[0]
    assert header.startswith("set,reference,other,measure,wins,ties,losses,p_value,p_holm,")


def test_the_terminal_has_the_summary(made):
    for part in ("[bold]x|y", "New record on 111112", "normal approximation", "index.html"):
        assert part in made[1]
    assert "\x1b" not in made[1]


def test_each_best_solution_is_saved(made):
    paths = (made[0] / "solutions").iterdir()
    saved = {each["instance"]: each for each in (json.loads(path.read_bytes()) for path in paths)}
    assert set(saved) == {"111112", "20-5-1", ODD_INSTANCE}
    assert (saved["111112"]["latency"], saved["111112"]["routes"]) == (3826, ROUTES)


def test_a_real_sweep_is_reported_and_its_saved_solution_verifies(tmp_path):
    sweep = ("algorithm=greedy", "stop.generations=5", "keep_optima=3", "workers=1")
    assert llrp_bench(*sweep, "instances=[uniform-20]", cwd=tmp_path).returncode == 0
    assert llrp_bench("report", cwd=tmp_path).returncode == 0
    solution = "outputs/report/solutions/uniform-20.json"
    assert llrp_bench("verify", "uniform-20", solution, cwd=tmp_path).returncode == 0
    assert (tmp_path / "outputs/report/figures/shared-edges/uniform-20-heat-map.pdf").is_file()


@pytest.mark.parametrize("latencies", [[None], [0.0], [0.0, 5.0], [100.0] * 3], ids=str)
@pytest.mark.filterwarnings("error")
def test_hardly_any_results_still_give_a_report(report_of, tmp_path, latencies):
    report = report_of(runs("a", "i", latencies) + runs("b", "i", latencies[::-1]))
    page = report.write(tmp_path / "out").read_text(encoding="utf-8")
    assert report.conclusions[0] in page
    assert not re.search(r"\bnan\b|&lt;NA", re.sub('base64,[^"]*', "", page))


@pytest.mark.parametrize("arguments", [(), ("empty",), ("missing",)])
def test_no_results_give_one_line(tmp_path, arguments):
    (tmp_path / "empty").mkdir()
    result = llrp_bench("report", *arguments, cwd=tmp_path)
    assert result.returncode == 2
    assert re.fullmatch(r"error: [Tt]here (is|are) no .*\n", result.stderr)
    assert not (tmp_path / "outputs").exists()


def test_a_new_report_replaces_the_old_one_and_nothing_else(tmp_path):
    out, first, second = tmp_path / "out", [record(instance="old")], [record("a", "new", None)]
    build_report(save(tmp_path / "first", first)).write(out)
    (out / "figures/mine.png").write_text("mine")
    with pytest.raises(InputError, match="overwrite its input"):
        build_report(out / "runs.csv").write(out)
    build_report(save(tmp_path / "second", second)).write(out)
    assert not list(out.rglob("old.*"))
    assert (out / "figures/mine.png").read_text() == "mine"


@pytest.mark.parametrize(("out", "message"), [(".", "not from an earlier"), ("runs.csv", "file")])
def test_other_peoples_files_are_not_overwritten(report_of, tmp_path, out, message):
    (tmp_path / "runs.csv").write_text("precious")
    with pytest.raises(InputError, match=message):
        report_of([record()]).write(tmp_path / out)
    assert (tmp_path / "runs.csv").read_text() == "precious"
