"""Structures in which one part serves in several places: networks, and systems of cut or path sets.

Both are solved by a sweep. Take the parts one at a time, and after each keep only what the rest of the
sweep needs to know. Histories that agree on that merge into one state, so 2ⁿ cases shrink to a few.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property, reduce
from itertools import compress
from typing import Any

import numpy as np

from relkit import checks
from relkit.blocks import Names
from relkit.lifetimes import as_model
from relkit.model import Model
from relkit.pivots import Pivot
from relkit.structures import MOST_SETS, Structure, too_many_sets, written_parts

MOST_STATES = 400_000  # in a whole sweep: an 8 × 8 grid, or a narrower network of any length
MOST_LINKS = 20_000
MOST_SET_WORK = 4_000_000  # sets carried through a sweep

# One step of a sweep: a part, and for each state the next state if the part works and if it fails.
# States are numbered from 2; 0 means that the system has failed, and 1 that it works.
Layer = tuple[int, np.ndarray, np.ndarray]


class Swept(Structure):
    """A structure that is computed from the layers of a sweep."""

    _keys: tuple[Hashable, ...]
    _layers: list[Layer]

    def _name_parts(self, parts: Mapping[Hashable, Any], layers: list[Layer], name: str | None) -> None:
        named = [as_model(part).named(str(key) or "''") for key, part in parts.items()]
        self._assemble(named, name, rows=len(named) + max(len(works) for _, works, _ in layers))
        self._set(_keys=tuple(parts), _layers=layers)

    def _fold(self, value: Callable[[int], Any], pivot: Pivot, works: np.ndarray, fails: np.ndarray) -> Any:
        states = ends = np.stack([fails, works])
        for part, if_works, if_fails in reversed(self._layers):
            states = np.concatenate([ends, pivot(value(part), states[if_works], states[if_fails])])
        return states[2]

    def _minimal(self, cuts: bool) -> list[tuple[int, ...]]:
        """A state's sets are those that do without the part, and those that need it. Sets are bit masks."""
        none, empty = frozenset[int](), frozenset([0])
        states = ends = [empty, none] if cuts else [none, empty]
        work = 0
        for part, if_works, if_fails in reversed(self._layers):
            bit, after, states = 1 << part, states, list(ends)
            for needs, spares in zip(*((if_fails, if_works) if cuts else (if_works, if_fails)), strict=True):
                states.append(after[spares].union([mask | bit for mask in after[needs] - after[spares]]))
                work += len(states[-1]) + 9 * len(after[needs])
                if len(states[-1]) > MOST_SETS or work > 200 * MOST_SETS:
                    raise too_many_sets()
        return [_members(mask) for mask in states[2]]


def _members(mask: int) -> tuple[int, ...]:
    members = []
    while mask:
        members.append(mask.bit_length() - 1)
        mask ^= 1 << members[-1]
    return tuple(members)


def _too_tangled(what: str) -> ValueError:
    return ValueError(
        f"{what} too interwoven to solve exactly; join parts that are in series or parallel into one, "
        "or split the system into smaller ones."
    )


