"""The charts as the JSON that ``charts.js`` draws."""

from typing import Any

import numpy as np
import pandas as pd

from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.figures import style
from llrp_bench.analysis.figures.charts import GAP, Chart
from llrp_bench.analysis.figures.gallery import Plot
from llrp_bench.analysis.statistics.curves import Curve
from llrp_bench.formats.text.safe_text import terminal_text

# A screen has no room for more.
_MOST_POINTS = 400


def algorithm_data(results: ResultSet) -> dict[int, Any]:
    return {
        each.place: {
            "title": each.title,
            "colour": style.colour(each),
            "dashes": style.dashes(each),
        }
        for each in results.algorithms.values()
    }


def plot_data(results: ResultSet, plot: Plot) -> dict[str, Any] | None:
    if plot.data is None:
        return None
    return _lines(results, plot.data) if isinstance(plot.data, Chart) else _dots(results, plot.data)


def _lines(results: ResultSet, chart: Chart) -> dict[str, Any]:
    return {
        "kind": "steps" if chart.stepped else "lines",
        "title": chart.title,
        "empty": chart.empty,
        "x": chart.x._asdict(),
        "y": chart.y._asdict(),
        "series": [
            {"algorithm": results.algorithms[name].place, "points": _points(line, chart.stepped)}
            for name, line in chart.lines.items()
        ],
    }


def _dots(results: ResultSet, gaps: pd.DataFrame) -> dict[str, Any]:
    return {
        "kind": "dots",
        "x": GAP._asdict(),
        "series": [
            {
                "algorithm": results.algorithms[name].place,
                "points": [(_short(gap), terminal_text(at)) for at, gap in own.items()],
                "mean": _short(own.mean()),
            }
            for name in gaps.columns
            if len(own := gaps[name].dropna())
        ],
    }


def _points(line: Curve, stepped: bool) -> list[tuple[float, float]]:
    """Only those that the picture needs."""
    kept = np.arange(len(line.x))
    if stepped:
        kept = kept[(np.diff(line.y, prepend=np.nan) != 0) | (kept == len(kept) - 1)]
    elif len(kept) > _MOST_POINTS:
        kept = np.linspace(0, len(kept) - 1, _MOST_POINTS).round().astype(int)
    return [(_short(x), _short(y)) for x, y in zip(line.x[kept], line.y[kept], strict=True)]


def _short(value: float) -> float:
    """Four digits are all that a reader sees, but a count stays whole."""
    return int(value) if float(value).is_integer() else float(f"{round(value, 7):.4g}")
