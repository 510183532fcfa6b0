"""Where each label of a chart goes: beside the thing it names, and on top of nothing."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import distance_transform_cdt

from relkit.display.charts.pen import Box, Key, Shape, Stroke, Text, measure, wrap

SIZE = 12.5
GAP = 5.0  # between a label and its curve
SAMPLE = 2.8  # the room in a key for a sample of line, in sizes of type
NO_POINTS = np.empty((0, 2))


@dataclass
class Label:
    """A label that wants to be near `points`, an (n, 2) array of pixels."""

    text: str
    points: np.ndarray
    colour: str
    sample: Stroke | Shape | None = None  # what stands for it in a key; a mark never goes in one
    inside: bool = False  # the name of an area, which sits on one of its points


def along(x: np.ndarray, y: np.ndarray, box: Box) -> np.ndarray:
    """Points a few pixels apart on the part of a line that lies in `box`."""
    left, bottom, right, top = box
    known = ~np.isnan(x + y)
    if known.sum() < 2:
        return NO_POINTS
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


def within(covers: Callable[[np.ndarray, np.ndarray], np.ndarray], text: str, box: Box) -> np.ndarray:
    """Places where `text` fits in an area, best first. `covers(x, y)` maps the area, a row for each y."""
    width, height = measure(text, SIZE)
    # On a grid of cells an eighth of the label's size, it needs four clear cells each way.
    x, y = np.arange(box[0], box[2], width / 8 + 0.4), np.arange(box[1], box[3], height / 8 + 0.2)
    depth = distance_transform_cdt(np.pad(covers(x, y), 1))[1:-1, 1:-1]
    row, column = np.nonzero(depth >= max(5, 0.6 * depth.max()))
    if not row.size:
        return NO_POINTS
    places = np.column_stack([x[column], y[row]])
    order = np.argsort(np.hypot(*(places - places.mean(axis=0)).T))
    return places[order[:: len(order) // 60 + 1]]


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
    preference = -5 * np.abs(at / len(points) - 0.55)
    offset = corner * (half + GAP * 0.7)
    return np.vstack([points[at] + offset, points[at] - offset]), np.concatenate(
        [preference, preference - 1.5]
    )


def kept_inside(centres: np.ndarray, half: np.ndarray, box: Box) -> np.ndarray:
    """The centres of boxes of size 2 × `half`, moved just enough to lie in `box`."""
    return np.minimum(np.maximum(centres, np.array(box[:2]) + half + 4), np.array(box[2:]) - half - 1)


def write(labels: list[Label], obstacles: list[np.ndarray], box: Box) -> list[Text | Key]:
    """Each label beside its points. If any series cannot be named clearly so, all of them go in a key."""
    taken = [NO_POINTS, *obstacles]
    markers = _markers(labels)
    labels = [_clear_of(markers, label) if label.inside else label for label in labels]
    fixed = [label for label in labels if (label.inside or not label.sample) and len(label.points)]
    series = [label for label in labels if label.sample and not label.inside]
    written = [_place(label, taken, box)[0] for label in sorted(fixed, key=lambda label: not label.inside)]
    if all(len(label.points) for label in series):
        for order in (series, series[::-1]):  # an early label may take the only place that suits a later one
            trial = list(taken)
            placed = [_place(label, trial, box) for label in order]
            if all(clear for _, clear in placed):
                return [*written, *(words for words, _ in placed)]
    return [*written, _key(series, np.vstack(taken), box)]


def _markers(labels: list[Label]) -> np.ndarray:
    """The points of the series that have markers. They are data, so nothing should hide them."""
    marked = [label.points for label in labels if isinstance(label.sample, Stroke) and label.sample.marker]
    return np.vstack([NO_POINTS, *marked])


def _clear_of(markers: np.ndarray, label: Label) -> Label:
    """An area's label without the places that would hide a marker. With none left, it goes in the key."""
    places = label.points[_clearance(label.points, np.array(measure(label.text, SIZE)) / 2, markers) >= 3]
    return replace(label, points=places, inside=len(places) > 0)


def _place(label: Label, taken: list[np.ndarray], box: Box) -> tuple[Text, bool]:
    """The label in its best place, which is then taken, and whether it is clear what it names."""
    text = label.text if label.inside else wrap(label.text, 0.6 * (box[2] - box[0]), SIZE)
    half = np.array(measure(text, SIZE)) / 2
    others = np.vstack([points for points in taken if points is not label.points])
    if label.inside:
        room = np.minimum(_clearance(label.points, half, others), 8)
        (x, y), clear, opaque = label.points[np.argmax(room)], True, room.max() < 0
    else:
        centres, preference = _beside(label.points, half)
        # Failing those places, a plain curve may have its label in a break in the curve itself.
        plain = isinstance(label.sample, Stroke) and not label.sample.marker
        on = label.points[:: len(label.points) // 24 + 1] if plain else NO_POINTS
        on = on[(kept_inside(on, half, box) == on).all(axis=1)]
        centres, preference = (
            kept_inside(np.vstack([centres, on]), half, box),
            np.r_[preference, np.full(len(on), -20)],
        )
        on_curve = np.arange(len(centres)) >= len(centres) - len(on)
        room, own = _clearance(centres, half, others), _clearance(centres, half, label.points)
        good = np.where(on_curve, room >= 1.5, (own >= 1.5) & (room >= (own + 3 if label.sample else 2)))
        best = np.argmax(
            100 * good + np.minimum(room, 16) + preference + 3 * np.minimum(own, 1.5) * ~on_curve
        )
        (x, y), clear, opaque = centres[best], good[best], on_curve[best] or not good[best]
    taken.append(filling((x - half[0], y - half[1], x + half[0], y + half[1])))
    return Text(x, y, text, label.colour, SIZE, opaque=bool(opaque)), bool(clear)


def _key(labels: list[Label], obstacles: np.ndarray, box: Box) -> Key:
    """A key to `labels`, in the emptiest part of the chart. It shrinks rather than hide a marker."""
    left, bottom, right, top = box
    spots = np.array([(x, y) for y in np.linspace(top, bottom, 9) for x in np.linspace(right, left, 7)])
    for largest in (SIZE, 0.9 * SIZE, 0.8 * SIZE):
        size = min(largest, (top - bottom - 12) / len(labels) / 1.4)
        texts = [wrap(label.text, right - left - SAMPLE * size - 20, size) for label in labels]
        widths, heights = zip(*(measure(text, size) for text in texts), strict=True)
        half = np.array([max(widths) + SAMPLE * size + 10, sum(heights) + 8]) / 2
        centres = kept_inside(spots, half + 2, box)
        from_markers = np.minimum(_clearance(centres, half, _markers(labels)), GAP)
        if from_markers.max() == GAP:
            break
    x, y = centres[np.argmax(100 * from_markers + np.minimum(_clearance(centres, half, obstacles), 12))]
    entries = [(text, label.sample) for text, label in zip(texts, labels, strict=True) if label.sample]
    return Key((x - half[0], y - half[1], x + half[0], y + half[1]), size, entries)