class Network(Swept):
    """The system works while some path of working links joins `source` to `sink`. Links carry both ways.

    >>> links = {"A": ("s", "x"), "B": ("x", "t"), "C": ("x", "y"), "D": ("s", "y"), "E": ("y", "t")}
    >>> bridge = Network({name: (*ends, 0.9) for name, ends in links.items()}, source="s", sink="t")
    >>> round(bridge.reliability(), 6)
    0.97848
    """

    source: Hashable
    sink: Hashable
    _ends: list[tuple[Hashable, Hashable]]

    def __init__(self, links: Mapping[Any, Any], *, source: Any, sink: Any, name: str | None = None) -> None:
        if not isinstance(links, Mapping):
            raise TypeError(
                f"links must be a dict such as {{'A': ('s', 't', 0.9)}}, got {checks.shown(links)}."
            )
        if not 0 < len(links) <= MOST_LINKS:
            raise ValueError(
                f"a network needs at least one link and at most {MOST_LINKS:,}, got {len(links):,}."
            )
        for key, link in links.items():
            if not isinstance(link, tuple | list) or len(link) != 3 or not all(map(_hashable, link[:2])):
                raise TypeError(f"link {key!r} must be (node, node, part), got {checks.shown(link)}.")
            if link[0] == link[1]:
                raise ValueError(f"link {key!r} must join two different nodes, got {link[0]!r} twice.")
        ends = [(a, b) for a, b, _ in links.values()]
        for role, node in (("source", source), ("sink", sink)):
            if not any(node in pair for pair in ends):
                raise ValueError(f"{role} must be a node at the end of some link, got {checks.shown(node)}.")
        if source == sink:
            raise ValueError(f"source and sink must be different nodes, got {source!r} for both.")
        layers = _sweep_links(ends, source, sink)
        self._name_parts({key: link[2] for key, link in links.items()}, layers, name)
        self._set(source=source, sink=sink, _ends=ends)

    @property
    def links(self) -> dict[Hashable, tuple[Hashable, Hashable, Model]]:
        return {
            key: (*ends, part) for key, ends, part in zip(self._keys, self._ends, self.parts, strict=True)
        }

    def _arguments(self) -> list[str]:
        parts = written_parts([part.named(None) for part in self.parts[:61]])
        links = [
            f"{k!r}: ({a!r}, {b!r}, {p})" for k, (a, b), p in zip(self._keys, self._ends, parts, strict=False)
        ]
        body = f"… {len(self.parts):,} links" if self._size > 60 else ", ".join(links)
        return ["{" + body + "}", f"source={self.source!r}", f"sink={self.sink!r}"]

    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        """A node stays connected for as long as its longest-lived path, and a path as its weakest link."""
        link_lives = list(lives)
        until: dict[Hashable, Any] = defaultdict(float, {self.source: np.inf})
        order, changed = [part for part, _, _ in self._layers], True
        while changed:
            changed = False
            for i in order:
                for a, b in (self._ends[i], self._ends[i][::-1]):
                    through = np.minimum(until[a], link_lives[i])
                    if np.any(through > until[b]):
                        until[b], changed = np.maximum(until[b], through), True
            order.reverse()
        return until[self.sink] + np.zeros(link_lives[0].shape)


def _hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _link_order(ends: Sequence[tuple[Hashable, Hashable]], source: Hashable, sink: Hashable) -> list[int]:
    """The links that the source can reach, in an order that keeps few nodes half done at once."""
    touching: dict[Hashable, list[tuple[Hashable, int]]] = defaultdict(list)
    for i, (a, b) in enumerate(ends):
        touching[a].append((b, i))
        touching[b].append((a, i))
    rank, queue = {source: 0}, [source]
    for node in queue:
        for other, _ in touching[node] if node != sink else ():
            if other not in rank:
                rank[other] = len(queue)
                queue.append(other)
    if sink not in rank:
        raise ValueError(
            f"no path of links joins source {source!r} to sink {sink!r}; check the nodes' spelling."
        )

    ways = {node: {other for other, _ in touching[node]} for node in queue}
    for node in (dead_ends := list(queue)):  # no path passes through a node that has one neighbour
        if node in ways and len(ways[node]) <= 1 and node not in (source, sink):
            for other in ways.pop(node):
                ways[other].discard(node)
                dead_ends.append(other)
    queue = [node for node in queue if node in ways]
    touching = {node: [link for link in touching[node] if link[0] in ways] for node in queue}

    # The terminals never need tracking, so they count as done from the start.
    order, done = [i for other, i in touching[source] if other == sink], {source, sink}
    waiting = {node: {other for other, _ in touching[node]} - done for node in queue if node not in done}
    near: set[Hashable] = set()
    closes: dict[Hashable, int] = defaultdict(int)  # how many half-done nodes wait only for this one
    for first in queue:
        if first not in done:
            near.add(first)
        while near:
            node = min(near, key=lambda n: (bool(waiting[n]) - closes[n], rank[n]))
            near.remove(node)
            near |= waiting[node]
            joined = [(other, i) for other, i in touching[node] if other in done]
            order += [i for _, i in sorted(joined, key=lambda link: len(waiting.get(link[0], ())))]
            done.add(node)
            for other in {node, *(other for other, _ in touching[node])} - {source, sink}:
                waiting[other].discard(node)
                if other in done and len(waiting[other]) == 1:
                    closes[next(iter(waiting[other]))] += 1
            if len(near) * len(done) > 5_000_000:
                raise _too_tangled("this network is")
    return order


