"""The working for a model's reliability, one reduction a line."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import tee
from numbers import Real
from typing import Any, NamedTuple

import sympy as sp

from relkit import checks
from relkit.blocks import Block, block_tree
from relkit.display.diagrams.captions import clipped, holds_more_than, members, quantity
from relkit.display.text import escape
from relkit.display.text.equations import LINE, set_width
from relkit.display.working import reductions, rules
from relkit.display.working.rules import Rule
from relkit.display.working.steps import SYSTEM, Operand, Sheet, Step, TooLong, in_order, listed
from relkit.display.working.terms import BREAK, ONE, Chance, Term, term
from relkit.given import Given
from relkit.lifetimes import Exponential, Fixed, Lognormal, Weibull
from relkit.model import Model
from relkit.network import Network, SetSystem
from relkit.numerics import AccuracyError
from relkit.standby import Standby
from relkit.structures import KOutOfN, Parallel, Series, Structure
from relkit.symbolic import t as TIME
from relkit.three_state import ThreeState

MOST_LINES = 40
MOST_LINKS = 24  # a network or system of sets with more parts is not reduced
MOST_LABELS = 50_000
LONGEST_RESULT = 400
# How much to show, fullest first: different parts in a group, levels of nesting, nested conditionings.
DETAIL = [(16, 20, 3), (16, 20, 0), (6, 20, 0), (6, 4, 0), (4, 2, 0), (4, 1, 0)]


class Line(NamedTuple):
    """What is worked out, and its equation: the symbols of equal blocks, then rule, numbers and result."""

    words: str
    symbols: tuple[Term, ...]
    sides: tuple[Term, ...]


@dataclass(frozen=True, repr=False)
class Working:
    """What `explain` returns. Each section is a heading and its lines."""

    sections: tuple[tuple[str, tuple[Line, ...]], ...]

    def __repr__(self) -> str:
        text = []
        for heading, lines in self.sections:
            text.append(heading)
            for words, symbols, sides in lines:
                text.append(f"  {words}: {' = '.join(side.text for side in (*symbols, *sides))}")
        return "\n".join(text)

    def _repr_markdown_(self) -> str:
        blocks, number = [], 1
        for heading, lines in self.sections:
            items = [_item(f"{i}. ", line) for i, line in enumerate(lines, number)]
            blocks += [f"**{escape(heading)}**", *items]
            number += len(lines)
        return "\n\n".join(blocks)


def _item(marker: str, line: Line) -> str:
    """A list item: the words, and under them the equation, with a row for each side if it is long."""
    words, indent = f"{marker}{escape(line.words)}:", " " * len(marker)
    left = " = ".join(symbol.unbroken for symbol in line.symbols)
    whole = " = ".join([left, *(side.unbroken for side in line.sides)])
    if set_width(whole) <= LINE + 10:  # inline mathematics is set more tightly
        return f"{words}\\\n{indent}${whole}$"
    room = max(LINE - set_width(left) - 6, LINE / 2)
    rows = [r" \\ &\quad {} ".join(_rows(side.tex, room)) for side in line.sides]
    aligned = left + r" \\".join(f" &= {row}" for row in rows)
    return f"{words}\n\n{indent}$$\\begin{{aligned}} {aligned} \\end{{aligned}}$$"


def _rows(tex: str, room: float) -> list[str]:
    """A side broken before a plus sign, or between the factors of a term that is too wide by itself."""
    rows: list[str] = []
    for summand in re.split(rf"{BREAK}(?=\+)", tex):
        for piece in summand.split(BREAK) if set_width(summand) > room else [summand.replace(BREAK, " ")]:
            if rows and set_width(rows[-1] + piece) <= room:
                rows[-1] += f" {piece}"
            else:
                rows.append(rf"\times {piece}" if rows and not piece.startswith(("+", r"\times")) else piece)
    return rows


class _Likeness:
    """Numbers models so that those which differ only in their names get the same number."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}
        self.seen: dict[int, tuple[Model, int]] = {}  # holding the model keeps its id its own

    def of(self, model: Model, depth: int = 25) -> int:
        if id(model) not in self.seen:
            inside = tuple(self.of(part, depth - 1) for part in members(model)) if depth else id(model)
            key = type(model), inside, _settings(model)
            self.seen[id(model)] = model, self.numbers.setdefault(key, len(self.numbers))
        return self.seen[id(model)][1]


def _settings(model: Model) -> Hashable:
    """What defines a model, apart from its name and the models in it."""
    if isinstance(model, Network):
        return tuple(link[:2] for link in model.links.values()), model.source, model.sink
    if isinstance(model, SetSystem):
        return model.kind, tuple(_positions(model))
    if isinstance(model, Structure):
        return model.k if isinstance(model, KOutOfN) else None
    if isinstance(model, Fixed | Exponential | Weibull | Lognormal | ThreeState):
        names = "value", "rate", "scale", "shape", "location", "sigma", "open", "short"
        return *(getattr(model, n, None) for n in names), isinstance(model, Lognormal) and model.median()
    if isinstance(model, Standby):
        return id(model.switch) if isinstance(model.switch, Model) else (model.switch,), model.dormant_rate
    if isinstance(model, Given):
        return model.age
    # A named copy shares these with its original.
    return tuple(id(value) for key, value in vars(model).items() if key in ("f", "rates", "up")) or id(model)


