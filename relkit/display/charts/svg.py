"""A picture as SVG, which is quick to write, for explorers to redraw as a slider moves."""

from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
from matplotlib.hatch import get_path
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path

from relkit.display.charts.labels import SAMPLE
from relkit.display.charts.layers import Canvas
from relkit.display.charts.layout import TICK, Frame, Page, PlacedPanel
from relkit.display.charts.pen import (
    FAINT,
    GREY,
    INK,
    LEADING,
    Key,
    Pen,
    Primitive,
    Shape,
    Stroke,
    Text,
    measure,
    rectangle,
)
from relkit.display.charts.scales import FineTicks

# Labels were measured in DejaVu Sans, and the other faces are no wider.
FONT = "DejaVu Sans, Verdana, sans-serif"
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C", Path.CLOSEPOLY: "Z"}


def svg(page: Page, alt: str, name: str = "relkit") -> str:
    """The page as one element. `name` must differ between pictures in one document."""
    parts = [f'<rect y="{-page.height}" width="{page.width}" height="{page.height}" fill="white"/>']
    for placed in page.panels:
        canvas = placed.paint()
        under, over = _frame(placed, placed.frame, canvas) if placed.frame else ([], [])
        parts += [*under, *(_on_page(item, placed, canvas, name) for item in canvas.primitives), *over]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(alt)}" width="{page.width}" '
        f'height="{page.height}" viewBox="0 {-page.height} {page.width} {page.height}" font-family="{FONT}" '
        f'stroke-linejoin="round" style="white-space: pre">{"".join(parts)}</svg>'
    )


def _on_page(item: Primitive, placed: PlacedPanel, canvas: Canvas, name: str) -> str:
    """A primitive in its place on the page and, on a chart, cut off at the axes."""
    if isinstance(item, Key):
        return "".join(_element(part, name) for part in _key(item))
    if isinstance(item, Text):
        x, y = map(float, canvas.pixels(item.x, item.y))
        return _text(replace(item, x=x, y=y, size=item.size * placed.zoom))
    if isinstance(item, Stroke):
        points, margin = np.column_stack(canvas.pixels(*item.points.T)), item.overhang
        element = _element(replace(item, points=points, width=item.width * placed.zoom))
    else:
        path, margin = (
            Path(np.column_stack(canvas.pixels(*np.transpose(item.path.vertices))), item.path.codes),
            0,
        )
        element = _element(replace(item, path=path, width=item.width * placed.zoom), name)
    left, bottom, right, top = np.add(placed.box, (-margin, -margin, margin, margin))
    window = f'x="{left:g}" y="{-top:g}" width="{right - left:g}" height="{top - bottom:g}"'
    view = f"{left:g} {-top:g} {right - left:g} {top - bottom:g}"
    return f'<svg {window} viewBox="{view}">{element}</svg>' if placed.frame else element


def _element(item: Primitive, name: str = "") -> str:
    """A primitive whose coordinates are pixels. SVG's y runs downwards, so every y changes sign."""
    if isinstance(item, Text):
        return _text(item)
    if isinstance(item, Shape):
        outline = _outline(item.path)
        element = _path(outline, item.fill, item.edge, item.width, item.linestyle)
        if item.hatch:
            key = f"{name}-{(item.hatch + item.edge).encode().hex()}"
            tile = _path(_outline(get_path(item.hatch, 6), 100), item.edge, item.edge, 1.2)
            element += f'<pattern id="{key}" width="100" height="100" viewBox="0 -100 100 100" '
            element += f'patternUnits="userSpaceOnUse">{tile}</pattern>{_path(outline, f"url(#{key})")}'
        return element
    assert isinstance(item, Stroke)
    known = ~np.isnan(item.points).any(axis=1)
    points, element = item.points[known], ""
    if item.width:
        moves = np.where(np.append(False, known[:-1]), "L%.1f %.1f", "M%.1f %.1f")[known].tolist()
        element = _path(
            "".join(moves) % tuple((points * (1, -1)).ravel().tolist()),
            "none",
            item.colour,
            item.width,
            item.dashes,
        )
    if item.marker:
        marker = MarkerStyle(item.marker)
        shape = _path(
            _outline(marker.get_path().transformed(marker.get_transform()), item.size),
            item.fill,
            item.colour,
            item.marker_width,
        )
        element += "".join(
            f'<g transform="translate({x:.1f} {-y:.1f})">{shape}</g>' for x, y in points.tolist()
        )
    return element


def _outline(path: Path, scale: float = 1) -> str:
    words, left = [], 0  # how many more points the last command takes
    for code, (x, y) in zip(
        np.asarray(path.codes).tolist(), np.multiply(path.vertices, scale).tolist(), strict=True
    ):
        command = " " if left else _COMMANDS[code]
        left = (left or Path.NUM_VERTICES_FOR_CODE[code]) - 1
        words.append(command if command == "Z" else f"{command}{x:.1f} {-y:.1f}")
    return "".join(words)


