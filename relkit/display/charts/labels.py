"""Where each label of a chart goes: beside the thing it names, and on top of nothing."""

from dataclasses import dataclass

import numpy as np

from relkit.display.charts.pen import GREY, Box, Pen, Style, measure, wrap

SIZE = 12.5
GAP = 5.0  # between a label and its curve
KEY = 34.0  # the width of a sample of line, for a label that cannot sit by its curve


@dataclass
class Label:
    """A label that wants to be near `points`, an (n, 2) array of pixels."""

    text: str
    points: np.ndarray
    style: Style
    # What stands for the series in a key: "line", "dots", both, or "patch". A mark ("") never
    # goes in the key, nor does the name of an area ("inside"), which sits on one of its points.
    sample: str


def along(x: np.ndarray, y: np.ndarray, box: Box) -> np.ndarray:
    """Points a few pixels apart on the part of a line that lies in `box`."""
    left, bottom, right, top = box
    known = ~np.isnan(x + y)
    if known.sum() < 2:
        return np.empty((0, 2))
    x, y = np.clip(x[known], left - 400, right + 400), np.clip(y[known], bottom - 400, top + 400)
    length = np.concatenate([[0], np.cumsum(np.hypot(np.diff(x), np.diff(y)))])
    steps = np.linspace(0, length[-1], min(int(length[-1] / 5) + 2, 1500))
    return inside(np.interp(steps, length, x), np.interp(steps, length, y), box)


def inside(x: np.ndarray, y: np.ndarray, box: Box) -> np.ndarray:
    """Those of the points that lie in `box`."""
    left, bottom, right, top = box
    keep = (x >= left - 1) & (x <= right + 1) & (y >= bottom - 1) & (y <= top + 1)
    return np.column_stack([x[keep], y[keep]])


def filling(box: Box) -> np.ndarray:
    """Points that cover `box` too closely for a label to fit between them."""
    left, bottom, right, top = box
    x = np.linspace(left, right, int((right - left) / 12) + 2)
    y = np.linspace(bottom, top, int((top - bottom) / 12) + 2)
    return np.column_stack([np.tile(x, len(y)), np.repeat(y, len(x))])


def _clearance(centres: np.ndarray, half: np.ndarray, points: np.ndarray) -> np.ndarray:
    """From a box at each centre to the nearest point; negative when the point is inside."""
    if not len(points):
        return np.full(len(centres), 1e3)
    dx = np.abs(centres[:, :1] - points[:, 0]) - half[0]
    dy = np.abs(centres[:, 1:] - points[:, 1]) - half[1]
    return np.maximum(dx, dy).min(axis=1)


