"""Turns rows of panels into pixels, reusing the figure and its background from one picture to the next."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D
from PIL import Image

from relkit.display.charts import labels
from relkit.display.charts.layers import Stage
from relkit.display.charts.panels import Chart, Panel, Sketch
from relkit.display.charts.pen import DPI, FAINT, GREY, INK, Box, Pen, measure, wrap
from relkit.display.charts.scales import Scale

Rows = Sequence[Sequence[Panel]]

WIDEST = 900  # a wider row of sketches is scaled down
GAP = 48  # between two diagrams, so that they do not read as one system
TICK = 11.5  # the size of tick labels


@dataclass(frozen=True)
class Cell:
    """A panel's place on the page, and all that its background depends on."""

    box: Box
    scales: tuple[Scale, Scale] | None = None
    heading: float = 0  # the room left for a title


def _sizes(row: Sequence[Panel], stacked: bool) -> list[tuple[float, float]]:
    charts = sum(isinstance(panel, Chart) for panel in row)
    width, height = {1: (620, 340), 2: (370, 300)}.get(len(row), (290, 270))
    drawn = sum(panel.width for panel in row if isinstance(panel, Sketch))
    zoom = min(1.0, max(WIDEST - charts * (width + 70), 300) / max(drawn, 1))
    return [
        (panel.width * zoom, panel.height * zoom)
        if isinstance(panel, Sketch)
        else (width + 40 * bool(drawn), 250 if stacked else height)
        for panel in row
    ]


def _arrange(rows: Rows, earlier: Sequence[Cell]) -> tuple[tuple[int, int], list[Cell]]:
    """The size of the page, and a cell for each panel."""
    sizes = [_sizes(row, len(rows) > 1) for row in rows]
    gaps = [GAP * all(isinstance(panel, Sketch) for panel in row) for row in rows]
    widths = [sum(width + gap for width, _ in row) - gap for row, gap in zip(sizes, gaps, strict=True)]
    page_width = math.ceil(max(widths))
    page_height = top = math.ceil(sum(max(height for _, height in row) for row in sizes))
    cells: list[Cell] = []
    for row, row_sizes, gap, row_width in zip(rows, sizes, gaps, widths, strict=True):
        left = (page_width - row_width) // 2
        tallest = math.ceil(max(height for _, height in row_sizes))
        titles = [
            measure(wrap(panel.title, width - 20))[1] + 4
            for panel, (width, _) in zip(row, row_sizes, strict=True)
            if isinstance(panel, Chart) and panel.title
        ]
        for panel, (width, height) in zip(row, row_sizes, strict=True):
            upper = top - (tallest - height) // 2
            box = (left, upper - height, left + width, upper)
            if isinstance(panel, Chart):
                before = earlier[len(cells)].scales if len(cells) < len(earlier) else None
                cells.append(Cell(box, panel.scales(before), max(titles, default=0)))
            else:
                cells.append(Cell(box))
            left += width + gap
        top -= tallest
    return (page_width, page_height), cells


def _thin(names: list[str], spacing: float) -> tuple[list[str], float]:
    """Tick labels that do not collide, and the angle at which to set them."""
    names = [wrap(name, spacing - 6, TICK) for name in names]
    sizes = [measure(name, TICK) for name in names]
    if all(width <= spacing - 3 and height < 50 for width, height in sizes):
        return names, 0
    stride = math.ceil(16 / spacing)
    flat = [" ".join(name.split()) for name in names]
    flat = [name if len(name) <= 20 else name[:19] + "…" for name in flat]
    return [name if i % stride == 0 else "" for i, name in enumerate(flat)], 90


