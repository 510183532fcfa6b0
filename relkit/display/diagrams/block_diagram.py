"""The block diagram of a model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from relkit._engine import checks
from relkit._engine.block_labels import Block, block_tree
from relkit._engine.description import STRUCTURES, Description, describe
from relkit.display.charts.panels import Sketch
from relkit.display.charts.pen import GREY, Pen, wrap
from relkit.display.charts.pictures import Picture
from relkit.display.diagrams import captions, network_layout, wiring
from relkit.display.diagrams.captions import broken, clipped, quantity
from relkit.display.diagrams.fault_tree import fault_tree
from relkit.display.diagrams.state_diagram import state_diagram
from relkit.display.diagrams.wiring import BLUE, Line, Piece
from relkit.model import Model

ROOM = 900  # a longer series runs on to another row
LARGEST = (1500, 1400)  # a larger diagram could not be read on a page
MOST_BLOCKS = 130
MOST_PARTS = 50_000
# How much to show, fullest first: blocks in series, branches in parallel, levels of nesting.
DETAIL = [(40, 10, 14), (12, 5, 8), (6, 4, 5), (6, 4, 4), (5, 3, 3), (5, 3, 2), (5, 3, 1)]


class _TooLarge(Exception):
    """The diagram needs less detail."""


@dataclass
class _Drawing:
    """Makes the piece for each block, at one level of detail."""

    time: Any
    along: int
    across: int
    depth: int
    blocks: int = 0
    repeats: str = ""  # where blocks with one label are one part

    def piece(self, node: Block, room: float, depth: int, timed: bool) -> Piece:
        """Any block, with its label."""
        about = describe(node.model)
        title = [Line(text, bold=True, size=12.5) for text in broken(node.label)] if node.label else []
        result = self.result(node.model) if timed and title and about.reliability.formula != "R" else []
        lone = about.shape == "frame" and describe(about.parts[0]).shape in ("block", "states")
        if lone or depth >= self.depth or about.shape in ("block", "states"):
            lines = [Line(text) for line in captions.caption(about) for text in broken(line, 24)]
            return self.block([*title, *lines, *result])
        if about.shape in STRUCTURES:
            room -= 28 * bool(title)
            inside = wiring.in_series(self.stages(node, room, depth, timed), room)
            title = [Line(clipped(node.label, 40), bold=True, size=12.5)] if node.label else []
            return wiring.framed(inside, title, result) if title else inside

        # What a spare or an aged unit would do on its own is not its reliability here.
        if about.shape == "switched":
            inside = wiring.switched(
                self.some(captions.children(node, about), self.across, room - 128, depth, False)
            )
        elif about.shape == "shared":
            count = about.layout
            units = [self.block([Line(f"unit {i + 1}")]) for i in range(min(count, self.across))]
            if count > self.across:
                more = wiring.omission(f"{count - self.across + 1} more")
                units[-2:] = [more, self.block([Line(f"unit {count}")])]
            inside = wiring.in_parallel(units)
        else:
            inside = self.piece(captions.children(node, about)[0], room - 28, depth + 1, False)
        return wiring.framed(inside, title, [*(Line(note, GREY) for note in captions.notes(about)), *result])

    def block(self, lines: Sequence[Line]) -> Piece:
        self.blocks += 1
        if self.blocks > MOST_BLOCKS:
            raise _TooLarge
        return wiring.block(lines)

    def result(self, model: Model, prefix: str = "") -> list[Line]:
        """The model's reliability at the time asked for, if there is one."""
        if self.time is None:
            return []
        name = f"R({quantity(self.time)})" if model.timed else "R"
        return [Line(f"{prefix}{name} = {quantity(model.reliability(self.time))}", BLUE)]

    def some(self, nodes: Sequence[Block], most: int, room: float, depth: int, timed: bool) -> list[Piece]:
        """Pieces for the nodes: all of them, or if there are too many, the first few and the last."""
        if len(nodes) <= most:
            return [self.piece(node, room, depth + 1, timed) for node in nodes]
        first = min(most - 2, 4)
        *start, last = (self.piece(node, room, depth + 1, timed) for node in (*nodes[:first], nodes[-1]))
        return [*start, wiring.omission(f"{len(nodes) - first - 1:,} more"), last]

    def stages(self, node: Block, room: float, depth: int, timed: bool) -> list[Piece]:
        """A structure as pieces in series."""
        about = describe(node.model)
        children = captions.children(node, about)
        if about.shape == "network":
            ends, source, sink = about.layout
            links = [
                network_layout.Link(a, b, self.piece(child, room / 2, depth + 1, timed))
                for (a, b), child in zip(ends, children, strict=True)
            ]
            return network_layout.stages(links, source, sink, room)
        if about.shape == "gates":
            if about.layout.repeated():
                self.repeats = self.repeats or "Within one fault tree, blocks"
            return [self.gate(about.layout, about.layout.top, children, room, depth, timed)]
        if about.shape == "vote":
            branches = self.some(children, self.across, room - 130, depth, timed)
            return [wiring.voted(branches, f"{about.layout}/{len(children)}")]
        if about.shape == "parallel":
            return [wiring.in_parallel(self.some(children, self.across, room - 32, depth, timed))]
        if about.shape != "series":
            return self.sets(about, children, room, depth, timed)
        stages = self.some(children, self.along, room - 30, depth, timed)
        if about.layout == "tint the last":
            stages[-1].items = [replace(item, fill="#f6dcc4") for item in stages[-1].items]
        return stages

    def gate(
        self, logic: Any, node: int, events: Sequence[Block], room: float, depth: int, timed: bool
    ) -> Piece:
        """A fault tree within a system, as the blocks that it is the dual of."""
        if node < logic.events:
            return self.piece(events[node], room, depth + 1, timed)
        if depth >= self.depth:
            return self.block([Line("more gates,"), Line("not shown")])
        gate, n = logic.gate(node), len(logic.inputs(node))
        shown = gate.inputs[: self.along if gate.kind == "OR" else self.across]
        inputs = [self.gate(logic, i, events, room - 32, depth + 1, timed) for i in shown]
        inputs += [wiring.omission(f"{n - len(shown):,} more")] * (n > len(shown))
        if gate.kind == "vote":
            return wiring.voted(inputs, f"{n - gate.k + 1}/{n}")
        return wiring.in_series(inputs, room) if gate.kind == "OR" else wiring.in_parallel(inputs)

    def sets(
        self, about: Description, parts: Sequence[Block], room: float, depth: int, timed: bool
    ) -> list[Piece]:
        """Cut sets as parallel groups in series, or path sets as series in parallel."""
        cuts = about.shape == "cut sets"
        outer, inner = (self.along, self.across) if cuts else (self.across, self.along)
        sets, groups = about.layout[:outer], []
        if sum(map(len, sets)) > len(frozenset().union(*sets)):
            self.repeats = "Blocks"
        for group in sets:
            drawn = self.some([parts[i] for i in sorted(group)], inner, room - 62, depth, timed)
            groups.append(wiring.in_parallel(drawn) if cuts else wiring.in_series(drawn, room - 32))
        if len(about.layout) > outer:
            groups.append(wiring.omission(f"{len(about.layout) - outer:,} more {about.shape}"))
        return groups if cuts else [wiring.in_parallel(groups)]

    def whole(self, model: Model, about: Description) -> Sketch:
        """The diagram between its terminals, with its name above and its notes below."""
        if about.shape in STRUCTURES:
            stages = self.stages(block_tree(model), ROOM, 0, True)
            title = [Line(clipped(model.name, 80), bold=True, size=13)] if model.name else []
        else:
            stages, title = [self.piece(Block(model, model.name, ()), ROOM, 0, False)], []
        piece = wiring.in_series(stages, ROOM, ends=True)
        notes = self.result(model, "System: " if about.parts else "")
        if self.repeats:
            note = wrap(f"{self.repeats} with the same label are one and the same part.", piece.width, 12)
            notes += [Line(text, GREY) for text in note.split("\n")]
        for lines, side, edge in ((title, 1, piece.up), (notes, -1, piece.down)):
            if lines:
                text = wiring.words(piece.width / 2, 0, lines)
                piece.add(replace(text, y=side * (edge + 10 + text.height / 2)))
        width = max(piece.width, *(line.width for line in (Line(""), *title, *notes))) + 24
        height = piece.up + piece.down + 24
        if width > LARGEST[0] or height > LARGEST[1]:
            raise _TooLarge

        def paint(pen: Pen) -> None:
            piece.paint(pen.moved((width - piece.width) // 2, round(piece.down) + 12))

        return Sketch(width, height, paint, f"Block diagram: {clipped(captions.in_words(model), 600)}")


def draw(model: Any, time: Any = None, *, alt: str | None = None) -> Picture:
    """The block diagram of a model, the state diagram of a Markov model, or a fault tree.

    With a `time`, each block shows its reliability then. A large system is abbreviated.

    >>> import relkit as rk
    >>> draw(rk.Parallel(0.9, 0.9))
    Picture: Block diagram: parallel of [2 times a block (R = 0.9)].
    """
    model = captions.model_for("draw", model)
    about = describe(model)
    if time is not None:
        time = checks.non_negative("time", time)
    if about.shape == "states":
        return Picture(((state_diagram(about.layout, model, time),),), alt)
    if about.shape == "gates":
        return Picture(((fault_tree(model, about, time),),), alt)
    if captions.holds_more_than(model, MOST_PARTS):
        raise ValueError(
            f"a diagram cannot show more than {MOST_PARTS:,} parts; draw one subsystem at a time."
        )
    for detail in DETAIL:
        try:
            return Picture(((_Drawing(time, *detail).whole(model, about),),), alt)
        except _TooLarge:
            continue
    raise ValueError(
        f"this network of {len(about.parts)} links is too large to draw legibly; draw a part of it, "
        "or join links that are in series or parallel into one."
    )