def _sweep_links(ends: Sequence[tuple[Hashable, Hashable]], source: Hashable, sink: Hashable) -> list[Layer]:
    """A state is a string with a letter for each half-done node. Connected nodes share a letter.

    Where two groups join, the letter of the one that will be finished last is kept. So equal
    situations give equal strings, and a finished node can simply be cut out.
    """
    order = _link_order(ends, source, sink)
    last = {node: step for step, i in enumerate(order) for node in ends[i]}
    ranked = [
        *sorted((node for node in last if node not in (source, sink)), key=last.__getitem__),
        source,
        sink,
    ]
    letter = {node: chr(rank) for rank, node in enumerate(ranked)}
    start, end = letter[source], letter[sink]
    front, states, layers, count = "", [""], [], 0
    for step, i in enumerate(order):
        a, b = (letter[node] for node in ends[i])
        for node in (a, b):
            if node not in front:  # it goes in order of finishing, so that the finished are always first
                at = sum(other < node for other in front)
                front = front[:at] + node + front[at:]
                states = [state[:at] + node + state[at:] for state in states]
        at_a, at_b = front.index(a), front.index(b)
        finished = sum(last[node] == step for node in ends[i] if node not in (source, sink))
        # The terminals' own letters stay in every state. One that has no link left needs company.
        alone = [mark for node, mark in ((source, start), (sink, end)) if last[node] <= step]
        numbers: dict[str, int] = {}
        works, fails = [], []
        for state in states:
            x, y, rest = state[at_a], state[at_b], state[finished:]
            fails.append(number := numbers.setdefault(rest, len(numbers)))
            if x > y:
                x, y = y, x
            if x == y:
                works.append(number)
            elif x == start:
                works.append(-1)
            else:
                works.append(numbers.setdefault(rest.replace(x, y), len(numbers)))
        alive = np.ones(len(numbers) + 1, bool)
        for mark in alone:
            alive[:-1] &= [state.count(mark) > 1 for state in numbers]
        renumbered = np.where(alive, alive.cumsum() + 1, 0)
        renumbered[-1] = 1
        layers.append((i, renumbered[works], renumbered[fails]))
        front, states = front[finished:], list(compress(numbers, alive.tolist()))
        count += len(states)
        if count > MOST_STATES:
            raise _too_tangled("this network is")
        if not states:
            break
    return layers


