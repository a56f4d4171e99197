"""Draws a line chart for a paper."""

import numpy as np
from matplotlib.figure import Figure

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.figures import style
from llrp_bench.analysis.figures.charts import Chart

# More bands than this hide each other and the lines.
_MOST_BANDS = 3
_MOST_MARKERS = 100


def line_chart(results: ResultSet, chart: Chart, width: float) -> Figure:
    figure = style.new_figure(width, 0.78 * width)
    axes = figure.add_subplot()
    handles = {}
    for name, (x, y, band) in chart.lines.items():
        algorithm = results.algorithms[name]
        # The last value has a dot, or a solver that reports once would not show.
        few = not chart.stepped and len(x) <= _MOST_MARKERS
        [handles[algorithm]] = axes.plot(
            x,
            y,
            drawstyle="steps-post" if chart.stepped else "default",
            marker=style.marker(algorithm),
            markevery=None if few else [len(x) - 1],
            markersize=2.5 if few else 3.5,
            **style.line(algorithm),
        )
        if band and len(chart.lines) <= _MOST_BANDS:
            shade = style.colour(algorithm)
            axes.fill_between(x, *band, step="post", color=shade, alpha=0.15, linewidth=0)
    x = np.concatenate([line.x for line in chart.lines.values()])
    y = np.concatenate([line.y for line in chart.lines.values()])
    style.set_scale(axes, "x", chart.x, x)
    style.set_scale(axes, "y", chart.y, y)
    if not len(x):
        axes.text(0.5, 0.5, chart.empty, ha="center", transform=axes.transAxes)
    axes.set_title(chart.title)
    style.legend(figure, handles)
    return figure
