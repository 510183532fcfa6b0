"""The things that a chart can hold. Each knows the room it needs and how to paint itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from matplotlib.path import Path

from relkit.display.charts.labels import Label, along, filling, inside
from relkit.display.charts.pen import GREY, INK, Box, Pen, Style, measure
from relkit.display.charts.scales import Scale, shown

NOTHING = np.empty(0)


def tint(colour: str, strength: float) -> str:
    """`colour` mixed with white."""
    red, green, blue = (1 - strength * (1 - channel) for channel in to_rgb(colour))
    return to_hex((red, green, blue))


@dataclass
class Stage:
    """A chart being painted: its axes, its pixels, and what has been put on them so far."""

    pen: Pen
    box: Box
    x: Scale
    y: Scale
    obstacles: list[np.ndarray] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def pixels(self, x: Any, y: Any) -> tuple[np.ndarray, np.ndarray]:
        """Where data falls on the page."""
        left, bottom, right, top = self.box
        return left + (right - left) * self.x.fraction(x), bottom + (top - bottom) * self.y.fraction(y)

    def clipped(self, margin: float = 0) -> Pen:
        """A pen that stays within `margin` of the axes."""
        left, bottom, right, top = self.box
        return self.pen.within((left - margin, bottom - margin, right + margin, top + margin))

    def claim(self, points: np.ndarray, label: str, style: Style, sample: str) -> None:
        """Keep labels off `points`, and ask for `label` beside them."""
        self.obstacles.append(points)
        if label:
            self.labels.append(Label(label, points, style, sample))


class Layer:
    """Something on a chart."""

    label: str
    depth = 1  # deeper layers are painted first
    snug = False  # may run to the very ends of the x axis
    whole = False  # has only whole numbers for x

    def xs(self) -> np.ndarray:
        """The x values that the axis should hold."""
        return NOTHING

    def ys(self, x: Scale) -> np.ndarray:
        """The y values that the axis should hold."""
        return NOTHING

    def fits(self, x: Scale, y: Scale) -> bool:
        """Whether axes chosen for another picture still show this layer well enough."""
        ys = self.ys(x)
        return bool(
            x.holds(self.xs()).all() and y.holds(ys[np.isfinite(ys) & ((ys > 0) | (not y.log))]).all()
        )

    def paint(self, stage: Stage) -> None:
        """Put the layer on the stage."""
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
        self.snug = not self.markers
        self.whole = bool(np.all(self.x == np.round(self.x)))

    def xs(self) -> np.ndarray:
        return self.x

    def ys(self, x: Scale) -> np.ndarray:
        return self.y[x.holds(self.x)]

    def fits(self, x: Scale, y: Scale) -> bool:
        if self.markers:
            return super().fits(x, y)
        return _mostly_on(x, self.x) and _mostly_on(y, self.ys(x))

    def paint(self, stage: Stage) -> None:
        x, y = stage.pixels(self.x, self.y)
        look = self.style
        if self.joined:
            stage.clipped(1.2).line(x, y, look.colour, 1.7 if self.markers else 2.3, look.dashes)
        points = inside(x, y, stage.box)
        if self.markers:
            size = 6.5 if len(points) <= 80 else 3.5
            stage.pen.dots(points[:, 0], points[:, 1], look.colour, size, look.marker, "white")
        if self.joined and len(x) > 1:
            points = along(x, y, stage.box)
        sample = "line" * self.joined + "dots" * self.markers
        stage.claim(points[:: len(points) // 1500 + 1], self.label, look, sample)


@dataclass(eq=False)
class Curve(Layer):
    """A function, sampled across whatever the x axis turns out to be."""

    function: Callable[[np.ndarray], np.ndarray]
    label: str
    style: Style
    spiky: bool = False  # may be infinite at a point, as a hazard may
    _samples: dict[Any, Trace] = field(default_factory=dict)
    snug = True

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
            return NOTHING
        top = y[np.isfinite(y)].max()
        if self.spiky and not x.log:
            usual = np.quantile(body, 0.98)
            top = usual if top > 2.5 * usual else top
        return np.array([0.0, max(body.min(), 1e-12 * top), top])

    def fits(self, x: Scale, y: Scale) -> bool:
        values = self.trace(x).y
        return bool(np.mean(y.holds(values) | (values == 0)) >= 0.25)

    def paint(self, stage: Stage) -> None:
        self.trace(stage.x).paint(stage)


@dataclass(eq=False)
class Band(Layer):
    """The area between two curves."""

    x: np.ndarray
    low: np.ndarray
    high: np.ndarray
    label: str
    style: Style
    depth = 3
    snug = True

    def xs(self) -> np.ndarray:
        return self.x

    def ys(self, x: Scale) -> np.ndarray:
        return np.concatenate([self.low[x.holds(self.x)], self.high[x.holds(self.x)]])

    def fits(self, x: Scale, y: Scale) -> bool:
        return _mostly_on(y, self.ys(x))

    def paint(self, stage: Stage) -> None:
        left, bottom, right, top = stage.box
        known = ~np.isnan(self.low + self.high)
        x, low = stage.pixels(self.x[known], self.low[known])
        high = stage.pixels(self.x[known], self.high[known])[1]
        if not x.size:
            return
        low, high = np.clip(np.sort([low, high], axis=0), bottom, top)
        outline = np.column_stack([np.r_[x, x[::-1]], np.r_[low, high[::-1]]])
        stage.clipped().shape(outline, self.style.colour + "2e")
        if not self.label:
            return
        # The label goes inside if the band has room for it anywhere.
        width, height = measure(self.label, 12.5)
        order = np.argsort(x)
        spots = np.linspace(max(x.min(), left) + width / 2 + 5, min(x.max(), right) - width / 2 - 5, 24)
        under = spots[:, None] + np.linspace(-0.5, 0.5, 7) * (width + 6)
        floor = np.interp(under, x[order], low[order]).max(axis=1)
        ceiling = np.interp(under, x[order], high[order]).min(axis=1)
        room = np.minimum(ceiling - floor - height, 60) - 0.3 * np.abs(np.arange(24) - 11.5)
        best = [i for i in np.argsort(-room) if room[i] > 4]
        if spots[0] <= spots[-1] and best:
            middles = (floor + ceiling)[best] / 2
            spare = (ceiling - floor - height)[best] / 3
            places = np.vstack([np.column_stack([spots[best], middles + way * spare]) for way in (0, -1, 1)])
            stage.labels.append(Label(self.label, places, self.style, "inside"))
        else:
            stage.labels.append(
                Label(self.label, np.empty((0, 2)), Style(tint(self.style.colour, 0.18)), "patch")
            )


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
        self.snug = self.histogram
        self.whole = not self.histogram

    def xs(self) -> np.ndarray:
        return np.r_[self.left, self.right]

    def ys(self, x: Scale) -> np.ndarray:
        positive = self.height[self.height > 0]
        return np.r_[0.0, self.height, positive / 2, positive * 1.04]

    def fits(self, x: Scale, y: Scale) -> bool:
        return _mostly_on(x, self.left) and bool(np.all(self.height <= y.limits[1]))

    def paint(self, stage: Stage) -> None:
        _, bottom, _, top = stage.box
        lefts, tops = stage.pixels(self.left, np.nan_to_num(self.height))
        rights, base = stage.pixels(self.right, 0.0)
        tops, floor = np.clip(tops, bottom, top), float(np.clip(base, bottom, top))
        boxes = [(a, min(floor, y), b, max(floor, y)) for a, b, y in zip(lefts, rights, tops, strict=True)]
        corners = np.array([[(a, low), (b, low), (b, high), (a, high)] for a, low, b, high in boxes])
        look = Style(tint(self.style.colour, 0.22 if self.histogram else 0.4), hatch=self.style.hatch)
        edge = tint(self.style.colour, 0.55) if self.histogram else self.style.colour
        stage.clipped().shape(
            Path.make_compound_path_from_polys(corners), look.colour, edge, 1, hatch=look.hatch
        )
        values = [shown(value, 3) for value in self.height]
        widest = max(measure(value, 11.5)[0] for value in values)
        size = min(11.5, 11.5 * (rights[0] - lefts[0]) / widest)
        if not self.histogram and size >= 8.5:
            for (left, low, right, high), value in zip(boxes, values, strict=True):
                stage.pen.text((left + right) / 2, high + 9, value, INK, size)
                stage.obstacles.append(filling((left, low, right, high + 16)))
        else:
            heights = np.linspace(np.full_like(tops, floor), tops, 20).ravel()
            stage.obstacles.append(np.column_stack([np.tile((lefts + rights) / 2, 20), heights]))
        if self.label:
            stage.labels.append(Label(self.label, np.empty((0, 2)), look, "patch"))


@dataclass(eq=False)
class Mark(Layer):
    """A point, or a guide line across the chart at one x or one y."""

    x: float | None
    y: float | None
    label: str
    depth = 0
    snug = True
    whole = True

    def xs(self) -> np.ndarray:
        return NOTHING if self.x is None else np.array([self.x])

    def ys(self, x: Scale) -> np.ndarray:
        return NOTHING if self.y is None else np.array([self.y])

    def fits(self, x: Scale, y: Scale) -> bool:
        return True  # a mark may leave the frame

    def paint(self, stage: Stage) -> None:
        left, bottom, right, top = stage.box
        x, y = (float(value) for value in stage.pixels(self.x or 0.0, self.y or 0.0))
        if self.x is not None and self.y is not None:
            points = inside(np.array([x]), np.array([y]), stage.box)
            if len(points):
                stage.pen.line([left, x, x], [y, y, bottom], GREY, 1, (0, (2, 3)))
                stage.pen.dots([x], [y], "white", 9.5, fill=INK)
                stage.obstacles.append(along(np.array([left, x, x]), np.array([y, y, bottom]), stage.box))
            stage.claim(points, self.label, Style(INK), "")
        else:
            xs, ys = np.array([[x, x], [bottom, top]] if self.y is None else [[left, right], [y, y]])
            stage.clipped(1).line(xs, ys, GREY, 1.2, (0, (2, 2.5)))
            stage.claim(along(xs, ys, stage.box), self.label, Style(GREY), "")