class SetSystem(Swept):
    """A system given by its cut sets or its path sets. `from_cut_sets` and `from_path_sets` make one."""

    kind: str  # "cut" or "path"
    _groups: list[list[int]]

    def __init__(self, kind: str, sets: Any, parts: Any, name: str | None) -> None:
        example = "[{'A', 'B'}, {'C'}]"
        if not isinstance(parts, Mapping):
            raise TypeError(f"parts must be a dict such as {{'A': 0.9}}, got {checks.shown(parts)}.")
        place = {key: i for i, key in enumerate(parts)}
        groups = []
        for names in checks.listed(f"{kind}s", sets, example):
            if isinstance(names, str):  # one name, or several names of one letter
                names = [names] if names in place else list(names)
            members = checks.listed(f"each {kind} set", names, "['A', 'B']")
            for member in members:
                if not _hashable(member) or member not in place:
                    raise ValueError(
                        f"{kind} set member {checks.shown(member)} is not in parts; add it there."
                    )
            groups.append(tuple(sorted({place[member] for member in members})))
        groups = list(dict.fromkeys(groups))
        self._set(kind=kind, _groups=groups)
        self._name_parts(parts, _sweep_sets(groups, kind == "cut"), name)

    @cached_property
    def sets(self) -> tuple[frozenset[Any], ...]:
        return tuple(Names(self._keys[i] for i in group) for group in self._groups)

    def _maker(self) -> str:
        return f"from_{self.kind}_sets"

    def _arguments(self) -> list[str]:
        if self._size > 60 or len(self.sets) > 60:
            return [f"… {len(self.sets):,} sets of {len(self.parts):,} parts"]
        parts = written_parts([part.named(None) for part in self.parts])
        pairs = ", ".join(f"{key!r}: {part}" for key, part in zip(self._keys, parts, strict=True))
        return [repr(list(self.sets)), "parts={" + pairs + "}"]

    def _life(self, lives: Iterable[np.ndarray]) -> np.ndarray:
        own = list(lives)
        within, across = (np.maximum, np.minimum) if self.kind == "cut" else (np.minimum, np.maximum)
        return reduce(across, (reduce(within, (own[i] for i in group)) for group in self._groups))


def _sweep_sets(groups: Sequence[tuple[int, ...]], cuts: bool) -> list[Layer]:
    """A state is what is left of the sets that have been begun and may yet be completed, as bit masks."""
    order = list(dict.fromkeys(i for group in groups for i in group))
    step_of = {part: step for step, part in enumerate(order)}
    begun: dict[int, set[int]] = defaultdict(set)
    for group in groups:
        steps = [step_of[i] for i in group]
        first = min(steps)
        begun[first].add(sum(1 << (step - first) for step in steps))
    last, layers, work = max(begun), [], 0
    states = [frozenset[int]()]
    complete, hopeless = (0, 1) if cuts else (1, 0)
    for step, part in enumerate(order):  # bit 0 is always the part in hand
        numbers: dict[frozenset[int], int] = {}
        if_member, if_not = list[int](), list[int]()  # a part joins a cut by failing, a path by working
        for state in states:
            masks = state | begun[step]
            joined = frozenset([mask >> 1 for mask in masks])
            spared = frozenset([mask >> 1 for mask in masks if not mask & 1])
            for after, row in ((joined, if_member), (spared, if_not)):
                settled = complete if 0 in after else hopeless if not after and step >= last else None
                row.append(numbers.setdefault(after, len(numbers) + 2) if settled is None else settled)
            work += len(masks) + 15
            if work > MOST_SET_WORK:
                raise _too_tangled("these sets are")
        works, fails = (if_not, if_member) if cuts else (if_member, if_not)
        layers.append((part, np.array(works), np.array(fails)))
        if not (states := list(numbers)):
            break
    return layers


def from_cut_sets(cuts: Any, parts: Mapping[Any, Any], *, name: str | None = None) -> SetSystem:
    """The system fails when every part of some cut set has failed. A name in several sets is one part.

    >>> round(from_cut_sets([{"A", "B"}, {"A", "C"}], parts={"A": 0.9, "B": 0.8, "C": 0.7}).reliability(), 6)
    0.956
    """
    return SetSystem("cut", cuts, parts, name)


def from_path_sets(paths: Any, parts: Mapping[Any, Any], *, name: str | None = None) -> SetSystem:
    """The system works while every part of some path set works. A name in several sets is one part.

    >>> round(from_path_sets([{"A", "B"}, {"A", "C"}], parts={"A": 0.9, "B": 0.8, "C": 0.7}).reliability(), 6)
    0.846
    """
    return SetSystem("path", paths, parts, name)
