"""A picture is a description, built up a layer at a time and drawn only when it is shown."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from relkit.display.charts import figures, shapes, values
from relkit.display.charts.layers import Band, Bars, Layer, Mark, Trace
from relkit.display.charts.layout import lay_out
from relkit.display.charts.panels import Chart, Panel
from relkit.display.charts.pen import Style, series_style
from relkit.display.charts.regions import Regions

SAMPLES = 241  # of a function between two limits
MOST_PANELS = 12


def in_rows(panels: list[Panel]) -> tuple[tuple[Panel, ...], ...]:
    """Up to three panels side by side, four in a square, and more in threes."""
    across = 2 if len(panels) == 4 else 3
    return tuple(tuple(panels[i : i + across]) for i in range(0, len(panels), across))


def add(panel: Chart, label: object, make: Callable[[str, Style], Layer]) -> Chart:
    """`panel` with one more series. A label used before keeps its style and is not written twice."""
    name = values.as_text(label)
    if name and name in panel.series:
        return replace(panel, layers=(*panel.layers, make("", series_style(panel.series.index(name)))))
    layer = make(name, series_style(len(panel.series)))
    return replace(panel, layers=(*panel.layers, layer), series=(*panel.series, name))


@dataclass(frozen=True, repr=False, eq=False)
class Picture:
    """Charts and diagrams: `a | b` sets them side by side and `a / b` one above the other.

    Each method that adds a layer returns a new picture, with that layer on every chart.
    """

    rows: tuple[tuple[Panel, ...], ...]
    description: str | None = None

    def __post_init__(self) -> None:
        if len(self.panels) > MOST_PANELS:
            raise ValueError(f"a picture holds at most {MOST_PANELS} panels, got {len(self.panels)}.")

    @property
    def panels(self) -> list[Panel]:
        """Every panel, in reading order."""
        return [panel for row in self.rows for panel in row]

    @property
    def alt(self) -> str:
        """The picture in words, for a reader who cannot see it."""
        return self.description or " ".join(f"{panel.describe()}." for panel in self.panels)

    def __or__(self, other: "Picture") -> "Picture":
        if not isinstance(other, Picture):
            return NotImplemented
        return Picture(in_rows(self.panels + other.panels), f"{self.alt} {other.alt}")

    def __truediv__(self, other: "Picture") -> "Picture":
        if not isinstance(other, Picture):
            return NotImplemented
        return Picture(self.rows + other.rows, f"{self.alt} {other.alt}")

    def _each(self, change: Callable[[Chart], Chart]) -> "Picture":
        if not any(isinstance(panel, Chart) for panel in self.panels):
            raise TypeError("a diagram has no axes to draw on; start from rk.plot or rk.chart.")
        rows = tuple(tuple(change(p) if isinstance(p, Chart) else p for p in row) for row in self.rows)
        return replace(self, rows=rows)

    def _with(self, layer: Layer) -> "Picture":
        return self._each(lambda panel: replace(panel, layers=(*panel.layers, layer)))

    def _traces(
        self, x: Any, y: Any, label: object, style: Any, *, joined: bool, markers: bool, steps: bool = False
    ) -> "Picture":
        def trace(panel: Chart, label: object, y: Any) -> Chart:
            count = SAMPLES if values.is_function(y) and not markers else None
            xs = values.positions("x", x, panel.x.log, count)
            ys = values.heights(y, xs)
            if steps:
                xs, ys = np.repeat(xs, 2)[1:], np.repeat(ys, 2)[:-1]
            if style is None:
                return add(panel, label, lambda name, its: Trace(xs, ys, name, its, joined, markers))
            layer = Trace(xs, ys, values.as_text(label), shapes.chosen(style), joined, markers)
            return replace(panel, layers=(*panel.layers, layer))

        def change(panel: Chart) -> Chart:
            for name, series in y.items() if isinstance(y, Mapping) else [(label, y)]:
                panel = trace(panel, name, series)
            return panel

        return self._each(change)

    def line(
        self, x: Any, y: Any, label: object = None, *, markers: bool = False, style: Any = None
    ) -> "Picture":
        """A curve. `y` is numbers, a function, a formula in one symbol, or a dict {label: y}.

        With a function or formula, `x` may be just (low, high). `style` is as in `rectangles`.

        >>> chart("Units", "MTTF (h)").line(range(1, 6), lambda n: 100 * n, "standby", markers=True)
        Picture: MTTF (h) against Units, showing standby.
        """
        return self._traces(x, y, label, style, joined=True, markers=markers)

    def points(self, x: Any, y: Any, label: object = None, *, style: Any = None) -> "Picture":
        """Markers with no line between them. The arguments are those of `line`."""
        return self._traces(x, y, label, style, joined=False, markers=True)

    def steps(self, x: Any, y: Any, label: object = None, *, style: Any = None) -> "Picture":
        """A staircase that holds each y until the next x. The arguments are those of `line`."""
        return self._traces(x, y, label, style, joined=True, markers=False, steps=True)

    def shade(self, x: Any, y: Any, other: Any = 0, *, label: object = None, style: Any = None) -> "Picture":
        """The area under `y`, or between `y` and `other`. Each is as in `line`."""

        def change(panel: Chart) -> Chart:
            count = SAMPLES if values.is_function(y) or values.is_function(other) else None
            xs = values.positions("x", x, panel.x.log, count)
            bands = sum(isinstance(layer, Band) for layer in panel.layers)
            its = series_style(bands) if style is None else shapes.chosen(style)
            band = Band(xs, values.heights(other, xs), values.heights(y, xs), values.as_text(label), its)
            return replace(panel, layers=(*panel.layers, band))

        return self._each(change)

    def mark(self, x: Any = None, y: Any = None, label: object = None) -> "Picture":
        """A labelled point, or with only `x` or only `y`, a guide line."""
        if x is None and y is None:
            raise ValueError("mark needs x, y or both, as in mark(x=720, label='30 days').")
        at = [
            None if value is None else values.one_number(name, value) for name, value in (("x", x), ("y", y))
        ]
        return self._with(Mark(at[0], at[1], values.as_text(label)))

    def rectangles(
        self, left: Any, right: Any, bottom: Any, top: Any, text: Any = None, *, style: Any = "working"
    ) -> "Picture":
        """Rectangles, each with its `text` inside if that fits. Each argument is one value or a list.

        `style` is "working", "idle", "failed", "formula", "plain", or the number of a series, from 0.

        >>> chart("Time (h)", yticks=[]).rectangles(0, [310, 540], [0, 1], [0.8, 1.8], ["pump 1", "pump 2"])
        Picture: Time (h), showing pump 1, pump 2.
        """
        sides, texts = values.rows({"left": left, "right": right, "bottom": bottom, "top": top}, text)
        return self._with(shapes.Rectangles(sides, texts, shapes.chosen(style)))

    def text(
        self,
        x: Any,
        y: Any,
        text: Any,
        *,
        align: str = "center",
        bold: bool = False,
        opaque: bool = False,
        style: Any = "plain",
    ) -> "Picture":
        """Text at each (x, y), or with `align="left"`, starting there. Each is one value or a list.

        `opaque` text has a white background. `style` gives only the colour.
        """
        if align not in ("left", "center", "right"):
            raise ValueError(f"align must be left, center or right, got {align!r}.")
        places, texts = values.rows({"x": x, "y": y}, text)
        return self._with(
            shapes.Texts(places, texts, align, bool(bold), shapes.chosen(style).colour, bool(opaque))
        )

    def bars(self, heights: Mapping[Any, Any]) -> "Picture":
        """Bars from {name: height}, or groups of bars from {series: {name: height}}."""
        if not isinstance(heights, Mapping):
            raise TypeError(f"bars takes a dict {{name: height}}, got {type(heights).__name__}.")
        grouped = all(isinstance(value, Mapping) for value in heights.values())
        groups = heights if grouped else {None: heights}
        if not groups or not all(groups.values()):
            raise ValueError("bars needs at least one height, got an empty dict.")
        width = 0.76 / len(groups)

        def series(panel: Chart, place: int, label: object, group: Mapping[Any, Any]) -> Chart:
            names = [values.as_text(name) for name in group]
            index = {name: i for i, name in enumerate(dict.fromkeys([*panel.categories, *names]))}
            left = np.array([index[name] for name in names]) - 0.38 + place * width
            tops = values.heights(list(group.values()), left)
            panel = replace(panel, categories=tuple(index))
            return add(panel, label, lambda name, style: Bars(left, left + width, tops, name, style))

        def change(panel: Chart) -> Chart:
            for place, (label, group) in enumerate(groups.items()):
                panel = series(panel, place, label, group)
            return panel

        return self._each(change)

    def histogram(self, samples: Any, label: object = None, *, bins: int = 40) -> "Picture":
        """A histogram of unit area, so that a density can be laid over it."""
        data = values.positions("samples", samples, False, None)

        def change(panel: Chart) -> Chart:
            bare = Trace(data, data, "", series_style(0))
            scale = (panel if panel.span else replace(panel, layers=(bare,))).x_scale()
            edges = scale.grid(bins + 1)
            density = np.histogram(data, edges)[0] / np.diff(edges) / data.size
            style = series_style(sum(isinstance(layer, Bars) for layer in panel.layers))
            bars = Bars(edges[:-1], edges[1:], density, values.as_text(label), style, histogram=True)
            return replace(panel, layers=(*panel.layers, bars))

        if not isinstance(bins, int | np.integer) or not 1 <= bins <= 1000:
            raise ValueError(f"bins must be a whole number from 1 to 1000, got {bins!r}.")
        return self._each(change)

    def regions(self, x: Any, y: Any, scores: Mapping[Any, Any]) -> "Picture":
        """A map of which of `scores` is highest. `x` and `y` are (low, high) or rising values.

        Each score is a function of two arrays (x, y), or an array with a row for each y. NaN is left blank.
        """
        if not isinstance(scores, Mapping) or len(scores) < 2:
            raise ValueError("scores must be a dict {name: score} with at least two names to compare.")

        def change(panel: Chart) -> Chart:
            xs, ys = values.positions("x", x, panel.x.log, 121), values.positions("y", y, panel.y.log, 121)
            if min(xs.size, ys.size) < 2 or not (np.all(np.diff(xs) > 0) and np.all(np.diff(ys) > 0)):
                raise ValueError("x and y must each be (low, high) or at least two rising values.")
            grids = [values.surface(score, xs, ys) for score in scores.values()]
            layer = Regions(xs, ys, [values.as_text(name) for name in scores], np.array(grids))
            return replace(panel, layers=(*panel.layers, layer))

        return self._each(change)

    def figure(self) -> Figure:
        """A new matplotlib figure, with an Axes for each panel, to add to or to put in a report.

        >>> chart("Units", "MTTF (h)").line([1, 2], [100, 150]).figure().axes[0].lines[0].get_ydata()
        array([100., 150.])
        """
        return figures.figure(lay_out(self.rows))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture to a .png, .pdf or .svg file."""
        kind = Path(path).suffix.lower()[1:]
        if kind not in ("png", "pdf", "svg"):
            raise ValueError(f"path must end in .png, .pdf or .svg, got {os.fspath(path)!r}.")
        Path(path).write_bytes(figures.content(lay_out(self.rows), kind, sharpness=2))

    def __repr__(self) -> str:
        return f"Picture: {self.alt}"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return figures.output(lay_out(self.rows), self.alt, repr(self))


def chart(
    xlabel: str = "",
    ylabel: str = "",
    *,
    xlim: Any = None,
    ylim: Any = None,
    logx: bool = False,
    logy: bool = False,
    xticks: Any = None,
    yticks: Any = None,
    square: bool = False,
    title: str | None = None,
    alt: str | None = None,
) -> Picture:
    """Empty axes, to fill with the layers of a `Picture`: `line`, `points`, `bars`, `rectangles` and others.

    Limits are (low, high), either of which may be None. Ticks are a list or {position: label}. An axis with
    no ticks and no label is not drawn. `square` makes the two axes equally long.

    >>> chart("Part", "Importance").bars({"pump": 0.19, "valve": 0.95})
    Picture: Importance against Part, showing pump, valve.
    """
    if not (isinstance(xlabel, str) and isinstance(ylabel, str)):
        raise TypeError('chart takes the two axis labels, as in chart("Units", "MTTF (h)").line(x, y).')
    x, y = values.axis("x", xlabel, xlim, logx, xticks), values.axis("y", ylabel, ylim, logy, yticks)
    return Picture(((Chart(x, y, values.as_text(title), square=bool(square)),),), alt)
