"""The block diagram of a model."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import sympy as sp

from relkit import checks
from relkit.blocks import Block, block_tree
from relkit.dependence import CommonMode, LoadSharing
from relkit.display.charts.panels import Sketch
from relkit.display.charts.pen import GREY, Pen, wrap
from relkit.display.charts.pictures import Picture
from relkit.display.diagrams import captions, networks, pieces
from relkit.display.diagrams.captions import holds_more_than, members, quantity, setting
from relkit.display.diagrams.pieces import BLUE, Line, Piece
from relkit.display.diagrams.states import state_diagram
from relkit.given import Given
from relkit.lifetimes import Fixed
from relkit.markov import Markov
from relkit.model import Model
from relkit.network import Network, SetSystem
from relkit.standby import Standby
from relkit.structures import KOutOfN, Parallel, Structure

ROOM = 900  # a longer series runs on to another row
LARGEST = (1500, 1400)  # a larger diagram could not be read on a page
MOST_BLOCKS = 130
MOST_PARTS = 50_000
# How much to show, fullest first: blocks in series, branches in parallel, levels of nesting.
DETAIL = [(40, 10, 14), (12, 5, 8), (6, 4, 5), (6, 4, 4), (5, 3, 3), (5, 3, 2), (5, 3, 1)]


class _TooLarge(Exception):
    """The diagram needs less detail."""


@dataclass
class _Draughtsman:
    """Makes the piece for each block, at one level of detail."""

    time: Any
    along: int
    across: int
    depth: int
    blocks: int = 0
    repeats: bool = False

    def piece(self, node: Block, room: float, depth: int, timed: bool) -> Piece:
        """Any block, with its label."""
        model = node.model
        title = (
            [Line(text, bold=True, size=12.5) for text in captions.broken(node.label)] if node.label else []
        )
        result = self.result(model) if timed and title and not isinstance(model, Fixed) else []
        aged_part = isinstance(model, Given) and not members(model.model)
        if aged_part or depth >= self.depth or not (members(model) or isinstance(model, LoadSharing)):
            return self.block([*title, *map(Line, captions.parameters(model)), *result])
        if isinstance(model, Structure) and not title:
            return self.structure(node, room, depth, timed)

        # What a standby, shared or aged unit would do on its own is not its reliability here.
        room, notes = room - 28, []
        if isinstance(model, Structure):
            inside = self.structure(node, room, depth, timed)
            title = [Line(captions.clipped(node.label or "", 40), bold=True, size=12.5)]
        elif isinstance(model, Standby):
            inside = pieces.switched(self.some(self.children(node), self.across, room - 100, depth, False))
            notes = _standby_notes(model)
        elif isinstance(model, LoadSharing):
            count = len(model.rates)
            units = [self.block([Line(f"unit {i + 1}")]) for i in range(min(count, self.across))]
            if count > self.across:
                units[-2:] = [
                    pieces.omission(f"{count - self.across + 1} more"),
                    self.block([Line(f"unit {count}")]),
                ]
            inside = pieces.in_parallel(units)
            rates = [
                f"{count - i} working: {setting('λ', 'rate', rate)} each"
                for i, rate in enumerate(model.rates)
            ]
            notes = ["load sharing", *(rates if count <= 5 else [*rates[:2], "…", rates[-1]])]
        else:
            assert isinstance(model, Given)
            inside = self.piece(self.children(node)[0], room, depth + 1, False)
            notes = [f"still working at age {quantity(model.age)}"]
        return pieces.framed(inside, title, [*(Line(note, GREY) for note in notes), *result])

    def block(self, lines: Sequence[Line]) -> Piece:
        self.blocks += 1
        if self.blocks > MOST_BLOCKS:
            raise _TooLarge
        return pieces.block(lines)

    def result(self, model: Model, prefix: str = "") -> list[Line]:
        """The model's reliability at the time asked for, if there is one."""
        if self.time is None:
            return []
        name = f"R({quantity(self.time)})" if model.timed else "R"
        return [Line(f"{prefix}{name} = {quantity(model.reliability(self.time))}", BLUE)]

    def children(self, node: Block) -> Sequence[Block]:
        """The blocks inside one. Within a labelled block, only those with a name have a label."""
        return node.children or [Block(part, part.name, ()) for part in members(node.model)]

    def some(self, nodes: Sequence[Block], most: int, room: float, depth: int, timed: bool) -> list[Piece]:
        """Pieces for the nodes: all of them, or if there are too many, the first few and the last."""
        if len(nodes) <= most:
            return [self.piece(node, room, depth + 1, timed) for node in nodes]
        first = min(most - 2, 4)
        *start, last = (self.piece(node, room, depth + 1, timed) for node in (*nodes[:first], nodes[-1]))
        return [*start, pieces.omission(f"{len(nodes) - first - 1:,} more"), last]

    def structure(self, node: Block, room: float, depth: int, timed: bool) -> Piece:
        return pieces.in_series(self.stages(node, room, depth, timed), room)

    def stages(self, node: Block, room: float, depth: int, timed: bool) -> list[Piece]:
        """A structure as pieces in series."""
        model, children = node.model, self.children(node)
        if isinstance(model, Network):
            if len(children) > MOST_BLOCKS:
                raise _TooLarge
            links = [
                networks.Link(a, b, self.piece(child, room / 2, depth + 1, timed))
                for (a, b, _), child in zip(model.links.values(), children, strict=True)
            ]
            return networks.stages(links, model.source, model.sink, room)
        if isinstance(model, SetSystem):
            return self.sets(model, children, room, depth, timed)
        if isinstance(model, KOutOfN):
            branches = self.some(children, self.across, room - 130, depth, timed)
            return [pieces.voted(branches, f"{model.k}/{len(children)}")]
        if isinstance(model, Parallel):
            return [pieces.in_parallel(self.some(children, self.across, room - 32, depth, timed))]
        stages = self.some(children, self.along, room - 30, depth, timed)
        if isinstance(model, CommonMode):
            stages[-1].items = [replace(item, fill="#f6dcc4") for item in stages[-1].items]
        return stages

    def sets(
        self, model: SetSystem, parts: Sequence[Block], room: float, depth: int, timed: bool
    ) -> list[Piece]:
        """Cut sets as parallel groups in series, or path sets as series in parallel."""
        cuts = model.kind == "cut"
        outer, inner = (self.along, self.across) if cuts else (self.across, self.along)
        names = [str(part.model.name) for part in parts]
        sets = [set(map(str, group)) for group in model.sets[:outer]]
        self.repeats |= any(count > 1 for count in Counter(name for group in sets for name in group).values())
        groups = []
        for group in sets:
            chosen = [part for name, part in zip(names, parts, strict=True) if name in group]
            drawn = self.some(chosen, inner, room - 62, depth, timed)
            groups.append(pieces.in_parallel(drawn) if cuts else pieces.in_series(drawn, room - 32))
        if len(model.sets) > outer:
            groups.append(pieces.omission(f"{len(model.sets) - outer:,} more {model.kind} sets"))
        return groups if cuts else [pieces.in_parallel(groups)]

    def whole(self, model: Model) -> Sketch:
        """The diagram between its terminals, with its name above and its notes below."""
        root = block_tree(model)
        title = []
        if isinstance(model, Structure):
            stages = self.stages(root, ROOM, 0, True)
            title = [Line(captions.clipped(model.name, 80), bold=True, size=13)] if model.name else []
        else:
            stages = [self.piece(Block(model, model.name, ()), ROOM, 0, False)]
        piece = pieces.in_series(stages, ROOM, ends=True)
        notes = self.result(model, "System: " if members(model) else "")
        if self.repeats:
            note = wrap("Blocks with the same label are one and the same part.", piece.width, 12)
            notes += [Line(text, GREY) for text in note.split("\n")]
        for lines, side, edge in ((title, 1, piece.up), (notes, -1, piece.down)):
            if lines:
                text = pieces.words(piece.width / 2, 0, lines)
                piece.add(replace(text, y=side * (edge + 10 + text.height / 2)))
        width = max(piece.width, *(line.width for line in (Line(""), *title, *notes))) + 24
        height = piece.up + piece.down + 24
        if width > LARGEST[0] or height > LARGEST[1]:
            raise _TooLarge

        def paint(pen: Pen) -> None:
            piece.paint(pen.moved((width - piece.width) // 2, round(piece.down) + 12))

        return Sketch(
            width, height, paint, f"Block diagram: {captions.clipped(captions.in_words(model), 600)}"
        )


def _standby_notes(model: Standby) -> list[str]:
    notes = ["standby"]
    if isinstance(model.switch, Model):
        notes.append("switch: " + captions.clipped(", ".join(captions.parameters(model.switch)), 40))
    elif model.switch != 1 and model.switch != 1.0:
        notes.append(f"switch works: {setting('p', 'chance', model.switch)}")
    if model.dormant_rate != 0:
        notes.append(f"while waiting: {setting('λ', 'rate', model.dormant_rate)}")
    return notes


def draw(model: Any, time: Any = None, *, alt: str | None = None) -> Picture:
    """The block diagram of a model, or the state diagram of a Markov model.

    With a `time`, each block shows its reliability then. A large system is abbreviated.

    >>> import relkit as rk
    >>> draw(rk.Parallel(0.9, 0.9))
    Picture: Block diagram: parallel of [2 times a block (R = 0.9)].
    """
    if not isinstance(model, Model):
        if not isinstance(model, Real | sp.Expr):
            raise TypeError(f"draw takes a model, such as rk.Series(0.9, 0.8), got {type(model).__name__}.")
        model = Fixed(model)
    if time is not None:
        time = checks.non_negative("time", time)
    if isinstance(model, Markov):
        return Picture(((state_diagram(model, time),),), alt)
    if holds_more_than(model, MOST_PARTS):
        raise ValueError(
            f"a diagram cannot show more than {MOST_PARTS:,} parts; draw one subsystem at a time."
        )
    for detail in DETAIL:
        try:
            return Picture(((_Draughtsman(time, *detail).whole(model),),), alt)
        except _TooLarge:
            continue
    raise ValueError(
        f"this network of {len(members(model))} links is too large to draw legibly; draw a part of it, "
        "or join links that are in series or parallel into one."
    )
