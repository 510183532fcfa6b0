"""Where each panel of a picture goes on the page, and the room that a chart's axes need."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from relkit.display.charts.layers import Canvas
from relkit.display.charts.panels import Chart, Panel, Sketch
from relkit.display.charts.pen import Box, Pen, measure, wrap
from relkit.display.charts.scales import Scale, Ticks

WIDEST = 900  # a wider row of sketches is scaled down
GAP = 48  # between two diagrams, so that they do not read as one system
TICK = 11.5  # the size of tick labels


@dataclass(frozen=True)
class Frame:
    """The ticks and words round a chart, broken and thinned so that none collide."""

    most: int  # ticks along x
    x_ticks: Ticks
    y_ticks: Ticks
    rotated: bool  # the x ticks read upwards
    x_label: str
    y_label: str
    title: str


@dataclass(frozen=True)
class PlacedPanel:
    """A panel in its place. A chart has a frame; a sketch has none, and may be drawn smaller."""

    panel: Panel
    box: Box
    x: Scale
    y: Scale
    frame: Frame | None = None
    zoom: float = 1

    def paint(self, obstacles: Sequence[np.ndarray] = ()) -> Canvas:
        """The panel, painted, with labels clear of any `obstacles`."""
        canvas = Canvas(self.box, self.x, self.y, obstacles=list(obstacles))
        if isinstance(self.panel, Sketch):
            self.panel.paint(Pen(canvas.primitives))
        else:
            canvas.paint(self.panel.layers)
        return canvas


@dataclass(frozen=True)
class Page:
    """A picture laid out in pixels, y upwards."""

    width: int
    height: int
    panels: list[PlacedPanel]
    slots: list[Box]  # the room that each panel takes, with its frame


def _sizes(row: Sequence[Panel], stacked: bool) -> list[tuple[float, float]]:
    charts = sum(isinstance(panel, Chart) for panel in row)
    width, height = {1: (620, 340), 2: (370, 300)}.get(len(row), (290, 270))
    if any(isinstance(panel, Chart) and panel.square for panel in row):
        width, height, stacked = min(width, 370), min(width, 370), False
    drawn = sum(panel.width for panel in row if isinstance(panel, Sketch))
    zoom = min(1.0, max(WIDEST - charts * (width + 70), 300) / max(drawn, 1))
    return [
        (panel.width * zoom, panel.height * zoom)
        if isinstance(panel, Sketch)
        else (width + 40 * bool(drawn), 250 if stacked else height)
        for panel in row
    ]


def lay_out(rows: Sequence[Sequence[Panel]], first: Page | None = None) -> Page:
    """A page for the rows. Open axis limits stay those of `first`, for as long as the charts fit them."""
    earlier = {
        i: (placed.x, placed.y) for i, placed in enumerate(first.panels if first else ()) if placed.frame
    }
    sizes = [_sizes(row, len(rows) > 1) for row in rows]
    gaps = [GAP * all(isinstance(panel, Sketch) for panel in row) for row in rows]
    widths = [sum(width + gap for width, _ in row) - gap for row, gap in zip(sizes, gaps, strict=True)]
    heights = [math.ceil(max(height for _, height in row)) for row in sizes]
    page = Page(math.ceil(max(widths)), sum(heights), [], [])
    for i, row in enumerate(rows):
        left, middle = (page.width - widths[i]) // 2, sum(heights[i:]) - heights[i] / 2
        titles = [
            wrap(panel.title, width - 90) if isinstance(panel, Chart) else ""
            for panel, (width, _) in zip(row, sizes[i], strict=True)
        ]
        heading = max(measure(title)[1] + 4 if title else 0 for title in titles)
        for panel, title, (width, height) in zip(row, titles, sizes[i], strict=True):
            bottom = math.floor(middle - height / 2)
            box: Box = (left, bottom, left + width, bottom + height)
            page.slots.append(box)
            if isinstance(panel, Chart):
                x, y = panel.scales(earlier.get(len(page.panels)))
                box, frame = framed((*box[:3], box[3] - heading), x, y, title)
                if panel.square:
                    side = min(box[2] - box[0], box[3] - box[1])
                    box = (box[0], box[1], box[0] + side, box[1] + side)
                page.panels.append(PlacedPanel(panel, box, x, y, frame))
            else:
                x, y = Scale("", (0, panel.width)), Scale("", (0, panel.height))
                page.panels.append(PlacedPanel(panel, box, x, y, zoom=width / panel.width))
            left += width + gaps[i]
    return page


def _thinned(ticks: Ticks, spacing: float) -> tuple[Ticks, bool]:
    """Ticks along x whose labels do not collide, and whether they have to be rotated."""
    wrapped = tuple((at, wrap(name, spacing - 6, TICK)) for at, name in ticks)
    sizes = [measure(name, TICK) for _, name in wrapped]
    if all(width <= spacing - 3 and height < 50 for width, height in sizes):
        return wrapped, False
    stride = math.ceil(16 / max(spacing, 1))
    flat = [" ".join(name.split()) * (i % stride == 0) for i, (_, name) in enumerate(ticks)]
    names = [name if len(name) <= 20 else name[:19] + "…" for name in flat]
    return tuple(zip((at for at, _ in ticks), names, strict=True)), True


def frame_for(x: Scale, y: Scale, width: float, height: float, title: str) -> Frame:
    """The frame for axes of this size."""
    for most in range(8 if width > 380 else 6, 1, -1):
        x_ticks = x.marks(most)
        spacing = np.abs(np.diff(x.fraction(np.array([at for at, _ in x_ticks])))).min(initial=1) * width
        if x.ticks is not None or all(measure(name, TICK)[0] + 8 <= spacing for _, name in x_ticks):
            break
    y_ticks, written = [], -math.inf
    for at, name in sorted(y.marks(6)):
        place = float(y.fraction(at)) * height
        crowded = abs(place - written) < TICK + 1
        y_ticks.append((at, "" if crowded else name))
        written = written if crowded else place
    x_ticks, rotated = _thinned(x_ticks, spacing)
    return Frame(
        most, x_ticks, tuple(y_ticks), rotated, wrap(x.label, width + 30), wrap(y.label, height + 20), title
    )


@lru_cache(64)  # an explorer asks for the same frames again and again
def framed(box: Box, x: Scale, y: Scale, title: str) -> tuple[Box, Frame]:
    """The part of `box` that is left for the axes, and the frame that fills the rest."""
    left, bottom, right, top = box
    height = top - bottom - 64
    left += 14 + max([measure(name, TICK)[0] for _, name in y.marks(6)], default=0)
    left += measure(wrap(y.label, height + 20))[1] + 6 if y.label else 0
    frame = frame_for(x, y, right - left - 20, height, title)
    sizes = [measure(name, TICK) for _, name in frame.x_ticks]
    at_the_end = sizes and (x.ticks is None or frame.x_ticks[-1][0] == x.limits[1] and not frame.rotated)
    right -= max(16, sizes[-1][0] / 2 + 3) if at_the_end else 16
    bottom += 14 + max([size[not frame.rotated] for size in sizes], default=0)
    bottom += measure(frame.x_label)[1] + 4 if x.label else 0
    return (round(left), round(bottom), round(right), round(top - 14)), frame
