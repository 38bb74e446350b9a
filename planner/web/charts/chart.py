"""What a chart shows. Positions are percentages, so that it fits any width and its text does not
shrink with it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

from planner.lazy import cached_property
from planner.planning.arrays import as_date
from planner.presenting.words import figure
from planner.web.charts.axes import Axis, number_axis, short


class Point(NamedTuple):
    x: float
    y: float
    width: float = 1  # of a bar or band, which starts half a unit before x
    says: str | None = None  # in the table and the tooltip, in place of y
    base: float = 0  # of a bar


@dataclass(frozen=True)
class Series:
    name: str
    shape: Literal["line", "readings", "bars", "bands", "dots", "triangles"]
    """Readings are dots, with a line between those that are one unit apart."""
    style: str
    """A class in charts.css. Styles differ in pattern as well as in colour."""
    points: Sequence[Point]


def series(
    name: str,
    shape: Literal["line", "bars", "dots"],
    style: str,
    pairs: Iterable[tuple[float, float]],
) -> Series:
    return Series(name, shape, style, [Point(x, y) for x, y in pairs])


def level(name: str, style: str, value: float, x: Axis) -> Series:
    """A line across the whole chart, with its value in the legend."""
    return series(
        f"{name}: {figure(value)}", "line", f"level {style}", [(x.low, value), (x.high, value)]
    )


def day_in_words(day: float) -> str:
    return str(as_date(round(day)))


@dataclass(frozen=True)
class Chart:
    title: str
    summary: str
    """What the chart says, for those who see it and those who do not."""
    x_name: str
    x: Axis
    all_series: Sequence[Series]
    x_in_words: Callable[[float], str] = day_in_words
    marks: Sequence[tuple[float, str]] = ()
    """Upright lines, each with a label."""
    y_in_words: Callable[[float], str] = short
    y_includes: float = 0

    @cached_property
    def series(self) -> list[Series]:
        return [each for each in self.all_series if each.points]

    @cached_property
    def y(self) -> Axis:
        values = [self.y_includes, *(point.y for each in self.series for point in each.points)]
        whole = all(value == round(value) for value in values)
        return number_axis(min(values), max(values), self.y_in_words, whole=whole)

    def top(self, value: float) -> float:
        return round(100 - self.y.percent(value), 3)

    def path(self, line: Series) -> str:
        """A point that is wider than a day is a step."""
        return " ".join(
            f"{self.x.percent(x)},{self.top(point.y)}"
            for point in line.points
            for x in (
                [point.x] if point.width == 1 else [point.x - 0.5, point.x - 0.5 + point.width]
            )
        )

    def stretches(self, readings: Series) -> list[str]:
        """A path for each two neighbours, so that a reading that is missing leaves a gap."""
        pairs = (pair for pair in pairwise(readings.points) if pair[1].x - pair[0].x == 1)
        return [self.path(replace(readings, points=pair)) for pair in pairs]

    def box(self, point: Point, gap: float = 0) -> dict[str, str]:
        """The attributes of a bar's rectangle."""
        left = self.x.percent(point.x - 0.5 + gap)
        right = self.x.percent(point.x - 0.5 + point.width - gap)
        top, bottom = sorted((self.top(point.y), self.top(point.base)))
        sides = {"x": left, "y": top, "width": right - left, "height": bottom - top}
        return {name: f"{value:.3f}%" for name, value in sides.items()}

    def tip(self, of: Series, point: Point) -> str:
        return f"{self.x_in_words(point.x)}, {of.name}: {_said(point)}"

    def table(self) -> tuple[list[str], list[list[str]]]:
        """The same figures in rows. Levels are left to the legend."""
        listed = [each for each in self.series if "level" not in each.style]
        rows: dict[float, list[str]] = {}
        for column, each in enumerate(listed):
            for point in each.points:
                rows.setdefault(point.x, [""] * len(listed))[column] = _said(point)
        heads = [self.x_name, *(each.name for each in listed)]
        return heads, [[self.x_in_words(x), *rows[x]] for x in sorted(rows)]


def _said(point: Point) -> str:
    return point.says or figure(point.y)
