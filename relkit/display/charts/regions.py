"""A map over two parameters of which alternative wins."""

from dataclasses import dataclass

import numpy as np
from contourpy import contour_generator
from matplotlib.path import Path
from scipy.ndimage import distance_transform_cdt

from relkit.display.charts import labels
from relkit.display.charts.labels import Label
from relkit.display.charts.layers import Layer, Stage
from relkit.display.charts.pen import INK, Style, measure, wrap
from relkit.display.charts.scales import Scale

# Neighbours in this list differ in lightness as well as in hue.
FILLS = ["#dcebf8", "#f2b98c", "#f7f5e6", "#8fc7b0", "#e6d5ee", "#aab4c0", "#f6e08a", "#dd9aae"]
HATCHES = ["///", "...", "xxx", "\\\\\\", "|||", "---"]


@dataclass(eq=False)
class Regions(Layer):
    """`scores[i, row, column]` is that of `names[i]` at (x[column], y[row]); the highest wins."""

    x: np.ndarray
    y: np.ndarray
    names: list[str]
    scores: np.ndarray
    label: str = ""
    depth = 4
    snug = True

    def xs(self) -> np.ndarray:
        return self.x

    def ys(self, x: Scale) -> np.ndarray:
        return self.y

    def paint(self, stage: Stage) -> None:
        x, y = stage.pixels(self.x, self.y)
        blank = ~np.isfinite(self.scores).all(axis=0)
        scores = np.where(blank, 0.0, self.scores)
        # A tie, to within rounding, goes to the first named.
        scores = scores - (1e-13 * np.abs(scores) + 1e-300) * np.arange(len(scores))[:, None, None]
        winner = np.where(blank, -1, scores.argmax(axis=0))
        best, second = np.sort(scores, axis=0)[[-1, -2]]
        for i, name in enumerate(self.names):
            won = winner == i
            if (
                not np.any(won & (best - second > 1e-10 * np.abs(best))) and won.mean() < 0.02
            ):  # ties on an edge
                continue
            lead = np.ma.array(scores[i] - np.where(won, second, best), mask=blank)
            outlines, codes = contour_generator(x, y, lead, fill_type="OuterCode").filled(0, np.inf)[:2]
            places, text = self._room(stage, won, name)
            look = Style(FILLS[i % len(FILLS)], hatch="" if len(places) else HATCHES[i % len(HATCHES)])
            if outlines:
                outline = Path(np.vstack(outlines), np.concatenate(codes))  # type: ignore[arg-type]
                stage.clipped().shape(outline, look.colour, INK, 0.9, hatch=look.hatch)
            inside = Label(text, places, Style(INK), "inside")
            stage.labels.append(inside if len(places) else Label(name, places, look, "patch"))

    def _room(self, stage: Stage, won: np.ndarray, name: str) -> tuple[np.ndarray, str]:
        """Places where the name fits inside its region, best first, and the name as broken to fit."""
        left, bottom, right, top = stage.box
        x, y = stage.pixels(self.x, self.y)
        for text in (name, wrap(name, 0.6 * measure(name, labels.SIZE)[0], labels.SIZE)):
            width, height = measure(text, labels.SIZE)
            # On a grid of cells an eighth of the label's size, it needs four clear cells each way.
            across, up = np.arange(left, right, width / 8 + 0.4), np.arange(bottom, top, height / 8 + 0.2)
            columns = np.rint(np.interp(across, x, np.arange(len(x)))).astype(int)
            rows = np.rint(np.interp(up, y, np.arange(len(y)))).astype(int)
            on_map = np.outer((up >= y[0]) & (up <= y[-1]), (across >= x[0]) & (across <= x[-1]))
            depth = distance_transform_cdt(np.pad(won[np.ix_(rows, columns)] & on_map, 1))[1:-1, 1:-1]
            row, column = np.nonzero(depth >= max(5, 0.6 * depth.max()))
            if row.size:
                places = np.column_stack([across[column], up[row]])
                order = np.argsort(np.hypot(*(places - places.mean(axis=0)).T))
                return places[order[:: len(order) // 60 + 1]], text
        return np.empty((0, 2)), name
