"""A fault tree, drawn from the top down with the standard symbols."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from matplotlib.path import Path

from relkit._engine.description import Description, describe
from relkit._engine.gates import Logic
from relkit.display.charts.panels import Sketch
from relkit.display.charts.pen import GREY, INK, Pen, wrap
from relkit.display.diagrams import captions
from relkit.display.diagrams.captions import broken, clipped, quantity
from relkit.display.diagrams.wiring import BLUE, FILL, Item, Line, words
from relkit.model import Model

LARGEST = (1000, 1300)
# How much to show, fullest first: whether a gate's events go in a column, its inputs, levels of gates.
DETAIL = [(False, 12, 9), (True, 16, 9), (True, 6, 5), (True, 4, 4), (True, 4, 3), (True, 6, 2), (True, 4, 2)]
DETAIL += [(True, 8, 1), (True, 3, 1)]
MOST_SYMBOLS = 150
TINT = "#f6dcc4"
HALF, TALL, RADIUS, DROP, GAP = 20, 40, 11, 11, 12  # half a gate's width, and its height; an event's circle

_MOVE, _LINE, _CURVE, _CLOSE = Path.MOVETO, Path.LINETO, Path.CURVE3, Path.CLOSEPOLY
# Each symbol hangs from (0, 0). AND has a flat foot and a round head; OR a hollow foot and a pointed head.
AND = Path(
    [(-20, -40), (-20, -20), (-20, 0), (0, 0), (20, 0), (20, -20), (20, -40), (0, 0)],
    [_MOVE, _LINE, *[_CURVE] * 4, _LINE, _CLOSE],
)
OR = Path(
    [(-20, -42), (-22, -12), (0, 0), (22, -12), (20, -42), (0, -26), (-20, -42), (0, 0)],
    [_MOVE, *[_CURVE] * 6, _CLOSE],
)


class _TooLarge(Exception):
    """The picture needs less detail."""


class Branch(NamedTuple):
    """Part of the picture, which hangs from (0, 0) and reaches so far to the left, to the right and down."""

    left: float
    right: float
    down: float
    paint: Callable[[Pen], None]


def gate_labels(about: Description) -> dict[int, str]:
    """Top, and then G1, G2, … level by level. No label is an event's name."""
    logic, taken = about.layout, {part.name for part in about.parts}
    labels, queue = dict[int, str](), [logic.top]
    for node in queue:
        if node >= logic.events and node not in labels:
            label = f"G{len(labels)}" if labels else "Top"
            while label in taken:
                label += "x"
            labels[node] = label
            queue += logic.inputs(node)
    return labels


def _boxed(lines: Sequence[Line], below: Branch, fill: str = FILL) -> Branch:
    """Words in a rectangle, over the symbol that they describe."""
    text = words(0, 0, lines)
    box = Item(0, -text.height / 2 - 4, max(text.width + 14, 44), text.height + 8, "block", text.lines, fill)

    def paint(pen: Pen) -> None:
        pen.strokes([[(0, -box.height), (0, -box.height - 8)]], INK, 1.4)
        box.paint(pen)
        below.paint(pen.moved(0, -box.height - 8))

    half = box.width / 2
    return Branch(max(half, below.left), max(half, below.right), box.height + 8 + below.down, paint)


def _note(lines: Sequence[Line]) -> Branch:
    text = words(0, -3 - words(0, 0, lines).height / 2, lines)
    return Branch(text.width / 2, text.width / 2, text.height + 3, text.paint)


def _circle(pen: Pen, x: float, y: float, repeated: bool) -> None:
    pen.shape(Path.circle((x, y), RADIUS), TINT if repeated else "white", INK, 1.4)
    if repeated:
        pen.shape(Path.circle((x, y), RADIUS - 4), TINT, INK, 1.4)


