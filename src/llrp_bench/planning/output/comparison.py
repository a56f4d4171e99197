"""The table and the chart that compare decisions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING

from llrp_bench.formats.route_map import route_colour, short_label
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.planning import units
from llrp_bench.planning.decisions import Decision
from llrp_bench.planning.output.folder import FILES, save_file
from llrp_bench.planning.output.picture import image_bytes
from llrp_bench.planning.output.text_files import Cell, csv_table
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.summary import decimals, guarantee
from llrp_bench.problem.instance import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TABLE, CHART = "comparison.csv", "comparison.png"
_MOST_DEPOTS_NAMED = 24

Measures = dict[str, Callable[[Plan], float]]


def comparison_files(decisions: Sequence[Decision]) -> list[str]:
    return [TABLE, CHART, *(f"{each.folder}/{name}" for each in decisions for name in FILES)]


def save_comparison(
    folder: Path, instance: Instance, decisions: Sequence[Decision], depart: str | None
) -> list[Path]:
    """Returns the table, the chart and each plan's folder."""
    table = save_file(folder / TABLE, csv_table([_record(instance, each) for each in decisions]))
    plans = {folder / each.folder: plan for each in decisions if (plan := each.attempt.plan)}
    for own_folder, plan in plans.items():
        replace(plan, depart=depart).save(own_folder)
    return [table, save_file(folder / CHART, _chart(instance, decisions)), *plans]


def describe_comparison(instance: Instance, decisions: Sequence[Decision]) -> str:
    """A row for each decision. Names and reasons come last, since their width is unknown."""
    measures = {
        units.heading(name, instance.unit): measure for name, measure in _waits(instance).items()
    }
    if units.has_own_objective(instance):
        title = units.heading("objective", units.objective_unit(instance))
        measures[title] = lambda plan: plan.objective
    widths = [max(len(title), 12) for title in measures]
    titles = (title.rjust(width) for title, width in zip(measures, widths, strict=True))
    lines = ["  ".join(["vehicles", "max depots", *titles, "open depots"])]
    for vehicles, max_depots, (plan, trouble, *_) in decisions:
        cells = [f"{vehicles:8}", f"{max_depots:10}"]
        if plan is None:
            cells.append(f"no plan: {trouble}")
        else:
            pairs = zip(measures.values(), widths, strict=True)
            cells += [f"{measure(plan):{width}.2f}" for measure, width in pairs]
            cells.append(", ".join(map(str, plan.open_depots)))
            cells += [f"({remark})" for remark in (guarantee(plan.gap), trouble) if remark]
        lines.append("  ".join(cells))
    return "\n".join(map(terminal_text, lines))


def _waits(instance: Instance) -> Measures:
    noun = units.noun(instance)
    measures: Measures = {f"mean {noun}": lambda plan: plan.mean_wait}
    if units.is_weighted(instance):
        measures["weighted mean"] = lambda plan: plan.weighted_mean_wait
    return measures | {f"longest {noun}": lambda plan: plan.longest_wait}


def _record(instance: Instance, decision: Decision) -> dict[str, Cell]:
    plan, trouble, *_ = decision.attempt
    columns: dict[str, Callable[[Plan], Cell]] = {
        **{name.replace(" ", "_"): measure for name, measure in _waits(instance).items()},
        "unit": lambda plan: plan.instance.unit,
        "objective": lambda plan: plan.objective,
        "lower_bound": lambda plan: plan.lower_bound,
        "vehicles_used": lambda plan: len(plan.itineraries),
        "open_depots": lambda plan: ", ".join(map(str, plan.open_depots)),
        "folder": lambda _: decision.folder,
    }
    return {
        "vehicles": decision.vehicles,
        "max_depots": decision.max_depots,
        **{name: cell(plan) if plan else None for name, cell in columns.items()},
        "remark": trouble or guarantee(plan.gap if plan else None),
    }


def _chart(instance: Instance, decisions: Sequence[Decision]) -> bytes:
    from matplotlib.figure import Figure

    waits, height = _waits(instance), 1.9 + 0.32 * len(decisions)
    figure = Figure(figsize=(11, min(height, 100)), dpi=150, layout="constrained")
    *panels, last = figure.subplots(1, len(waits) + 1, sharey=True)
    plans = {row: plan for row, each in enumerate(decisions) if (plan := each.attempt.plan)}
    places = max(map(decimals, plans.values()), default=1)
    for axes, (name, measure) in zip(panels, waits.items(), strict=True):
        bars = axes.barh(list(plans), list(map(measure, plans.values())), color=route_colour(1))
        axes.bar_label(bars, fmt=f"{{:,.{places}f}}", padding=3, fontsize=8)
        axes.set_title(units.heading(name.capitalize(), instance.unit), parse_math=False)
        axes.margins(x=0.22)
    _draw_open_depots(last, instance, plans)
    for row, reason in _reasons(decisions):
        where = panels[0].get_yaxis_transform()
        note = figure.text(0.02, row, reason, transform=where, va="center", parse_math=False)
        note.set(color="dimgrey", size=8, in_layout=False, backgroundcolor="white")
    last.set_yticks(range(len(decisions)), list(map(_label, decisions)))
    last.set_ylim(len(decisions) - 0.4, -0.6)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    return image_bytes(figure, "png")


def _draw_open_depots(axes: "Axes", instance: Instance, plans: dict[int, Plan]) -> None:
    opened = {row: plan.open_depots for row, plan in plans.items()}
    used = [name for name in instance.depot_ids if any(name in each for each in opened.values())]
    axes.set_title("Open depots")
    if len(used) > _MOST_DEPOTS_NAMED:
        axes.bar_label(axes.barh(list(opened), list(map(len, opened.values())), color="grey"))
        return
    for row, names in opened.items():
        axes.plot(list(map(used.index, names)), [row] * len(names), "ks")
    names_shown = list(map(short_label, used))
    axes.set_xticks(range(len(used)), names_shown, rotation=40, ha="right", parse_math=False)
    axes.set_xlim(-0.5, max(len(used), 1) - 0.5)
    axes.tick_params(axis="x", labelsize=8)
    axes.grid(axis="x", color="gainsboro")


def _reasons(decisions: Sequence[Decision]) -> Iterator[tuple[int, str]]:
    for row, decision in enumerate(decisions):
        if decision.attempt.plan is None:
            yield row, shorten(terminal_text(f"No plan: {decision.attempt.trouble}"), 140)


def _label(decision: Decision) -> str:
    vehicles, depots = decision.vehicles, decision.max_depots
    return f"{vehicles} vehicle{'s' * (vehicles > 1)}, ≤ {depots} depot{'s' * (depots > 1)}"
