"""The binary decision diagram, which solves fault trees and systems of cut or path sets.

Ask about the events one at a time, in a fixed order. A node is a question, with the node to go on to for
each answer, and equal nodes are stored once. An event is asked about once on any way down, however often
the tree repeats it, so the probabilities of the ways simply add. Node 0 is "no" and node 1 is "yes".
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product as choices
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import conditioning, diagram_layers
from relkit._engine.diagram_layers import Layer
from relkit._engine.gates import Gate, Logic
from relkit._engine.symbolic import exact

MOST_STEPS = 5_000_000  # in building one diagram, which is about 10 s and 1 GB
MOST_CASES = 5  # repeated events on which a formula conditions

_END = 1 << 60  # the level of the two answers
_KEY = 100_000_007  # more than any node's number
Operation = Callable[[int, int], int | None]  # gives its result for two nodes, if that is obvious


class OutOfSteps(Exception):
    """The diagram has outgrown its allowance."""


def either(a: int, b: int) -> int | None:
    return 1 if a == 1 or b == 1 else a if a == b or b == 0 else b if a == 0 else None


def both(a: int, b: int) -> int | None:
    return 0 if a == 0 or b == 0 else a if a == b or b == 1 else b if a == 1 else None


def only_first(a: int, b: int) -> int | None:
    """Some of the events that have occurred are enough for a, and not for b."""
    return 0 if a == b or a == 0 or b == 1 else a if b == 0 or a == 1 else None


class Diagram:
    """If `zero_suppressed`, a question that is skipped has the answer no, so a node is a family of sets."""

    def __init__(self, steps: int, zero_suppressed: bool = False) -> None:
        self.steps, self.zero_suppressed = steps, zero_suppressed
        self.level, self.no, self.yes = [_END, _END], [0, 1], [0, 1]  # of each node
        # Two nodes make one whole number as a key, which takes half the memory of a tuple.
        self.numbers: dict[int, dict[int, int]] = defaultdict(dict)
        self.known: dict[Operation, dict[int, int]] = defaultdict(dict)

    def node(self, level: int, no: int, yes: int) -> int:
        self.steps -= 1
        if self.steps < 0:
            raise OutOfSteps
        if yes == (0 if self.zero_suppressed else no):
            return no
        number = self.numbers[level].setdefault(no * _KEY + yes, len(self.level))
        if number == len(self.level):
            self.level.append(level)
            self.no.append(no)
            self.yes.append(yes)
        return number

    def apply(self, operation: Operation, a: int, b: int) -> int:
        """Two diagrams as one: split both on the earlier question, until the result is obvious."""
        levels, no, yes, known = self.level, self.no, self.yes, self.known[operation]
        symmetric, waiting, done = operation in (either, both), [(a, b, -1)], list[int]()
        while waiting:
            a, b, level = waiting.pop()
            if symmetric and a > b:
                a, b = b, a
            if level >= 0:  # both halves are done
                if_yes, if_no = done.pop(), done.pop()
                if operation is only_first:
                    if_yes = self.apply(either, if_no, if_yes)
                done.append(known.setdefault(a * _KEY + b, self.node(level, if_no, if_yes)))
            elif (found := operation(a, b)) is not None or (found := known.get(a * _KEY + b)) is not None:
                done.append(found)
            elif levels[a] == levels[b]:
                waiting += (a, b, levels[a]), (yes[a], yes[b], -1), (no[a], no[b], -1)
            elif levels[a] < levels[b]:
                waiting += (a, b, levels[a]), (yes[a], 0 if self.zero_suppressed else b, -1), (no[a], b, -1)
            else:
                waiting += (a, b, levels[b]), (0 if self.zero_suppressed else a, yes[b], -1), (a, no[b], -1)
        return done[0]

    def gate(self, gate: Gate, inputs: list[int]) -> int:
        inputs = sorted(inputs, key=self._first_questions)
        if gate.kind != "vote":  # neighbours first, which have the most in common
            join = partial(self.apply, either if gate.kind == "OR" else both)
            while len(inputs) > 1:
                inputs = [*map(join, inputs[::2], inputs[1::2]), *inputs[len(inputs) // 2 * 2 :]]
            return inputs[0]
        at_least = [1] + [0] * gate.k  # of the inputs so far
        for count, new in enumerate(reversed(inputs), 1):
            level, is_event = self.level[new], (self.no[new], self.yes[new]) == (0, 1)
            for j in range(min(count, gate.k), max(0, gate.k - len(inputs) + count - 1), -1):
                no, yes = at_least[j], at_least[j - 1]
                if is_event and level < min(self.level[no], self.level[yes]):
                    at_least[j] = self.node(level, no, yes)
                else:
                    at_least[j] = self.apply(either, no, self.apply(both, new, yes))
        return at_least[-1]

    def _first_questions(self, node: int) -> list[int]:
        levels = list[int]()
        while node > 1 and len(levels) < 30:
            levels.append(self.level[node])
            node = self.yes[node]
        return levels

    def layers(self, roots: list[int], order: Sequence[int], failing: bool) -> tuple[list[Layer], np.ndarray]:
        """The layers under these nodes, and the nodes' numbers there. Yes means failed, if `failing`."""
        levels, no, yes = np.array(self.level), np.array(self.no), np.array(self.yes)
        downwards, needed, rows = np.argsort(levels, kind="stable")[:-2], np.zeros(levels.size, bool), []
        needed[roots] = True
        for row in np.split(downwards, np.flatnonzero(np.diff(levels[downwards])) + 1):
            if (row := row[needed[row]]).size:
                needed[no[row]] = needed[yes[row]] = True
                rows.append(row)
        upwards, number = np.concatenate([[1, 0] if failing else [0, 1], *rows[::-1]]), np.zeros_like(levels)
        number[upwards] = np.arange(upwards.size)
        works, fails = (no, yes) if failing else (yes, no)
        layers = [(order[levels[row[0]]], number[works[row]], number[fails[row]]) for row in rows[::-1]]
        return layers, number[roots]


