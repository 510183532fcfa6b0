"""An explorer's frames, drawn in advance for a page that has no kernel.

There are too many settings to draw them all. Each control gets fine stops, which hold while the others are
at their start, and a few coarse ones, which are drawn in every combination.
"""

import base64
import gzip
import itertools
import json
import math
import re
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.path import Path

from relkit.display.charts.layout import Page
from relkit.display.charts.svg import svg
from relkit.display.text.tables import plain
from relkit.display.widgets.explorers import Explorer, reason
from relkit.display.widgets.sliders import Control

# The most fine stops a control, and the most combinations. Each pair is tried while time and room allow.
DETAIL = [(3, 1), (6, 32), (12, 64), (24, 128), (32, 256)]
SECONDS = 20  # of processor time for an explorer; the course's own take far less
_INPUTS = {"Checkbox": "checkbox", "Dropdown": "menu"}
_CURVE = re.compile(r'(?<= d=")M[-\d. ]+(?:L[-\d. ]+){20,}(?=")')

State = tuple[int, ...]  # the stop of each control


def frames(explorer: Explorer, named: Sequence[float], room: int) -> dict[str, Any]:
    """The controls and the packed frames, in about `room` bytes. The `named` values get stops first."""
    dials = {name: _Dial(control, named) for name, control in explorer._controls.items()}
    start = [dial.ranked[0] for dial in dials.values()]
    drawn: dict[State, dict[str, Any]] = {}
    kept: dict[str, Any] = {}
    began = time.process_time()
    for most, combinations in DETAIL:
        fine = [dial.ranked[: max(most, dial.fewest)] for dial in dials.values()]
        coarse = _coarse(fine, [dial.fewest for dial in dials.values()], combinations)
        states = {(*start[:i], stop, *start[i + 1 :]) for i, line in enumerate(fine) for stop in line}
        states.update(itertools.product(*coarse) if coarse else ())
        for state in sorted(states - drawn.keys()):
            values = {name: dials[name].values[stop] for name, stop in zip(dials, state, strict=True)}
            drawn[state] = _frame(explorer, values)
        packed = _pack({state: drawn[state] for state in states})
        if kept and len(packed) > room:
            break
        controls = [
            dial.described(fine[i], coarse[i] if coarse else []) for i, dial in enumerate(dials.values())
        ]
        kept = {"kind": "explorer", "controls": controls, "frames": packed}
        if time.process_time() - began > SECONDS / 2:
            break
    return kept


class _Dial:
    """A control's stops by number. `ranked` has its start, its ends, those named, and then round ones."""

    def __init__(self, control: Control, named: Sequence[float]) -> None:
        self.label, self.kind = control.label, _INPUTS.get(type(control.widget).__name__, "range")
        self.texts, self.values = zip(*control.stops(), strict=True)
        count = len(self.texts)
        self.fewest = min(count, 3) if self.kind == "range" else count
        start = self.texts.index(control.text)
        mentioned = [self.texts.index(text) for text in map(plain, named) if text in self.texts]
        self.ranked = list(dict.fromkeys([start, 0, count - 1, *mentioned]))
        while len(self.ranked) < min(count, max(self.fewest, DETAIL[-1][0])):
            low, high = max(itertools.pairwise(sorted(self.ranked)), key=lambda gap: gap[1] - gap[0])
            margin = max((high - low) // 3, 1)
            middle = sorted(range(low + margin, high - margin + 1), key=lambda i: abs(2 * i - low - high))
            self.ranked.append(min(middle, key=lambda i: len(self.texts[i].replace(".", "").strip("0"))))

    def described(self, fine: list[int], coarse: list[int]) -> dict[str, Any]:
        return {
            "label": self.label,
            "kind": self.kind,
            "start": self.ranked[0],
            "fine": sorted(fine),
            "coarse": sorted(coarse),
            "texts": {str(stop): self.texts[stop] for stop in fine},
            "thinned": len(fine) < len(self.texts),
        }


def _coarse(fine: list[list[int]], fewest: list[int], combinations: int) -> list[list[int]]:
    """As many stops of each control as can be combined; none if not even the `fewest` can."""
    counts = list(fewest)
    if math.prod(counts) > combinations:
        return []
    while growing := [
        i
        for i, count in enumerate(counts)
        if count < len(fine[i]) and math.prod(counts) // count * (count + 1) <= combinations
    ]:
        counts[min(growing, key=counts.__getitem__)] += 1
    return [line[:count] for line, count in zip(fine, counts, strict=True)]


def _frame(explorer: Explorer, values: dict[str, Any]) -> dict[str, Any]:
    try:
        page, picture, numbers = explorer._draw(values)
        drawing = _CURVE.sub(_thinned, svg(page, picture.alt))
    except Exception as error:  # the notebook too shows the reason in place of the key numbers
        return {"error": reason(error)}
    shown = [[plain(label), plain(value)] for label, value in numbers.items()]
    return {"svg": drawing, "numbers": shown, "panels": panels(page)}


def panels(page: Page) -> list[list[float]]:
    """The x, y, width and height of the whole picture, then of each panel, for a phone to stack them."""
    boxes = [(0, 0, page.width, page.height), *page.slots]
    return [[left, page.height - top, right - left, top - bottom] for left, bottom, right, top in boxes]


def _thinned(curve: re.Match[str]) -> str:
    """A curve without the points that lie on a straight line, which are most of a frame's bytes."""
    path = Path(np.array(re.findall(r"[-\d.]+", curve[0]), float).reshape(-1, 2))
    path.simplify_threshold, path.should_simplify = 0.15, True
    return "M" + "L".join(f"{x:g} {y:g}" for x, y in np.asarray(path.cleaned(simplify=True).vertices)[:-1])


def _pack(drawn: dict[State, dict[str, Any]]) -> str:
    table = {",".join(map(str, state)): drawn[state] for state in sorted(drawn)}
    return base64.b64encode(gzip.compress(json.dumps(table).encode(), 6, mtime=0)).decode()