def _in_a_row(branches: Sequence[Branch]) -> Branch:
    """Branches side by side, under one rail."""
    places = [0.0]
    for before, after in zip(branches, branches[1:], strict=False):
        places.append(places[-1] + before.right + GAP + after.left)
    middle = next((x for x in places if abs(x - places[-1] / 2) < 16), places[-1] / 2)  # no small kinks
    places = [x - middle for x in places]

    def paint(pen: Pen) -> None:
        drops = [[(x, 0), (x, -DROP)] for x in places]
        pen.strokes([[(places[0], 0), (places[-1], 0)], *drops], INK, 1.4)
        for x, branch in zip(places, branches, strict=True):
            branch.paint(pen.moved(x, -DROP))

    down = DROP + max(branch.down for branch in branches)
    return Branch(branches[0].left - places[0], places[-1] + branches[-1].right, down, paint)


@dataclass
class _Drawing:
    """Makes the branch for each event and gate, at one level of detail."""

    about: Description
    time: Any
    labels: dict[int, str]
    repeated: set[int]
    columns: bool
    inputs: int
    depth: int
    symbols: int = 0
    drawn: set[int] = field(default_factory=set)
    notes: dict[str, None] = field(default_factory=dict)

    def figures(self, event: int) -> list[Line]:
        """An event's probability, or its life."""
        self.symbols += 1
        if self.symbols > MOST_SYMBOLS:
            raise _TooLarge
        if event in self.repeated:
            self.notes["A double circle marks a repeated event: one and the same wherever it appears."] = None
        part = self.about.parts[event]
        own = captions.caption(describe(part)) if part.timed else [f"q = {quantity(part.unreliability())}"]
        lines = [Line(text) for line in own for text in broken(line, 20)]
        if part.timed and self.time is not None:
            lines.append(Line(f"q = {quantity(part.unreliability(self.time))}", BLUE))
        return lines

    def event(self, event: int) -> Branch:
        figures, repeated = _note(self.figures(event)), event in self.repeated

        def paint(pen: Pen) -> None:
            _circle(pen, 0, -RADIUS, repeated)
            figures.paint(pen.moved(0, -2 * RADIUS))

        name = [Line(text, bold=True) for text in broken(self.about.parts[event].name, 12)]
        circle = figures._replace(down=2 * RADIUS + figures.down, paint=paint)
        return _boxed(name, circle, TINT if repeated else FILL)

    def column(self, events: Sequence[int]) -> Branch:
        """Events one under another, beside one wire."""
        rows, down = [], 0.0
        for event in events:
            name = [Line(text, bold=True) for text in broken(self.about.parts[event].name, 14)]
            text = words(0, 0, name + self.figures(event))
            rows.append((event, words(2 * RADIUS + 14 + text.width / 2, -down - text.height / 2, text.lines)))
            down += text.height + 8

        def paint(pen: Pen) -> None:
            pen.strokes([[(0, 0), (0, rows[-1][1].y)], *([(0, r.y), (9, r.y)] for _, r in rows)], INK, 1.4)
            for event, row in rows:
                _circle(pen, 9 + RADIUS, row.y, event in self.repeated)
                row.paint(pen)

        return Branch(2, max(row.x + row.width / 2 for _, row in rows), down, paint)

    def transfer(self, node: int) -> Branch:
        """A triangle, for a gate that is drawn elsewhere or not at all."""
        label = _note([Line(f"{'see ' * (node in self.drawn)}{self.labels[node]}", GREY)])
        if node in self.drawn:
            self.notes["A triangle stands for a gate that serves in more than one place."] = None
        else:
            self.notes["A gate shown as a triangle has more below it; draw it by itself to see."] = None

        def paint(pen: Pen) -> None:
            pen.shape([(0, 0), (14, -24), (-14, -24)], TINT if node in self.drawn else "white", INK, 1.4)
            label.paint(pen.moved(0, -24))

        return Branch(max(14, label.left), max(14, label.right), 24 + label.down, paint)

    def gate(self, node: int, depth: int) -> Branch:
        logic: Logic = self.about.layout
        gate = logic.gate(node)
        self.drawn.add(node)
        shown = gate.inputs if len(gate.inputs) <= self.inputs else gate.inputs[: self.inputs - 1]
        stacked = [i for i in shown if i < logic.events and self.columns]
        branches = [self.column(stacked)] if stacked else []
        branches += [self.branch(i, depth + 1) for i in shown if i not in stacked]
        if more := len(gate.inputs) - len(shown):
            branches.append(_note([Line(f"{more:,} more", GREY)]))
        row, label = _in_a_row(branches), Line(self.labels[node] if depth else "", GREY, 11)
        sign = f"{gate.k}/{len(gate.inputs)}" if gate.kind == "vote" else gate.kind

        def paint(pen: Pen) -> None:
            pen.strokes([[(0, -TALL if gate.kind == "AND" else -34), (0, -TALL - DROP)]], INK, 1.4)
            pen.shape(AND if gate.kind == "AND" else OR, "white", INK, 1.4)
            pen.text(0, -23, sign, INK, min(11, 40 / len(sign)), bold=True)
            pen.text(HALF + 4 + label.width / 2, -14, label.text, GREY, 11)
            row.paint(pen.moved(0, -TALL - DROP))

        right = max(row.right, HALF + 4 + label.width)
        return Branch(max(row.left, HALF), right, TALL + DROP + row.down, paint)

    def branch(self, node: int, depth: int = 0, title: str | None = None) -> Branch:
        logic: Logic = self.about.layout
        if node < logic.events:
            return self.event(node)
        below = self.transfer(node) if node in self.drawn or depth >= self.depth else self.gate(node, depth)
        name = logic.gate(node).name or title
        return _boxed([Line(text) for text in broken(name, 16 if depth else 26)], below) if name else below


