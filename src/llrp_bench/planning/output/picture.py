"""map.png: the routes with their numbers and directions, a scale, and the names that fit."""

import math
import warnings
from io import BytesIO
from typing import TYPE_CHECKING, Any

import numpy as np

from llrp_bench.formats.route_map import draw_routes, route_colour, short_label, side_by_side
from llrp_bench.planning import units
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.summary import decimals
from llrp_bench.problem.distances import EARTH_RADIUS_KM, Floats
from llrp_bench.problem.verifier import open_depots

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DPI = 150
_FONT_POINTS = 7
# In pixels.
_SHORTEST_ARROWED_LEG, _ARROW, _MARKER_RADIUS, _BADGE_RADIUS = 30, 13, 6, 15
_MOST_NAMES_TRIED, _MOST_ROUTES_NUMBERED = 300, 200


def map_png(plan: Plan) -> bytes | None:
    from matplotlib.figure import Figure

    instance, count = plan.instance, plan.instance.customer_count
    if instance.coordinates is None:
        return None
    points = side_by_side(instance.coordinates) if instance.geographic else instance.coordinates
    figure = Figure(figsize=(10, 8), dpi=_DPI)
    axes = figure.add_axes((0.09, 0.1, 0.89, 0.85))
    draw_routes(
        axes,
        points[:count],
        points[count:],
        plan.solution.routes,
        geographic=instance.geographic,
        idle_depots=instance.required_depots,
    )
    across, up = ("longitude", "latitude") if instance.geographic else ("x", "y")
    axes.set(xlabel=across, ylabel=up)
    axes.set_title(_title(plan), parse_math=False)
    axes.margins(0.07)
    figure.legend(loc="lower center", ncols=2, frameon=False)
    # The rest is placed in pixels, so the layout must be final.
    axes.apply_aspect()
    axes.set_autoscale_on(False)
    with warnings.catch_warnings():
        ignore_missing_glyphs()
        _annotate(axes, plan, points)
    return image_bytes(figure, "png")


def image_bytes(figure: "Figure", kind: str) -> bytes:
    image = BytesIO()
    with warnings.catch_warnings():
        ignore_missing_glyphs()
        figure.savefig(image, format=kind)
    return image.getvalue()


def ignore_missing_glyphs() -> None:
    """A name in a script that the font lacks is drawn as boxes; the other files have it."""
    warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")


def _title(plan: Plan) -> str:
    mean, longest = (
        units.with_unit(f"{value:,.{decimals(plan)}f}", plan.instance.unit)
        for value in (plan.mean_wait, plan.longest_wait)
    )
    return f"Mean {units.noun(plan.instance)} {mean}, longest {longest}"


def _annotate(axes: "Axes", plan: Plan, points: Floats) -> None:
    """What matters most comes first, since it takes the room."""
    instance, count = plan.instance, plan.instance.customer_count
    pixels = axes.transData.transform(points)
    paths = [pixels[[count + depot, *stops]] for depot, stops in plan.solution.routes]
    labels = _LabelPlacer(axes)
    _draw_scale(axes, labels, instance.geographic)
    _draw_arrows(axes, paths)
    opened = open_depots(instance, plan.solution)
    labels.reserve(pixels[count:], 1.5 * _MARKER_RADIUS)
    for depot in opened:
        labels.name(instance.depot_ids[depot], pixels[count + depot], "bold")
    for number, path in enumerate(paths[:_MOST_ROUTES_NUMBERED], 1):
        labels.route_number(number, path)
    labels.reserve(pixels[:count], _MARKER_RADIUS)
    for depot in sorted(set(range(instance.depot_count)) - set(opened)):
        labels.name(instance.depot_ids[depot], pixels[count + depot], colour="dimgrey")
    weights = instance.demands if instance.priorities is None else instance.priorities
    for customer in np.argsort(-weights, kind="stable")[:_MOST_NAMES_TRIED]:
        labels.name(instance.customer_ids[customer], pixels[customer])