def _depth_first(logic: Logic, largest_last: bool) -> list[int]:
    """The events as written. If `largest_last`, an input that is most of its gate comes after the others."""
    sizes = logic.upwards([1] * logic.events, lambda _, below: sum(below))
    seen, waiting = dict[int, None](), [logic.top]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = None
            inputs = sorted(logic.inputs(node), key=lambda i: largest_last and 2 * sizes[i] > sizes[node])
            waiting += reversed(inputs)
    return [node for node in seen if node < logic.events]


def _by_neighbours(logic: Logic, events: list[int]) -> list[int]:
    """The events that serve everywhere, and then the others, spreading out through the gates they share."""
    near = [list(logic.inputs(node)) for node in range(logic.top + 1)]
    for node in range(logic.events, logic.top + 1):
        for i in logic.inputs(node):
            near[i].append(node)
    usual = sorted(len(near[i]) for i in events)[len(events) // 2]
    seen = dict.fromkeys(i for i in events if len(near[i]) > 4 * usual + 4)
    seen |= dict.fromkeys(i for i in range(logic.events, logic.top + 1) if len(near[i]) > 12)

    def spread(start: int) -> list[int]:
        queue, reached = [start], {start}
        for node in queue:
            queue += (new := [i for i in dict.fromkeys(near[node]) if i not in reached and i not in seen])
            reached.update(new)
        return queue

    for event in events:
        if event not in seen:
            seen |= dict.fromkeys(spread(spread(event)[-1]))  # from one end, and not from the middle
    return [node for node in seen if node < logic.events]


def solve(logic: Logic, failing: bool) -> list[Layer]:
    """The layers for a logic whose events and top are failures, or if not `failing`, successes.

    The order of the questions decides the diagram's size. Two orders that suit long, narrow trees are tried
    briefly, and then the usual depth-first order at length.
    """

    def attempt(order: list[int], steps: int) -> list[Layer] | None:
        diagram, level = Diagram(steps + len(order)), {event: i for i, event in enumerate(order)}
        with suppress(OutOfSteps):
            events = [diagram.node(level[i], 0, 1) if i in level else 0 for i in range(logic.events)]
            return diagram.layers(logic.upwards(events, diagram.gate)[-1:], order, failing)[0]
        return None

    size, narrow = sum(len(gate.inputs) for gate in logic.gates), _depth_first(logic, largest_last=True)
    layers = (
        attempt(narrow, 5000 + 8 * size)
        or attempt(_by_neighbours(logic, narrow), MOST_STEPS // 15 + 40 * size)
        or attempt(narrow, MOST_STEPS // 15 + 40 * size)
        or attempt(_depth_first(logic, largest_last=False), MOST_STEPS)
    )
    if not layers:
        raise ValueError(
            "the events or sets of this system are too interwoven to solve exactly; "
            "join parts that always appear together into one, or split the system into smaller ones."
        )
    return layers


def gate_formula(gate: Gate, probabilities: list[sp.Expr]) -> sp.Expr:
    """The probability of a gate whose inputs are independent."""
    if gate.kind == "AND":
        return sp.Mul(*probabilities)
    if gate.kind == "OR":
        return 1 - sp.Mul(*(1 - q for q in probabilities))
    alone = Logic(len(probabilities), (Gate(gate.k, tuple(range(len(probabilities)))),))
    layers = solve(alone, False)
    return conditioning.polynomial(partial(diagram_layers.condition, layers), probabilities)


def formula(logic: Logic, layers: list[Layer], reliabilities: list[Any]) -> sp.Expr:
    """R, gate by gate for each state of the repeated events; or if they are many, multiplied out."""
    if any(R.is_Rational and not R.is_Integer for R in reliabilities):  # beside a decimal it would be rounded
        reliabilities = [exact(R) if R.is_Number else R for R in reliabilities]
    repeated = logic.repeated()
    if len(repeated) > MOST_CASES or logic.depth() > 12:
        return conditioning.polynomial(partial(diagram_layers.condition, layers), reliabilities)
    cases = []
    for states in choices((sp.S.One, sp.S.Zero), repeat=len(repeated)):
        known = dict(zip(repeated, states, strict=True))
        probabilities = [known.get(i, 1 - R) for i, R in enumerate(reliabilities)]
        cases.append(logic.upwards(probabilities, gate_formula)[-1])
    for R in (reliabilities[i] for i in reversed(repeated)):
        cases = [a if a == b else (1 - R) * a + R * b for a, b in zip(cases[::2], cases[1::2], strict=True)]
    return 1 - cases[0]
