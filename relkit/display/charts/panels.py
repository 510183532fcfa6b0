"""The two kinds of panel in a picture: a chart with axes, and a sketch without."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from relkit.display.charts.layers import Bars, Layer, Mark
from relkit.display.charts.pen import Pen
from relkit.display.charts.regions import Regions
from relkit.display.charts.scales import Limits, Scale, Ticks, limits_around


@dataclass(frozen=True)
class Axis:
    """An axis as it was asked for. A limit of None is the `default` one, or else is left to the data."""

    label: str = ""
    limits: tuple[float | None, float | None] = (None, None)
    log: bool = False
    ticks: Ticks | None = None
    default: Limits | None = None

    def scale(self, automatic: Callable[[], Limits], integers: bool = False) -> Scale:
        """The axis with its open limits filled in."""
        low, high = self.limits
        if low is None or high is None:
            start, end = self.default or automatic()
            if low is not None:
                high = end if end > low else low * 10 if self.log else low + (end - start)
            elif high is not None:
                low = start if start < high else high / 10 if self.log else high - (end - start)
            else:
                low, high = start, end
        assert low is not None and high is not None
        return Scale(self.label, (low, high), self.log, self.ticks, integers)


@dataclass(frozen=True)
class Chart:
    """Layers on a pair of axes. `span(x)` gives the x limits when the layers have none of their own."""

    x: Axis
    y: Axis
    title: str = ""
    layers: tuple[Layer, ...] = ()
    span: Callable[[Axis], Limits] | None = None
    series: tuple[str, ...] = ()  # the label of each style handed out so far
    categories: tuple[str, ...] = ()
    square: bool = False

    def scales(self, earlier: tuple[Scale, Scale] | None = None) -> tuple[Scale, Scale]:
        """Both axes. Open limits are those of `earlier`, for as long as the layers fit them."""
        integers = all(layer.integers for layer in self.layers)
        x_axis = self.x
        if self.categories:
            ticks = tuple((float(i), name) for i, name in enumerate(self.categories))
            x_axis = replace(x_axis, limits=(-0.6, len(ticks) - 0.4), ticks=ticks)
        if earlier and [(s.label, s.log) for s in earlier] == [(a.label, a.log) for a in (self.x, self.y)]:
            x = x_axis.scale(lambda: earlier[0].limits, integers)
            y = self.y.scale(lambda: earlier[1].limits)
            if all(layer.fits(x, y) for layer in self.layers):
                return x, y
            if self.span:  # keep the time axis, so that the curve is still seen to move
                return x, self.y.scale(lambda: self._y_limits(x))
        x = x_axis.scale(self._x_limits, integers)
        return x, self.y.scale(lambda: self._y_limits(x))

    def x_scale(self) -> Scale:
        """The x axis alone."""
        return self.x.scale(self._x_limits)

    def _x_limits(self) -> Limits:
        values = np.concatenate(
            [self.span(self.x) if self.span else (), *(layer.xs() for layer in self.layers)]
        )
        solid = [layer for layer in self.layers if not isinstance(layer, Mark)]
        low, high = limits_around(values, self.x.log, tight=True)
        if self.span or any(layer.tight and {low, high} <= set(layer.xs()) for layer in solid):
            return low, high
        if self.x.log:
            return low / (high / low) ** 0.04, high * (high / low) ** 0.04
        margin = 0.04 * (high - low)
        from_zero = low == 0 and not any(isinstance(layer, Bars) and layer.integers for layer in solid)
        return low if from_zero else low - margin, high + margin

    def _y_limits(self, x: Scale) -> Limits:
        values = np.concatenate([(), *(layer.ys(x) for layer in self.layers)])
        return limits_around(
            values, self.y.log, tight=any(isinstance(layer, Regions) for layer in self.layers)
        )

    def describe(self) -> str:
        """The chart in words."""
        what = " against ".join(label for label in (self.y.label, self.x.label) if label) or "Chart"
        names = [layer.label for layer in self.layers if layer.label]
        names += [name for layer in self.layers if isinstance(layer, Regions) for name in layer.names]
        listed = ", ".join(dict.fromkeys([*self.categories, *names]))
        return (f"{self.title}: " if self.title else "") + what + (f", showing {listed}" if listed else "")


@dataclass(frozen=True)
class Sketch:
    """A drawing of a fixed size, which `paint` makes with its bottom left corner at the origin."""

    width: float
    height: float
    paint: Callable[[Pen], None]
    description: str

    def describe(self) -> str:
        """The sketch in words."""
        return self.description


Panel = Chart | Sketch