def _positions(model: SetSystem) -> list[frozenset[int]]:
    position = {str(part.name): i for i, part in enumerate(model.parts)}
    return [frozenset(position[str(name)] for name in group) for group in model.sets]


@dataclass
class _Student:
    """Works through a model from the inside out, at one level of detail."""

    sheet: Sheet
    likeness: _Likeness
    width: int
    depth: int

    def chance(self, model: Model, time: Any) -> Chance:
        if self.sheet.mode == "short":
            return Chance(model.fails_short(), model.reliability() + model.fails_open())
        if self.sheet.mode == "open":
            return Chance(model.reliability() + model.fails_short(), model.fails_open())
        reliability = model.reliability(time)
        try:
            return Chance(reliability, model.unreliability(time))
        except AccuracyError:  # R came from a plain function, so its complement has few digits
            return Chance(reliability, round(1 - reliability, 11))

    def solve(self, node: Block, name: str | None, time: Any, depth: int) -> Operand:
        model = node.model
        if isinstance(model, ThreeState):
            return self.quote(model, name, Rule("as given"), time)
        if not isinstance(model, Structure | Given):
            return self.quote(model, name, rules.for_part(model, time), time)
        if depth >= self.depth:
            return self.quote(model, name, Rule("a subsystem whose own working is left out"), time)
        if isinstance(model, Given):
            return self.aged(model, name, time, depth)
        children = node.children or [Block(part, part.name, ()) for part in model.parts]
        if isinstance(model, Network | SetSystem):
            return self.meshed(model, children, name, time, depth)

        groups = self.alike(children)
        kind = (
            model.k if isinstance(model, KOutOfN) else "parallel" if isinstance(model, Parallel) else "series"
        )
        shown = groups if len(groups) <= self.width else groups[:3]
        parts = [part for group in shown for part in self.each(group, time, depth)]
        if len(groups) > self.width:
            rest = [child.model for group in groups[3:] for child in group]
            if isinstance(kind, int):
                words = f"at least {kind} of these and {len(rest):,} more, summed over all the ways"
                return self.quote(model, name, Rule(words), time)
            others = (Series if kind == "series" else Parallel)(*rest)
            parts.append(self.quote(others, None, Rule(f"the other {len(rest):,} parts in {kind}"), time))
            parts[-1].step.is_group = True
        return self.sheet.join(kind, parts, name, lambda: self.chance(model, time))

    def quote(self, model: Model, name: str | None, rule: Rule, time: Any) -> Operand:
        key = self.likeness.of(model), time if model.timed else None
        return self.sheet.quote(key, name, rule, lambda: self.chance(model, time))

    def alike(self, nodes: Sequence[Block]) -> list[list[Block]]:
        groups: dict[int, list[Block]] = {}
        for node in nodes:
            groups.setdefault(self.likeness.of(node.model), []).append(node)
        return list(groups.values())

    def each(self, group: Sequence[Block], time: Any, depth: int) -> list[Operand]:
        """Equal blocks, worked out once."""
        first = self.solve(group[0], group[0].label or None, time, depth + 1)
        labels = [node.label for node in group[1:] if node.label and node.label != first.name]
        words = "" if first.step.is_group else first.step.subjects[-1][1]
        first.step.subjects += [(label, words) for label in labels]
        return [first._replace(copies=len(group) - len(labels)), *(Operand(x, first.step) for x in labels)]

    def aged(self, model: Given, name: str | None, time: Any, depth: int) -> Operand:
        words = f"given that it works at age {quantity(model.age)}"
        start = model.model.reliability(model.age)
        if not isinstance(start, sp.Basic) and start < 1e-300:
            return self.quote(model, name, Rule(f"{words}, from the hazard met since then"), time)
        outer, ends = self.sheet.age, []
        for age, letters in zip((model.age, model.age + time), tee(self.sheet.letters), strict=True):
            self.sheet.age, self.sheet.letters = term(age), letters  # the same names at both ages
            ends.append(self.solve(Block(model.model, None, ()), model.model.name or None, age, depth + 1))
        self.sheet.age = outer
        return self.sheet.apply(
            "given",
            name,
            words,
            ends,
            lambda chances: chances[1][0].over(chances[0][0]),
            lambda: self.chance(model, time),
        )

    def meshed(
        self, model: Network | SetSystem, children: Sequence[Block], name: str | None, time: Any, depth: int
    ) -> Operand:
        size = max(len(children), len(model.sets) if isinstance(model, SetSystem) else 0)
        if size > MOST_LINKS or not self.sheet.most_suppositions:
            groups = self.alike(children)
            for group in groups if len(groups) <= self.width else groups[:3]:
                self.each(group, time, depth)
            what = (
                f"{len(children):,} links"
                if isinstance(model, Network)
                else f"{len(model.sets):,} {model.kind} sets"
            )
            return self.quote(model, name, Rule(f"{what}, solved exactly in too many steps to list"), time)
        parts = [self.solve(child, child.label or None, time, depth + 1) for child in children]
        if isinstance(model, Network):
            links = [(a, b, part) for (a, b, _), part in zip(model.links.values(), parts, strict=True)]
            result = reductions.network(self.sheet, links, model.source, model.sink, name)
        else:
            result = reductions.sets(self.sheet, _positions(model), parts, model.kind == "cut", name)
        if name is not None and (result.name != name or result in parts):
            return self.sheet.join("series", [result], name)
        return result


