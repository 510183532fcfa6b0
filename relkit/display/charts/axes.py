"""A panel on a real matplotlib Axes, in data coordinates."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.ticker import NullFormatter, NullLocator
from matplotlib.transforms import Bbox, TransformedBbox

from relkit.display.charts.labels import SAMPLE, along, filling
from relkit.display.charts.layers import Curve, Trace
from relkit.display.charts.layout import Frame, PlacedPanel, frame_for
from relkit.display.charts.panels import Axis
from relkit.display.charts.pen import DPI, GREY, POINT, Key, Shape, Stroke, Text, font, series_style
from relkit.display.charts.scales import FineTicks, Numbers, Scale

AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}


def paint(ax: Axes, placed: PlacedPanel, obstacles: Sequence[np.ndarray] = ()) -> None:
    """Draw the panel, with its labels clear of any `obstacles`."""
    if placed.frame:
        _frame(ax, placed, placed.frame)
    canvas, size = placed.paint(obstacles), np.subtract(placed.box[2:], placed.box[:2])
    artists = {
        item: _artist(ax, item, placed.zoom) for item in canvas.primitives if not isinstance(item, Key)
    }
    for item in canvas.primitives:
        if isinstance(item, Key):
            centre = (np.add(item.box[:2], item.box[2:]) / 2 - placed.box[:2]) / size
            _legend(ax, [(text, artists[sample]) for text, sample in item.entries], item.size, centre)
        elif not placed.frame:
            artists[item].set(zorder=2, clip_on=False)  # one level, so that they stack in the order drawn
        elif isinstance(item, Stroke):
            reach = Bbox([-item.overhang / size, 1 + item.overhang / size])
            artists[item].set_clip_box(TransformedBbox(reach, ax.transAxes))
    for label in canvas.labels:
        if label.sample:
            artists[label.sample].set_label(label.text)  # for the reader's own ax.legend()


def _artist(ax: Axes, item: Stroke | Shape | Text, zoom: float) -> Any:
    point = POINT * zoom
    if isinstance(item, Shape):
        patch = PathPatch(item.path, fc=item.fill, ec=item.edge, ls=item.linestyle, hatch=item.hatch)
        patch.set(lw=item.width * point)
        return ax.add_patch(patch)
    if isinstance(item, Stroke):
        line = Line2D(
            *item.points.T, c=item.colour, lw=item.width * point, ls=item.dashes if item.width else ""
        )
        line.set(marker=item.marker, ms=item.size * point, mfc=item.fill, mew=item.marker_width * point)
        return ax.add_line(line)
    text = ax.text(item.x, item.y, item.text, c=item.colour, ha=item.align, va="center", **AS_TYPED)
    text.set_fontproperties(font(round(item.size * zoom, 1), item.bold))
    text.set_bbox({"color": ax.get_facecolor(), "pad": 0.5} if item.opaque else None)
    return text


def _frame(ax: Axes, placed: PlacedPanel, frame: Frame) -> None:
    ax.set(**{name: "log" for name, scale in (("xscale", placed.x), ("yscale", placed.y)) if scale.log})
    sides = (ax.xaxis, placed.x, frame.x_ticks, frame.most), (ax.yaxis, placed.y, frame.y_ticks, 6)
    for axis, scale, ticks, most in sides:
        if scale.log:
            axis.set_minor_locator(FineTicks() if axis is ax.xaxis and not scale.ticks else NullLocator())
            axis.set_minor_formatter(NullFormatter())
        if scale.ticks is None:
            axis.set(major_locator=scale.locator(most), major_formatter=Numbers())
        else:
            axis.set_ticks([at for at, _ in ticks], [name for _, name in ticks], **AS_TYPED)
    ax.set_xlim(placed.x.limits, auto=None)
    ax.set_ylim(placed.y.limits, auto=None)
    if frame.rotated:
        ax.tick_params("x", labelrotation=90)
    for name, text in (("xlabel", frame.x_label), ("ylabel", frame.y_label), ("title", frame.title)):
        if text and not getattr(ax, f"get_{name}")():
            # Maths stays on where it can, so that the reader may write a label of their own with it.
            getattr(ax, f"set_{name}")(text, **(AS_TYPED if "$" in text else {}))


def _legend(ax: Axes, entries: list[tuple[str, Any]], size: float, centre: np.ndarray) -> None:
    style: dict[str, Any] = {"handlelength": SAMPLE - 0.5, "handletextpad": 0.5, "labelspacing": 0.2}
    if old := ax.get_legend():
        entries[:0] = zip([text.get_text() for text in old.get_texts()], old.legend_handles, strict=True)
    else:
        style.update(loc="center", bbox_to_anchor=tuple(centre))
    names, handles = zip(*entries, strict=True)
    legend = ax.legend(handles, ["-"] * len(names), prop=font(size), framealpha=0.93, borderpad=0.35, **style)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **AS_TYPED)  # given to legend(), a name that starts with _ would be skipped


def draw_on(given: Any, charts: Sequence[Any]) -> None:
    """Draw each chart on one of the reader's Axes, in keeping with what is there already."""
    axes = np.ravel(np.array(given, dtype=object)).tolist()
    if not all(isinstance(ax, Axes) for ax in axes):
        raise TypeError(f"ax must be an Axes, as from fig, ax = plt.subplots(), got {type(given).__name__}.")
    if len(axes) != len(charts):
        raise ValueError(f"ax must hold one Axes for each panel, which is {len(charts)}, got {len(axes)}.")
    for ax, chart in zip(axes, charts, strict=True):
        used = sum(line.get_color() not in (GREY, "white") for line in ax.lines)  # a mark is no series
        layers = tuple(
            replace(layer, style=series_style(layer.style.index + used))
            if isinstance(layer, Curve | Trace)
            else layer
            for layer in chart.layers
        )
        chart = replace(
            chart, x=_with_settings_of(chart.x, ax, "x"), y=_with_settings_of(chart.y, ax, "y"), layers=layers
        )
        x, y = chart.scales()
        if ax.has_data():
            x, y = _widened(x, chart.x, ax.get_xlim()), _widened(y, chart.y, ax.get_ylim())
        ax.set(autoscalex_on=None in chart.x.limits, autoscaley_on=None in chart.y.limits)
        ax.set_xlim(x.limits, auto=None)  # first, so that what is there is measured where it will be
        ax.set_ylim(y.limits, auto=None)
        zoom = DPI / ax.figure.dpi
        box = tuple(ax.bbox.extents * zoom)
        points = [line.get_transform().transform(line.get_xydata()) * zoom for line in ax.lines]
        lines = [along(one[:, 0], one[:, 1], box) for one in points]
        words = [filling(tuple(text.get_window_extent().extents * zoom)) for text in ax.texts]
        frame = frame_for(x, y, box[2] - box[0], box[3] - box[1], chart.title)
        paint(ax, PlacedPanel(chart, box, x, y, frame), lines + words)


def _with_settings_of(axis: Axis, ax: Axes, letter: str) -> Axis:
    """`axis` with the log scale and the limits that the reader has set, unless it was given its own."""
    if getattr(ax, f"get_{letter}scale")() == "log" and not axis.log:
        low, high = (end if end and end > 0 else None for end in axis.limits)
        axis = replace(axis, log=True, limits=(low, high), default=None)
    limits = getattr(ax, f"get_{letter}lim")()
    fixed = not getattr(ax, f"get_autoscale{letter}_on")() and (min(limits) > 0 or not axis.log)
    return replace(axis, limits=limits) if fixed and axis.limits == (None, None) else axis


def _widened(scale: Scale, axis: Axis, before: tuple[float, float]) -> Scale:
    """`scale` with its open ends moved out, to keep in view what was drawn `before`."""
    ends = [*scale.limits, *(end for end in before if end > 0 or not scale.log)]
    return replace(scale, limits=replace(axis, default=None).scale(lambda: (min(ends), max(ends))).limits)
