"""Which figures a report has. Each is drawn only when it is saved."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from llrp_bench.analysis.data.result_set import OVERALL, ResultSet
from llrp_bench.analysis.figures import contrasts, over_time, solutions, violins
from llrp_bench.analysis.figures.style import wrapped
from llrp_bench.analysis.file_names import slugs
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics import traces
from llrp_bench.analysis.statistics.edges import shared_edges
from llrp_bench.analysis.statistics.inference import differences
from llrp_bench.analysis.statistics.scores import MEASURES, latencies, side_by_side
from llrp_bench.formats.text.safe_text import terminal_text

_MOST_EDGE_FIGURES_TOGETHER = 8
_CONVERGENCE = "the median gap of the best solution so far; up to three algorithms get quartiles"


class Plot(NamedTuple):
    """``name`` is its path under ``figures/``. The page shows it by ``kind`` or ``instance``."""

    kind: str
    name: str
    caption: str
    draw: Callable[[], Figure]
    instance: str | None = None


def plots(findings: Findings) -> Iterator[Plot]:
    results = findings.results
    yield from _gaps(findings)
    yield from _deviations(findings)
    yield from _ranks(findings)
    yield from _over_time(findings)
    if len(findings.neighbourhoods):
        caption = (
            "How often each neighbourhood was chosen, how often it improved, and what it paid."
        )
        draw = partial(contrasts.neighbourhoods, results, findings.neighbourhoods)
        yield Plot("neighbourhoods", "neighbourhoods", caption, draw)
    edge_studies: list[Plot] = []
    for instance, slug in slugs(results.instances).items():
        yield from _of_instance(results, instance, slug)
        edge_studies += _edges(results, instance, slug)
    # A few are a section of their own. Many would bury the rest of the page.
    few = len(edge_studies) <= _MOST_EDGE_FIGURES_TOGETHER
    yield from (plot._replace(instance=None) if few else plot for plot in edge_studies)


def _gaps(findings: Findings) -> Iterator[Plot]:
    wide = side_by_side(findings.results, findings.scores, "gap_average").dropna(how="all", axis=1)
    gaps = {
        findings.results.algorithms[name]: wide[name].dropna().to_numpy() for name in wide.columns
    }
    if gaps:
        caption = "Each dot is the average gap on one instance, and the diamond is their mean."
        draw = partial(violins.gap_violins, gaps, "Average gap on each instance")
        yield Plot("gaps", "gaps", caption, draw)


def _deviations(findings: Findings) -> Iterator[Plot]:
    results = findings.results
    for measure in MEASURES:
        wide = side_by_side(results, findings.scores, measure)
        ours = wide.pop(results.reference.name).replace(0, np.nan).to_numpy()[:, None]
        wide.loc[:, :] = 100 * differences(wide.to_numpy(), ours) / ours
        percent = wide.dropna(how="all").dropna(how="all", axis=1)
        if not percent.empty:
            caption = (
                f"Above zero, the {measure} latency is worse than that of "
                f"{results.reference.title}. Each panel has its own scale."
            )
            draw = partial(contrasts.deviations, results, percent, measure)
            yield Plot("deviation", f"deviation-{measure}", caption, draw)


def _ranks(findings: Findings) -> Iterator[Plot]:
    caption = "Lower is better. A bar joins algorithms that do not differ significantly (Nemenyi)."
    for ranking in findings.rankings:
        if ranking.instance_set == OVERALL:
            draw = partial(contrasts.critical_difference, findings.results, ranking)
            yield Plot("ranks", f"critical-difference-{ranking.measure}", caption, draw)


def _over_time(findings: Findings) -> Iterator[Plot]:
    results = findings.results
    if len(results.instances) > 1 and (
        curves := traces.convergence(results, list(results.instances))
    ):
        caption = f"The mean, over the instances that these algorithms share, of {_CONVERGENCE}."
        draw = partial(over_time.convergence, results, curves, curves.scope, width=4.6)
        yield Plot("convergence", "convergence", caption, draw)
    names = [
        f"{target.instance or OVERALL} {'gap ' * target.is_gap}{target.text}"
        for target, _, _ in findings.target_times
    ]
    files = slugs(names)
    for name, race in zip(names, findings.target_times, strict=True):
        caption = "ρ = (i − 0.5)/n for the i-th fastest of n runs, those that missed included."
        draw = partial(over_time.time_to_target, results, race)
        yield Plot("targets", f"time-to-target/{files[name]}", caption, draw)


def _of_instance(results: ResultSet, instance: str, slug: str) -> Iterator[Plot]:
    by_name = results.by_instance[instance]
    samples = {results.algorithms[name]: latencies(runs) for name, runs in by_name.items()}
    if any(map(len, samples.values())):
        tried = {name: len(runs) for name, runs in by_name.items()}
        draw = partial(violins.instance_violins, results.instances[instance], samples, tried)
        caption = "Each dot is a run, and the diamond is their mean."
        yield Plot("violin", f"violins/{slug}", caption, draw, instance)
    if curves := traces.convergence(results, [instance]):
        draw = partial(over_time.convergence, results, curves, terminal_text(instance))
        caption = f"Convergence: {_CONVERGENCE}."
        yield Plot("convergence", f"convergence/{slug}", caption, draw, instance)
    if (best := results.best_run(instance)) and best.details and best.details.sites:
        title = f"{wrapped(terminal_text(instance))}: latency {best.latency:.2f}"
        caption = f"The best solution, from {results.title(best.algorithm)} with seed {best.seed}."
        draw = partial(solutions.route_map, best.details.sites, best.details.routes, title)
        yield Plot("map", f"maps/{slug}", caption, draw, instance)


def _edges(results: ResultSet, instance: str, slug: str) -> Iterator[Plot]:
    if (shared := shared_edges(results, instance)) is None:
        return
    algorithm, title = results.algorithms[shared.algorithm], wrapped(terminal_text(instance))
    which = "all" if len(shared.counts) == shared.found else "the best and the worst of"
    optima = f"{which} {shared.found:,} distinct local optima that {algorithm.title} kept"
    caption = f"Edges common to each pair among {optima}, ranked from the best."
    draw = partial(solutions.edge_heat_map, shared, title)
    yield Plot("edges", f"shared-edges/{slug}-heat-map", caption, draw, instance)
    caption = "The share of each one's edges that the best of them has too."
    draw = partial(solutions.edge_scatter, shared, algorithm, title)
    yield Plot("edges", f"shared-edges/{slug}-scatter", caption, draw, instance)