def _draw_arrows(axes: "Axes", paths: list[Floats]) -> None:
    from matplotlib.collections import PolyCollection

    heads, colours, to_data = [], [], axes.transData.inverted()
    for number, path in enumerate(paths, 1):
        legs = np.diff(path, axis=0)
        lengths = np.hypot(*legs.T)
        for at in np.flatnonzero(lengths >= _SHORTEST_ARROWED_LEG):
            ahead = legs[at] / lengths[at] * _ARROW
            tip, aside = path[at] + (legs[at] + ahead) / 2, ahead[::-1] * (0.4, -0.4)
            corners = [tip, tip - ahead + aside, tip - ahead - aside]
            heads.append(to_data.transform(corners))
            colours.append(route_colour(number))
    axes.add_collection(PolyCollection(heads, facecolors=colours, zorder=2), autolim=False)


def _draw_scale(axes: "Axes", labels: "_LabelPlacer", geographic: bool) -> None:
    from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

    # Distance per unit of the horizontal axis, in the middle of the map.
    per_unit = math.radians(EARTH_RADIUS_KM) / float(axes.get_aspect()) if geographic else 1.0
    most = float(np.ptp(axes.get_xlim())) * per_unit / 5
    power = 10 ** math.floor(math.log10(most))
    length = max(step * power for step in (1, 2, 5) if step * power <= most)
    text = f"{length:,.10g} {'km' if geographic else 'in x and y'}"
    bar = AnchoredSizeBar(axes.transData, length / per_unit, text, "lower left", frameon=False)
    axes.add_artist(bar)
    labels.take(bar.get_window_extent().get_points())


class _LabelPlacer:
    """Writes on the map wherever there is room. Positions are in pixels."""

    def __init__(self, axes: "Axes") -> None:
        self._axes = axes
        # Left, bottom, right and top, with a column for each box that must not be covered.
        self._taken: Floats = np.empty((4, 0))

    def take(self, *corners: Floats) -> None:
        self._taken = np.ascontiguousarray(np.hstack([self._taken, np.reshape(corners, (-1, 4)).T]))

    def reserve(self, centres: Floats, radius: float) -> None:
        self.take(np.stack([centres - radius, centres + radius], axis=1))

    def name(self, name: object, site: Floats, weight: str = "normal", colour: str = "k") -> None:
        from matplotlib.font_manager import FontProperties
        from matplotlib.textpath import text_to_path

        text, font = short_label(name), FontProperties(size=_FONT_POINTS, weight=weight)
        width = text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        half = np.array([width + 2, _FONT_POINTS + 2]) * _DPI / 72 / 2
        sides = np.array([(0, 1), (0, -1), (1, 0), (-1, 0)])
        if (place := self._room(site + sides * (half + 2 * _MARKER_RADIUS), half)) is not None:
            patch = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
            self._write(text, place, fontproperties=font, color=colour, bbox=patch)

    def route_number(self, number: int, path: Floats) -> None:
        """On one of the route's last legs, since routes crowd together at their depot."""
        places = (path[1:] + 0.25 * (path[:-1] - path[1:]))[::-1]
        if (place := self._room(places, np.full(2, _BADGE_RADIUS))) is not None:
            patch = {"boxstyle": "round,pad=0.25", "fc": "white", "ec": route_colour(number)}
            self._write(str(number), place, size=_FONT_POINTS + 1, weight="bold", bbox=patch)

    def _room(self, centres: Floats, half: Floats) -> Floats | None:
        corner, opposite = self._axes.bbox.get_points()
        for centre in centres:
            low, high = centre - half, centre + half
            left, bottom, right, top = self._taken
            covers = (left < high[0]) & (right > low[0]) & (bottom < high[1]) & (top > low[1])
            if (low > corner).all() and (high < opposite).all() and not covers.any():
                self.take(low, high)
                return np.asarray(centre)
        return None

    def _write(self, text: str, place: Floats, **style: Any) -> None:
        x, y = self._axes.transData.inverted().transform(place)
        self._axes.text(x, y, text, ha="center", va="center", parse_math=False, zorder=4, **style)
