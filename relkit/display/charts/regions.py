"""A map over two parameters of which alternative wins."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from contourpy import contour_generator
from matplotlib.path import Path

from relkit.display.charts.labels import SIZE, Label, within
from relkit.display.charts.layers import Canvas, Layer
from relkit.display.charts.pen import INK, Shape, measure, wrap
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
    tight = True

    def xs(self) -> np.ndarray:
        return self.x

    def ys(self, x: Scale) -> np.ndarray:
        return self.y

    def paint(self, canvas: Canvas) -> None:
        blank = ~np.isfinite(self.scores).all(axis=0)
        scores = np.where(blank, 0.0, self.scores)
        # A tie, to within rounding, goes to the first named.
        scores = scores - (1e-13 * np.abs(scores) + 1e-300) * np.arange(len(scores))[:, None, None]
        winner = np.where(blank, -1, scores.argmax(axis=0))
        best, second = np.sort(scores, axis=0)[[-1, -2]]
        for i, name in enumerate(self.names):
            won = winner == i
            if not np.any(won & (best - second > 1e-10 * np.abs(best))) and won.mean() < 0.02:
                continue  # it only ties, on an edge
            lead = np.ma.array(scores[i] - np.where(won, second, best), mask=blank)
            outlines, codes = contour_generator(self.x, self.y, lead, fill_type="OuterCode").filled(
                0, np.inf
            )[:2]
            if not outlines:
                continue
            covers = partial(self._covers, canvas, won)
            for text in (name, wrap(name, 0.6 * measure(name, SIZE)[0], SIZE)):
                if fits := len(places := within(covers, text, canvas.box)) > 0:
                    break
            outline = Path(np.vstack(outlines), np.concatenate(codes))  # type: ignore[arg-type]
            hatch = "" if fits else HATCHES[i % len(HATCHES)]
            canvas.primitives.append(shape := Shape(outline, FILLS[i % len(FILLS)], INK, 0.9, hatch=hatch))
            canvas.labels.append(Label(text if fits else name, places, INK, shape, inside=fits))

    def _covers(self, canvas: Canvas, won: np.ndarray, across: np.ndarray, up: np.ndarray) -> np.ndarray:
        x, y = canvas.pixels(self.x, self.y)
        columns = np.rint(np.interp(across, x, np.arange(len(x)), -1, -1)).astype(int)
        rows = np.rint(np.interp(up, y, np.arange(len(y)), -1, -1)).astype(int)
        return won[np.ix_(rows, columns)] & np.outer(rows >= 0, columns >= 0)