def _labelled(model: Model) -> tuple[Block, set[str]]:
    """The blocks of `rk.draw` and their labels; a vast system's parts go without."""
    root = Block(model, None, ()) if holds_more_than(model, MOST_LABELS) else block_tree(model)
    labels, nodes = set(), [root]
    while nodes:
        node = nodes.pop()
        labels.add(node.label or "")
        nodes += node.children
    return root, labels


def _line(sheet: Sheet, step: Step) -> Line:
    ways: dict[str, list[str]] = {}
    for name, words in dict.fromkeys(step.subjects):
        ways.setdefault(words, []).append(clipped(name, 40) or "System")
    age = f" at age {step.age.text}" if step.age else ""
    first, *others = (
        listed(in_order(names)) + age + (f" ({'each ' * (len(names) > 1)}{words})" if words else "")
        for words, names in ways.items()
    )
    names = next(iter(ways.values()))
    if all(re.fullmatch(r"[A-Za-z]?\d*", name) for name in names):
        first = f"{'Group' if step.is_group else 'Part'}{'s' * (len(names) > 1)} {first}"
    words = first + (f", and likewise {listed(others, 4)}" if others else "")
    return _tidy(words, sheet.left_side(step), [*step.sides, step.result])


def _tidy(words: str, symbols: Sequence[Term], sides: Sequence[Term]) -> Line:
    """A line with no side said twice, and none too long to read."""
    if len(sides[-1].text) > LONGEST_RESULT:
        words += ", whose formula is too long to show in full"
    unique = {re.sub(r"\s|\\,|\\times", "", side.tex): side for side in sides}
    kept = [side for side in unique.values() if len(side.text) <= LONGEST_RESULT]
    return Line(words, tuple(symbols), tuple(kept or [Term(r"\ldots", "…")]))


def _section(root: Block, labels: set[str], time: Any, mode: str) -> tuple[Line, ...]:
    likeness = _Likeness()
    for width, depth, suppositions in DETAIL:
        sheet = Sheet(mode, labels, MOST_LINES, suppositions)
        try:
            _Student(sheet, likeness, width, depth).solve(root, SYSTEM, time, 0)
            break
        except TooLong:
            continue
    return tuple(_line(sheet, step) for step in sheet.steps.values())


def explain(model: Any, time: Any = None) -> Working:
    """The working for a model's reliability at `time`, from each part to the whole, one reduction a line.

    Without a time, a model that ages is worked out as a formula in t. A large system is abbreviated.

    >>> import relkit as rk
    >>> explain(rk.Series(rk.Parallel(0.9, 0.9), 0.99))
    Reliability
      Parts 1 and 2 (each as given): R[1] = R[2] = 0.9
      Group a (1 and 2 in parallel): R[a] = 1 - (1 - R[1]) × (1 - R[2]) = 1 - (1 - 0.9)^2 = 0.99
      Part 3 (as given): R[3] = 0.99
      System (a and 3 in series): R = R[a] × R[3] = 0.99 × 0.99 = 0.9801
    """
    if not isinstance(model, Model):
        if not isinstance(model, Real | sp.Expr):
            raise TypeError(
                f"explain takes a model, such as rk.Series(0.9, 0.8), got {type(model).__name__}."
            )
        model = Fixed(model)
    if time is not None:
        time = checks.non_negative("time", time)
    elif model.timed:
        time = TIME
    root, labels = _labelled(model)
    heading = "Reliability" + (f" of {clipped(model.name, 80)}" if model.name else "")
    if not model.three_state:
        when = "" if not model.timed else " at time t" if time == TIME else f" at t = {quantity(time)}"
        return Working(((heading + when, _section(root, labels, time, "")),))

    opens, shorts = (_section(root, labels, None, mode) for mode in ("open", "short"))
    sides = [
        ONE - opens[-1].symbols[0] - shorts[-1].symbols[0],
        ONE - opens[-1].sides[-1] - shorts[-1].sides[-1],
    ]
    result = Chance(model.reliability(), model.unreliability()).written()
    last = _tidy("System (neither open nor short)", [Term("R", "R")], [*sides, result])
    return Working(
        (("Failing open: no path", opens), ("Failing short: a path of shorts", shorts), (heading, (last,)))
    )
