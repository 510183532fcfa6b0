"""The logic of a fault tree as a flat table of gates, so that a tree of any depth needs no recursion."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np


class Gate(NamedTuple):
    """It occurs when at least k of its inputs do."""

    k: int
    inputs: tuple[int, ...]
    name: str | None = None

    @property
    def kind(self) -> str:
        return "OR" if self.k == 1 else "AND" if self.k == len(self.inputs) else "vote"


class Logic(NamedTuple):
    """Nodes are numbered: the events first, then the gates, each after its inputs. The last is the top."""

    events: int
    gates: tuple[Gate, ...]

    @property
    def top(self) -> int:
        return self.events + len(self.gates) - 1

    def gate(self, node: int) -> Gate:
        return self.gates[node - self.events]

    def inputs(self, node: int) -> tuple[int, ...]:
        return self.gate(node).inputs if node >= self.events else ()

    def upwards(self, values: Iterable[Any], rule: Callable[[Gate, list[Any]], Any]) -> list[Any]:
        """A value for every node, from those of the events and a rule for a gate."""
        found = list(values)
        for gate in self.gates:
            found.append(rule(gate, [found[i] for i in gate.inputs]))
        return found

    def mentions(self) -> list[int]:
        """How often each node appears when the tree is written out in full."""
        counts = [0] * self.top + [1]
        for node in range(self.top, self.events - 1, -1):
            for i in self.inputs(node):
                counts[i] += counts[node]
        return counts

    def repeated(self) -> list[int]:
        return [event for event, count in enumerate(self.mentions()[: self.events]) if count > 1]

    def depth(self) -> int:
        return self.upwards([0] * self.events, lambda _, below: 1 + max(below))[-1]

    def modules(self) -> Iterator[tuple[int, list[int], "Logic"]]:
        """Each gate that shares nothing with the rest, lowest first, with its logic and that logic's events.

        Those are basic events or smaller modules. A walk from the top meets all that is under a module
        between entering it and leaving it, and at no other time (Dutuit and Rauzy's test).
        """
        first, last, left = dict[int, int](), dict[int, int](), dict[int, int]()
        waiting, clock = [self.top], 0
        while waiting:
            node, clock = waiting.pop(), clock + 1
            if node < 0:
                left[~node] = clock
            elif first.setdefault(node, last.setdefault(node, clock)) == clock:
                waiting += [~node, *self.inputs(node)]
            else:
                last[node] = clock
        whole = set(range(self.events))
        for node, gate in enumerate(self.gates, self.events):
            earliest, latest = min(first[i] for i in gate.inputs), max(last[i] for i in gate.inputs)
            if first[node] < earliest and latest < left[node]:
                yield node, *self._down_to(whole, node)
                whole.add(node)
            first[node], last[node] = min(first[node], earliest), max(last[node], latest)

    def _down_to(self, leaves: set[int], top: int) -> tuple[list[int], "Logic"]:
        under, waiting = {top}, [top]
        for node in waiting:
            waiting += (new := set(self.inputs(node)) - under if node not in leaves else set())
            under |= new
        ends, gates = sorted(under & leaves), sorted(under - leaves)
        place = {node: i for i, node in enumerate(ends + gates)}
        renumbered = (Gate(self.gate(g).k, tuple(place[i] for i in self.inputs(g))) for g in gates)
        return ends, Logic(len(ends), tuple(renumbered))

    def life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        """When the top event occurs, from when each event does."""

        def kth(gate: Gate, times: list[np.ndarray]) -> np.ndarray:
            if gate.kind == "vote":
                return np.partition(times, gate.k - 1, axis=0)[gate.k - 1]
            return reduce(np.minimum if gate.kind == "OR" else np.maximum, times)

        return self.upwards(lives, kth)[-1]


def tabulate(top: Any) -> tuple[tuple[Any, ...], Logic]:
    """The different events of a tree in the order written, and its logic.

    A gate is anything with `inputs`, and has a `k` and a `name`. Equal gates become one.
    """
    events: dict[Any, int] = {}
    gates: dict[Gate, int] = {}
    places: dict[int, int] = {}  # by identity; until the events are all counted, the ith is ~i
    waiting = [(top, False)]
    while waiting:
        node, ready = waiting.pop()
        if id(node) in places:
            continue
        if not node.inputs:
            places[id(node)] = ~events.setdefault(node, len(events))
        elif ready:
            gate = Gate(node.k, tuple(places[id(each)] for each in node.inputs), node.name)
            places[id(node)] = gates.setdefault(gate, len(gates))
        else:
            waiting += [(node, True), *((each, False) for each in reversed(node.inputs))]
    return tuple(events), _merged(len(events), list(gates))


def _merged(events: int, gates: Sequence[Gate]) -> Logic:
    """(a | b) | c as one gate of three inputs, unless a | b has a name or serves elsewhere too."""
    uses = Counter(i for gate in gates for i in gate.inputs)
    inner = {
        i
        for gate in gates
        for i in gate.inputs
        if i >= 0 and uses[i] == 1 and not gates[i].name and gates[i].kind == gate.kind != "vote"
    }
    kept: dict[Gate, int] = {}
    numbers = {~i: i for i in range(events)}
    for place, gate in enumerate(gates):
        if place not in inner:
            inputs, waiting = [], list(reversed(gate.inputs))
            while waiting:
                if (i := waiting.pop()) in inner:
                    waiting += reversed(gates[i].inputs)
                else:
                    inputs.append(numbers[i])
            whole = Gate(len(inputs) if gate.kind == "AND" else gate.k, tuple(inputs), gate.name)
            numbers[place] = kept.setdefault(whole, events + len(kept))
    return Logic(events, tuple(kept))


def of_sets(events: int, groups: Sequence[tuple[int, ...]]) -> Logic:
    """Every member of some group."""
    either = Gate(1, tuple(range(events, events + len(groups))))
    return Logic(events, (*(Gate(len(group), group) for group in groups), either))


def written(logic: Logic, events: Sequence[str]) -> str:
    """The tree as it would be typed."""

    def write(gate: Gate, inputs: list[tuple[str, bool]]) -> tuple[str, bool]:
        """The text, and whether it needs brackets inside another."""
        if gate.kind == "vote" or len(inputs) == 1:
            text, loose = f"at_least({gate.k}, {', '.join(text for text, _ in inputs)})", False
        else:
            sign = " | " if gate.kind == "OR" else " & "
            text, loose = sign.join(f"({text})" if loose else text for text, loose in inputs), True
        return (
            (f"{f'({text})' if loose else text}.named({gate.name!r})", False) if gate.name else (text, loose)
        )

    if sum(logic.mentions()[: logic.events]) > 60:
        return f"… {logic.events:,} events under {len(logic.gates):,} gate{'s' * (len(logic.gates) > 1)}"
    return logic.upwards([(text, False) for text in events], write)[-1][0]
