"""Lines, shapes and text in pixel coordinates, y upwards: all that a picture is made of."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox, Transform, TransformedBbox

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


def style(index: int) -> Style:
    """The style of the series at `index`."""
    colours = ["#0b5fa5", "#c4490a", "#0b7a56", "#8a3f9e", "#8a6a00", "#b0234e", "#3d4752"]
    dashes = ["-", (0, (4, 1.6)), (0, (5, 1.4, 1, 1.4)), (0, (1, 1.3)), (0, (9, 2)), (0, (4, 1, 1, 1, 1, 1))]
    return Style(
        colours[index % 7], dashes[index % 6], "os^Dvp"[index % 6], ["", "///", "...", "xx"][index % 4]
    )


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


@dataclass
class Pen:
    """Collects matplotlib artists. `zoom` scales strokes and type along with `transform`."""

    transform: Transform
    artists: list[Artist] = field(default_factory=list)
    zoom: float = 1.0
    clip: Box | None = None

    def moved(self, x: float, y: float, zoom: float = 1.0) -> "Pen":
        """A pen on the same page whose origin is at (x, y)."""
        shift = Affine2D().scale(zoom).translate(x, y)
        return Pen(shift + self.transform, self.artists, self.zoom * zoom)

    def within(self, box: Box) -> "Pen":
        """A pen on the same page that leaves no mark outside `box`."""
        return Pen(self.transform, self.artists, self.zoom, box)

    def _keep(self, artist: Artist) -> None:
        artist.set_transform(self.transform)
        artist.set_zorder(3)  # one level for all, so that they stack in the order drawn
        if self.clip:
            artist.set_clip_box(TransformedBbox(Bbox.from_extents(*self.clip), self.transform))
        self.artists.append(artist)

    def line(self, x: Any, y: Any, colour: str = INK, width: float = 1.5, dashes: Any = "-") -> None:
        """A line through the points."""
        self._keep(
            Line2D(x, y, color=colour, linewidth=width * POINT * self.zoom, linestyle=dashes, marker="")
        )

    def strokes(self, lines: Any, colour: str = INK, width: float = 1.5, dashes: Any = "-") -> None:
        """Several lines at once, each a list of points."""
        if lines:
            points = np.array([point for line in lines for point in (*line, (np.nan, np.nan))])
            self.line(points[:, 0], points[:, 1], colour, width, dashes)

    def dots(self, x: Any, y: Any, colour: str, size: float, marker: str = "o", fill: str = "") -> None:
        """A marker at each point."""
        self._keep(
            Line2D(
                x,
                y,
                linestyle="",
                marker=marker,
                markersize=size * POINT * self.zoom,
                markeredgecolor=colour,
                markerfacecolor=fill or colour,
                markeredgewidth=1.3 * POINT * self.zoom,
            )
        )

    def shape(
        self, outline: Any, fill: Any = "none", edge: str = "none", width: float = 1.2, **options: Any
    ) -> None:
        """A closed shape, from a matplotlib path or a list of corners."""
        if not isinstance(outline, Path):
            outline = Path(np.vstack([outline, outline[:1]]), closed=True)
        self._keep(
            PathPatch(outline, facecolor=fill, edgecolor=edge, linewidth=width * POINT * self.zoom, **options)
        )

    def box(
        self, box: Box, fill: Any = "none", edge: str = "none", width: float = 1.2, **options: Any
    ) -> None:
        """A rectangle."""
        left, bottom, right, top = box
        self.shape([(left, bottom), (right, bottom), (right, top), (left, top)], fill, edge, width, **options)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        colour: str = INK,
        size: float = SIZE,
        align: Any = "center",
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        """`text` exactly as typed, with its middle at height y. `upright` text reads upwards."""
        lines = text.split("\n") if text else []
        for i, line in enumerate(lines):
            rise = size * (LEADING * ((len(lines) - 1) / 2 - i) - 0.35)
            self._keep(
                Text(
                    *((x - rise, y) if upright else (x, y + rise)),
                    text=line,
                    color=colour,
                    verticalalignment="baseline",
                    horizontalalignment=align,
                    fontproperties=font(round(size * self.zoom, 1), bold),
                    rotation=90 * upright,
                    rotation_mode="anchor",
                    usetex=False,
                    parse_math=False,
                )
            )
