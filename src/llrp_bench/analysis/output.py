"""Writes a report: the page, the tables, the figures and the best solutions."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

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
    texts["settings.csv"] = csv(findings.settings)
    tables = []
    for whole in all_tables(findings):
        tables.append(table := without_repeats(whole, findings.results))
        texts[f"tables/{table.name}.csv"] = csv(whole.frame)
        texts[f"tables/{table.name}.md"] = markdown(table)
        texts[f"tables/{table.name}.tex"] = latex(table)
    texts["tables/all.tex"] = document(tables)
    solutions = dict(_solutions(findings))
    texts.update(solutions.values())
    files = {name: text.encode(errors="backslashreplace") for name, text in texts.items()}
    gallery = list(plots(findings))
    static = [plot for plot in gallery if plot.name]
    with house_style(), rendering([plot.draw for plot in static], cores) as drawn:
        pictures = {plot.name: each for plot, each in zip(track(static), drawn, strict=True)}
    for name, picture in pictures.items():
        files |= {f"figures/{name}.png": picture.png, f"figures/{name}.pdf": picture.pdf}
    solution_files = {instance: name for instance, (name, _) in solutions.items()}
    html = page(findings, tables, gallery, pictures, files, solution_files)
    folder.replace_with(files | {"index.html": html.encode(errors="backslashreplace")})
    return path / "index.html"


def _solutions(findings: Findings) -> Iterator[tuple[str, tuple[str, str]]]:
    """Each instance's best as a file's name and text: what ``verify`` reads, one route a line."""
    results = findings.unlabelled
    for instance, slug in slugs(results.instances).items():
        if (run := results.best_run(instance)) and run.details:
            names = ("instance", "algorithm", "seed", "latency", "objective", "lower_bound")
            facts = "".join(f'  "{name}": {json.dumps(getattr(run, name))},\n' for name in names)
            routes = ",\n".join(f"    {json.dumps(route)}" for route in run.details.routes)
            text = f'{{\n{facts}  "routes": [\n{routes}\n  ]\n}}\n'
            yield findings.options.labels.get(instance, instance), (f"solutions/{slug}.json", text)
