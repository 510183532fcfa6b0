"""Lines, shapes and words, as plain data: all that a picture is made of. Sizes are in pixels."""

from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

DPI = 100
POINT = 72 / DPI  # points in a pixel
SIZE = 13.0  # of ordinary text, in pixels
LEADING = 1.25
INK, GREY, FAINT = "#1b1f24", "#5c6570", "#e6e9ed"

Box = tuple[float, float, float, float]  # left, bottom, right, top


@dataclass(frozen=True)
class Style:
    """How one series differs from the next, in colour and also without it."""

    colour: str
    dashes: Any = "-"
    marker: str = "o"
    hatch: str = ""
    index: int = 0
    width: float = 2.3  # of a line
    solid_marker: bool = False
    fill: str = "none"  # of an area, if the style was asked for by name or number
    edge: str = "none"


def series_style(index: int) -> Style:
    """The style of the series at `index`."""
    colours = ["#0b5fa5", "#c4490a", "#0b7a56", "#8a3f9e", "#8a6a00", "#b0234e", "#3d4752"]
    dashes = ["-", (0, (4, 1.6)), (0, (5, 1.4, 1, 1.4)), (0, (1, 1.3)), (0, (9, 2)), (0, (4, 1, 1, 1, 1, 1))]
    hatches = ["", "///", "...", "xx"]
    return Style(colours[index % 7], dashes[index % 6], "os^Dvp"[index % 6], hatches[index % 4], index)


@cache
def font(size: float, bold: bool = False) -> FontProperties:
    """matplotlib's own typeface, and after it any installed one that covers Chinese or Japanese."""
    wide = {"Noto Sans CJK JP", "Microsoft YaHei", "Hiragino Sans", "Arial Unicode MS"}
    family = ["DejaVu Sans", *sorted(wide & {entry.name for entry in fontManager.ttflist})]
    return FontProperties(family=family, size=size * POINT, weight="bold" if bold else "normal")


@cache
def _advance(character: str, bold: bool) -> float:
    between, bars = (
        text_to_path.get_text_width_height_descent(text, font(100, bold), False)[0]
        for text in (f"|{character}|", "||")
    )
    return (between - bars) / POINT / 100


@lru_cache(4096)
def measure(text: str, size: float = SIZE, bold: bool = False) -> tuple[float, float]:
    """The width and height of `text` in pixels."""
    lines = text.split("\n")
    width = max(sum(_advance(character, bold) for character in line) for line in lines)
    return width * size, len(lines) * size * LEADING


def wrap(text: str, width: float, size: float = SIZE, bold: bool = False) -> str:
    """`text` broken at spaces into lines no wider than `width`, as far as its words allow."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        first, *words = paragraph.split(" ")
        lines.append(first)
        for word in words:
            if measure(f"{lines[-1]} {word}", size, bold)[0] <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    return "\n".join(lines)


@dataclass(eq=False)
class Stroke:
    """A line through (n, 2) points, broken at each NaN, and a marker on each point if there is one."""

    points: np.ndarray
    colour: str = INK
    width: float = 1.5  # 0 for markers alone
    dashes: Any = "-"  # or (0, (on, off, ...)), in widths
    marker: str = ""
    size: float = 6.5
    fill: str = "white"

    @property
    def overhang(self) -> float:
        """How far it may reach past the axes, so that a curve or a marker on their edge shows whole."""
        return self.size / 2 + 1 if self.marker else self.width / 2

    @property
    def marker_width(self) -> float:
        """The width of a marker's outline. A cross is nothing but outline, so it needs more."""
        return self.size / 3.6 if self.marker == "x" else 1.3


@dataclass(eq=False)
class Shape:
    """A closed outline."""

    path: Path
    fill: str = "none"
    edge: str = "none"
    width: float = 1.2
    linestyle: Any = "-"
    hatch: str = ""


@dataclass(eq=False)
class Text:
    """Text exactly as typed, with its middle at height y. `opaque` text hides what is under it."""

    x: float
    y: float
    text: str
    colour: str = INK
    size: float = SIZE
    align: Any = "center"
    bold: bool = False
    opaque: bool = False


@dataclass(eq=False)
class Key:
    """A box that names each of some strokes and shapes. It alone is placed in the page's pixels."""

    box: Box
    size: float
    entries: list[tuple[str, Stroke | Shape]]


Primitive = Stroke | Shape | Text | Key


def polygon(corners: Any) -> Path:
    """The closed path through the corners."""
    return Path(np.vstack([corners, corners[:1]]), closed=True)


def rectangle(box: Box) -> Path:
    """The path round a box."""
    left, bottom, right, top = box
    return polygon([(left, bottom), (right, bottom), (right, top), (left, top)])


@dataclass
class Pen:
    """Collects the lines, shapes and text of a sketch, with y upwards."""

    primitives: list[Primitive] = field(default_factory=list)
    origin: tuple[float, float] = (0, 0)

    def moved(self, x: float, y: float) -> "Pen":
        """A pen on the same page whose origin is at (x, y)."""
        return Pen(self.primitives, (self.origin[0] + x, self.origin[1] + y))

    def line(self, x: Any, y: Any, *style: Any, **named: Any) -> None:
        """A line through the points. The rest is as in `Stroke`."""
        self.primitives.append(Stroke(np.column_stack([x, y]) + self.origin, *style, **named))

    def strokes(self, lines: Any, *style: Any, **named: Any) -> None:
        """Several lines at once, each a list of points."""
        if lines:
            x, y = np.array([point for line in lines for point in (*line, (np.nan, np.nan))]).T
            self.line(x, y, *style, **named)

    def shape(self, outline: Any, *style: Any, **named: Any) -> None:
        """A matplotlib path or a list of corners. The rest is as in `Shape`."""
        path = outline if isinstance(outline, Path) else polygon(outline)
        self.primitives.append(Shape(Path(np.add(path.vertices, self.origin), path.codes), *style, **named))

    def box(self, box: Box, *style: Any, **named: Any) -> None:
        """A rectangle."""
        self.shape(rectangle(box), *style, **named)

    def text(self, x: float, y: float, *words: Any, **named: Any) -> None:
        """The arguments are those of `Text`."""
        self.primitives.append(Text(x + self.origin[0], y + self.origin[1], *words, **named))
