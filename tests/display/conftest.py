from itertools import combinations

import numpy as np
import pytest


def texts_of(ax):
    yield from [*ax.texts, *(ax.get_legend().get_texts() if ax.get_legend() else ())]
    if ax.axison:
        yield from (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.get_xticklabels(), *ax.get_yticklabels())


class Page:
    """A picture or a figure as matplotlib measures it, independently of the code that laid it out."""

    def __init__(self, picture):
        self.figure = picture if hasattr(picture, "axes") else picture.figure()
        self.figure.draw_without_rendering()
        written = [text for ax in self.figure.axes for text in texts_of(ax) if text.get_text()]
        self.boxes = [(text.get_text(), text.get_window_extent().padded(-1.5)) for text in written]
        self.texts = [line for text, _ in self.boxes for line in text.split("\n")]

    def collisions(self):
        """Texts that overlap each other or run off the page."""
        page = self.figure.bbox
        lost = [text for text, box in self.boxes if not (page.contains(*box.min) and page.contains(*box.max))]
        return lost + [(a, b) for (a, one), (b, other) in combinations(self.boxes, 2) if one.overlaps(other)]

    def struck(self):
        """Texts that a line runs through."""
        lines = [line for ax in self.figure.axes for line in ax.lines]
        points = np.vstack([line.get_transform().transform(line.get_xydata()) for line in lines])
        breaks = np.cumsum([len(line.get_xydata()) for line in lines])[:-1]
        points = np.insert(points, breaks, np.nan, axis=0)
        share = np.linspace(0, 1, 150)[:, None, None]
        x, y = (points[:-1] * share + points[1:] * (1 - share)).reshape(-1, 2).T
        return [t for t, b in self.boxes if np.any((x > b.x0) & (x < b.x1) & (y > b.y0) & (y < b.y1))]


@pytest.fixture
def page():
    return Page