def _path(outline: str, fill: str, edge: str = "none", width: float = 0, dashes: Any = "-") -> str:
    pattern = "none" if dashes == "-" else " ".join(f"{length * width:g}" for length in dashes[1])
    stroke = f'stroke="{edge}" stroke-width="{width:g}" stroke-dasharray="{pattern}"'
    return f'<path d="{outline}" fill="{fill}" {stroke}/>'


def _text(words: Text, rotated: bool = False) -> str:
    (width, height), lines = measure(words.text, words.size), words.text.split("\n")
    anchor = {"left": "start", "center": "middle", "right": "end"}[words.align]
    left = {"left": 0, "center": -width / 2, "right": -width}[words.align]
    box = Shape(rectangle((left, -height / 2, left + width, height / 2)), "white")
    background = _element(box) if words.opaque else ""
    drops = (words.size * (LEADING * (i - (len(lines) - 1) / 2) + 0.35) for i in range(len(lines)))
    texts = (f'<text y="{drop:.1f}">{escape(line)}</text>' for drop, line in zip(drops, lines, strict=True))
    return (
        f'<g transform="translate({words.x:.1f} {-words.y:.1f}) rotate({-90 * rotated})" '
        f'fill="{words.colour}" font-size="{words.size:.1f}" font-weight="{700 if words.bold else 400}" '
        f'text-anchor="{anchor}">{background}{"".join(texts)}</g>'
    )


def _key(key: Key) -> list[Primitive]:
    pen = Pen()
    pen.box(key.box, "#ffffffee", "#c9ced4", 0.8)
    x, top, length = key.box[0] + 5, key.box[3] - 4, (SAMPLE - 0.5) * key.size
    for text, sample in key.entries:
        height = measure(text, key.size)[1]
        y, top = top - height / 2, top - height
        if isinstance(sample, Stroke):
            pen.line([x, x + length], [y, y], sample.colour, sample.width, sample.dashes)
            pen.line([x + length / 2], [y], sample.colour, 0, marker=sample.marker, fill=sample.fill)
        else:
            pen.box((x, y - 5, x + length, y + 5), sample.fill, sample.edge, 0.8, hatch=sample.hatch)
        pen.text(x + SAMPLE * key.size, y, text, INK, key.size, "left")
    return pen.primitives


def _frame(placed: PlacedPanel, frame: Frame, canvas: Canvas) -> tuple[list[str], list[str]]:
    """The grid, which goes under a chart's layers, and the axes, which go over them."""
    left, bottom, right, top = placed.box
    across, up = canvas.pixels([at for at, _ in frame.x_ticks], [at for at, _ in frame.y_ticks])
    fine = FineTicks().tick_values(*placed.x.limits) if placed.x.log and not placed.x.ticks else np.empty(0)
    fine = canvas.pixels(fine, 0.0)[0]
    grid, axes, rotated = Pen(), Pen(), Pen()
    grid.strokes([[(left, y), (right, y)] for y in up], FAINT, 1)
    if placed.x.ticks is None or placed.x.log:
        grid.strokes([[(x, bottom), (x, top)] for x in (*across, *fine)], FAINT, 1)
    ticks = [[(left - 4, y), (left, y)] for y in up] + [[(x, bottom - 4), (x, bottom)] for x in across]
    ticks += [[(x, bottom - 2.5), (x, bottom)] for x in fine]
    lines = [(left, top)] * placed.y.drawn + [(left, bottom)] + [(right, bottom)] * placed.x.drawn
    axes.strokes([lines, *ticks], GREY, 1)
    for y, (_, text) in zip(up, frame.y_ticks, strict=True):
        axes.text(left - 7, y, text, GREY, TICK, "right")
    depths = [measure(text, TICK)[not frame.rotated] for _, text in frame.x_ticks]
    for x, depth, (_, text) in zip(across, depths, frame.x_ticks, strict=True):
        colour = GREY if placed.x.ticks is None else INK
        (rotated if frame.rotated else axes).text(x, bottom - 6 - depth / 2, text, colour, TICK)
    middle, widest = (left + right) / 2, max([measure(text, TICK)[0] for _, text in frame.y_ticks], default=0)
    axes.text(middle, bottom - 9 - max(depths, default=0) - measure(frame.x_label)[1] / 2, frame.x_label)
    axes.text(middle, top + 10 + measure(frame.title)[1] / 2, frame.title)
    rotated.text(left - 13 - widest - measure(frame.y_label)[1] / 2, (bottom + top) / 2, frame.y_label)
    turned = [_text(words, rotated=True) for words in rotated.primitives if isinstance(words, Text)]
    return [_element(item) for item in grid.primitives], [*map(_element, axes.primitives), *turned]