def _frame(pen: Pen, cell: Cell) -> Box:
    """Draw a chart's axes, and return the box that they enclose."""
    assert cell.scales
    x, y = cell.scales
    left, bottom, right, top = cell.box
    top -= 14 + cell.heading
    y_label = wrap(y.label, top - bottom - 30)
    y_ticks = y.marks(6)
    label_width = measure(y_label)[1] + 6 if y_label else 0
    left += 14 + label_width + max([measure(name, TICK)[0] for _, name in y_ticks], default=0)

    for most in range(8 if right - left > 400 else 6, 1, -1):
        x_ticks = x.marks(most)
        widths = [measure(name, TICK)[0] for _, name in x_ticks]
        places = x.fraction(np.array([value for value, _ in x_ticks]))
        spacing = np.abs(np.diff(places)).min(initial=1) * (right - left - 20)
        if x.ticks is not None or max(widths, default=0) + 10 <= spacing:
            break
    right -= max(16, widths[-1] / 2 + 3) if x.ticks is None and widths else 16
    names, angle = _thin([name for _, name in x_ticks], max(spacing, 1))
    depth = max([measure(name, TICK)[0 if angle else 1] for name in names], default=0)
    x_label = wrap(x.label, right - left + 20)
    label_height = measure(x_label)[1] + 4 if x_label else 0
    bottom += 14 + depth + label_height
    left, bottom, right, top = (round(edge) for edge in (left, bottom, right, top))

    across = left + (right - left) * places
    up = bottom + (top - bottom) * y.fraction(np.array([value for value, _ in y_ticks]))
    grid = [[(left, at), (right, at)] for at in up]
    if x.ticks is None or x.log:
        grid += [[(at, bottom), (at, top)] for at in across]
    pen.strokes(grid, FAINT, 1)
    ticks = [[(left - 4, at), (left, at)] for at in up] + [[(at, bottom - 4), (at, bottom)] for at in across]
    pen.strokes([[(left, top), (left, bottom), (right, bottom)], *ticks], GREY, 1)
    written = -math.inf
    for at, (_, name) in sorted(zip(up, y_ticks, strict=True)):
        if at - written >= TICK + 1:
            pen.text(left - 7, at, name, GREY, TICK, "right")
            written = at
    for at, name in zip(across, names, strict=True):
        drop = measure(name, TICK)[0 if angle else 1] / 2
        pen.text(at, bottom - 6 - drop, name, GREY if x.ticks is None else INK, TICK, upright=bool(angle))
    pen.text((left + right) / 2, cell.box[1] + 4 + label_height / 2, x_label)
    pen.text(cell.box[0] + 2 + label_width / 2, (bottom + top) / 2, y_label, upright=True)
    return left, bottom, right, top


def _paint(pen: Pen, panel: Panel, cell: Cell, box: Box) -> None:
    """Draw all of a panel that is not background."""
    left, bottom, right, top = cell.box
    if isinstance(panel, Sketch):
        panel.paint(pen.moved(left, bottom, (right - left) / panel.width))
        return
    assert cell.scales
    stage = Stage(pen, box, *cell.scales)
    for layer in sorted(panel.layers, key=lambda layer: -layer.depth):
        layer.paint(stage)
    labels.write(pen, stage.labels, stage.obstacles, box)
    if panel.title:
        title = wrap(panel.title, right - left - 20)
        middle = min((box[0] + box[2]) / 2, right - measure(title)[0] / 2 - 6)
        pen.text(middle, top - 4 - cell.heading / 2, title, INK)


class Canvas:
    """One figure for a run of pictures. Open axis limits stay those of the first."""

    def __init__(self, sharpness: float = 1) -> None:
        self.figure = Figure(dpi=DPI * sharpness, facecolor="white", frameon=True)
        self.figure.set_layout_engine("none")
        self.size = (0, 0)
        self._agg = FigureCanvasAgg(self.figure)
        self._first: list[Cell] = []
        self._cells: list[Cell] = []
        self._boxes: list[Box] = []
        self._axes: list[Artist] = []
        self._background: object = None

    def _pen(self) -> Pen:
        return Pen(Affine2D().scale(1 / DPI) + self.figure.dpi_scale_trans)

    def _foreground(self, rows: Rows) -> list[Artist]:
        size, cells = _arrange(rows, self._first)
        self._first = self._first or cells
        if (size, cells) != (self.size, self._cells):
            pen = self._pen()
            self._boxes = [_frame(pen, cell) if cell.scales else cell.box for cell in cells]
            self.figure.set_size_inches((size[0] + 1e-6) / DPI, (size[1] + 1e-6) / DPI)
            self.size, self._cells, self._axes, self._background = size, cells, pen.artists, None
        pen = self._pen()
        panels = [panel for row in rows for panel in row]
        for panel, cell, box in zip(panels, cells, self._boxes, strict=True):
            _paint(pen, panel, cell, box)
        return pen.artists

    def _draw(self, artists: list[Artist]) -> None:
        renderer = self._agg.get_renderer()
        for artist in artists:
            artist.set_figure(self.figure)
            artist.draw(renderer)

    def image(self, rows: Rows) -> Image.Image:
        """The picture's pixels."""
        artists = self._foreground(rows)
        if self._background is None:
            self._agg.draw()
            self._draw(self._axes)
            self._background = self._agg.copy_from_bbox(self.figure.bbox)
        else:
            self._agg.restore_region(self._background)
        self._draw(artists)
        return Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")

    def png(self, rows: Rows, compression: int = 6) -> bytes:
        """The picture as a PNG file. Compression 1 is the quickest."""
        file = io.BytesIO()
        self.image(rows).save(file, "png", compress_level=compression, dpi=(self.figure.dpi,) * 2)
        return file.getvalue()

    def compose(self, rows: Rows) -> Figure:
        """The figure with the picture on it, for matplotlib to save in any format."""
        foreground = self._foreground(rows)
        for artist in self._axes + foreground:
            self.figure.add_artist(artist)
        return self.figure
