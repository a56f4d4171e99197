"""Fills the page's template."""

import re
from base64 import b64encode
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from llrp_bench.analysis.data.result_set import OVERALL
from llrp_bench.analysis.figures.files import Rendered
from llrp_bench.analysis.figures.gallery import Plot
from llrp_bench.analysis.figures.style import colour
from llrp_bench.analysis.file_names import slugs
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics.comparisons import METHODS
from llrp_bench.analysis.tables.model import ReportTable
from llrp_bench.analysis.wording import counted
from llrp_bench.formats.text.safe_text import terminal_text

_CSS_PIXELS_PER_INCH = 110
# Kept on one line: browsers would break 1e-12 at its hyphen.
_P_VALUE = re.compile(r"(p = [-.e\d]+)")


def page(
    findings: Findings, tables: Sequence[ReportTable], figures: Sequence[tuple[Plot, Rendered]]
) -> str:
    results = findings.results
    by_kind: dict[str, list[object]] = defaultdict(list)
    by_instance: dict[str, list[object]] = defaultdict(list)
    for plot, rendered in figures:
        shelf = by_kind[plot.kind] if plot.instance is None else by_instance[plot.instance]
        shelf.append(_image(plot, rendered))
    by_name = {table.name: table for table in tables}
    sets = {name: members for name, members in results.sets.items() if name != OVERALL}
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(plain=terminal_text, counted=counted, around_p=_P_VALUE.split)
    return environment.get_template("page.html").render(
        findings=findings,
        results=results,
        sets=sets,
        slugs=slugs(results.instances),
        colours={each.title: colour(each) for each in results.algorithms.values()},
        tables=by_name,
        set_tables=[table for table in tables if table.name.startswith("results-")],
        instance_tables=_by_instance(by_name["instances"]),
        figures=by_kind,
        instance_figures=by_instance,
        method=METHODS[findings.exact],
    )


def _by_instance(table: ReportTable) -> dict[object, ReportTable]:
    """A table for each instance, less the column that would only repeat its name."""
    return {
        name: replace(table, frame=rows, columns=table.columns[1:])
        for name, rows in table.frame.groupby("instance", sort=False)
    }


def _image(plot: Plot, rendered: Rendered) -> dict[str, Any]:
    width, height = (round(side * _CSS_PIXELS_PER_INCH) for side in rendered.inches)
    return {
        "plot": plot,
        "data": b64encode(rendered.png).decode(),
        "width": width,
        "height": height,
    }
