"""Time-to-target plots and convergence."""

import numpy as np
from matplotlib.figure import Figure

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.figures import style
from llrp_bench.analysis.statistics.traces import INSTANT, Curves, TargetTimes, probabilities

# More bands than this hide each other and the lines.
_MOST_BANDS = 3
_MOST_MARKERS = 100


def time_to_target(results: ResultSet, race: TargetTimes) -> Figure:
    figure = style.new_figure(3.8, 2.9)
    axes = figure.add_subplot()
    reached = {name: times[np.isfinite(times)].clip(INSTANT) for name, times in race.times.items()}
    handles = {}
    for name, times in reached.items():
        algorithm = results.algorithms[name]
        symbol = style.marker(algorithm) if len(times) <= _MOST_MARKERS else ""
        chances = probabilities(race.times[name])
        [handles[algorithm]] = axes.plot(
            times, chances, marker=symbol, markersize=2.5, **style.line(algorithm)
        )
    every = np.concatenate(list(reached.values()))
    if len(every):
        style.time_axis(axes, every.min() / 1.3, every.max() * 1.3)
    else:
        axes.text(0.5, 0.5, "No run reached the target", ha="center", transform=axes.transAxes)
        axes.set_xticks([])
    target = f"gap {race.target.text}" if race.target.is_gap else race.target.text
    axes.set(ylim=(0, 1), ylabel="Probability of reaching the target, ρ")
    axes.set_title(f"{style.wrapped(race.scope)}, target {target}")
    style.legend(figure, handles)
    return figure


def convergence(results: ResultSet, curves: Curves, title: str, width: float = 3.6) -> Figure:
    figure = style.new_figure(width, 0.8 * width)
    axes = figure.add_subplot()
    handles = {}
    for name, (lower, median, upper) in curves.gaps.items():
        algorithm = results.algorithms[name]
        # The last value has a dot, or a solver that reports once would not show.
        last = np.flatnonzero(np.isfinite(median))[-1:].tolist()
        [handles[algorithm]] = axes.plot(
            curves.seconds,
            median,
            marker=style.marker(algorithm),
            markevery=last,
            markersize=3.5,
            **style.line(algorithm),
        )
        if len(curves.gaps) <= _MOST_BANDS:
            shade = style.colour(algorithm)
            axes.fill_between(curves.seconds, lower, upper, color=shade, alpha=0.15, linewidth=0)
    medians = np.array([quartiles[1] for quartiles in curves.gaps.values()])
    shown = curves.seconds[np.isfinite(medians).any(axis=0)]
    style.time_axis(axes, shown[0] / 1.2, shown[-1] * 1.2)
    style.gap_axis(axes, axes.yaxis, np.nanmin(medians), np.nanmax(medians))
    axes.set_title(style.wrapped(title))
    style.legend(figure, handles)
    return figure