def _beside(points: np.ndarray, half: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Centres for a box that just clears the points, and how much each is preferred."""
    if len(points) == 1:
        sides = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1), (1, 0), (0, 1), (-1, 0), (0, -1)])
        centres = [points + sides * (half + gap) for gap in (GAP + 1, 3 * GAP)]
        return np.vstack(centres), -np.arange(16) * 0.6 - 12 * (np.arange(16) >= 8)
    at = np.unique(np.linspace(0, len(points) - 1, 22).astype(int))
    tangent = points[np.minimum(at + 2, len(points) - 1)] - points[np.maximum(at - 2, 0)]
    normal = np.column_stack([-tangent[:, 1], tangent[:, 0]])
    corner = np.where(np.abs(normal) > 0.08 * np.hypot(*normal.T)[:, None], np.sign(normal), 0)
    liking = -5 * np.abs(at / len(points) - 0.55)
    offset = corner * (half + GAP * 0.7)
    return np.vstack([points[at] + offset, points[at] - offset]), np.concatenate([liking, liking - 1.5])


def _pull_in(centres: np.ndarray, half: np.ndarray, box: Box) -> np.ndarray:
    return np.minimum(np.maximum(centres, np.array(box[:2]) + half + 4), np.array(box[2:]) - half - 1)


def write(pen: Pen, labels: list[Label], obstacles: list[np.ndarray], box: Box) -> list[Box]:
    """Write each label beside its points, or in a key if that would be unclear. Returns their boxes."""
    taken: list[Box] = []
    homeless: list[Label] = []
    obstacles = list(obstacles)
    for label in sorted(labels, key=lambda label: (label.sample != "inside", bool(label.sample))):
        if not len(label.points):
            homeless += [label] if label.sample else []
            continue
        if label.sample == "inside":
            taken.append(_within(pen, label, np.vstack([np.empty((0, 2)), *obstacles])))
            obstacles.append(filling(taken[-1]))
            continue
        text = wrap(label.text, 0.6 * (box[2] - box[0]), SIZE)
        half = np.array(measure(text, SIZE)) / 2
        centres, liking = _beside(label.points, half)
        astride = np.zeros(len(centres), bool)
        if label.sample == "line":  # failing that, in a break in the curve itself
            on = label.points[:: len(label.points) // 24 + 1]
            on = on[(_pull_in(on, half, box) == on).all(axis=1)]
            centres, liking = np.vstack([centres, on]), np.r_[liking, np.full(len(on), -20)]
            astride = np.r_[astride, np.ones(len(on), bool)]
        centres = _pull_in(centres, half, box)
        others = [points for points in obstacles if points is not label.points]
        room = _clearance(centres, half, np.vstack([np.empty((0, 2)), *others]))
        own = _clearance(centres, half, label.points)
        clear = np.where(astride, room >= 1.5, (own >= 1.5) & (room >= (own + 3 if label.sample else 2)))
        if not clear.any() and label.sample:
            homeless.append(label)
            continue
        best = np.argmax(100 * clear + np.minimum(room, 16) + liking + 3 * np.minimum(own, 1.5) * ~astride)
        x, y = centres[best]
        taken.append((x - half[0], y - half[1], x + half[0], y + half[1]))
        if astride[best] or not clear[best]:
            pen.box(taken[-1], "white" if astride[best] else "#ffffffdd")
        pen.text(x, y, text, label.style.colour, SIZE)
        obstacles.append(filling(taken[-1]))
    if homeless:
        taken.append(_key(pen, homeless, np.vstack([np.empty((0, 2)), *obstacles]), box))
    return taken


def _within(pen: Pen, label: Label, obstacles: np.ndarray) -> Box:
    """The name of an area, on the first of its points that is clear of everything else."""
    half = np.array(measure(label.text, SIZE)) / 2
    room = np.minimum(_clearance(label.points, half, obstacles), 8)
    x, y = label.points[np.argmax(room)]
    box = (x - half[0], y - half[1], x + half[0], y + half[1])
    if room.max() < 0:
        pen.box(box, "#ffffffdd")
    pen.text(x, y, label.text, label.style.colour, SIZE)
    return box


def _key(pen: Pen, labels: list[Label], obstacles: np.ndarray, box: Box) -> Box:
    """A key to `labels`, in the emptiest part of the chart."""
    left, bottom, right, top = box
    size = min(SIZE, (top - bottom - 12) / len(labels) / 1.3)
    texts = [wrap(label.text, right - left - KEY - 20, size) for label in labels]
    widths, heights = zip(*(measure(text, size) for text in texts), strict=True)
    half = np.array([max(widths) + KEY + 12, sum(heights) + 6]) / 2
    spots = [(x, y) for y in np.linspace(top, bottom, 9) for x in np.linspace(right, left, 7)]
    centres = _pull_in(np.array(spots), half, box)
    x, y = centres[np.argmax(np.minimum(_clearance(centres, half, obstacles), 12))]
    frame = (x - half[0], y - half[1], x + half[0], y + half[1])
    pen.box(frame, "#ffffffee", "#c9ced4", 0.8)
    x, y = frame[0] + 4, frame[3] - 3
    for label, text, height in zip(labels, texts, heights, strict=True):
        look, middle = label.style, y - height / 2
        if "line" in label.sample:
            pen.line([x, x + KEY - 6], [middle, middle], look.colour, 2.2, look.dashes)
        if "dots" in label.sample:
            pen.dots([x + KEY / 2 - 3], [middle], look.colour, 6.5, look.marker, "white")
        if label.sample == "patch":
            pen.box((x + 4, middle - 5, x + KEY - 10, middle + 5), look.colour, GREY, 0.8, hatch=look.hatch)
        pen.text(x + KEY, middle, text, GREY if label.sample == "patch" else look.colour, size, "left")
        y -= height
    return frame
