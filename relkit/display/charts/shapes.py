"""Rectangles and text at given places, and the named styles: the parts of a picture of lives or events."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.path import Path

from relkit.display.charts.labels import SIZE, filling, kept_inside
from relkit.display.charts.layers import Canvas, Layer, tint
from relkit.display.charts.pen import GREY, INK, Shape, Style, Text, measure, series_style, wrap
from relkit.display.charts.scales import Scale

BLUE, RED = "#0b5fa5", "#b3300a"
STYLES = {
    "working": Style(BLUE, marker=">", solid_marker=True, fill=tint(BLUE, 0.5)),
    "idle": Style(GREY, (0, (1, 1.6)), width=1.5, fill="#e1e4e8"),
    "failed": Style(RED, marker="x", hatch="///", fill="#fde9dc", edge=tint(RED, 0.7)),
    "formula": Style(INK, (0, (3.5, 2)), width=1.7, edge=INK),
    "plain": Style(INK, width=1.5, solid_marker=True, edge=INK),
}
STRENGTHS = [0.5, 0.22, 0.68, 0.14]  # of the numbered fills, so that neighbours differ in greyscale
CORNERS = [Path.MOVETO, Path.LINETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY]


def chosen(style: Any) -> Style:
    """The style of this name, or that of the series with this number, with a fill to match."""
    if isinstance(style, str) and style in STYLES:
        return STYLES[style]
    if not isinstance(style, int | np.integer) or style < 0:
        raise ValueError(f"style must be one of {', '.join(STYLES)} or a number 0, 1, 2, ..., got {style!r}.")
    series = series_style(int(style))
    return replace(series, hatch="", fill=tint(series.colour, STRENGTHS[style % 4]), edge="white")


@dataclass(eq=False)
class Rectangles(Layer):
    """Each row of `sides` is (left, right, bottom, top). A rectangle shows its text if it has the room."""

    sides: np.ndarray
    texts: list[str]
    style: Style
    depth = 2
    tight = True

    def __post_init__(self) -> None:
        self.label = ", ".join(dict.fromkeys(filter(None, self.texts)))

    def xs(self) -> np.ndarray:
        return self.sides[:, :2].ravel()

    def ys(self, x: Scale) -> np.ndarray:
        return self.sides[:, 2:].ravel()

    def paint(self, canvas: Canvas) -> None:
        style = self.style
        x = np.sort(np.clip(self.sides[:, :2], *canvas.x.limits))
        y = np.sort(np.clip(self.sides[:, 2:], *canvas.y.limits))
        seen = (x[:, 0] < x[:, 1]) & (y[:, 0] < y[:, 1])  # and so not NaN
        if not seen.any():
            return
        x, y, texts = x[seen], y[seen], np.array(self.texts, object)[seen]
        corners = np.stack([x[:, [0, 1, 1, 0, 0]], y[:, [0, 0, 1, 1, 0]]], axis=-1)
        outline = Path(corners.reshape(-1, 2), CORNERS * len(x))
        across, up = canvas.pixels(x, y)
        if style.fill == "none":
            canvas.primitives.append(Shape(outline, "none", style.edge, style.width, style.dashes))
        else:
            thickest = np.minimum(np.diff(across), np.diff(up)).max()
            edge = 1 if thickest > 6 or style.hatch else 0  # a white edge would hide a thin bar
            canvas.primitives.append(Shape(outline, style.fill, style.edge, edge, hatch=style.hatch))
            middles = np.linspace(across[:, 0], across[:, 1], 10).ravel(), np.tile(up.mean(axis=1), 10)
            canvas.obstacles.append(np.column_stack(middles)[:: len(x) // 150 + 1])
        for i in np.flatnonzero(texts != ""):
            text = wrap(texts[i], np.ptp(across[i]) - 2, SIZE)
            if np.all(np.array(measure(text, SIZE)) <= (np.ptp(across[i]) - 2, np.ptp(up[i]) + 2)):
                label = Text(across[i].mean(), up[i].mean(), text, INK, SIZE, opaque=bool(style.hatch))
                _write(canvas, label)


@dataclass(eq=False)
class Texts(Layer):
    """Text at each row (x, y) of `places`. Where it would cross the edge of the axes, it is moved in."""

    places: np.ndarray
    texts: list[str]
    align: str
    bold: bool
    colour: str
    opaque: bool
    depth = 0

    def __post_init__(self) -> None:
        self.label = ", ".join(dict.fromkeys(filter(None, self.texts)))

    def xs(self) -> np.ndarray:
        return self.places[:, 0]

    def ys(self, x: Scale) -> np.ndarray:
        return self.places[:, 1]

    def paint(self, canvas: Canvas) -> None:
        for x, y, text in zip(*canvas.pixels(*self.places.T), self.texts, strict=True):
            if text and not np.isnan(x + y):
                half = np.array(measure(text, SIZE, self.bold)) / 2
                side = {"left": 1, "center": 0, "right": -1}[self.align]
                x, y = kept_inside(np.array([x + side * (half[0] + 5), y]), half, canvas.box)
                _write(
                    canvas,
                    Text(x, y, text, self.colour, SIZE, bold=self.bold, opaque=self.opaque),
                    self.align,
                )


def _write(canvas: Canvas, text: Text, align: str = "center") -> None:
    """Add text whose middle is given in pixels, and keep the chart's labels off it."""
    half = np.array(measure(text.text, text.size, text.bold)) / 2
    canvas.obstacles.append(filling((text.x - half[0], text.y - half[1], text.x + half[0], text.y + half[1])))
    x, y = canvas.data(text.x + {"left": -half[0], "center": 0, "right": half[0]}[align], text.y)
    canvas.primitives.append(replace(text, x=x, y=y, align=align))
