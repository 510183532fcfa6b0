"""The binary decision diagram, which solves fault trees and systems of cut or path sets.

Ask about the events one at a time, in a fixed order. A node is a question, with the node to go on to for
each answer, and equal nodes are stored once. An event is asked about once on any way down, however often
the tree repeats it, so the chances of the ways simply add. Node 0 is "no" and node 1 is "yes".
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product as choices
from typing import Any

import numpy as np
import sympy as sp

from relkit._engine import conditioning, sweeps
from relkit._engine.gates import Gate, Logic
from relkit._engine.sweeps import Layer
from relkit._engine.symbolic import exact

MOST_STEPS = 170_000  # in building one diagram, and 20 more for each input of a gate
MOST_STATES = 3_000_000  # in its layers
MOST_CASES = 5  # repeated events on which a formula conditions

_END = 1 << 60  # the level of the two answers
Settle = Callable[[int, int], int | None]


class OutOfSteps(Exception):
    """The diagram has outgrown its allowance."""


def either(a: int, b: int) -> int | None:
    return 1 if a == 1 or b == 1 else a if a == b or b == 0 else b if a == 0 else None


def both(a: int, b: int) -> int | None:
    return 0 if a == 0 or b == 0 else a if a == b or b == 1 else b if a == 1 else None


def beyond(a: int, b: int) -> int | None:
    """Some of the events that have occurred are enough for a, and not for b."""
    return 0 if a == b or a == 0 or b == 1 else a if b == 0 or a == 1 else None


class Diagram:
    def __init__(self, steps: int) -> None:
        self.steps = steps
        self.nodes = [(_END, 0, 0), (_END, 1, 1)]  # the level of its question, the node if no, and if yes
        self.numbers: dict[tuple[int, int, int], int] = {}
        self.known: dict[Settle, dict[tuple[int, int], int]] = defaultdict(dict)

    def node(self, level: int, no: int, yes: int) -> int:
        self.steps -= 1
        if self.steps < 0:
            raise OutOfSteps
        if no == yes:
            return no
        number = self.numbers.setdefault(key := (level, no, yes), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(key)
        return number

    def join(self, settle: Settle, a: int, b: int) -> int:
        """Two diagrams as one: split both on the earlier question, until `settle` knows the result."""
        nodes, known, waiting, done = self.nodes, self.known[settle], [(a, b, -1)], list[int]()
        while waiting:
            a, b, level = waiting.pop()
            if level >= 0:  # both halves are done
                yes, no = done.pop(), done.pop()
                yes = self.join(either, no, yes) if settle is beyond else yes
                done.append(known.setdefault((a, b), self.node(level, no, yes)))
            elif (found := settle(a, b)) is not None or (found := known.get((a, b))) is not None:
                done.append(found)
            else:
                (level, a0, a1), (other, b0, b1) = nodes[a], nodes[b]
                if level < other:
                    b0 = b1 = b
                elif other < level:
                    level, a0, a1 = other, a, a
                waiting += (a, b, level), (a1, b1, -1), (a0, b0, -1)
        return done[0]

    def gate(self, gate: Gate, inputs: list[int]) -> int:
        inputs = sorted(inputs, key=self._first_questions)
        if gate.kind != "vote":  # neighbours first, which have the most in common
            join = partial(self.join, either if gate.kind == "OR" else both)
            while len(inputs) > 1:
                inputs = [*map(join, inputs[::2], inputs[1::2]), *inputs[len(inputs) // 2 * 2 :]]
            return inputs[0]
        at_least = [1] + [0] * gate.k  # of the inputs so far
        for count, new in enumerate(reversed(inputs), 1):
            level, *answers = self.nodes[new]
            for j in range(min(count, gate.k), max(0, gate.k - len(inputs) + count - 1), -1):
                no, yes = at_least[j], at_least[j - 1]
                if answers == [0, 1] and level < min(self.nodes[no][0], self.nodes[yes][0]):
                    at_least[j] = self.node(level, no, yes)
                else:
                    at_least[j] = self.join(either, no, self.join(both, new, yes))
        return at_least[-1]

    def _first_questions(self, node: int) -> list[int]:
        levels = list[int]()
        while node > 1 and len(levels) < 30:
            level, _, node = self.nodes[node]
            levels.append(level)
        return levels

    def layers(self, root: int, order: Sequence[int], failing: bool) -> list[Layer]:
        """The diagram as a sweep, whose states are the nodes that can be reached after each question."""
        levels, if_no, if_yes = np.array(self.nodes).T
        states, layers, count = np.array([root]), [], 0
        while states.size:
            asked = levels[states] == (level := levels[states].min())
            onwards = [np.where(asked, nodes[states], states) for nodes in (if_no, if_yes)]
            states, places = np.unique(np.concatenate([[0, 1], *onwards]), return_inverse=True)
            no, yes = np.where(places < 2, places ^ failing, places)[2:].reshape(2, -1)
            layers.append((order[level], no, yes) if failing else (order[level], yes, no))
            states = states[2:]
            if (count := count + states.size) > MOST_STATES:
                raise OutOfSteps
        return layers


def _depth_first(logic: Logic) -> list[int]:
    """The events as written, except that an input which is most of its gate comes last."""
    sizes = logic.upwards([1] * logic.events, lambda _, below: sum(below))
    seen, waiting = dict[int, None](), [logic.top]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = None
            waiting += reversed(sorted(logic.inputs(node), key=lambda i: 2 * sizes[i] > sizes[node]))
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


def _stretch(logic: Logic, order: list[int]) -> int:
    """How far apart an order leaves the events of each gate, in all."""
    place = {event: i for i, event in enumerate(order)}
    ends = [(place.get(event, 0),) * 2 for event in range(logic.events)]
    spans = logic.upwards(ends, lambda _, below: (min(a for a, _ in below), max(b for _, b in below)))
    return sum(last - first for first, last in spans)


def solve(logic: Logic, failing: bool, tries: int = 1) -> list[Layer]:
    """The layers for a logic whose events and top are failures, or if not `failing`, successes.

    The order of the questions decides the diagram's size. The written one is tried briefly, and then the
    more promising of two at length. With two `tries` both are, each for twice as long.
    """

    def attempt(order: list[int], steps: int) -> list[Layer] | None:
        diagram, level = Diagram(steps + len(order)), {event: i for i, event in enumerate(order)}
        with suppress(OutOfSteps):
            events = [diagram.node(level[i], 0, 1) if i in level else 0 for i in range(logic.events)]
            return diagram.layers(logic.upwards(events, diagram.gate)[-1], order, failing)
        return None

    size, written = sum(len(gate.inputs) for gate in logic.gates), _depth_first(logic)
    if layers := attempt(written, 5000 + 8 * size):
        return layers
    for order in sorted([written, _by_neighbours(logic, written)], key=partial(_stretch, logic))[:tries]:
        if layers := attempt(order, tries * (MOST_STEPS + 20 * size)):
            return layers
    raise ValueError(
        "the events or sets of this system are too interwoven to solve exactly; "
        "join parts that always appear together into one, or split the system into smaller ones."
    )


def gate_formula(gate: Gate, chances: list[sp.Expr]) -> sp.Expr:
    """The chance of a gate whose inputs are independent."""
    if gate.kind == "AND":
        return sp.Mul(*chances)
    if gate.kind == "OR":
        return 1 - sp.Mul(*(1 - q for q in chances))
    alone = Logic(len(chances), (Gate(gate.k, tuple(range(len(chances)))),))
    layers = solve(alone, False)
    return conditioning.polynomial(partial(sweeps.fold, layers), chances)


def formula(logic: Logic, layers: list[Layer], reliabilities: list[Any]) -> sp.Expr:
    """R, gate by gate for each state of the repeated events; or if they are many, multiplied out."""
    if any(R.is_Rational and not R.is_Integer for R in reliabilities):  # beside a decimal it would be rounded
        reliabilities = [exact(R) if R.is_Number else R for R in reliabilities]
    repeated = logic.repeated()
    if len(repeated) > MOST_CASES or logic.depth() > 12:
        return conditioning.polynomial(partial(sweeps.fold, layers), reliabilities)
    cases = []
    for states in choices((sp.S.One, sp.S.Zero), repeat=len(repeated)):
        known = dict(zip(repeated, states, strict=True))
        chances = [known.get(i, 1 - R) for i, R in enumerate(reliabilities)]
        cases.append(logic.upwards(chances, gate_formula)[-1])
    for R in (reliabilities[i] for i in reversed(repeated)):
        cases = [a if a == b else (1 - R) * a + R * b for a, b in zip(cases[::2], cases[1::2], strict=True)]
    return 1 - cases[0]
