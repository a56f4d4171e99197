"""The coordinates in a table: in two columns or one, in a plane or in degrees."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from llrp_bench.errors import InputError
from llrp_bench.formats.tables.cells import Row
from llrp_bench.formats.tables.table import Table
from llrp_bench.formats.text.numbers import bare_number, bare_value, shorten
from llrp_bench.formats.text.quantities import Angle, parse_angle, split_point, split_unit
from llrp_bench.formats.text.units import converted
from llrp_bench.formats.text.vocabulary import group, is_blank, split_words, words
from llrp_bench.formats.text.wording import column_option

PLANE, GLOBE, JOINED = ("x", "y"), ("longitude", "latitude"), ("coordinates",)
POINT_ROLES = (*PLANE, *GLOBE, *JOINED)

_BOUNDS = {"longitude": 180, "latitude": 90}
_SURELY_A_POINT = re.compile(r"(?i)\d[.,]\d.*\d[.,]\d|[°º]|point")
_DEGREE_SIGNS = re.compile(r"[°º˚]|\d\s*[NSEW]$")
# Eastings of this size are a national grid's metres.
_GRID_METRES = 10_000
_POINTS_TRIED = 100


@dataclass(frozen=True)
class PointColumns:
    """``reverse`` says that a joined cell has the second axis first."""

    table: Table
    roles: tuple[str, ...]
    geographic: bool
    reverse: bool = False

    @property
    def axes(self) -> tuple[str, str]:
        return GLOBE if self.geographic else PLANE

    @property
    def unit(self) -> str | None:
        if self.roles != PLANE:
            return None
        table = self.table
        sizes = (abs(bare_value(table.cell(row, "x")) or 0) for row in table.sample)
        on_grid = table.heading("x").casefold() in ("easting", "rechtswert")
        implied = "m" if on_grid and max(sizes, default=0) > _GRID_METRES else None
        return table.unit("x") or table.unit("y") or implied

    def is_given(self, row: Row) -> bool:
        return not all(is_blank(self.table.cell(row, role)) for role in self.roles)

    def point(self, row: Row) -> tuple[float, float]:
        if self.roles == PLANE:
            return self._length(row, "x"), self._length(row, "y")
        place, texts = self.table.place(row), self._texts(row)
        if not self.geographic:
            x, y = (bare_number(text, f"{place}: a coordinate", negative=True) for text in texts)
            return x, y
        first, second = (
            _angle(text, f"{place}: {axis}") for text, axis in zip(texts, GLOBE, strict=True)
        )
        first, second = map(self._in_hemisphere, (first, second), GLOBE)
        if first.axis == second.axis is not None:
            raise InputError(f"{place}: both coordinates are a {first.axis}")
        if first.axis == "latitude" or second.axis == "longitude":
            first, second = second, first
        for axis, angle in zip(GLOBE, (first, second), strict=True):
            if not abs(angle.degrees) <= _BOUNDS[axis]:
                raise InputError(
                    f"{place}: {axis} {angle.degrees:.12g} is not within ±{_BOUNDS[axis]}; "
                    f"if the columns are swapped or wrong, name it with {column_option(axis)}"
                )
        return first.degrees, second.degrees

    def _in_hemisphere(self, angle: Angle, axis: str) -> Angle:
        """A header such as ``Longitude (°W)`` says what its cells leave out."""
        said = split_words(self.table.heading(axis).replace("º", " ")) if axis in self.table else []
        if angle.axis or words("negative").isdisjoint(said):
            return angle
        return Angle(-abs(angle.degrees), None)

    def _texts(self, row: Row) -> Sequence[str]:
        texts = [self.table.filled(row, role) for role in self.roles]
        if self.roles != JOINED:
            return texts
        if (point := split_point(texts[0])) is None:
            raise InputError(
                f"{self.table.place(row)}: {shorten(texts[0])!r} is not two coordinates"
            )
        return point[1::-1] if self.reverse else point[:2]

    def _length(self, row: Row, axis: str) -> float:
        value, own = self.table.number(row, axis, negative=True), self.table.unit(axis)
        return converted(value, own, self.table.unit("x") or own) if own else value


def choose_point_columns(table: Table, *, needed: bool) -> tuple[str, ...]:
    """Settle which columns hold the coordinates, and return their roles."""
    _follow_degree_hints(table)
    named = [
        roles for roles in (GLOBE, PLANE, JOINED) if any(role in table.named for role in roles)
    ]
    present = named or [roles for roles in (GLOBE, PLANE) if any(role in table for role in roles)]
    whole: list[tuple[str, ...]] = [
        roles for roles in present if all(role in table for role in roles)
    ]
    if whole[:2] == [GLOBE, PLANE] and not _are_the_same(table):
        pairs = (" ".join(column_option(r, table.heading(r)) for r in roles) for roles in whole)
        raise InputError(
            f"{table.place(table.header)}: there are both x and y and latitude and longitude; "
            f"choose with {' or '.join(pairs)}"
        )
    if not whole and not named:
        whole = _from_one_header(table)
    if needed and not whole and PLANE not in present:
        for axis in GLOBE:
            table.guess(axis)
        whole = [GLOBE] * any(axis in table for axis in GLOBE)
    roles = next(iter(whole or present), ())
    table.require(*roles)
    for stray in set(POINT_ROLES).difference(roles):
        table.positions.pop(stray, None)
    return roles


def point_columns(table: Table, roles: tuple[str, ...]) -> PointColumns | None:
    """How the chosen columns are to be read, as the rows of data show."""
    if roles == JOINED:
        return _joined(table)
    if roles == PLANE and not table.named.keys() & set(PLANE) and _look_like_degrees(table):
        options = (
            column_option(axis, table.heading(role))
            for axis, role in zip(GLOBE, PLANE, strict=True)
        )
        table.options.notify(
            f"{table.grid.name}: x and y look like degrees, and are read as a plane; "
            f"{' '.join(options)} reads them as degrees"
        )
    return PointColumns(table, roles, roles == GLOBE) if roles else None


def _angle(text: str, what: str) -> Angle:
    number, unit = split_unit(text)
    if angle := parse_angle(number if unit == "deg" else text):
        return angle
    if text[-1:] in "Oo" and parse_angle(text[:-1]):
        raise InputError(f"{what} is {text}, and O is east or west by language: write E or W")
    raise InputError(f"{what} is not a number of degrees: {shorten(text)!r}")


def _axes_in(header: str) -> list[str]:
    """The axes that a header mentions, in its order."""
    spellings = {word: axis for axis in GLOBE for word in group(axis)} | {"x": "x", "y": "y"}
    found = re.findall(
        "|".join(sorted(spellings, key=len, reverse=True)), "".join(split_words(header))
    )
    return [spellings[word] for word in found]


def _follow_degree_hints(table: Table) -> None:
    """X and Y are degrees if their headers or cells say so."""
    if any(role in table.named for role in PLANE) or any(role in table for role in GLOBE):
        return
    if not all(role in table for role in PLANE):
        return
    mentioned = [next((a for a in _axes_in(table.heading(r)) if a in GLOBE), None) for r in PLANE]
    stated = any(table.labels[table.positions[role]].unit == "deg" for role in PLANE)
    stated |= any(re.search(r"(?i)wgs\W?84|4326", table.heading(role)) for role in PLANE)
    signs = any(_DEGREE_SIGNS.search(table.cell(row, "x")) for row in table.sample)
    if any(mentioned) or stated or signs:
        reverse = mentioned[0] == "latitude" or mentioned[1] == "longitude"
        for role, axis in zip(PLANE, GLOBE[::-1] if reverse else GLOBE, strict=True):
            table.positions[axis] = table.positions.pop(role)


def _are_the_same(table: Table) -> bool:
    """As when a GIS adds X and Y to a table that has degrees."""
    pairs = (
        [bare_value(table.cell(row, role)) or 0 for role in roles]
        for row in table.sample
        for roles in zip(PLANE, GLOBE, strict=True)
    )
    differences = [abs(first - second) for first, second in pairs if first or second]
    return bool(differences) and max(differences) < 1e-4


def _from_one_header(table: Table) -> list[tuple[str, ...]]:
    def mostly(at: int, pattern: str) -> bool:
        cells = [cell for row in table.sample[:_POINTS_TRIED] if (cell := row.cell(at))]
        fitting = [cell for cell in cells if re.search(pattern, cell) and split_point(cell)]
        return len(fitting) > len(cells) / 2

    def holds_points(at: int) -> bool:
        label = table.labels[at]
        if len(_axes_in(label.text)) == 2:
            return True
        # "Location" may as well hold names such as 12/3.
        vague = label.fit(table.columns["id"]) is not None
        return mostly(at, _SURELY_A_POINT.pattern if vague else r"\d\D+\d.*\d|\d[^\d.,]|,\s")

    table.choose("coordinates", holds_points)
    if (at := table.positions.get("coordinates")) is not None and not table.header.cell(at + 1):
        # "Lat / Lon" may be merged over two columns.
        axes = _axes_in(table.header.cell(at))
        pair = next((roles for roles in (GLOBE, PLANE) if set(axes) == set(roles)), None)
        if pair and any(row.cell(at + 1) for row in table.sample):
            table.positions |= {axes[0]: table.positions.pop("coordinates"), axes[1]: at + 1}
            return [pair]
    free = (at for at in range(len(table.labels)) if at not in table.positions.values())
    if "coordinates" not in table:
        wkt = next((at for at in free if mostly(at, r"(?i)point\s*z?\s*\(")), None)
        table.positions |= {} if wkt is None else {"coordinates": wkt}
    return [JOINED] if "coordinates" in table else []


def _joined(table: Table) -> PointColumns:
    heading = table.heading("coordinates")
    points = [
        point for row in table.sample if (point := split_point(table.cell(row, "coordinates")))
    ]
    angles = [[parse_angle(text) or Angle(0, None) for text in point[:2]] for point in points]
    first, second = (max((abs(pair[at].degrees) for pair in angles), default=0) for at in (0, 1))
    mentioned = _axes_in(heading)
    if stated := [axis for axis in mentioned if axis in GLOBE]:
        return PointColumns(table, JOINED, True, reverse=stated[0] == "latitude")
    if any(angle.axis for pair in angles for angle in pair):
        return PointColumns(table, JOINED, True, reverse=True)
    if mentioned in (["x", "y"], ["y", "x"]):
        return PointColumns(table, JOINED, False, reverse=mentioned[0] == "y")
    is_wkt = any(point.is_wkt for point in points)
    reverse = not is_wkt and first <= _BOUNDS["latitude"]
    east, north = (second, first) if reverse else (first, second)
    projected = any(point.srid not in (None, "4326") for point in points)
    geographic = east <= _BOUNDS["longitude"] and north <= _BOUNDS["latitude"] and not projected
    reading = (GLOBE[::-1] if reverse else GLOBE) if geographic else PLANE
    table.options.notify(
        f"{table.grid.name}: '{heading}' is read as {' and '.join(reading)}; "
        "a header such as 'lat, lon', 'lon, lat' or 'x, y' says otherwise"
    )
    return PointColumns(table, JOINED, geographic, reverse and geographic)


def _look_like_degrees(table: Table) -> bool:
    """Within the globe's bounds, close together for their size, and written with many digits."""
    if table.unit("x") or table.unit("y"):
        return False
    xs, ys = (
        [value for row in table.sample if (value := bare_value(table.cell(row, axis)))]
        for axis in PLANE
    )
    if min(len(xs), len(ys)) < 2:
        return False
    sizes = sorted(max(map(abs, values)) for values in (xs, ys))
    span = max(max(values) - min(values) for values in (xs, ys))
    if sizes[0] > _BOUNDS["latitude"] or not 1 < sizes[1] <= _BOUNDS["longitude"]:
        return False
    precise = sum(round(value, 2) != value for value in xs + ys) > len(xs + ys) / 2
    fractional = any(not value.is_integer() for value in xs + ys)
    return (precise and span < 0.9 * sizes[1]) or (fractional and span < min(3, sizes[1] / 5))
