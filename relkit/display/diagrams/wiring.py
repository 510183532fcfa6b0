"""The pieces of a block diagram, and the ways to join them. Nothing here knows what a model is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from matplotlib.path import Path

from relkit.display.charts.pen import GREY, INK, LEADING, Pen, measure

Point = tuple[float, float]

GAP = 22.0  # of wire between two blocks
BLUE, FILL = "#0b5fa5", "#eef4fb"
DASHED = (0, (3, 2.5))


@dataclass(frozen=True)
class Line:
    """One line of text."""

    text: str
    colour: str = INK
    size: float = 12
    bold: bool = False

    @property
    def width(self) -> float:
        return measure(self.text, self.size, self.bold)[0]

    @property
    def height(self) -> float:
        return self.size * LEADING


@dataclass(frozen=True)
class Item:
    """Lines of text centred on (x, y), in an outline: "block", "circle", "frame" or "" for none."""

    x: float
    y: float
    width: float
    height: float
    outline: str = ""
    lines: tuple[Line, ...] = ()
    fill: str = FILL

    def paint(self, pen: Pen) -> None:
        box = (
            self.x - self.width / 2,
            self.y - self.height / 2,
            self.x + self.width / 2,
            self.y + self.height / 2,
        )
        if self.outline == "block":
            pen.box(box, self.fill, INK, 1.4)
        elif self.outline == "frame":
            pen.box(box, "none", "#8a939e", 1, linestyle=DASHED)
        elif self.outline == "circle":
            pen.shape(Path.circle((self.x, self.y), self.width / 2), self.fill, INK, 1.4)
        top = self.y + sum(line.height for line in self.lines) / 2
        for line in self.lines:
            pen.text(self.x, top - line.height / 2, line.text, line.colour, line.size, bold=line.bold)
            top -= line.height


def words(x: float, y: float, lines: Sequence[Line]) -> Item:
    """Bare text, centred on (x, y)."""
    width = max((line.width for line in lines), default=0)
    return Item(x, y, width, sum(line.height for line in lines), "", tuple(lines))


@dataclass
class Piece:
    """Part of a diagram. Its wire enters at (0, 0) and leaves at (width, 0)."""

    width: float = 0
    up: float = 0
    down: float = 0
    items: list[Item] = field(default_factory=list)
    wires: list[list[Point]] = field(default_factory=list)
    dashed: list[list[Point]] = field(default_factory=list)

    def add(self, item: Item) -> None:
        """Add an item, and grow to hold it."""
        self.items.append(item)
        self._hold(item.y + item.height / 2, item.y - item.height / 2)

    def wire(self, *points: Point) -> None:
        """Add a wire through the points."""
        self.wires.append(list(points))
        self._hold(*(y for _, y in points))

    def dot(self, x: float, y: float, fill: str = INK, size: float = 5) -> None:
        """Mark a junction or, if hollow, a terminal."""
        self.add(Item(x, y, size, size, "circle", fill=fill))

    def place(self, other: "Piece", x: float, y: float) -> None:
        """Copy in another piece, with its entry at (x, y)."""
        self.items += [replace(item, x=item.x + x, y=item.y + y) for item in other.items]
        for mine, theirs in ((self.wires, other.wires), (self.dashed, other.dashed)):
            mine += [[(a + x, b + y) for a, b in wire] for wire in theirs]
        self._hold(y + other.up, y - other.down)

    def span(self, other: "Piece", left: float, right: float, y: float) -> None:
        """Copy in another piece midway along a wire from `left` to `right`."""
        x = (left + right - other.width) / 2
        self.place(other, x, y)
        self.wire((left, y), (x, y))
        self.wire((x + other.width, y), (right, y))

    def _hold(self, *heights: float) -> None:
        self.up, self.down = max(self.up, *heights), max(self.down, *(-y for y in heights))

    def paint(self, pen: Pen) -> None:
        pen.strokes(self.wires, INK, 1.4)
        pen.strokes(self.dashed, INK, 1.2, DASHED)
        for item in self.items:
            item.paint(pen)


def block(lines: Sequence[Line], fill: str = FILL) -> Piece:
    """A box around some text."""
    text = words(0, 0, lines)
    width, height = max(52, 2 * math.ceil(text.width / 2) + 18), max(32, 2 * math.ceil(text.height / 2) + 10)
    piece = Piece(width)
    piece.add(Item(width / 2, 0, width, height, "block", text.lines, fill))
    return piece


def is_block(piece: Piece) -> bool:
    """Whether the piece is one box, which a wire may enter from any side."""
    return len(piece.items) == 1 and piece.items[0].outline == "block"


def omission(text: str) -> Piece:
    """A break in the wire that stands for blocks left out."""
    item = words(0, 0, [Line(text, GREY)])
    piece = Piece(item.width + 14)
    piece.add(replace(item, x=piece.width / 2))
    return piece


def terminal() -> Piece:
    """The hollow dot at either end of a diagram."""
    piece = Piece(8)
    piece.dot(4, 0, "white", 8)
    return piece


def junction(name: str) -> Piece:
    """A named point on a wire."""
    label = words(0, 13, [Line(name, GREY, 11)])
    piece = Piece(max(label.width - 20, 0))
    piece.wire((0, 0), (piece.width, 0))
    piece.dot(piece.width / 2, 0)
    piece.add(replace(label, x=piece.width / 2))
    return piece


def _row(pieces: Sequence[Piece]) -> Piece:
    row = Piece(-GAP)
    for piece in pieces:
        if row.width >= 0:
            row.wire((row.width, 0), (row.width + GAP, 0))
        row.place(piece, row.width + GAP, 0)
        row.width += GAP + piece.width
    return row


def _break(pieces: Sequence[Piece], room: float) -> list[list[Piece]]:
    rows: list[list[Piece]] = [[]]
    used = 0.0
    for piece in pieces:
        if rows[-1] and used + piece.width > room:
            rows.append([])
            used = 0
        rows[-1].append(piece)
        used += piece.width + GAP
    return rows


def in_series(pieces: Sequence[Piece], room: float = math.inf, ends: bool = False) -> Piece:
    """One after another, in several rows if wider than `room`. `ends` adds the two terminals."""
    groups = _break(pieces, room)
    while len(groups) > 1 and room > 100 and len(evener := _break(pieces, room - 20)) == len(groups):
        groups, room = evener, room - 20
    if ends:
        groups[0].insert(0, terminal())
        groups[-1].append(terminal())
    rows = [_row(group) for group in groups]
    if len(rows) == 1:
        return rows[0]
    indent = GAP + 8
    whole = Piece(max(row.width for row in rows) + indent + GAP)
    x, y = 0.0 if ends else indent, 0.0
    whole.wire((0, 0), (x, 0))
    for row, below in zip(rows, rows[1:], strict=False):
        whole.place(row, x, y)
        end, back = x + row.width, y - row.down - 14
        turn, level = end + GAP / 1.5, back - 14 - below.up
        whole.wire((end, y), (turn, y), (turn, back), (12, back), (12, level), (indent, level))
        x, y = indent, level
    whole.place(rows[-1], x, y)
    if not ends:
        whole.wire((x + rows[-1].width, y), (whole.width, y), (whole.width, 0))
    return whole


def _levels(pieces: Sequence[Piece]) -> list[float]:
    """The height of each branch in a stack, centred on 0."""
    levels = [0.0]
    for above, below in zip(pieces, pieces[1:], strict=False):
        levels.append(levels[-1] - above.down - below.up - 12)
    middle = levels[-1] / 2
    nearest = min(levels, key=lambda level: abs(level - middle))
    middle = nearest if abs(nearest - middle) < 12 else middle  # no small kinks in the wire
    return [level - middle for level in levels]


def in_parallel(pieces: Sequence[Piece]) -> Piece:
    """Branches between two rails."""
    if len(pieces) == 1:
        return pieces[0]
    whole = Piece(max(piece.width for piece in pieces) + 2 * 16)
    levels = _levels(pieces)
    for piece, y in zip(pieces, levels, strict=True):
        whole.span(piece, 0, whole.width, y)
    for x in (0, whole.width):
        whole.wire((x, levels[0]), (x, levels[-1]))
    return whole


def voted(pieces: Sequence[Piece], vote: str) -> Piece:
    """Branches that meet in a voter."""
    levels = _levels(pieces)
    text = Line(vote, INK, 13, True)
    size = max(38, text.width + 14)
    right = max(piece.width for piece in pieces) + 2 * 16
    centre = right + size / 2 + min(16 + 0.3 * levels[0], 70)
    whole = Piece(centre + size / 2)
    for piece, y in zip(pieces, levels, strict=True):
        whole.span(piece, 0, right, y)
        share = size / 2 / math.hypot(centre - right, y)
        whole.wire((right, y), (centre - (centre - right) * share, y * share))
    whole.wire((0, levels[0]), (0, levels[-1]))
    whole.add(Item(centre, 0, size, size, "circle", (text,), "white"))
    return whole


def switched(pieces: Sequence[Piece]) -> Piece:
    """Branches behind a switch that rests on the first. The others wait, on dashed wires."""
    if len(pieces) == 1:
        return pieces[0]
    levels, count = _levels(pieces), len(pieces)
    reach = max(34, 6.5 * count)
    left = 10 + reach + 14 + min(0.25 * levels[0], 40)
    whole = Piece(left + max(piece.width for piece in pieces) + 2 * 14)
    whole.wire((0, 0), (10, 0))
    for i, (piece, y) in enumerate(zip(pieces, levels, strict=True)):
        angle = min(0.35 + 0.12 * count, 0.95) * (1 - 2 * i / (count - 1))
        if max(map(abs, levels)) < 0.9 * reach:  # each contact can be level with its branch
            angle = math.asin(y / reach)
        contact = (10 + reach * math.cos(angle), reach * math.sin(angle))
        entry = (left + whole.width - piece.width) / 2
        if i == 0:
            whole.wire((10, 0), contact)
            barbs = [(reach - 13, angle + 0.16), (reach - 4, angle), (reach - 13, angle - 0.16)]
            whole.wire(*((10 + r * math.cos(turn), r * math.sin(turn)) for r, turn in barbs))
        (whole.dashed if i else whole.wires).append([contact, (left, y), (entry, y)])
        whole.dot(*contact, "white", 7)
        whole.place(piece, entry, y)
        whole.wire((entry + piece.width, y), (whole.width, y))
    whole.dot(10, 0, INK, 6)
    whole.wire((whole.width, levels[0]), (whole.width, levels[-1]))
    return whole


def framed(piece: Piece, title: Sequence[Line], notes: Sequence[Line] = ()) -> Piece:
    """A dashed frame around a piece, with text inside it above and below."""
    above, below = words(0, 0, title), words(0, 0, notes)
    whole = Piece(max(piece.width + 2 * 14, above.width + 16, below.width + 16))
    whole.span(piece, 0, whole.width, 0)
    middle = whole.width / 2
    top, bottom = piece.up + 9 + above.height, -piece.down - 9 - below.height
    whole.add(replace(above, x=middle, y=top - 4 - above.height / 2))
    whole.add(replace(below, x=middle, y=bottom + 4 + below.height / 2))
    whole.add(Item(middle, (top + bottom) / 2, whole.width, top - bottom, "frame"))
    return whole
