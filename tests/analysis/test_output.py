"""The files of a report, opened with the programs that their readers use."""

import csv
import json
import re
import shutil
import subprocess
from base64 import b64decode
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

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


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A report with every kind of table and figure, and the names that break things."""
    folder = tmp_path_factory.mktemp("report")
    extras = {
        "statistics": {"neighbourhoods": {"2-opt*": {"chosen": 9, "improved": 3, "gain": 1.5}}},
        "optima": [{"latency": 1, "routes": ROUTES}, {"latency": 2, "routes": ROUTES[:1]}],
    }
    bounded = {"lower_bound": 330, "bound_trace": [[0.1, 0, 300], [2, 9, 330]], "generations": 20}
    records = [record(NAMES[0], ODD_INSTANCE, None, seed=9, error={"message": "@SUM(A1)\n{ &"})]
    for at, name in enumerate(NAMES):
        records += runs(name, "111112", [3826 + at, 3850, 3900], instance_set="tuzun")
        records += runs(name, "20-5-1", [330.0003] * 3, instance_set="prodhon", **bounded)
        records += runs(name, ODD_INSTANCE, [10 + at], instance_set="*own_set", **extras)
    records += [record(NAMES[2], ODD_INSTANCE, 12, 5, instance_set="*own_set", lower_bound=11.5)]
    save(folder / "outputs/results", records)
    result = llrp_bench("report", "--published", "--reference", NAMES[0], cwd=folder)
    assert (result.returncode, result.stderr) == (0, "")
    return folder / "outputs/report", result.stdout


@pytest.fixture(scope="module")
def browser():
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-quic"]
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=tool("chromium"), args=flags)


@pytest.fixture
def page(made, browser, tmp_path):
    """In a browser, in a folder without the other files. It must make no request and no error."""
    alone = Path(shutil.copy(made[0] / "index.html", tmp_path)).as_uri()
    page, faults = browser.new_page(viewport={"width": 1300, "height": 900}), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url == alone or faults.append(request.url))
    page.goto(alone)
    yield page
    page.close()
    assert not faults


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def chart(page, selector, expression):
    """Something about the first chart there, once it is in sight."""
    canvas = page.locator(f"{selector} canvas").first
    canvas.scroll_into_view_if_needed()
    page.wait_for_function("canvas => Chart.getChart(canvas)", arg=canvas.element_handle())
    return canvas.evaluate(f"canvas => (chart => {expression})(Chart.getChart(canvas))")


@pytest.mark.slow
def test_the_page_opens_with_the_alarm_a_few_sentences_a_ranking_and_a_figure(made, page):
    assert page.title() == "LLRP comparison report"
    assert "lower bound 11.5000" in page.locator("[role=alert]").inner_text()
    order = ("[role=alert]", ".headline", "#table-ranking", "#conclusions figure", "#caveats")
    tops = [page.locator(each).first.bounding_box()["y"] for each in order]
    assert tops == sorted(tops) and 2 <= len(texts(page, ".headline")) <= 3
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) == len(list(made[0].rglob("*.png"))) and min(widths) > 0
    assert {*NAMES[:4], "M-ILS (published)"} <= set(texts(page, "#table-summary td.text"))
    assert set(texts(page, "u")) == {"330.00"}
    assert set(texts(page, "td:has(.mark)")) == {"3826.00*"}


@pytest.mark.slow
def test_the_page_fits_a_laptop_and_a_phone(page):
    overflows = "element => element.scrollWidth > element.clientWidth"
    for table in ("ranking", "summary", "wins", "certified", "bounds"):
        assert not page.locator(f"#table-{table} .scroll").evaluate(overflows), table
    for width in (1300, 375):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function(f"!({overflows})(document.documentElement)")


@pytest.mark.slow
def test_the_page_finds_an_instance(page):
    page.fill("#find", "20-5")
    page.press("#find", "Enter")
    assert texts(page, "nav .set a:not([hidden])") == ["20-5-1"]
    assert chart(page, "#instance-20-5-1", "chart.data.datasets.length") == len(NAMES)


@pytest.mark.slow
def test_every_download_works_without_the_folder(made, page):
    links = page.evaluate(
        "[...document.links].map(link => [link.download, link.getAttribute('href')])"
    )
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(element => element.id)")
    contents = {path.read_bytes() for path in made[0].rglob("*.*") if path.is_file()}
    for name, address in links:
        assert b64decode(address.partition(",")[2]) in contents if name else address[1:] in ids
    assert {Path(name).suffix for name, _ in links} == {
        "",
        ".csv",
        ".md",
        ".tex",
        ".pdf",
        ".png",
        ".json",
    }
    for name, path in (("runs.csv", "runs.csv"), ("gaps.png", "figures/gaps.png")):
        with page.expect_download() as download:
            page.click(f"a[download='{name}']")
        assert download.value.path().read_bytes() == (made[0] / path).read_bytes()


@pytest.mark.slow
def test_the_reader_switches_an_algorithm_off_and_hovers_for_values(page):
    names = "chart.data.datasets.map(each => each.label)"
    assert NAMES[1] in chart(page, "#profiles", names)
    switch = page.locator("#switches").get_by_label(NAMES[1])
    switch.uncheck()
    left = chart(page, "#profiles", names)
    assert len(left) == len(NAMES) - 1 and NAMES[1] not in left
    assert NAMES[1] not in page.locator("#table-ranking table").inner_text()
    assert NAMES[1] not in page.locator("#table-results-tuzun table").inner_text()
    switch.check()
    assert NAMES[1] in page.locator("#table-ranking table").inner_text()
    x, y = chart(page, "#instance-111112", "[chart.chartArea.right - 2, chart.height / 2]")
    page.locator("#instance-111112 canvas").first.hover(position={"x": x, "y": y})
    canvas = page.locator("#instance-111112 canvas").first.element_handle()
    page.wait_for_function("canvas => Chart.getChart(canvas).tooltip.body", arg=canvas)
    lines = chart(page, "#instance-111112", "chart.tooltip.body.flatMap(each => each.lines)")
    # The median run ends at 3850, and the best known value is 3826.78.
    assert f"{NAMES[1]}: 0.6068" in lines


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
        "convergence",
        *("shared-edges", "neighbourhoods", "convergence-by-generation", "ecdf"),
        *("profile-quality", "profile-time", "proven-over-time", "certified-gap"),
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
    for part in ("[bold]x|y", "New record on 111112", "Exact Wilcoxon", "CONTRADICTION: On ../a b"):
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
    shown = re.sub('base64,[^"]*|<script>.*?</script>', "", page, flags=re.DOTALL)
    assert not re.search(r"\bnan\b|&lt;NA", shown, re.IGNORECASE)


@pytest.mark.parametrize("arguments", [(), ("empty",), ("missing",)])
def test_no_results_give_one_line(command, project, arguments):
    (project / "empty").mkdir()
    result = command("report", *arguments)
    assert result.returncode == 2
    assert re.fullmatch(r"error: [Tt]here (is|are) no .*\n", result.stderr)
    assert not (project / "outputs").exists()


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
