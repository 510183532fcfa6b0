"""The things that a chart can hold. Each knows the room it needs and how to paint itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from relkit.display.charts import labels
from relkit.display.charts.labels import NO_POINTS, Label, along, filling, inside, within
from relkit.display.charts.pen import (
    GREY,
    INK,
    Box,
    Primitive,
    Shape,
    Stroke,
    Style,
    Text,
    measure,
    polygon,
    rectangle,
)
from relkit.display.charts.scales import Scale, shown

NO_VALUES = np.empty(0)


def tint(colour: str, strength: float) -> str:
    """`colour` mixed with white."""
    red, green, blue = (1 - strength * (1 - channel) for channel in to_rgb(colour))
    return to_hex((red, green, blue))


@dataclass
class Canvas:
    """A chart being painted. Its primitives are in data coordinates; obstacles and labels are in pixels."""

    box: Box
    x: Scale
    y: Scale
    primitives: list[Primitive] = field(default_factory=list)
    obstacles: list[np.ndarray] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def pixels(self, x: Any, y: Any) -> tuple[np.ndarray, np.ndarray]:
        """Where data falls on the page."""
        left, bottom, right, top = self.box
        return left + (right - left) * self.x.fraction(x), bottom + (top - bottom) * self.y.fraction(y)

    def data(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The inverse of `pixels`."""
        left, bottom, right, top = self.box
        return self.x.value((x - left) / (right - left)), self.y.value((y - bottom) / (top - bottom))

    def stroke(self, stroke: Stroke, label: str = "", series: bool = False) -> None:
        """Draw a stroke, keep labels off it, and ask for `label` beside it."""
        joined = stroke.width and len(stroke.points) > 1
        points = (along if joined else inside)(*self.pixels(*stroke.points.T), self.box)
        points = points[:: len(points) // 1500 + 1]
        self.primitives.append(stroke)
        self.obstacles.append(points)
        if label:
            colour = stroke.colour if stroke.colour != "white" else stroke.fill
            self.labels.append(Label(label, points, colour, stroke if series else None))

    def paint(self, layers: "tuple[Layer, ...]") -> list[Primitive]:
        """Paint the layers, and then their labels."""
        for layer in sorted(layers, key=lambda layer: -layer.depth):
            layer.paint(self)
        for written in labels.write(self.labels, self.obstacles, self.box):
            if isinstance(written, Text):
                written.x, written.y = self.data(written.x, written.y)
            self.primitives.append(written)
        return self.primitives


class Layer:
    """Something on a chart."""

    label: str
    depth = 1  # deeper layers are painted first
    tight = False  # may run to the very ends of the x axis
    integers = False  # has only whole numbers for x

    def xs(self) -> np.ndarray:
        """The x values that the axis should hold."""
        return NO_VALUES

    def ys(self, x: Scale) -> np.ndarray:
        """The y values that the axis should hold."""
        return NO_VALUES

    def fits(self, x: Scale, y: Scale) -> bool:
        """Whether axes chosen for another picture still show this layer well enough."""
        ys = self.ys(x)
        return bool(
            x.holds(self.xs()).all() and y.holds(ys[np.isfinite(ys) & ((ys > 0) | (not y.log))]).all()
        )

    def paint(self, canvas: Canvas) -> None:
        """Put the layer on the canvas."""
        raise NotImplementedError


def _mostly_on(scale: Scale, values: np.ndarray) -> bool:
    values = values[np.isfinite(values) & ((values > 0) | (not scale.log))]
    return not values.size or bool(scale.holds(values).mean() >= 0.5)


@dataclass(eq=False)
class Trace(Layer):
    """Data joined by a line, shown as markers, or both."""

    x: np.ndarray
    y: np.ndarray
    label: str
    style: Style
    joined: bool = True
    markers: bool = False

    def __post_init__(self) -> None:
        self.tight = not self.markers
        self.integers = bool(np.all(self.x == np.round(self.x)))

    def xs(self) -> np.ndarray:
        return self.x

    def ys(self, x: Scale) -> np.ndarray:
        return self.y[x.holds(self.x)]

    def fits(self, x: Scale, y: Scale) -> bool:
        if self.markers:
            return super().fits(x, y)
        return _mostly_on(x, self.x) and _mostly_on(y, self.ys(x))

    def paint(self, canvas: Canvas) -> None:
        style, points = self.style, np.column_stack([self.x, self.y])
        width, size = self.joined * (1.7 if self.markers else style.width), 6.5 if len(points) <= 80 else 3.5
        if style.marker == "x":
            size = 9 if len(points) <= 12 else 5
        fill = style.colour if style.solid_marker else "white"
        stroke = Stroke(points, style.colour, width, style.dashes, style.marker * self.markers, size, fill)
        canvas.stroke(stroke, self.label, series=True)


@dataclass(eq=False)
class Curve(Layer):
    """A function, sampled across whatever the x axis turns out to be."""

    function: Callable[[np.ndarray], np.ndarray]
    label: str
    style: Style
    unbounded: bool = False  # may be infinite at a point, as a hazard may
    _samples: dict[Any, Trace] = field(default_factory=dict)
    tight = True

    def trace(self, x: Scale) -> Trace:
        """The curve as data."""
        if (x.limits, x.log) not in self._samples:
            grid = x.grid(241)
            if not x.log:  # curves bend fastest near the start
                grid = np.insert(grid, 1, grid[0] + (grid[1] - grid[0]) * np.array([0.01, 0.1, 0.3, 0.6]))
            with np.errstate(all="ignore"):
                values = np.broadcast_to(np.asarray(self.function(grid), float), grid.shape)
            self._samples[x.limits, x.log] = Trace(grid, values, self.label, self.style)
        return self._samples[x.limits, x.log]

    def ys(self, x: Scale) -> np.ndarray:
        y = self.trace(x).y
        body = y if x.log else y[8:]
        body = body[np.isfinite(body) & (body > 0)]
        if not body.size:
            return NO_VALUES
        top = y[np.isfinite(y)].max()
        if self.unbounded and not x.log:
            typical = np.quantile(body, 0.98)
            top = typical if top > 2.5 * typical else top
        return np.array([0.0, max(body.min(), 1e-12 * top), top])

    def fits(self, x: Scale, y: Scale) -> bool:
        values = self.trace(x).y
        return bool(np.mean(y.holds(values) | (values == 0)) >= 0.25)

    def paint(self, canvas: Canvas) -> None:
        self.trace(canvas.x).paint(canvas)


@dataclass(eq=False)
class Band(Layer):
    """The area between two curves."""

    x: np.ndarray
    low: np.ndarray
    high: np.ndarray
    label: str
    style: Style
    depth = 3
    tight = True

    def xs(self) -> np.ndarray:
        return self.x

    def ys(self, x: Scale) -> np.ndarray:
        return np.concatenate([self.low[x.holds(self.x)], self.high[x.holds(self.x)]])

    def fits(self, x: Scale, y: Scale) -> bool:
        return _mostly_on(y, self.ys(x))

    def paint(self, canvas: Canvas) -> None:
        known = ~np.isnan(self.x + self.low + self.high)
        if not known.any():
            return
        order = np.argsort(self.x[known], kind="stable")
        x, edges = self.x[known][order], np.sort([self.low, self.high], axis=0)[:, known][:, order]
        low, high = np.nan_to_num(edges, neginf=min(canvas.y.limits), posinf=max(canvas.y.limits))
        corners = np.column_stack([np.r_[x, x[::-1]], np.r_[low, high[::-1]]])
        style, chosen = self.style, self.style.fill != "none"
        shape = Shape(polygon(corners), style.colour + "2e")
        if chosen:
            shape = Shape(shape.path, style.fill, style.edge, 1, hatch=style.hatch)
        canvas.primitives.append(shape)

        def covers(across: np.ndarray, up: np.ndarray) -> np.ndarray:
            floor, ceiling = (np.interp(across, *canvas.pixels(x, y), np.nan, np.nan) for y in (low, high))
            return (floor <= up[:, None]) & (up[:, None] <= ceiling)

        if self.label:
            places = within(covers, self.label, canvas.box)
            colour = INK if chosen else style.colour
            canvas.labels.append(Label(self.label, places, colour, shape, inside=len(places) > 0))


@dataclass(eq=False)
class Bars(Layer):
    """Bars from zero: those of a bar chart, with their values, or of a histogram."""

    left: np.ndarray
    right: np.ndarray
    height: np.ndarray
    label: str
    style: Style
    histogram: bool = False
    depth = 2

    def __post_init__(self) -> None:
        self.tight = self.histogram
        self.integers = not self.histogram

    def xs(self) -> np.ndarray:
        return np.r_[self.left, self.right]

    def ys(self, x: Scale) -> np.ndarray:
        positive = self.height[self.height > 0]
        return np.r_[0.0, self.height, positive / 2, positive * 1.04]

    def fits(self, x: Scale, y: Scale) -> bool:
        return _mostly_on(x, self.left) and bool(np.all(self.height <= y.limits[1]))

    def paint(self, canvas: Canvas) -> None:
        colour, heights = self.style.colour, np.nan_to_num(self.height, posinf=max(canvas.y.limits))
        fill, edge = (
            (tint(colour, 0.22), tint(colour, 0.55)) if self.histogram else (tint(colour, 0.4), colour)
        )
        for left, right, height in zip(self.left, self.right, heights, strict=True):
            canvas.primitives.append(
                bar := Shape(rectangle((left, 0, right, height)), fill, edge, 1, "-", self.style.hatch)
            )
        if self.label:
            canvas.labels.append(Label(self.label, NO_POINTS, colour, bar))
        (lefts, tops), (rights, base) = canvas.pixels(self.left, heights), canvas.pixels(self.right, 0.0)
        tops, floor = np.clip(tops, *canvas.box[1::2]), float(np.clip(base, *canvas.box[1::2]))
        values = [] if self.histogram else [shown(value, 3) for value in self.height]
        size = (
            min(11.5, (rights[0] - lefts[0]) / max(measure(value, 1)[0] for value in values)) if values else 0
        )
        if size < 8.5:
            spines = np.linspace(np.full_like(tops, floor), tops, 20).ravel()
            canvas.obstacles.append(np.column_stack([np.tile((lefts + rights) / 2, 20), spines]))
            return
        for left, right, top, value in zip(lefts, rights, tops, values, strict=True):
            canvas.primitives.append(
                Text(*canvas.data((left + right) / 2, max(top, floor) + 9), value, INK, size)
            )
            canvas.obstacles.append(filling((left, min(top, floor), right, max(top, floor) + 16)))


@dataclass(eq=False)
class Mark(Layer):
    """A point, or a guide line across the chart at one x or one y."""

    x: float | None
    y: float | None
    label: str
    depth = 0
    tight = True
    integers = True

    def xs(self) -> np.ndarray:
        return NO_VALUES if self.x is None else np.array([self.x])

    def ys(self, x: Scale) -> np.ndarray:
        return NO_VALUES if self.y is None else np.array([self.y])

    def fits(self, x: Scale, y: Scale) -> bool:
        return True  # a mark may leave the frame

    def paint(self, canvas: Canvas) -> None:
        (left, right), (bottom, top), x, y = canvas.x.limits, canvas.y.limits, self.x, self.y
        if x is None or y is None:
            ends = [(x, bottom), (x, top)] if y is None else [(left, y), (right, y)]
            canvas.stroke(Stroke(np.array(ends), GREY, 1.2, (0, (2, 2.5))), self.label)
        elif canvas.x.holds(np.array(x)) and canvas.y.holds(np.array(y)):
            canvas.stroke(Stroke(np.array([(left, y), (x, y), (x, bottom)]), GREY, 1, (0, (2, 3))))
            canvas.stroke(Stroke(np.array([(x, y)]), "white", 0, marker="o", size=9.5, fill=INK), self.label)
