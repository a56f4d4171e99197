"""Figures of solutions: a map of the routes, and the edges that local optima share."""

from typing import Any

import seaborn as sns
from matplotlib.figure import Figure

from llrp_bench.analysis.data.result_set import ComparedAlgorithm
from llrp_bench.analysis.figures import style
from llrp_bench.analysis.statistics.edges import SharedEdges
from llrp_bench.formats.route_map import draw_routes


def route_map(sites: dict[str, Any], routes: list[dict[str, Any]], title: str) -> Figure:
    figure = style.new_figure(3.6, 3.6)
    axes = figure.add_subplot()
    customers, depots = (
        {site[0]: place for place, site in enumerate(sites[kind])}
        for kind in ("customers", "depots")
    )
    draw_routes(
        axes,
        [site[1:] for site in sites["customers"]],
        [site[1:] for site in sites["depots"]],
        [(depots[each["depot"]], [customers[id_] for id_ in each["customers"]]) for each in routes],
        depot_names=list(depots),
        geographic=bool(sites.get("geographic")),
    )
    axes.set_axis_off()
    axes.set_title(title)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def edge_heat_map(shared: SharedEdges, title: str) -> Figure:
    figure = style.new_figure(4.3, 3.6)
    axes, scale = figure.subplots(1, 2, width_ratios=(20, 1))
    end = len(shared.counts) + 0.5
    # Red for many and blue for few, as in the paper.
    image = axes.imshow(
        shared.counts,
        cmap="RdYlBu_r",
        origin="lower",
        extent=(0.5, end, 0.5, end),
        aspect="auto",
        interpolation="none",
    )
    figure.colorbar(image, cax=scale, label="Shared edges")
    axes.set(xlabel="Rank of the solution", ylabel="Rank of the solution", title=title)
    axes.locator_params(integer=True, nbins=5)
    axes.grid(visible=False)
    return figure


def edge_scatter(
    shared: SharedEdges, algorithm: ComparedAlgorithm, title: str, quantity: str
) -> Figure:
    figure = style.new_figure(4.3, 3.6)
    axes = figure.add_subplot()
    sns.scatterplot(
        x=shared.objectives,
        y=shared.share_with_best,
        color=style.colour(algorithm),
        s=12,
        alpha=0.6,
        linewidth=0,
        ax=axes,
    )
    share = "Edges shared with the best solution (%)"
    axes.set(xlabel=quantity.capitalize(), ylabel=share, title=title)
    axes.locator_params(axis="x", nbins=5)
    return figure
