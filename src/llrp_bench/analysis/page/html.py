"""Fills the page's template. The page holds all that it shows or offers, so it can travel alone."""

import re
from base64 import b64encode
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.resources import files as package_files
from pathlib import PurePosixPath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from llrp_bench.analysis.data.benchmark import OVERALL
from llrp_bench.analysis.figures.files import Rendered
from llrp_bench.analysis.figures.gallery import Plot
from llrp_bench.analysis.figures.style import colour
from llrp_bench.analysis.file_names import slugs
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.page.chart_data import algorithm_data, plot_data
from llrp_bench.analysis.statistics.comparisons import FAMILIES_NOTE
from llrp_bench.analysis.statistics.inference import MOST_FOR_EXACT
from llrp_bench.analysis.tables.model import MARKS, ReportTable
from llrp_bench.analysis.wording import counted
from llrp_bench.formats.text.safe_text import terminal_text

_CSS_PIXELS_PER_INCH = 110
# Kept on one line: browsers would break 1e-12 at its hyphen.
_P_VALUE = re.compile(r"(p = [-.e\d]+)")
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".md": "text/markdown",
    ".tex": "application/x-tex",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".png": "image/png",
}


def page(
    findings: Findings,
    tables: Sequence[ReportTable],
    plots: Sequence[Plot],
    pictures: Mapping[str, Rendered],
    files: Mapping[str, bytes],
    solution_files: Mapping[str, str],
) -> str:
    """``pictures`` are by their plot's name, ``files`` by path, ``solution_files`` by instance."""
    results = findings.results
    by_section: dict[str, list[object]] = defaultdict(list)
    by_instance: dict[str, list[object]] = defaultdict(list)
    for plot in plots:
        group = by_section[plot.section] if plot.instance is None else by_instance[plot.instance]
        group.append(_figure(findings, plot, pictures.get(plot.name)))
    by_name = {table.name: table for table in tables}
    algorithms = results.algorithms.values()
    environment = _environment(files)
    environment.filters["place_of"] = {each.title: each.place for each in algorithms}.get
    return environment.get_template("page.html").render(
        findings=findings,
        results=results,
        sets={name: members for name, members in results.sets.items() if name != OVERALL},
        slugs=slugs(results.instances),
        colours={each.title: colour(each) for each in algorithms},
        # The page knows an algorithm by its place.
        places={each.name: each.place for each in algorithms},
        algorithm_data=algorithm_data(results),
        tables=by_name,
        set_tables=[table for table in tables if table.name.startswith("results-")],
        instance_tables=_by_instance(by_name["instances"]),
        figures=by_section,
        instance_figures=by_instance,
        solution_files=solution_files,
        marks=MARKS,
        families_note=FAMILIES_NOTE,
        most_for_exact=MOST_FOR_EXACT,
        chart_library=(package_files(__package__) / "chartjs/chart.umd.min.js").read_text("utf-8"),
    )


def _environment(files: Mapping[str, bytes]) -> Environment:
    def data_url(path: str) -> str:
        content = b64encode(files[path]).decode()
        return f"data:{_MEDIA_TYPES[PurePosixPath(path).suffix]};base64,{content}"

    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        plain=terminal_text,
        counted=counted,
        around_p=_P_VALUE.split,
        data_url=data_url,
        file_name=lambda path: "-".join(path.split("/")[1:]) or path,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment


def _by_instance(table: ReportTable) -> dict[object, ReportTable]:
    """A table for each instance, less the column that would only repeat its name."""
    return {
        name: replace(table, frame=rows, columns=table.columns[1:])
        for name, rows in table.frame.groupby("instance", sort=False)
    }


def _figure(findings: Findings, plot: Plot, picture: Rendered | None) -> dict[str, Any]:
    size = picture and [round(side * _CSS_PIXELS_PER_INCH) for side in picture.inches]
    return {"plot": plot, "size": size, "data": plot_data(findings.results, plot)}
