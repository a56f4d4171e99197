"""Violin plots, with every value drawn on them."""

from collections.abc import Mapping

import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from llrp_bench.analysis.data.benchmark import Benchmark
from llrp_bench.analysis.data.result_set import ComparedAlgorithm
from llrp_bench.analysis.figures import style
from llrp_bench.analysis.figures.charts import GAP
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.problem.distances import Floats
from llrp_bench.problem.verifier import TIE

Samples = Mapping[ComparedAlgorithm, Floats]

_FEWEST_FOR_A_SHAPE = 3
_DOT_SPREAD = 0.3
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def instance_violins(
    instance: Benchmark, samples: Samples, tried: Mapping[str, int], quantity: str
) -> Figure:
    """``tried`` counts each algorithm's runs, solved or not."""
    figure, axes = _frame(samples)
    every = np.concatenate([[instance.best_known], *samples.values()])
    # When every run ties there is no range, and the best known's rounding must not pass for one.
    air = max(0.04 * np.ptp(every), (100 if np.ptp(every) <= TIE else 10) * TIE)
    axes.set_xlim(every.min() - air, every.max() + air)
    axes.locator_params(axis="x", nbins=6)
    axes.axvline(instance.best_known, color=style.INK, linestyle="--", linewidth=0.8, zorder=1)
    _draw(axes, samples, TIE)
    for row, (algorithm, values) in enumerate(samples.items()):
        if note := _note(values, tried[algorithm.name]):
            on_the_left = not len(values) or values.mean() < np.mean(axes.get_xlim()) + air
            x, side = (0.99, "right") if on_the_left else (0.07, "left")
            place = axes.get_yaxis_transform()
            axes.text(x, row, note, transform=place, ha=side, va="center", fontsize=7)
    kind = "best known" if instance.known else "best found"
    axes.set_xlabel(f"{quantity.capitalize()} (dashed: {kind}, {instance.best_known:.2f})")
    axes.set_title(terminal_text(instance.name))
    return figure


def gap_violins(gaps: Samples, title: str) -> Figure:
    figure, axes = _frame(gaps, width=6.5, row=0.45)
    every = np.concatenate(list(gaps.values()))
    style.set_scale(axes, "x", GAP, every)
    label = axes.get_xlabel()
    _draw(axes, gaps, tie=1e-3)
    axes.set(xlabel=label, title=title)
    if len({len(values) for values in gaps.values()}) > 1:
        counts = [f"n = {len(values)}" for values in gaps.values()]
        beside = axes.secondary_yaxis("right")
        beside.set_ticks(range(len(gaps)), counts)
        beside.spines["right"].set_visible(False)
        beside.tick_params(length=0)
    return figure


def _frame(samples: Samples, width: float = 4.6, row: float = 0.33) -> tuple[Figure, Axes]:
    row = max(row, style.text_height(algorithm.title for algorithm in samples))
    longest = max(len(each) for name in samples for each in style.wrapped(name.title).split("\n"))
    figure = style.new_figure(width + 0.06 * max(0, longest - 10), 0.75 + row * len(samples))
    return figure, figure.add_subplot()


def _draw(axes: Axes, samples: Samples, tie: float) -> None:
    rows = dict(enumerate(samples.items()))
    shaped = {
        row: values
        for row, (_, values) in rows.items()
        if len(values) >= _FEWEST_FOR_A_SHAPE and np.ptp(values) >= tie
    }
    if shaped:
        places = np.repeat(list(shaped), [len(values) for values in shaped.values()])
        drawn = len(axes.collections)
        sns.violinplot(
            x=np.concatenate(list(shaped.values())),
            y=places,
            order=list(rows),
            orient="y",
            density_norm="width",
            inner=None,
            cut=0,
            gridsize=60,
            linewidth=0.6,
            ax=axes,
        )
        for row, body in zip(shaped, axes.collections[drawn:], strict=True):
            body.set_color(style.colour(rows[row][0]))
            body.set_alpha(0.3)
    for row, (algorithm, values) in rows.items():
        # Evenly scattered, and the same every time.
        offsets = _DOT_SPREAD * (2 * ((0.5 + np.arange(len(values)) * _GOLDEN_RATIO) % 1) - 1)
        axes.plot(
            values, row + offsets, "o", color=style.colour(algorithm), ms=2.8, mew=0, zorder=3
        )
    means = {row: values.mean() for row, (_, values) in rows.items() if len(values)}
    axes.plot(
        [*means.values()], [*means], "D", mec=style.INK, mfc="none", ms=5.5, mew=0.8, zorder=4
    )
    axes.set_yticks(list(rows), [style.wrapped(algorithm.title) for algorithm in samples])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.grid(visible=False, axis="y")
    axes.grid(visible=True, axis="x")


def _note(values: Floats, tried: int) -> str:
    notes = []
    if len(values) > 1 and np.ptp(values) < TIE:
        notes.append(f"all {len(values)} at {values[0]:.2f}")
    if tried > len(values):
        notes.append(f"{tried - len(values)} unsolved")
    return ", ".join(notes)
