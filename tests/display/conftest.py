from itertools import combinations

import numpy as np
import pytest
from matplotlib.lines import Line2D
from matplotlib.text import Text

from relkit.display.charts.canvas import Canvas
from relkit.display.charts.pen import FAINT


class Page:
    """A picture as matplotlib measures it, independently of the code that laid it out."""

    def __init__(self, picture):
        self.figure = Canvas().compose(picture.rows)
        renderer = self.figure.canvas.get_renderer()
        self.boxes = [
            (artist.get_text(), artist.get_window_extent(renderer).padded(-1.5))
            for artist in self.figure.artists
            if isinstance(artist, Text)
        ]
        self.texts = [text for text, _ in self.boxes]

    def collisions(self):
        """Texts that overlap each other or run off the page."""
        page = self.figure.bbox
        lost = [text for text, box in self.boxes if not (page.contains(*box.min) and page.contains(*box.max))]
        return lost + [(a, b) for (a, one), (b, other) in combinations(self.boxes, 2) if one.overlaps(other)]

    def struck(self):
        """Texts that a line runs through."""
        lines = [a for a in self.figure.artists if isinstance(a, Line2D) and a.get_color() != FAINT]
        points = np.vstack([line.get_transform().transform(line.get_xydata()) for line in lines])
        breaks = np.cumsum([len(line.get_xydata()) for line in lines])[:-1]
        points = np.insert(points, breaks, np.nan, axis=0)
        share = np.linspace(0, 1, 150)[:, None, None]
        x, y = (points[:-1] * share + points[1:] * (1 - share)).reshape(-1, 2).T
        return [t for t, b in self.boxes if np.any((x > b.x0) & (x < b.x1) & (y > b.y0) & (y < b.y1))]


@pytest.fixture
def page():
    return Page