def in_words(about: Description, node: int, depth: int = 3) -> str:
    logic: Logic = about.layout
    if node < logic.events:
        return about.parts[node].name
    gate = logic.gate(node)
    kind = f"at least {gate.k}" if gate.kind == "vote" else gate.kind
    inputs = [in_words(about, i, depth - 1) for i in gate.inputs[:8]] if depth else []
    inputs += [f"{len(gate.inputs) - len(inputs):,} more"] * (len(inputs) < len(gate.inputs))
    return f"{f'{gate.name}, ' if gate.name else ''}{kind} of [{'; '.join(inputs)}]"


def fault_tree(model: Model, about: Description, time: Any) -> Sketch:
    """The tree in as much detail as fits. With a time, it shows each event's probability and the top's."""
    logic, labels, repeated = about.layout, gate_labels(about), about.layout.repeated()
    for detail in DETAIL:
        draughtsman = _Drawing(about, time, labels, set(repeated), *detail)
        try:
            tree = draughtsman.branch(logic.top, 0, model.name or "Top event")
        except _TooLarge:
            continue
        if tree.left + tree.right <= LARGEST[0] and tree.down <= LARGEST[1]:
            break
    lines = []
    if time is not None:
        at = f"({quantity(time)})" if model.timed else ""
        lines.append(Line(f"Top event: Q{at} = {quantity(model.unreliability(time))}", BLUE))
    for note in draughtsman.notes:
        lines += [Line(text, GREY) for text in wrap(note, max(tree.left + tree.right, 260), 12).split("\n")]
    foot = _note(lines)
    width = max(tree.left + tree.right, 2 * foot.left) + 24
    height = tree.down + (foot.down + 6) * bool(lines) + 24

    def paint(pen: Pen) -> None:
        tree.paint(pen.moved((width + tree.left - tree.right) // 2, round(height) - 12))
        foot.paint(pen.moved(width // 2, foot.down + 10))

    again = f"; repeated: {', '.join(about.parts[i].name for i in repeated[:8])}" if repeated else ""
    return Sketch(width, height, paint, clipped(f"Fault tree: {in_words(about, logic.top)}{again}", 600))
