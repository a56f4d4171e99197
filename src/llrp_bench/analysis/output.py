"""Writes a report: the page, the tables, the figures and the best solutions."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.figures.gallery import Plot, plots
from llrp_bench.analysis.figures.parallel import rendering
from llrp_bench.analysis.figures.style import house_style
from llrp_bench.analysis.file_names import slugs
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.folder import ReportFolder
from llrp_bench.analysis.page.html import page
from llrp_bench.analysis.tables.latex import document, latex
from llrp_bench.analysis.tables.layouts import all_tables, without_repeats
from llrp_bench.analysis.tables.plain import csv, markdown

# Passes the plots through, to show progress.
Tracker = Callable[[Sequence[Plot]], Iterable[Plot]]


def write_report(findings: Findings, path: Path, track: Tracker = iter, cores: int = 1) -> Path:
    folder = ReportFolder(path, findings.inputs)
    texts = {"runs.csv": csv(findings.runs), "comparisons.csv": csv(findings.comparisons)}
    tables = []
    for whole in all_tables(findings):
        tables.append(table := without_repeats(whole, findings.results))
        texts[f"tables/{table.name}.csv"] = csv(whole.frame)
        texts[f"tables/{table.name}.md"] = markdown(table)
        texts[f"tables/{table.name}.tex"] = latex(table)
    texts["tables/all.tex"] = document(tables)
    texts.update(_solutions(findings.results))
    gallery = list(plots(findings))
    with house_style(), rendering([plot.draw for plot in gallery], cores) as pictures:
        figures = list(zip(track(gallery), pictures, strict=True))
    texts["index.html"] = page(findings, tables, figures)
    files = {name: text.encode(errors="backslashreplace") for name, text in texts.items()}
    for plot, rendered in figures:
        files[f"figures/{plot.name}.png"] = rendered.png
        files[f"figures/{plot.name}.pdf"] = rendered.pdf
    folder.replace_with(files)
    return path / "index.html"


def _solutions(results: ResultSet) -> Iterator[tuple[str, str]]:
    """Each instance's best, in the form that ``verify`` reads, with one route a line."""
    for instance, slug in slugs(results.instances).items():
        if (run := results.best_run(instance)) and run.details:
            names = ("instance", "algorithm", "seed", "latency")
            facts = "".join(f'  "{name}": {json.dumps(getattr(run, name))},\n' for name in names)
            routes = ",\n".join(f"    {json.dumps(route)}" for route in run.details.routes)
            yield f"solutions/{slug}.json", f'{{\n{facts}  "routes": [\n{routes}\n  ]\n}}\n'
