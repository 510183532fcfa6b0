"""A still picture: as a matplotlib figure, a file and a cell's output. pyplot is never used."""

import base64
import html
import io
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from relkit.display.charts import axes
from relkit.display.charts.layout import TICK, Page
from relkit.display.charts.pen import DPI, FAINT, GREY, INK, POINT, SIZE, font


def _own_settings() -> Any:
    """A context in which the reader's matplotlib settings do not matter."""
    settings: Any = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    settings |= {"font.family": font(SIZE).get_family(), "font.size": SIZE * POINT, "text.color": INK}
    settings |= {"axes.titlesize": "medium", "axes.titlepad": 12 * POINT, "axes.labelcolor": INK}
    return matplotlib.rc_context(settings | {"axes.edgecolor": GREY, "axes.axisbelow": True})


class _Figure(Figure):
    """A figure that a notebook shows without pyplot, and that is saved with all that was added to it."""

    def savefig(self, *args: Any, **options: Any) -> None:
        super().savefig(*args, **{"bbox_inches": "tight", **options})

    def _repr_png_(self) -> bytes:
        self.savefig(file := io.BytesIO(), format="png")
        return file.getvalue()


def figure(page: Page) -> Figure:
    """A new figure, with an Axes for each panel."""
    with _own_settings():
        result = _Figure(((page.width + 1e-6) / DPI, (page.height + 1e-6) / DPI), dpi=DPI)
        FigureCanvasAgg(result)
        for placed in page.panels:
            ax = result.add_axes(Bbox(np.reshape(placed.box, (2, 2)) / (page.width, page.height)).bounds)
            ax.set(xlim=placed.x.limits, ylim=placed.y.limits)
            if placed.frame:
                ax.spines[["top", "right"]].set_visible(False)
                ax.spines["bottom"].set_visible(placed.x.drawn)
                ax.spines["left"].set_visible(placed.y.drawn)
                ax.tick_params(which="both", colors=GREY, labelsize=TICK * POINT, pad=2)
                ax.tick_params("x", labelcolor=GREY if placed.x.ticks is None else INK)
                ax.grid(
                    which="both", axis="both" if placed.x.ticks is None or placed.x.log else "y", color=FAINT
                )
            else:
                ax.set_aspect("equal")
                ax.set_axis_off()
            axes.paint(ax, placed)
    return result


def content(page: Page, kind: str = "png", sharpness: int = 1) -> bytes:
    """The page as a "png", "pdf" or "svg" file."""
    file = io.BytesIO()
    with _own_settings():
        canvas = FigureCanvasAgg(figure(page))
        if kind == "png":
            canvas.figure.set_dpi(dpi := sharpness * DPI)
            canvas.draw()
            Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(file, kind, dpi=(dpi, dpi))
        else:
            canvas.print_figure(file, format=kind)
    return file.getvalue()


def output(page: Page, alt: str, text: str, caption: str = "") -> tuple[dict[str, Any], dict[str, Any]]:
    """A cell's output for a picture, and its metadata. `caption` is HTML.

    JupyterLab gives alt text only to an image within HTML, and nbconvert's PDF and the consoles take only a
    bare PNG. So the output has both, and the one in the HTML has a palette, which halves its size.
    """
    png = content(page, sharpness=2)
    Image.open(io.BytesIO(png)).quantize().save(small := io.BytesIO(), "png")
    address = "data:image/png;base64," + base64.b64encode(small.getvalue()).decode()
    # With a width but no height, a narrow window scales the picture instead of squeezing it.
    tag = f'<img src="{address}" width="{page.width}" alt="{html.escape(alt)}">'
    data = {"text/html": tag + caption, "image/png": base64.b64encode(png).decode(), "text/plain": text}
    return data, {"image/png": {"width": page.width, "alt": alt}}
