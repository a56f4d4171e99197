"""Which figures a report has. Each is drawn only when it is saved."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.figures import contrasts, solutions, violins
from llrp_bench.analysis.figures.charts import Chart, instance_charts, overall_charts
from llrp_bench.analysis.figures.lines import line_chart
from llrp_bench.analysis.file_names import slugs
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics.edges import shared_edges
from llrp_bench.analysis.statistics.inference import differences
from llrp_bench.analysis.statistics.ranking import overall_rankings
from llrp_bench.analysis.statistics.scores import MEASURES, objectives, side_by_side
from llrp_bench.formats.text.safe_text import terminal_text

_MOST_EDGE_FIGURES_TOGETHER = 8


class Plot(NamedTuple):
    """``name`` is its path under ``figures/``. The page shows it by ``section`` or ``instance``.

    With ``data``, the page has a version that readers can explore: a line chart, or dots for a
    frame of instances by algorithms. Without a name, that is the only version.
    """

    section: str
    name: str
    caption: str
    draw: Callable[[], Figure]
    instance: str | None = None
    data: Chart | pd.DataFrame | None = None


def plots(findings: Findings) -> Iterator[Plot]:
    results = findings.results
    yield from _gaps(findings)
    yield from _deviations(findings)
    yield from _ranks(findings)
    yield from (_of_chart(results, chart, 4.2) for chart in overall_charts(findings))
    if len(findings.neighbourhoods):
        caption = (
            "How often each neighbourhood was chosen, how often it improved, and what it paid."
        )
        draw = partial(contrasts.neighbourhoods, results, findings.neighbourhoods)
        yield Plot("neighbourhoods", "neighbourhoods", caption, draw)
    edge_plots: list[Plot] = []
    for instance, slug in slugs(results.instances).items():
        yield from _of_instance(findings, instance, slug)
        edge_plots += _edges(results, instance, slug)
    # A few are a section of their own. Many would bury the rest of the page.
    few = len(edge_plots) <= _MOST_EDGE_FIGURES_TOGETHER
    yield from (plot._replace(instance=None) if few else plot for plot in edge_plots)


def _of_chart(results: ResultSet, chart: Chart, width: float, instance: str | None = None) -> Plot:
    draw = partial(line_chart, results, chart, width)
    return Plot(chart.section, chart.name, chart.caption, draw, instance, chart)


def _gaps(findings: Findings) -> Iterator[Plot]:
    results, measure = findings.results, findings.order["ranked_by"][0]
    wide = side_by_side(results, findings.scores, f"gap_{measure}")
    wide = wide[findings.order["algorithm"]].dropna(how="all", axis=1)
    gaps = {results.algorithms[name]: wide[name].dropna().to_numpy() for name in wide.columns}
    if gaps:
        caption = f"Each dot is the {measure} gap on one instance, and the diamond is their mean."
        if wide.isna().any(axis=1).sum() > wide.isna().all(axis=1).sum():
            caption += " The rows differ in their instances: compare means in the ranking."
        draw = partial(violins.gap_violins, gaps, f"{measure.capitalize()} gap on each instance")
        yield Plot("gaps", "gaps", caption, draw, data=wide)


def _deviations(findings: Findings) -> Iterator[Plot]:
    results = findings.results
    precisions = side_by_side(results, findings.scores, "precision")
    of_reference = precisions.pop(results.reference.name).to_numpy()[:, None]
    precision = np.maximum(precisions.to_numpy(), of_reference)
    for measure in MEASURES:
        wide = side_by_side(results, findings.scores, measure)
        ours = wide.pop(results.reference.name).replace(0, np.nan).to_numpy()[:, None]
        wide.loc[:, :] = 100 * differences(wide.to_numpy(), ours, precision) / ours
        percent = wide.dropna(how="all").dropna(how="all", axis=1)
        if not percent.empty:
            caption = (
                f"Above zero, the {measure} {results.quantity} is worse than that of "
                f"{results.reference.title}. Each panel has its own scale."
            )
            draw = partial(contrasts.deviations, results, percent, measure)
            yield Plot("deviation", f"deviation-{measure}", caption, draw)


def _ranks(findings: Findings) -> Iterator[Plot]:
    caption = "Lower is better. A bar joins algorithms that do not differ significantly (Nemenyi)."
    for ranking in overall_rankings(findings.rankings):
        if ranking.is_tested:
            draw = partial(contrasts.critical_difference, findings.results, ranking)
            yield Plot("ranks", f"critical-difference-{ranking.measure}", caption, draw)


def _of_instance(findings: Findings, instance: str, slug: str) -> Iterator[Plot]:
    results = findings.results
    by_name, benchmark = results.by_instance[instance], results.instances[instance]
    samples = {results.algorithms[name]: objectives(runs) for name, runs in by_name.items()}
    if any(map(len, samples.values())):
        tried = {name: len(runs) for name, runs in by_name.items()}
        draw = partial(violins.instance_violins, benchmark, samples, tried, results.quantity)
        caption = "Each dot is a run, and the diamond is their mean."
        yield Plot("violin", f"violins/{slug}", caption, draw, instance)
    for chart in instance_charts(findings, instance, slug):
        yield _of_chart(results, chart, 3.6, instance)
    if (best := results.best_run(instance)) and best.details and best.details.sites:
        title = f"{terminal_text(instance)}: {results.quantity} {best.objective:.2f}"
        caption = f"The best solution, from {results.title(best.algorithm)} with seed {best.seed}."
        draw = partial(solutions.route_map, best.details.sites, best.details.routes, title)
        yield Plot("map", f"maps/{slug}", caption, draw, instance)


def _edges(results: ResultSet, instance: str, slug: str) -> Iterator[Plot]:
    if (shared := shared_edges(results, instance)) is None:
        return
    algorithm, title = results.algorithms[shared.algorithm], terminal_text(instance)
    which = "all" if len(shared.counts) == shared.found else "the best and the worst of"
    optima = f"{which} {shared.found:,} distinct local optima that {algorithm.title} kept"
    caption = f"Edges common to each pair among {optima}, ranked from the best."
    draw = partial(solutions.edge_heat_map, shared, title)
    yield Plot("edges", f"shared-edges/{slug}-heat-map", caption, draw, instance)
    caption = "The share of each one's edges that the best of them has too."
    draw = partial(solutions.edge_scatter, shared, algorithm, title, results.quantity)
    yield Plot("edges", f"shared-edges/{slug}-scatter", caption, draw, instance)
