"""An explorer's frames, drawn in advance for a page that has no kernel.

Every combination of the page's stops has its frame, so that no control ever moves another. Stops are added
one at a time, the most needed first (stops.py), while there is time and room.
"""

import itertools
import json
import math
import re
import time
import zlib
from typing import Any

import numpy as np
from matplotlib.path import Path

from relkit.course.handouts.stops import ANSWERED, FILLS, LIKELY, SET, SWEPT, Dial, read_tasks
from relkit.display.charts.layout import Page
from relkit.display.charts.svg import svg
from relkit.display.text.tables import plain
from relkit.display.widgets.explorers import Explorer, reason

# A stop is added if the whole explorer then has no more frames, and takes no more processor time, than this.
FRAMES = {SET: 2000, SWEPT: 800, LIKELY: 500, ANSWERED: 400, FILLS: 300}
SECONDS = {SET: 120, SWEPT: 20, LIKELY: 12, ANSWERED: 8, FILLS: 4}
_CURVE = re.compile(r'(?<= d=")M[-\d. ]+(?:L[-\d. ]+){20,}(?=")')
_ELEMENT = re.compile(r"(?=<(?:path|svg|g) )")


def frames(explorer: Explorer, tasks: str, answers: str, room: int) -> dict[str, Any]:
    """The controls and their frames, which can be packed in about `room` bytes."""
    dials = [Dial(control) for control in explorer._controls.values()]
    read_tasks(dials, tasks, answers)
    film, growing = _Film(explorer, dials), list(dials)
    film.draw()
    while offers := [(*offer, dial) for dial in growing if (offer := dial.next_stop())]:
        need, stop, dial = min(offers, key=lambda x: (x[0], len(x[2].chosen) / (1 + x[2].is_swept)))
        growth = 1 + 1 / len(dial.chosen)
        fits = len(film.frames) * growth <= FRAMES[need] and film.seconds * growth <= SECONDS[need]
        if fits and film.size * growth <= room * (1.5 if need == SET else 1):
            dial.chosen.append(stop)
            film.draw()
        else:
            growing.remove(dial)
    controls = [
        {
            "label": dial.label,
            "kind": dial.kind,
            "texts": [dial.texts[stop] for stop in sorted(dial.chosen)],
            "start": sorted(dial.chosen).index(dial.start),
            "thinned": len(dial.chosen) < len(dial.texts),
        }
        for dial in dials
    ]
    ordered = [film.frames[state] for state in film.states()]
    return {"kind": "explorer", "controls": controls, "pieces": list(film.pieces), "frames": ordered}


class _Film:
    """The frames so far. Frames share most of their elements, so a frame lists its `pieces` by number."""

    def __init__(self, explorer: Explorer, dials: list[Dial]) -> None:
        self.explorer, self.dials = explorer, dials
        self.frames: dict[tuple[int, ...], dict[str, Any]] = {}
        self.pieces: dict[str, int] = {}
        self.size, self.seconds, self._packer = 0, 0.0, zlib.compressobj()

    def states(self) -> list[tuple[int, ...]]:
        return list(itertools.product(*(sorted(dial.chosen) for dial in self.dials)))

    def draw(self) -> None:
        """Draw the frames that are missing."""
        began, known = time.process_time(), len(self.pieces)
        new = {state: self._frame(state) for state in self.states() if state not in self.frames}
        self.frames |= new
        added = json.dumps([list(self.pieces)[known:], list(new.values())]).encode()
        packed = self._packer.compress(added) + self._packer.flush(zlib.Z_SYNC_FLUSH)
        self.size += math.ceil(len(packed) * 4 / 3)  # as base 64
        self.seconds += time.process_time() - began

    def _frame(self, state: tuple[int, ...]) -> dict[str, Any]:
        values = [dial.values[stop] for dial, stop in zip(self.dials, state, strict=True)]
        try:
            page, picture, numbers = self.explorer._draw(dict(zip(self.explorer.values, values, strict=True)))
            drawing = _CURVE.sub(_thinned, svg(page, picture.alt))
        except Exception as error:  # the notebook too shows the reason in place of the key numbers
            return {"error": reason(error)}
        return {
            "svg": [self.pieces.setdefault(piece, len(self.pieces)) for piece in _ELEMENT.split(drawing)],
            "numbers": [[plain(label), plain(value)] for label, value in numbers.items()],
            "panels": panels(page),
        }


def panels(page: Page) -> list[list[float]]:
    """The x, y, width and height of the whole picture, then of each panel, for a phone to stack them."""
    boxes = [(0, 0, page.width, page.height), *page.slots]
    return [[left, page.height - top, right - left, top - bottom] for left, bottom, right, top in boxes]


def _thinned(curve: re.Match[str]) -> str:
    """A curve in short steps, without the points that lie on a straight line."""
    path = Path(np.array(re.findall(r"[-\d.]+", curve[0]), float).reshape(-1, 2))
    path.simplify_threshold, path.should_simplify = 0.15, True
    points = np.asarray(path.cleaned(simplify=True).vertices)[:-1].round(1)
    return "m" + " ".join(f"{x:g}" for x in np.diff(points, axis=0, prepend=0).round(1).ravel().tolist())
