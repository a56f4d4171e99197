"""Figures that set the algorithms against each other over many instances."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.figures import style
from llrp_bench.analysis.statistics.inference import ALPHA
from llrp_bench.analysis.statistics.ranking import Ranking
from llrp_bench.formats.text.numbers import shorten
from llrp_bench.formats.text.safe_text import terminal_text

_MOST_INSTANCE_LABELS = 80
_NEIGHBOURHOOD_PANELS = {
    "share_chosen": "Chosen (% of choices)",
    "success_rate": "Improved (% of its tries)",
    "share_gain": "Paid (% of all gain)",
}


def deviations(results: ResultSet, percent: pd.DataFrame, measure: str) -> Figure:
    """A panel per column of ``percent``, each on its own scale, and a bar per instance."""
    count = len(percent)
    panel = max(0.8, style.text_height(map(results.title, percent.columns)))
    figure = style.new_figure(min(9.5, 4.5 + 0.07 * count), 1.2 + panel * len(percent.columns))
    panels = figure.subplots(len(percent.columns), squeeze=False)[:, 0]
    for axes, name in zip(panels, percent.columns, strict=True):
        values, places = percent[name].to_numpy(), np.arange(count)
        shade = style.colour(results.algorithms[name])
        # Stems, so that a tie shows as a dot and a missing value as nothing.
        axes.vlines(places, 0, values, color=shade, linewidth=2)
        axes.plot(places, values, "o", color=shade, markersize=3)
        axes.axhline(0, color=style.INK, linewidth=0.6, zorder=1)
        axes.set(xlim=(-1, count), xticks=[])
        axes.margins(y=0.1)
        axes.locator_params(axis="y", nbins=3)
        axes.set_ylabel(style.wrapped(results.title(name)), rotation=0, ha="right", va="center")
    step = math.ceil(count / _MOST_INSTANCE_LABELS)
    labels = [shorten(terminal_text(name), 16) for name in percent.index[::step]]
    panels[-1].set_xticks(range(0, count, step), labels, rotation=90, fontsize=6.5)
    panels[-1].grid(visible=False, axis="x")
    panels[0].set_title(
        f"Deviation of the {measure} {results.quantity} (%) from {results.reference.title}"
    )
    figure.align_ylabels()
    return figure


def critical_difference(results: ResultSet, ranking: Ranking) -> Figure:
    """Demšar's diagram: a bar joins algorithms whose mean ranks do not differ significantly."""
    names, ranks = list(ranking.ranks), list(ranking.ranks.values())
    count, critical = len(names), ranking.test.critical_difference
    bars = list(_cliques(ranks, critical if ranking.test.p_value < ALPHA else math.inf))
    left, row = math.ceil(count / 2), style.text_height(map(results.title, names))
    top = 0.15 + 0.09 * len(bars)
    depth = top + row * left
    figure = style.new_figure(7, 0.9 + depth)
    axes = figure.add_subplot()
    for place, (name, rank) in enumerate(ranking.ranks.items()):
        on_left = place < left
        edge, y = (1, top + row * place) if on_left else (count, top + row * (count - 1 - place))
        shade = style.colour(results.algorithms[name])
        axes.plot([rank, rank, edge], [0, y, y], color=shade, linewidth=1.2, clip_on=False)
        axes.plot(rank, 0, "o", color=shade, markersize=4, clip_on=False, zorder=4)
        axes.annotate(
            f"{style.wrapped(results.title(name))}  {rank:.2f}",
            (edge, y),
            xytext=(-4 if on_left else 4, 0),
            textcoords="offset points",
            ha="right" if on_left else "left",
            va="center",
        )
    for level, ends in enumerate(bars, 1):
        heights = [0.09 * level] * 2
        axes.plot(ends, heights, color=style.INK, lw=3, solid_capstyle="round", clip_on=False)
    axes.set(xlim=(1, count), ylim=(depth, 0), xticks=range(1, count + 1), yticks=[])
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    axes.set_xlabel(
        f"Mean rank by {ranking.measure} {results.quantity} on {ranking.instances} instances\n"
        f"(critical difference {critical:.2f})"
    )
    axes.grid(visible=False)
    for side, spine in axes.spines.items():
        spine.set_visible(side == "top")
    return figure


def neighbourhoods(results: ResultSet, table: pd.DataFrame) -> Figure:
    names = list(dict.fromkeys(table["neighbourhood"]))
    algorithms = list(dict.fromkeys(table["algorithm"]))
    figure = style.new_figure(7, 0.7 + len(names) * (0.15 + 0.055 * len(algorithms)))
    panels = figure.subplots(1, len(_NEIGHBOURHOOD_PANELS), sharey=True)
    thickness = 0.8 / len(algorithms)
    handles = {}
    for axes, (column, label) in zip(panels, _NEIGHBOURHOOD_PANELS.items(), strict=True):
        for place, name in enumerate(algorithms):
            own, algorithm = table[table["algorithm"] == name], results.algorithms[name]
            rows = own["neighbourhood"].map(names.index) - 0.4 + (place + 0.5) * thickness
            handles[algorithm] = axes.barh(
                rows, own[column], thickness, color=style.colour(algorithm), linewidth=0
            )
        axes.set_xlabel(label)
        axes.grid(visible=False, axis="y")
    panels[0].set_yticks(range(len(names)), [style.wrapped(terminal_text(name)) for name in names])
    panels[0].set_ylim(len(names) - 0.5, -0.5)
    style.legend(figure, handles)
    return figure


def _cliques(ranks: list[float], critical: float) -> Iterator[tuple[float, float]]:
    """The longest stretches of sorted ranks that lie within the critical difference."""
    covered = 0
    for first, rank in enumerate(ranks):
        last = max(place for place, other in enumerate(ranks) if other - rank <= critical)
        if last > max(first, covered):
            covered = last
            yield rank, ranks[last]
